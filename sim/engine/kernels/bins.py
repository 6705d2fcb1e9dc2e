"""The width of a histogram's bin, for readers that need no compiler. Checkpoints depend on it."""

BINS_PER_DB = 50
RESOLUTION_DB = 1 / BINS_PER_DB
