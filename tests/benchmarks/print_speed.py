"""Time a printout of 200 full pages, each with its own names. The aim is under 5 s.

python -m tests.benchmarks.print_speed
"""

import random
import sys
import tempfile
import time
from pathlib import Path

from app.printing.pdf import write_pdf
from solver.model import (
    Course,
    Group,
    Lesson,
    Placement,
    Plan,
    Room,
    School,
    Slot,
    Subject,
    Teacher,
    Timetable,
)

PAGES, AIM = 200, 5.0
SUBJECTS = (
    *("Mathematics", "English Literature", "Biology", "Chemistry", "Physics", "History", "Geography"),
    *("French", "Physical Education", "Design and Technology"),
)


def full_school():
    """Classes with a lesson in each of 40 periods, each with a teacher and a room, and no clash."""
    rng = random.Random(1)

    def surname():
        return "".join(rng.choices(("ka", "lor", "min", "sen", "ta", "vo", "ber", "gu"), k=3)).title()

    records = [Subject(id=number, name=name) for number, name in enumerate(SUBJECTS)]
    placements = {}
    for number in range(PAGES):
        records += [
            Group(id=1000 + number, name=f"Class {number + 1}"),
            Teacher(id=2000 + number, name=f"{surname()} {surname()}"),
            Room(id=3000 + number, name=f"Room {number + 1}"),
        ]
        for subject in range(len(SUBJECTS)):
            course, other = 10_000 + 10 * number + subject, (number + 17 * subject) % PAGES
            records.append(
                Course(id=course, subject=subject, groups=(1000 + number,), teachers=(2000 + other,))
            )
            for turn in range(4):
                records.append(Lesson(id=10 * course + turn, course=course))
                placements[10 * course + turn] = Placement(
                    Slot(*divmod(10 * turn + subject, 8)), (3000 + other,)
                )
    return Plan(School().put(records), Timetable(placements))


def main():
    plan = full_school()
    with tempfile.TemporaryDirectory() as folder:
        wall, cpu = time.perf_counter(), time.process_time()
        printed = write_pdf(plan, Path(folder, "classes.pdf"))
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{printed.pages} pages, {len(printed.data) // 1000} kB: {wall:.2f} s ({cpu:.2f} s of CPU)")
    return wall >= AIM


if __name__ == "__main__":
    sys.exit(main())
