"""Users' files as plain records. Nothing here knows a scenario."""
