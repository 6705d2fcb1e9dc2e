"""Building a `Scenario` from its keys and the files that they name."""
