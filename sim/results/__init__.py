"""Distributions, verdicts, result files and the report."""
