"""Everything that numba compiles. Start at `interference.py`, then read `fades.py`."""
