"""Fill beside FET on a generated institute, from a tenth of its size up, and the window on the whole of it.

Every run is a whole process, timed by the clock, and FET judges our timetables. Exits 1 where a target is
missed. Linux only, since memory is read from /proc.

    python -m tests.benchmarks.scale [--shape lists] [--only fill|window]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from math import log
from pathlib import Path
from statistics import linear_regression, quantiles
from typing import NamedTuple

from solver.model import Plan
from storage import formats
from tests.benchmarks import fet, race
from tests.benchmarks.institute import SHAPES, describe, institute

SHARES = (0.1, 0.25, 0.5, 1.0)
RUNS = 7
"""Ours is the median of so many, since the growth is read from differences of a fraction of a second."""
LIMIT_SECONDS = 120
MOST_MEGABYTES, MOST_EXPONENT, MOST_OPENING_SECONDS, MOST_HINT_SECONDS = 1000, 1.15, 5, 0.05


def descendants(process):
    for children in Path(f"/proc/{process}/task").glob("*/children"):
        for child in children.read_text().split():
            yield child
            yield from descendants(child)


def with_memory(work):
    """What `work` gives, and the sum in MB of the peaks of all the processes that it starts."""
    peaks, done = {}, threading.Event()

    def watch():
        while not done.wait(0.02):
            with suppress(OSError, IndexError):  # A process may end while it is looked at.
                for process in descendants("self"):
                    status = Path(f"/proc/{process}/status").read_text()
                    peaks[process] = int(status.split("VmHWM:")[1].split()[0])

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return work(), sum(peaks.values()) / 1024
    finally:
        done.set()
        watcher.join()


class Row(NamedTuple):
    lessons: int
    fet_seconds: float
    fet_megabytes: float
    seconds: float
    megabytes: float
    accepted: bool


def side_by_side(plan, folder, seed):
    school, result = folder / "institute.fet", folder / "ours.fet"
    formats.write(Plan(plan.school), school)
    theirs, their_memory = with_memory(lambda: fet.run(school, LIMIT_SECONDS, seed))
    options = ("--first", "--workers", 1, "--seconds", LIMIT_SECONDS, "--seed", seed)
    runs = [with_memory(lambda: race.weekloom("fill", school, "-o", result, *options)) for _ in range(RUNS)]
    ours, memory = sorted(runs, key=lambda run: run[0].seconds)[RUNS // 2]
    accepted = not any(run.status for run, _memory in runs) and fet.judge(school, result, LIMIT_SECONDS).valid
    if not theirs.solved:
        print(f"FET made no timetable, so its time is a lower bound: {theirs.report}")
    return Row(len(plan.school.lessons), theirs.seconds, their_memory, ours.seconds, memory, accepted)


def growth(rows, column):
    """The power of the number of lessons that a column grows by.

    What the smallest size takes is set aside first, or starting the program would hide a steep growth.
    """
    least, *larger = rows
    rises = [(row.lessons, getattr(row, column) - getattr(least, column)) for row in larger]

    def misfit(power):
        ratios = [log(max(rise, 1e-9) / (lessons**power - least.lessons**power)) for lessons, rise in rises]
        return max(ratios) - min(ratios)

    return min((hundredths / 100 for hundredths in range(10, 400)), key=misfit)


def filling(plans, folder, seed):
    """Each figure as (whether it meets its target, the text)."""
    print(f"{'Lessons':>8}{'FET':>10}{'':>8}{'Weekloom':>10}{'':>8}  FET accepts ours")
    rows = []
    for plan in plans:
        rows.append(row := side_by_side(plan, folder, seed))
        line = "{:8,}{:8.2f} s{:5.0f} MB{:8.2f} s{:5.0f} MB".format(*row)
        print(line, " yes" if row.accepted else " NO", flush=True)
    whole = rows[-1]
    yield all(row.accepted for row in rows), "FET accepts every timetable"
    yield (
        2 * whole.seconds <= whole.fet_seconds,
        f"Share of FET's time: {whole.seconds / whole.fet_seconds:.2f}",
    )
    yield whole.megabytes < MOST_MEGABYTES, f"Memory with one worker: {whole.megabytes:.0f} MB"
    arguments = ("fill", folder / "institute.fet", "-o", folder / "ours.fet", "--seconds", 10)
    run, memory = with_memory(lambda: race.weekloom(*arguments))
    yield (
        run.status == 0 and memory < MOST_MEGABYTES,
        f"Memory with the default {os.cpu_count()} workers, improving for 10 s: {memory:.0f} MB",
    )
    for name, column in (("Time", "seconds"), ("Memory", "megabytes")):
        sizes = [log(row.lessons) for row in rows]
        plain = linear_regression(sizes, [log(getattr(row, column)) for row in rows]).slope
        ours, theirs = growth(rows, column), growth(rows, f"fet_{column}")
        yield (
            ours <= MOST_EXPONENT,
            f"{name} grows as lessons to the power {ours:.2f} (FET's {theirs:.2f}), "
            f"or {plain:.2f} with start-up counted",
        )


def opening(plan, folder):
    """As `filling`. The window is painted off screen, and an import is confirmed as soon as it can be."""
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "WEEKLOOM_DATA": str(folder / "data")}
    for state, version in (("empty", Plan(plan.school)), ("full", plan)):
        for ending in (".fet", ".weekloom"):
            formats.write(version, path := folder / f"{state}{ending}")
            command = [sys.executable, "-m", "tests.benchmarks.scale_window", str(path)]
            began = time.monotonic()
            answer, memory = with_memory(
                lambda command=command: subprocess.check_output(command, cwd=race.ROOT, env=environment)
            )
            yield from _window_figures(path.name, json.loads(answer), began, memory)


def _window_figures(name, times, began, memory):
    drawn, ready, used = times["drawn"][0] - began, times["ready"][0] - began, times["ready"][1]
    yield (
        ready <= MOST_OPENING_SECONDS and memory < MOST_MEGABYTES,
        f"{name}: drawn in {drawn:.1f} s, ready for hints in {ready:.1f} s ({used:.1f} of processor), "
        f"{memory:.0f} MB",
    )
    hints, used = (
        quantiles(column, n=20, method="inclusive") for column in zip(*times["hints"], strict=True)
    )
    yield (
        hints[18] <= MOST_HINT_SECONDS,
        f"{name}: from a press to hints, median {1000 * hints[9]:.0f} ms, 95th percentile "
        f"{1000 * hints[18]:.0f} ms ({1000 * used[9]:.0f} and {1000 * used[18]:.0f} of processor)",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--shape", choices=SHAPES, default="faculties")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=("fill", "window"))
    options = parser.parse_args()
    if options.only != "window" and not fet.installed():
        sys.exit("There is no fet-cl to compare with: install Debian's package fet.")
    race.prepare()
    shares = SHARES[-1:] if options.only == "window" else SHARES
    plans = [institute(share, options.seed, options.shape) for share in shares]
    print(f"{describe(plans[-1].school)}, with {SHAPES[options.shape]}.", flush=True)
    missed = False
    with tempfile.TemporaryDirectory() as name:
        parts = {"fill": filling(plans, Path(name), options.seed), "window": opening(plans[-1], Path(name))}
        for part in [options.only] if options.only else parts:
            for met, text in parts[part]:
                print("ok    " if met else "MISSED", text, flush=True)
                missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
