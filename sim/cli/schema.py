import json

import skyhop


def schema() -> None:
    """Print the scenario's JSON Schema, for editors."""
    print(json.dumps(skyhop.schema(), indent=2))
