"""Interference criteria, one module for each text."""

from . import appendix5, f555, f758, f1331
from .objective import REFERENCE_LENGTH_KM, Objective

__all__ = ["REFERENCE_LENGTH_KM", "Objective", "appendix5", "f555", "f758", "f1331"]
