"""How a scenario is spelled: its keys, their ranges, and overrides. Start at `settings.py`."""
