"""Times saving, opening and editing a school of 5,000 placed lessons.

python -m tests.benchmarks.files
"""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from app.document import Document
from solver.model import Course, Group, Lesson, Placement, Plan, Room, School, Slot, Teacher, Timetable
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart

COURSES = 1250


def large_school():
    away = frozenset(Slot(4, period) for period in range(8))
    records = [Teacher(id=key, name=f"T{key}", unavailable=away) for key in range(250)]
    records += [Group(id=1000 + key, name=f"G{key}") for key in range(150)]
    records += [Room(id=2000 + key, name=f"R{key}") for key in range(150)]
    placements = {}
    for key in range(COURSES):
        lessons, room = tuple(range(4 * key, 4 * key + 4)), 2000 + key % 150
        records.append(
            Course(id=key, teachers=(key % 250,), groups=(1000 + key % 150,), room_needs=((room,),))
        )
        records += [Lesson(id=lesson, course=key) for lesson in lessons]
        records.append(DaysApart(id=key, lessons=Selection(lessons=lessons)))
        placements |= {lesson: Placement(Slot(lesson % 4, key % 8), (room,)) for lesson in lessons}
    return Plan(School().put(records), Timetable(placements))


def show(name, action, runs):
    """`action` is given the number of the run."""
    times = []
    for run in range(runs):
        start = time.perf_counter(), time.process_time()
        action(run)
        times.append((time.perf_counter() - start[0], time.process_time() - start[1]))
    wall, processor = (1000 * median(column) for column in zip(*times, strict=True))
    print(f"{name:<18}{wall:8.1f} ms {processor:8.1f} ms of processor time   (median of {runs})")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WEEKLOOM_DATA"] = folder
        paths = [Path(folder, f"{run}.weekloom") for run in range(5)]
        document = Document.in_memory(large_school())

        def edit(school):
            document.edit("", Plan(school, document.timetable))

        show("save as", lambda run: document.save_as(paths[run]), 5)
        show("open", lambda run: Document.open(paths[run]).close(), 3)
        show(
            "move a lesson",
            lambda run: document.edit("", document.plan.moved({run: Placement(Slot(4, 0))})),
            50,
        )
        teachers, rules = document.school.teachers, document.school.rules
        show(
            "rename a teacher",
            lambda run: edit(document.school.put([replace(teachers[run], name=f"N{run}")])),
            20,
        )
        show("delete a rule", lambda run: edit(document.school.without([rules[run]])), 20)
        document.close()


if __name__ == "__main__":
    main()
