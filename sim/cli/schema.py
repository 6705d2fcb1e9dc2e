import json


def schema() -> None:
    """Print the scenario's JSON Schema, for editors."""
    from ..scenario import scenario

    print(json.dumps(scenario.schema(), indent=2))
