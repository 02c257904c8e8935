"""Compares Fill's methods on the same schools, in one process and with the same time for each.

Prints the table of docs/methods.md. All figures come from the plain evaluation of the result.

    python -m tests.benchmarks.methods [--quick] [--seconds N] [--seed N]
"""

import argparse
import sys
import time

from resources.examples import example
from solver.model import Plan
from solver.quality.figures import figures
from solver.rules.aims import TeacherGaps
from solver.search.fill import METHODS, fill
from solver.search.job import Request
from storage import formats
from tests.benchmarks import fet

OURS = {"Riverside": "riverside", "Craigmore": "craigmore"}
FETS = {
    "Batna": "Algeria/Mechanical-Batna_Univ/ET2012-2013-S1.fet",
    "Spain": "Spain/1-school/school.fet",
    "Ancona": "Italy/2007/difficult/highschool-Ancona.fet",
}
SECONDS, QUICK_SECONDS = 3.0, 1.0


def schools(quick):
    found = {title: example(name).load() for title, name in OURS.items()}
    if quick:
        return found
    if not fet.EXAMPLES.is_dir():
        sys.exit(f"FET's examples are not in {fet.EXAMPLES}. Set FET_EXAMPLES, or use --quick.")
    paths = {title: fet.EXAMPLES / "FET-5-official" / name for title, name in FETS.items()}
    return found | {title: formats.read(path).plan for title, path in paths.items()}


def cell(plan, request):
    began = time.perf_counter()
    outcome = fill(plan, request)
    took, result = time.perf_counter() - began, Plan(plan.school, outcome.timetable)
    scores, placed = figures(result), len(result.placed())
    gaps = next(aim.amount for aim in scores.aims if aim.kind is TeacherGaps)
    text = f"{placed} / {round(scores.cost, 1):g} / {gaps:g} / {took:.1f}"
    return f"**{text}**" if outcome.complete else text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="our own two examples, with less time")
    parser.add_argument("--seconds", type=float, help="for each method on each school")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    seconds = arguments.seconds or (QUICK_SECONDS if arguments.quick else SECONDS)
    plans = schools(arguments.quick)
    for plan in plans.values():
        # What is derived from a school is kept, so the first method would pay for all.
        fill(plan, Request(first=True, workers=0, method="first-fit"))
    print(f"With {seconds:g} s each. A cell gives lessons placed / wishes' cost / teachers' gaps / seconds.")
    print("Complete timetables are bold. Cost and gaps count only the lessons that were placed.\n")
    titles = [f"{title} ({len(plan.school.active_lessons)} lessons)" for title, plan in plans.items()]
    print("| Method |", " | ".join(titles), "|\n|---|" + "---|" * len(plans))
    for method in METHODS:
        request = Request(seconds=seconds, seed=arguments.seed, workers=0, method=method)
        print(f"| `{method}` |", " | ".join(cell(plan, request) for plan in plans.values()), "|", flush=True)


if __name__ == "__main__":
    main()
