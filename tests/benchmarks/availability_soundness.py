"""Holds reduction to real timetables: it may never take away a start that a known timetable uses.

python -m tests.benchmarks.availability_soundness [FOLDER] [--every N] [--seconds N]

Each .fet file under FOLDER is filled. From each complete timetable ever more lessons are taken off. None of
them may lose its start or see it called a dead end, and no contradiction may be found.
"""

import argparse
import random
import sys
from pathlib import Path

from solver.availability.hints import SlotState
from solver.availability.live import Availability
from solver.model import Plan
from solver.rules.check import check
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats

EXAMPLES = Path("/usr/share/doc/fet-data/examples/FET-5-official")


def faults(whole):
    rng, placed, live = random.Random(1), whole.placed(), Availability(whole)
    for share in (0.05, 0.2, 0.5, 1.0):
        off = rng.sample(sorted(placed), round(share * len(placed)))
        live.update(whole.moved(dict.fromkeys(off)))
        yield from (problem.message for problem in live.problems())
        lost = [lesson for lesson in off if placed[lesson].start not in live.places(lesson)]
        lost += [
            lesson
            for lesson in off[:3]
            if (hint := dict(live.look_ahead(lesson)).get(placed[lesson].start))
            and hint.state is SlotState.DEAD_END
        ]
        yield from (f"{whole.school.describe(lesson)} lost its start" for lesson in lost)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=EXAMPLES)
    parser.add_argument("--every", type=int, default=3, help="take every Nth file")
    parser.add_argument("--seconds", type=float, default=1.0, help="for filling each school")
    options = parser.parse_args()
    paths = sorted(options.folder.rglob("*.fet"))[:: options.every]
    checked = failed = 0
    for path in paths:
        plan = formats.read(path).plan
        outcome = fill(plan, Request(seconds=options.seconds, first=True, workers=0))
        whole = Plan(plan.school, outcome.timetable)
        if outcome.complete and not any(problem.severity.breaks_must for problem in check(whole)):
            checked += 1
            if fault := next(faults(whole), None):
                failed += 1
                print(f"{path.relative_to(options.folder)}: {fault}")
    print(f"{checked} of {len(paths)} schools were filled and checked; reduction was unsound on {failed}.")
    return 1 if failed or not checked else 0


if __name__ == "__main__":
    sys.exit(main())
