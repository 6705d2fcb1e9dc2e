"""Antenna patterns from tables and makers' files. Start at `files.py`."""
