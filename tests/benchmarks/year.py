"""Compares a school with 20 earlier versions and 2,000 cover entries with the same school without any.

python -m tests.benchmarks.year [FILE]

FILE is a school with a timetable. Without it, Riverside is filled first. All times are processor time.
"""

import gc
import os
import random
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from statistics import median

from app.document import Document
from app.session.worker import GC_THRESHOLDS, pickled
from resources.examples import example
from solver.cover.editing import new_absence, with_absences
from solver.cover.proposal import propose
from solver.model import Plan, Term
from solver.model.history import with_info, without_history
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats, versions
from storage.cover_days import CoverDays, between
from tests.benchmarks.window import launch
from tests.year import with_a_share

VERSIONS, ENTRIES, RUNS = 20, 2000, 7
TERM = Term(first_day=date(2026, 9, 7), last_day=date(2027, 7, 16))
LAST_WEEKS = TERM.last_day - timedelta(27)
"""The days from here on begin without cover, so that both schools have the same to do on them."""


def with_ill_teacher(plan, when, rng):
    """The cover after someone who teaches on a day has fallen ill, with the substitutes that are proposed."""
    days = CoverDays(plan)
    day = days.on(when)
    teacher = rng.choice([key for one in day.meetings for key in one.usual_teachers])
    absence = new_absence(day.school, teacher, when, when, reason="Ill")
    return propose(day.with_cover(with_absences(days.on, day.cover, [absence]).cover)).cover


def full_year(plan):
    rng = random.Random(0)
    for number in range(1, VERSIONS + 1):
        plan = versions.adopted(
            plan, with_a_share(plan, number), TERM.first_day + timedelta(weeks=2 * number)
        )
    dates = list(filter(CoverDays(plan).is_school_day, between(TERM.first_day, LAST_WEEKS - timedelta(1))))
    while len(plan.school.cover.arrangements) < ENTRIES:
        plan = plan.with_cover(with_ill_teacher(plan, rng.choice(dates), rng))
    return plan


def steps(path):
    """What is timed, by name. Each is given the number of the run."""
    document = Document.open(path)
    placed, teachers = list(document.plan.placed()), list(document.school.teachers.values())
    dates = list(filter(CoverDays(document.plan).is_school_day, between(LAST_WEEKS, TERM.last_day)))
    other = path.with_stem(f"{path.stem}-copy")
    formats.write(document.plan, other)

    def rename(run):
        renamed = replace(teachers[0], name=f"Teacher {run}")
        document.edit("", Plan(document.school.put([renamed]), document.timetable))

    def retitle(run):
        document.edit("", with_info(document.plan, name=f"School {run}"))

    def cover(run):
        document.edit_cover("", with_ill_teacher(document.plan, dates[run], random.Random(run)))

    return document, {
        "launch the window": lambda run: launch(other),
        "read the file": lambda run: Document.open(other).close(),
        "cover an absence": cover,
        "move a lesson": lambda run: document.edit("", document.plan.moved({placed[run]: None})),
        "undo": lambda run: document.undo_stack.undo(),
        "rename a teacher": rename,
        "rename the school": retitle,
        "send to a worker": lambda run: pickled(replace(document.school)),
    }


def milliseconds(action, run):
    """Of this process, and of a process that the action has waited for."""
    start = time.process_time() + sum(os.times()[2:4])
    action(run)
    return 1000 * (time.process_time() + sum(os.times()[2:4]) - start)


def main():
    gc.set_threshold(*GC_THRESHOLDS)  # As in the window.
    plan = formats.read(Path(sys.argv[1])).plan if sys.argv[1:] else example("riverside").load()
    if not plan.placed() or not sys.argv[1:]:
        plan = fill(plan, Request(first=True, workers=0)).applied(plan)
    full = full_year(with_info(plan, term=TERM))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(WEEKLOOM_DATA=folder, QT_QPA_PLATFORM="offscreen")
        paths = [Path(folder, f"{name}.weekloom") for name in ("empty", "full")]
        for one, path in zip((without_history(full), full), paths, strict=True):
            formats.write(one, path)
        cover = full.school.cover
        print(f"{len(plan.school.lessons)} lessons; {VERSIONS} earlier versions, ", end="")
        print(f"{len(cover.absences)} absences and {len(cover.arrangements)} cover entries")
        print(f"{'':<20}{'empty':>10}{'full':>10}")
        print(f"{'file, kB':<20}" + "".join(f"{path.stat().st_size / 1000:10.0f}" for path in paths))
        documents, actions = zip(*map(steps, paths), strict=True)
        for name in actions[0]:
            # The two take turns, so that whatever else the machine does slows both alike.
            times = [[milliseconds(own[name], run) for own in actions] for run in range(RUNS)]
            print(f"{name + ', ms':<24}" + "{:6.1f}{:10.1f}".format(*map(median, zip(*times, strict=True))))
        for document in documents:
            document.close()


if __name__ == "__main__":
    main()
