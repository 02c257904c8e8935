"""Times the live hints on a school that is empty, half placed and nearly full.

python -m tests.benchmarks.availability [SCHOOL] [--copies N] [--lessons N]

SCHOOL is any file that Weekloom reads, by default FET's Shipena example. It is filled once, and lessons are
then taken off at random. `--copies 7` sets seven such schools side by side, to make one of 11,000 lessons.
"""

import argparse
import random
import time
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np

from solver.availability.hints import SlotState
from solver.availability.live import Availability
from solver.model import Plan, Table, Timetable
from solver.rules.parameters import FILTERS, Many, One
from solver.rules.rule import parameters
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats

SHIPENA = Path("/usr/share/doc/fet-data/examples/FET-5-official/Namibia/by-Bobby/set-2/Shipena.fet")
STAGES = {"empty": 0.0, "half placed": 0.5, "nearly full": 0.97}
TARGETS = {"pick up": 16, "drop": 16, "look-ahead": 100, "first chain": 200}
"""Milliseconds at the 95th percentile, for 1,500 lessons."""
ID_FIELDS = {"id", "ids", "lessons", "teachers", "groups", "equipment", "tags", "subjects", "room_needs"}
ID_FIELDS |= {"parents", "parts", "building", "rooms", *FILTERS}


def shifted(value, by, is_id=False):
    """A record or a placement with every id raised."""
    if is_dataclass(value):
        ids = ID_FIELDS | {
            name for name, how in parameters(type(value)).items() if isinstance(how, One | Many)
        }
        return replace(
            value, **{f.name: shifted(getattr(value, f.name), by, f.name in ids) for f in fields(value)}
        )
    if is_id and isinstance(value, tuple):
        return tuple(shifted(item, by, True) for item in value)
    return value + by if is_id and value is not None else value


def side_by_side(plan, copies):
    """Rules about every teacher, class or lesson are kept once, since they cover the copies too."""
    school, placements = plan.school, dict(plan.placed())
    for by in range(school.next_id, copies * school.next_id, school.next_id):
        records = [record for table in Table for record in plan.school.records(table).values()]
        school = school.put(
            shifted(record, by)
            for record in records
            if record.table is not Table.RULES or any(record.references())
        )
        placements |= {lesson + by: shifted(where, by) for lesson, where in plan.placed().items()}
    return Plan(school, Timetable(placements))


class Watch:
    def __init__(self):
        self.times = defaultdict(list)

    @contextmanager
    def timing(self, name):
        start = time.process_time()
        yield
        self.times[name].append(1000 * (time.process_time() - start))


def gesture(watch, live, lesson, rng):
    """Pick a lesson up, hover, ask for room, drop it in a free slot, and undo."""
    plan = live.plan
    with watch.timing("pick up"):
        hints = live.hints(lesson)
    with watch.timing("look-ahead"):
        hints |= dict(live.look_ahead(lesson))
    with watch.timing("reasons"):
        live.explain(lesson, rng.choice(list(hints)))
    if blocked := [slot for slot, hint in hints.items() if hint.state is SlotState.CLASH]:
        with watch.timing("first chain"):
            next(live.chains(lesson, rng.choice(blocked)), None)
    live.hints(lesson)
    best = min(hint.state for hint in hints.values())
    slot = rng.choice([slot for slot, hint in hints.items() if hint.state is best])
    with watch.timing("drop"):
        live.update(plan.moved(live.drop(lesson, slot, pin=True)))
    with watch.timing("undo"):
        live.update(plan)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("school", nargs="?", type=Path, default=SHIPENA)
    parser.add_argument("--copies", type=int, default=1)
    parser.add_argument("--lessons", type=int, default=60, help="how many to pick up at each stage")
    options = parser.parse_args()
    plan = formats.read(options.school).plan
    plan = Plan(plan.school, fill(plan, Request(seconds=10, first=True, workers=0)).timetable)
    plan, rng = side_by_side(plan, options.copies), random.Random(1)
    lessons = list(plan.school.active_lessons)
    print(f"{len(lessons)} lessons, {len(plan.placed())} placed by Fill. Milliseconds of processor time.")
    print(f"{'':<26}{'median':>8}{'95%':>8}{'worst':>8}{'target':>8}")
    for stage, share in STAGES.items():
        off = rng.sample(lessons, round(len(lessons) * (1 - share)))
        # A copy of the school, so that opening pays for all that is derived from it.
        begun, watch = Plan(replace(plan.school), plan.moved(dict.fromkeys(off)).timetable), Watch()
        with watch.timing("open"):
            live = Availability(begun)
        for lesson in rng.choices(lessons, k=options.lessons):
            gesture(watch, live, lesson, rng)
        for name, times in watch.times.items():
            figures = "".join(f"{figure:8.1f}" for figure in np.percentile(times, [50, 95, 100]))
            print(f"{stage:<13}{name:<13}{figures}{TARGETS.get(name, ''):>8}")


if __name__ == "__main__":
    main()
