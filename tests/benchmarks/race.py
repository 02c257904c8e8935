"""Races `weekloom fill --first --workers 1` against `fet-cl` on FET's example schools, as whole processes.

FET judges every timetable of ours. Where FET completes a school, `weekloom check` judges FET's timetable, and
Fill runs again with a random third of that timetable pinned. Exits 1 where a target is missed.

    python -m tests.benchmarks.race [--quick] [--jobs 2] [--table FILE]
    python -m tests.benchmarks.race --modes            mornings-afternoons, terms and block planning
    python -m tests.benchmarks.race --baseline FILE    FET's results from a table, so only Fill is run
"""

import argparse
import compileall
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, fields
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks import fet

ROOT = Path(__file__).parents[2]
SLOW_SECONDS = 2
"""Speed is compared where FET takes at least this long. Below it, starting Python is most of our time."""
QUICK_EVERY = 12


@dataclass(frozen=True)
class Process:
    status: int
    seconds: float
    megabytes: float
    answer: dict


def weekloom(*arguments):
    """One run of the command line, timed by the clock."""
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        command = [sys.executable, "-m", "app", *map(str, arguments), "--json"]
        child = subprocess.Popen(command, cwd=ROOT, stdout=output)
        _, status, usage = os.wait4(child.pid, 0)
        took, child.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Process(child.returncode, took, usage.ru_maxrss / 1024, json.loads(output.read() or "{}"))


def fill(school, folder, seconds, workers=1, seed=0):
    """Our run, and how it ended: `complete`, `doubted`, `rejected`, `unfinished`, `impossible` or `failed`.

    FET lets a broken wish pass only by chance, so it can run out of time on a timetable that breaks no must.
    Such a one is `doubted`. It counts as rejected, and not as completed.
    """
    result = Path(folder) / "ours.fet"
    limits = ("--seconds", seconds, "--workers", workers, "--seed", seed)
    run = weekloom("fill", school, "-o", result, "--first", *limits)
    if run.status == 0:
        if fet.judge(school, result).valid:
            return run, "complete"
        return run, "doubted" if fet.judge(fet.without_wishes(school), result).valid else "rejected"
    return run, {1: "unfinished", 3: "impossible"}.get(run.status, "failed") if run.answer else "failed"


@dataclass(frozen=True)
class Row:
    school: str
    lessons: int
    fet: str
    fet_seconds: float
    ours: str
    our_seconds: float
    left: int
    megabytes: int
    fet_passes_check: str = ""
    third_pinned: str = ""


def read_baseline(path):
    """By school: whether FET completed it, and in how many seconds.

    The table is one that `--table` wrote, or has the columns `school`, `finished` (yes or no) and `seconds`.
    """
    with path.open(newline="", encoding="utf-8") as file:
        return {
            row["school"]: (row["fet"] == "complete", float(row["fet_seconds"]))
            if "fet" in row
            else (row["finished"] == "yes", float(row["seconds"]))
            for row in csv.DictReader(file)
        }


def race(name, seconds, baseline=None):
    school = fet.EXAMPLES / name
    theirs = fet.run(school, seconds) if baseline is None else fet.Run(baseline[name][1])
    finished = bool(theirs.solved) if baseline is None else baseline[name][0]
    with tempfile.TemporaryDirectory() as folder:
        ours, verdict = fill(school, folder, seconds)
        checked = pinned = ""
        if theirs.solved:
            path = Path(folder) / "theirs.fet"
            path.write_bytes(theirs.solved)
            checked = "yes" if weekloom("check", path).status == 0 else "no"
            path.write_bytes(fet.partly_locked(school, theirs.solved, 1 / 3))
            pinned = fill(path, folder, seconds)[1]
            fet.keep(name, theirs.solved)
    lessons = ours.answer.get("lessons", 0)
    return Row(
        name,
        lessons,
        "complete" if finished else "unfinished",
        round(theirs.seconds, 2),
        verdict,
        round(ours.seconds, 2),
        lessons - ours.answer.get("placed", 0),
        round(ours.megabytes),
        checked,
        pinned,
    )


def figures(rows, seconds, official=True):
    """Each figure as (whether it meets its target, the text). Only the official mode has one for speed."""
    theirs = [row for row in rows if row.fet == "complete"]
    ours = [row for row in rows if row.ours == "complete"]
    faults = [row.school for row in rows if {row.ours, row.third_pinned} & {"doubted", "rejected", "failed"}]
    lost = [row.school for row in theirs if row.ours != "complete"]
    refused = [row.school for row in theirs if row.fet_passes_check == "no" or row.ours == "impossible"]
    pinned = sum(row.third_pinned == "complete" for row in theirs)
    longest, largest = max(row.our_seconds for row in rows), max(row.megabytes for row in rows)
    yield not faults, f"Timetables that FET rejects, or runs that failed: {len(faults)} {faults}"
    yield not refused, f"FET's timetables that we do not accept: {len(refused)} {refused}"
    lead = (20 if official else 10) * len(rows) / len(fet.schools(official))
    yield (
        len(ours) - len(theirs) >= lead,
        f"Completed of {len(rows)}: Weekloom {len(ours)}, FET {len(theirs)}",
    )
    if official:
        yield len(ours) >= 128 * len(rows) / len(fet.schools(True)), "At least 128 of the 139 completed"
    yield len(lost) <= 2, f"Completed by FET alone: {len(lost)} {lost}"
    yield True, f"Proved impossible: {sum(row.ours == 'impossible' for row in rows)}"
    for title, slow in (("takes 2 s or more", rows), ("completes in 2 s or more", theirs)):
        ratios = [
            (row.fet_seconds if row.fet == "complete" else seconds)
            / (row.our_seconds if row.ours == "complete" else seconds)
            for row in slow
            if row.fet_seconds >= SLOW_SECONDS
        ]
        if ratios:
            mean = geometric_mean(ratios)
            text = f"Speed-up on the {len(ratios)} schools where FET {title}: {mean:.1f} times"
            yield mean >= 10 or not official, text
    if any(row.third_pinned for row in theirs):
        yield pinned >= 0.95 * len(theirs), f"Completed with a third pinned: {pinned} of {len(theirs)}"
    yield longest <= seconds + 1, f"Longest run: {longest:.2f} s"
    yield largest < 500, f"Most memory: {largest} MB"


def prepare():
    """An installed copy has its bytecode, so the checkout gets it too."""
    for package in ("app", "solver", "storage", "resources"):
        compileall.compile_dir(ROOT / package, quiet=1)


def contest_parser(description):
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true", help=f"every {QUICK_EVERY}th school only")
    parser.add_argument("--match", default="", help="only schools whose path holds this text")
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument(
        "--jobs", type=int, default=1, help="schools raced at once; at most one for each core"
    )
    parser.add_argument("--table", type=Path, help="write a row for each school to this CSV file")
    return parser


def run_contest(contest, names, arguments):
    """The rows that `contest(name, seconds)` gives for the chosen schools. It may give `None` for some."""
    names = [name for name in names if arguments.match in name][:: QUICK_EVERY if arguments.quick else 1]
    if not names or not fet.installed():
        sys.exit("No example school to race on: install Debian's packages fet and fet-data.")
    prepare()
    rows = []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for row in filter(None, pool.map(lambda name: contest(name, arguments.seconds), names)):
            rows.append(row)
            print(*asdict(row).values(), sep="\t", flush=True)
    if arguments.table and rows:
        with arguments.table.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, [field.name for field in fields(rows[0])], lineterminator="\n")
            writer.writeheader()
            writer.writerows(map(asdict, rows))
    return rows


def conclude(results):
    """Print each (whether a target is met, the text), and exit 1 unless all are."""
    results = list(results)
    for met, text in results:
        print("ok    " if met else "MISSED", text)
    sys.exit(not all(met for met, _ in results))


def main():
    parser = contest_parser(__doc__)
    parser.add_argument("--modes", action="store_true", help="the examples of FET's other modes")
    parser.add_argument("--baseline", type=Path, help="take FET's results from this CSV file")
    arguments = parser.parse_args()
    names = fet.schools(official=not arguments.modes)
    baseline = read_baseline(arguments.baseline) if arguments.baseline else None
    if baseline is not None and (missing := names.keys() - baseline.keys()):
        parser.error(f"{arguments.baseline} has no row for {min(missing)}")
    rows = run_contest(partial(race, baseline=baseline), names, arguments)
    conclude(figures(rows, arguments.seconds, official=not arguments.modes))


if __name__ == "__main__":
    main()
