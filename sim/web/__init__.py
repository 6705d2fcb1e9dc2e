"""The workbench: a local server and one page, over the public API."""
