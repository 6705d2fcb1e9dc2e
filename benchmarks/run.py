"""Measure skyhop against its targets: `python benchmarks/run.py [NAME ...]`.

Every figure is a ratio within this run. The two sides are timed in turn, warm, and the best of
several counts. skyhop's time runs from the scenario's file to its distributions and verdicts,
with its caches of tables emptied first.
"""

import os

# The baseline is to have one thread too.
os.environ |= {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

import json
import platform
import subprocess
import sys
import tempfile
import threading
import time
from importlib.util import find_spec
from pathlib import Path

import baseline
import border as sharc
import honesty
import numpy as np
import psutil
import studies
import waiting

import skyhop
from skyhop.sim.build import build
from skyhop.sim.cli.terminal import print_table


def forget():
    for name, module in list(sys.modules.items()):
        if name.startswith(
            ("skyhop.sim.engine", "skyhop.sim.scenario.systems", "skyhop.sim.radio.coupling")
        ):
            for value in vars(module).values():
                # The hash of the source belongs to starting up, as the imports do.
                if hasattr(value, "cache_clear") and value is not build:
                    value.cache_clear()


def best(*functions, rounds=5):
    """The least time of each."""
    times_s = [[] for _ in functions]
    for _ in range(rounds):
        for function, taken_s in zip(functions, times_s, strict=True):
            forget()
            started = time.perf_counter()
            function()
            taken_s.append(time.perf_counter() - started)
    return [min(each) for each in times_s]


def engine(study, *arguments, threads=1, **options):
    return lambda: skyhop.run(study(*arguments, **options), threads=threads)


def row(name, ratio, sense, target, detail):
    met = ratio >= target if sense == ">=" else ratio <= target
    return name, f"{ratio:.3g}", f"{sense} {target:g}", "met" if met else "MISSED", detail


def seconds(*times_s):
    return " and ".join(f"{each:.3g} s" for each in times_s)


def appendix():
    plain_s, *ours_s = best(
        lambda: baseline.distributions(studies.appendix()),
        *[engine(studies.appendix)] * 3,
        rounds=3,
    )
    yield row(
        "Appendix 1, 50 s steps: times the baseline",
        plain_s / min(ours_s),
        ">=",
        40,
        seconds(plain_s, min(ours_s)),
    )
    plain_s, ours_s = best(
        lambda: baseline.distributions(studies.appendix("1 s", "6 h")),
        engine(studies.appendix, "1 s"),
        rounds=3,
    )
    detail = f"{plain_s / 21600 * 1e6:.3g} and {ours_s / 1.728:.3g} µs a step"
    yield row("Appendix 1, 1 s steps: times its rate", 80 * plain_s / ours_s, ">=", 100, detail)


def mega():
    import peer

    scenario, steps = studies.mega(), 20
    for threads in (1, 2):
        theirs_s, ours_s = best(
            peer.look_angles(scenario, steps, threads), engine(studies.mega, threads=threads)
        )
        rates = [10_000 * 16 * n / s for n, s in ((steps, theirs_s), (14400, ours_s))]
        name = f"10,000 satellites, pfd mask, {threads} thread{'s' * (threads > 1)}: times cysgp4"
        yield row(name, rates[1] / rates[0], ">=", 60, "{:.3g} and {:.3g} a second".format(*rates))
    mask_s, steady_s, random_s = best(
        *(engine(studies.mega, each) for each in ("mask", "uniform", "random")), rounds=3
    )
    yield row(
        "163 beams, steady: times the mask's time",
        steady_s / mask_s,
        "<=",
        1.5,
        seconds(steady_s, mask_s),
    )
    yield row(
        "163 beams, random: times the steady time",
        random_s / steady_s,
        "<=",
        8,
        seconds(random_s, steady_s),
    )


def cells():
    plain_s, ours_s = best(
        lambda: baseline.distributions(studies.cells(duration="240 s")),
        engine(studies.cells),
        rounds=3,
    )
    detail = f"{plain_s / 240 * 1e6:.3g} and {ours_s / 14400 * 1e6:.3g} µs a step"
    yield row(
        "2,000 ground cells: times the baseline's rate", 60 * plain_s / ours_s, ">=", 30, detail
    )


def threads():
    for name, *study in (
        ("Appendix 1", studies.appendix, "1 s", "80 d"),
        ("10,000 satellites", studies.mega, "mask", "1 d"),
    ):
        one_s, two_s = best(engine(*study), engine(*study, threads=2), rounds=3)
        yield row(
            f"Two threads, {name}: times one", one_s / two_s, ">=", 1.8, seconds(one_s, two_s)
        )


TENFOLD = {
    "steps": ("mega", {"duration": "2 h"}, {"duration": "20 h"}),
    "satellites": ("mega", {"satellites": 1000}, {"satellites": 10_000}),
    "hops": ("mega", {"hops": 16, "duration": "2 h"}, {"hops": 160, "duration": "2 h"}),
    "cells": ("cells", {"count": 2000}, {"count": 20_000}),
}


def scaling():
    for what, (study, *sizes) in TENFOLD.items():
        small_s, large_s = best(
            *(engine(getattr(studies, study), **size) for size in sizes), rounds=3
        )
        yield row(
            f"Ten times the {what}: times the time",
            large_s / small_s,
            "<=",
            11,
            seconds(large_s, small_s),
        )


def many():
    with tempfile.TemporaryDirectory() as scratch:
        vary = {"fading.p0_percent": "3:30:3", "constellation.beams.spacing_deg": "2.95:3.4:0.05"}
        points = [
            {"fading.p0_percent": p0, "constellation.beams.spacing_deg": 2.95 + 0.05 * n}
            for p0 in range(3, 31, 3)
            for n in range(10)
        ]
        alone_s = sum(best(*(engine(studies.appendix, **point) for point in points), rounds=1))
        (swept_s,) = best(
            lambda: skyhop.sweep(
                studies.appendix(), vary, Path(scratch, "sweep"), threads=1, report=False
            ),
            rounds=1,
        )
        yield row(
            "Sweep of 100 points, stored: times 100 runs",
            swept_s / alone_s,
            "<=",
            1.2,
            seconds(swept_s, alone_s),
        )

        studies.write_register(register := Path(scratch, "links.csv"))
        screen_s, route_s = best(
            lambda: skyhop.screen(studies.digital(), register, threads=1),
            engine(studies.digital),
            rounds=3,
        )
        ratio = (screen_s / 1000) / (route_s / 16)
        yield row(
            "1,000 links: times a 16-hop route, per hop", ratio, "<=", 1, seconds(screen_s, route_s)
        )


def causes():
    from skyhop.sim.engine.hiring import hire
    from skyhop.sim.engine.planning import plan_for
    from skyhop.sim.engine.workers import advance
    from skyhop.sim.results.causes import cause_tables
    from skyhop.sim.results.conclude import new_job

    for name, study in (("Appendix 1", studies.appendix), ("10,000 satellites", studies.mega)):
        job = new_job(plan_for(study()))
        with hire(1) as workers:
            list(advance([job], workers))
        run_s, look_s = best(engine(study), lambda job=job: cause_tables(job.plan, job.tally))
        yield row(
            f"The report's causes, {name}: share of a run",
            look_s / run_s,
            "<=",
            0.25,
            seconds(look_s, run_s),
        )


def stepped_scatter_db(study, runs=24):
    """Half the 95 % range of the criterion that moves most with the start and the nodes."""
    rng = np.random.default_rng(1)
    levels_db = [
        skyhop.run(
            study.changed(
                {"constellation.orbits.node_deg": rng.uniform(0, 360), "sampling.seed": n}
            )
        ).criteria["level_db"]
        for n in range(runs)
    ]
    return 1.96 * np.std(levels_db, axis=0, ddof=1).max()


def long_run():
    long_s, stepped_s = best(
        engine(studies.long_appendix), engine(studies.appendix, duration="97 d")
    )
    name = "Appendix 1 to 0.1 dB: times 97 days of steps"
    yield row(name, long_s / stepped_s, "<=", 3, seconds(long_s, stepped_s))

    for name, step, changes in (
        ("48 satellites, 33 dBi", "10 s", {"route.antenna.gain_dbi": 33}),
        ("48 satellites, 50 dBi", "2 s", {}),
        (
            "3,000 satellites, 40 dBi",
            "2 s",
            {"route.antenna.gain_dbi": 40, "constellation.orbits": studies.shell(3000)},
        ),
    ):
        # The shortest stepped run, by doubling, that is as precise.
        for hours in 3 * 2 ** np.arange(12):
            stepped = changes | {
                "time.mode": "steps",
                "time.step": step,
                "time.duration": f"{hours} h",
            }
            if stepped_scatter_db(studies.dish(**stepped)) <= 0.1:
                break
        long_s, stepped_s = best(
            engine(studies.dish, **changes), engine(studies.dish, **stepped), rounds=3
        )
        detail = f"{seconds(long_s, stepped_s)}, for {hours / 24:g} d at {step}"
        yield row(f"{name} to 0.1 dB: times steps as precise", long_s / stepped_s, "<=", 1, detail)

    for name, study, arguments in (
        ("Appendix 1", studies.appendix, ()),
        ("10,000 satellites", studies.mega, ("mask", "1 d")),
        ("2,000 cells", studies.cells, ()),
    ):
        with_s, without_s = best(
            lambda s=study, a=arguments: skyhop.run(
                s(*a).changed({"sampling.long_run_check": True}), threads=1
            ),
            engine(study, *arguments),
            rounds=3,
        )
        extra = (with_s - without_s) / max(without_s / 4, 1)
        name = f"The long-run check, {name}: times 1 s or a quarter"
        yield row(name, extra, "<=", 1, seconds(with_s, without_s))


def maps():
    """Each is timed once, in processor time."""

    def spent_s(function, *arguments, **options):
        started = time.process_time()
        found = function(*arguments, threads=1, **options)
        return time.process_time() - started, found

    def mapped(study, spacing_km, **options):
        area = studies.CONFIGS / "countries.geojson"
        return spent_s(skyhop.map, study, area, names="Eastmark", spacing_km=spacing_km, **options)

    for name, study in studies.mapped().items():
        mapped(study.changed({"sampling.precision_db": 3}), 900, worst_bearing=True)
        skyhop.run(study.changed({"sampling.precision_db": 3}))
        one_s, (all_s, found) = spent_s(skyhop.run, study)[0], mapped(study, 23.2)
        words = f"{name}: {len(found.table)} points, times one run"
        yield row(words, all_s / one_s, "<=", 100, seconds(all_s, one_s))
        worst_s, _ = mapped(study, 23.2, worst_bearing=True)
        yield row(
            f"{name}: 72 bearings, times one", worst_s / all_s, "<=", 3, seconds(worst_s, all_s)
        )


def bounds():
    for name, study in honesty.STUDIES.items():
        held = honesty.shares_held(study())
        detail = ", ".join(f"{100 * share:.0f}" for share in held.values())
        yield row(f"Bounds that hold, {name}: least %", 100 * min(held.values()), ">=", 88, detail)
        pooled = 100 * np.mean(list(held.values()))
        yield row("  pooled, from 95 %", abs(pooled - 95), "<=", 3, f"{pooled:.1f} %")


def commands():
    plain = "--set", "sampling.long_run_check=false"
    waiting.appendix_s()
    imports_s, bare_s, whole_s = best(
        lambda: waiting.python_s(*waiting.IMPORTS),
        lambda: waiting.appendix_s(*plain, "--no-report"),
        lambda: waiting.appendix_s(*plain),
    )
    with tempfile.TemporaryDirectory() as empty:
        first_s = waiting.appendix_s(*plain, NUMBA_CACHE_DIR=empty)
    for name, taken_s, target in (
        ("without its report", bare_s, 2.2),
        ("with its report", whole_s, 6),
        ("the first time", first_s, 25),
    ):
        words = f"Appendix 1, the whole command, {name}: times the imports"
        yield row(words, taken_s / imports_s, "<=", target, seconds(taken_s, imports_s))


def propagation():
    if not find_spec("astroz"):
        print("propagation: skipped, since astroz is not installed", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as scratch:
        for name, orbits, target in (
            ("2,000 element sets", {"elements": waiting.published(scratch)}, 2),
            ("A shell of 10,000", studies.shell(10_000), 5),
        ):
            for step_s, steps, least in ((60, 43_200, target), (1, 432_000, 40)):
                study = waiting.one_link, orbits, step_s, steps
                theirs_s, one_s, two_s = best(
                    waiting.astroz_positions(waiting.one_link(*study[1:]), 500),
                    engine(*study),
                    engine(*study, threads=2),
                    rounds=3,
                )
                words, ratio = f"{name}, {step_s} s steps", theirs_s / 500 / (one_s / steps)
                detail = f"{theirs_s / 500 * 1e6:.3g} and {one_s / steps * 1e6:.3g} µs a step"
                yield row(f"{words}: times astroz", ratio, ">=", least, detail)
                yield row(
                    "  two threads: times one", one_s / two_s, ">=", 1.7, seconds(one_s, two_s)
                )
    if both_s := waiting.cells_then_and_now_s():
        name = "3,360 satellites serve 3,000 cells: times the first release"
        detail = " and ".join(f"{waiting.CELL_STEPS / each:,.0f}" for each in both_s)
        yield row(name, both_s[0] / both_s[1], ">=", 3, f"{detail} steps a second")


def border():
    if not (area := waiting.REAL / "borders/south-america.geojson").exists():
        print("border: skipped, since the public files are absent", file=sys.stderr)
        return
    for each in sharc.rows():
        started = time.perf_counter()
        summary = skyhop.run(sharc.study(each, area, **{"sampling.precision_db": 0.25})).summary
        taken_s, ours_db = time.perf_counter() - started, summary["criteria"][0]["level_db"]
        name = f"SHARC, {each.study}, {each.distance_km} km, {each.altitude_km} km: dB beyond"
        beyond_db = max(each.low_db - ours_db, ours_db - each.high_db, 0)
        detail = f"{ours_db:.2f} ± {summary['precision_db']:.2f} dB in {taken_s:.1f} s"
        yield row(name, beyond_db, "<=", sharc.AGREEMENT_DB, detail)


def in_new_process(study, options):
    """The seconds and peak megabytes of a whole run, with its folder and report."""
    command = [sys.executable, __file__, "--child", study, json.dumps(options)]
    done = subprocess.run(command, capture_output=True, check=True)
    return json.loads(done.stdout)


def child(study, options):
    peak, process = [0], psutil.Process()

    def watch():
        while True:
            peak[0] = max(peak[0], process.memory_info().rss)
            time.sleep(0.005)

    threading.Thread(target=watch, daemon=True).start()
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        skyhop.run(getattr(studies, study)(**json.loads(options)), scratch, series=True)
    print(json.dumps([time.perf_counter() - started, peak[0] / 1e6]))


def memory():
    for duration in ("20 d", "200 d"):
        _, peak_mb = in_new_process("appendix", {"step": "1 s", "duration": duration})
        yield row(f"Peak MB, Appendix 1 at 1 s for {duration}", peak_mb, "<=", 500, "with --series")
    for what, (study, _, large) in TENFOLD.items():
        yield row(
            f"Peak MB, ten times the {what}",
            in_new_process(study, large)[1],
            "<=",
            1000,
            "with --series",
        )
    own_mb, both_mb = waiting.first_run_mb()
    yield row("Peak MB, first run", own_mb, "<=", 500, "the command, with --series")
    yield row("  with its second compiler", both_mb, "<=", 500, "shared libraries count twice")


def workbench():
    from workbench import chromium, redraws_s

    if not chromium():
        print("workbench: skipped, since Chromium is not on the path", file=sys.stderr)
        return
    times_s = redraws_s()
    name = "Appendix 1 in the workbench: seconds from a change to the curve"
    yield row(name, np.median(times_s), "<=", 1, f"the slowest took {max(times_s):.2f} s")


BENCHMARKS = {
    each.__name__: each
    for each in (
        *(commands, propagation, appendix, mega, cells, threads, scaling, many, causes),
        *(long_run, bounds, border, maps, workbench, memory),
    )
}


def main(names):
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"no benchmark is called {unknown.pop()}; choose from {', '.join(BENCHMARKS)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    _ = skyhop.run(studies.appendix()).tables
    rows = []
    for name in names or BENCHMARKS:
        print(f"timing {name}...", file=sys.stderr)
        rows += BENCHMARKS[name]()
    print_table(["what", "measured", "target", "", "from"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        child(*sys.argv[2:])
    else:
        main(sys.argv[1:])
