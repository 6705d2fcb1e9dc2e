"""The simulation: scenario, radio models, engine, results, studies and commands."""
