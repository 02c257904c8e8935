"""Runs the checks on example schools. None for which a timetable is known may be called impossible.

python -m tests.benchmarks.diagnosis_soundness [FOLDER] [--every N] [--seconds N] [--partial]

A school that is called impossible is given to Fill and to FET, and the script fails if either completes it.
With --partial every other school is filled too, and the checks are run with 5% and 50% of that timetable
taken off. That takes some minutes.
"""

import argparse
import random
import sys
from pathlib import Path
from time import process_time

from resources.examples import EXAMPLES
from solver.diagnosis.checks import diagnose
from solver.model import Plan
from solver.rules.check import check
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats
from tests.benchmarks import fet

FOLDER = Path("/usr/share/doc/fet-data/examples")


def timetable_of(plan, seconds):
    outcome = fill(plan, Request(seconds=seconds, first=True, workers=0))
    whole = Plan(plan.school, outcome.timetable)
    return whole if outcome.complete and not any(one.severity.breaks_must for one in check(whole)) else None


def partial_findings(whole):
    placed, rng = sorted(whole.placed()), random.Random(1)
    for share in (0.05, 0.5):
        yield from diagnose(
            whole.moved(dict.fromkeys(rng.sample(placed, round(share * len(placed)))))
        ).findings


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=FOLDER)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    parser.add_argument("--seconds", type=int, default=2, help="for each search")
    parser.add_argument("--partial", action="store_true", help="also check partial timetables")
    options = parser.parse_args()
    paths = sorted(options.folder.rglob("*.fet"))[:: options.every]
    times, proved, unsound, filled = [], 0, 0, 0
    for source in (*EXAMPLES, *paths):
        is_file = isinstance(source, Path)
        name = source.relative_to(options.folder) if is_file else source.name
        plan = formats.read(source).plan if is_file else source.load()
        began = process_time()
        findings = diagnose(plan).findings
        times.append(process_time() - began)
        whole = timetable_of(plan, options.seconds) if findings or options.partial else None
        filled += bool(whole)
        if findings and not whole and not (is_file and fet.run(source, options.seconds, 1).solved):
            proved += 1
            print(f"Impossible: {name}: {findings[0].message}")
        elif wrong := next(iter(findings or (partial_findings(whole) if whole else ())), None):
            unsound += 1
            print(f"WRONGLY called impossible: {name}: {wrong.message}")
    times.sort()
    print(f"{len(times)} schools: {proved} proved impossible, {unsound} wrongly called so.")
    if options.partial:
        print(f"{filled} were filled, and checked with lessons taken off.")
    print(f"Seconds of CPU for the checks: median {times[len(times) // 2]:.2f}, longest {times[-1]:.2f}.")
    return int(bool(unsound) or not paths)


if __name__ == "__main__":
    sys.exit(main())
