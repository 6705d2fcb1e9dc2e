"""Tables as people save them. Start at `table.py`."""
