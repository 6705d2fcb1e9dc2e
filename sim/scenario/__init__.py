"""Reading a scenario and the files that it names."""
