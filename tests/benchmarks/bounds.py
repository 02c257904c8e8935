"""Gives the lower bound of XHSTT instances, and fails where one exceeds a timetable that is known.

python -m tests.benchmarks.bounds FOLDER [--steps N] [--only PART...]

`ms` is the time of counting as a search calls it, with the doubles and teachers as they are.
The file's solution only spares the calls of CP-SAT that could prove nothing.
A `best-known.csv` in the folder is shown beside it.
"""

import argparse
import csv
import sys
from pathlib import Path
from time import process_time

from solver.bounds.least import EPSILON, lower_bound
from solver.budget import Budget
from solver.model import Plan, Timetable
from solver.rules.check import check
from solver.rules.musts import musts_by_lesson
from solver.rules.room_needs import is_complete
from storage import formats
from storage.formats.xhstt.origin import in_xhstt_units


def timed(plan, **options):
    began = process_time()
    return lower_bound(plan, **options), process_time() - began


def exceeds_solution(bound, solved):
    """Whether the bound of the wishes, or of any one, is above its cost in a valid timetable."""
    problems = check(solved)
    if not is_complete(solved) or any(one.severity.breaks_must for one in problems):
        return False
    costs = {key: sum(one.cost for one in problems if one.rule == key) for key in bound.rules}
    over = [bound.rules[key] - cost for key, cost in costs.items()]
    return max(bound.wishes - sum(one.cost for one in problems), 0, *over) > EPSILON


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=1000)
    parser.add_argument("--only", nargs="+", default=[""])
    asked, failed, known = parser.parse_args(), 0, {}
    if (table := asked.folder / "best-known.csv").exists():
        known = {row["instance"]: row for row in csv.DictReader(table.read_text().splitlines())}
    print("Instance    Counted    ms   CP-SAT     s  Published  Best known")
    for path in sorted(asked.folder.glob("*.xml*")):
        if not any(part in (name := path.name.partition(".")[0]) for part in asked.only):
            continue
        solved, row = formats.read(path).plan, known.get(name, {})
        plan = Plan(solved.school, Timetable(solved.pins()))
        musts_by_lesson(plan.school)  # Any search has derived this.
        _fixed, quick = timed(plan, choose_doubles=False, choose_teachers=False)
        counted = lower_bound(plan)
        bound, slow = timed(plan, budget=Budget(steps=asked.steps), present=solved.timetable)
        least = [in_xhstt_units(plan.school, one.wishes) for one in (counted, bound)]
        wrong = exceeds_solution(bound, solved) or (
            row.get("best_hard") == "0" and least[1] > int(row["best_soft"])
        )
        best = f"{row['best_hard']}/{row['best_soft']}" if row else "-"
        print(
            f"{name:10} {least[0]:8} {1000 * quick:5.0f} {least[1]:8} {slow:5.1f}",
            f"{row.get('lower_bound') or '-':>10} {best:>11}{'  FAILED' * wrong}",
            flush=True,
        )
        failed += wrong
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
