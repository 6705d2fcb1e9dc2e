"""The width of a histogram's bin, for readers that need no compiler. Checkpoints depend on it."""

BINS_PER_DB = 50
RESOLUTION_DB = 1 / BINS_PER_DB
ELEVATIONS_PER_DEG = 10
"""For the highest pfd, whose thresholds rise by up to 1 dB a degree."""
ELEVATIONS = 90 * ELEVATIONS_PER_DEG + 1
