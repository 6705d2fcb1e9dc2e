from datetime import timedelta
from typing import Annotated

import typer

import skyhop

from ...errors import InputError
from . import options
from .progress import progress
from .terminal import print_destination, print_frame, print_lines, print_notes, print_warnings


@options.simulating
def run(
    shared: options.Shared,
    series: Annotated[
        bool, typer.Option("--series", help="Also write every step's values.")
    ] = False,
    no_report: options.NoReport = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the study, and estimate its time and disk.")
    ] = False,
) -> None:
    """Simulate a study, and give its distributions and verdicts."""
    study = shared.load()
    if series and shared.output is None and not (dry_run or study.settings.time.long_run):
        raise InputError("--series needs a folder to write to; add -o DIR")

    if dry_run:
        with progress(None, shared.threads):
            guess = skyhop.estimate(study, threads=shared.threads, series=series)
        extent = f"Steps: {guess.steps:,}"
        if study.settings.time.long_run:
            extent = f"Draws: about {float(f'{guess.steps:.1g}'):,.0f}"
        print_lines(f"{shared.scenario} is valid. Hops: {len(study.hops)}. {extent}.")
        span = (
            f"{guess.seconds:.2g} s"
            if guess.seconds < 60
            else timedelta(seconds=round(guess.seconds))
        )
        print(f"Estimated time: {span} with --threads {guess.threads}, and 4 s or so for files.")
        print(f"Estimated disk: {guess.disk_mb:,.0f} MB.")
        print_notes(guess.notes)
        print_warnings(guess.warnings)
        return
    with shared.running() as keywords:
        result = skyhop.run(study, series=series, report=not no_report, **keywords)
    _print_verdicts(result)
    print_warnings(result.warnings)
    print_destination(shared.output, "summary.json" if no_report else "report.html")


def _print_verdicts(result: "skyhop.Result") -> None:
    from ..results.names import FDP, LABELS, OUTAGE
    from ..results.pfd_wording import receiver_sentences
    from ..results.wording import fdp_sentences, has_margins, sampling_sentence

    table = result.criteria.copy()
    table["quantity"] = table["quantity"].map(LABELS)
    if has_margins(result.summary):
        table["quantity"] = table["quantity"].replace(LABELS[FDP], OUTAGE)
    table.loc[table["advisory"], "verdict"] += " (advisory)"
    columns = {"name": "criterion", "quantity": "of", "percent": "time %", "limit_db": "limit dB"}
    columns |= {"level_db": "level dB", "margin_db": "margin dB", "verdict": "verdict"}
    if "long_run_verdict" in table:
        columns |= {"long_run_margin_db": "long-run dB", "long_run_verdict": "long run"}
    columns |= {"thermal_verdict": "noise alone"}
    if "video" not in result.summary:
        columns["receiver"] = "worst receiver"
    print_lines(result.summary["title"], "")
    print_frame(table, columns)
    print_lines("", result.conclusion, *fdp_sentences(result.summary))
    print_lines(*receiver_sentences(result.summary))
    if line := sampling_sentence(result.summary):
        print(line)
    print_notes(result.notes)
