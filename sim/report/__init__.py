"""Every figure and page, drawn from tables and summaries."""

from .backend import load_matplotlib

load_matplotlib()
