"""Distributions, verdicts and causes. Numbers only: no disk, and no drawing."""
