"""The long run: geometries drawn in independent replicates. Start at `plan.py`."""
