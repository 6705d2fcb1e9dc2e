"""Antenna patterns, beams, frequency plans, traffic and masks."""
