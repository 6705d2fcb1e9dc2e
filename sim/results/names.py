"""The words that results use."""

FORMAT = 1
"""Of `summary.json`, and so of a result folder."""
FDP = "fdp_percent"
OUTAGE = "outage"
"""What the FDP is of, on a hop with a fade margin."""
LABELS = {
    "c_n": "C/N",
    "c_i": "C/I",
    "c_ni": "C/(N+I)",
    "i_n": "I/N",
    "s_n": "S/N",
    "s_i": "S/I",
    "s_ni": "S/(N+I)",
    FDP: "mean I/N",
}
SEVERITY = {"pass": 0, "inconclusive": 1, "fail": 2}
