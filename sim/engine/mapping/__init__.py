"""Many receivers that share their draws, and keep only what a margin needs."""
