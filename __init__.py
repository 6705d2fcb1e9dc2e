"""Satellite interference into terrestrial microwave routes, after ITU-R M.1473."""

__version__ = "0.1.0"
