"""Impossible schools that no count catches."""

from dataclasses import replace
from itertools import count

from solver.model import Course, Group, Lesson, Plan, Slot, Subject, Teacher
from solver.rules.check import check
from solver.rules.room_needs import is_complete
from tests.schools import Sketch

PETERSEN = [edge for n in range(5) for edge in ((n, (n + 1) % 5), (n, n + 5), (n + 5, (n + 2) % 5 + 5))]
"""Three edges meet in each corner of this graph, yet they cannot be given three colours."""


def is_valid(plan):
    return is_complete(plan) and not any(problem.severity.breaks_must for problem in check(plan))


def with_meetings(plan, slots=(Slot(0, 0), Slot(0, 1), Slot(0, 2)), edges=PETERSEN):
    """Adds a visitor for each corner, who comes only in `slots`, and a meeting of two for each edge.

    Returns the plan and the new courses.
    """
    school, ids = plan.school, count(plan.school.next_id)
    away = frozenset(school.week.slots()) - set(slots)
    corners = sorted({corner for edge in edges for corner in edge})
    visitors = [Teacher(id=next(ids), name=f"Visitor {n + 1}", unavailable=away) for n in corners]
    subject = Subject(id=next(ids), name="Meeting")
    courses = [
        Course(id=next(ids), subject=subject.id, teachers=tuple(visitors[n].id for n in edge))
        for edge in edges
    ]
    lessons = [Lesson(id=next(ids), course=course.id) for course in courses]
    school = school.put([*visitors, subject, *courses, *lessons])
    return replace(plan, school=school), {course.id for course in courses}


def stubborn() -> Plan:
    """Fifteen meetings in three periods, beside a class that has nothing to do with them."""
    sketch = Sketch(1, 3)
    sketch.named(Group, "7A")
    sketch.course("7A", "Ada", (1, 1))
    return with_meetings(sketch.plan)[0]
