"""Every figure and page, drawn from tables and summaries."""
