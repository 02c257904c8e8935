"""Keeping the rooms that lessons were given when the rooms or the needs change."""

from collections.abc import Container, Iterable
from dataclasses import replace

from solver.model import Course, Plan, School
from solver.words import ngettext


def _kept(school: School, course: Course, had: tuple[int, ...]) -> tuple[int, ...]:
    """As many of the rooms it had as meet a course's needs, in the order of `Placement.rooms`."""
    spare = [room for room in had if room in school.rooms]
    needs = list(course.room_needs) or [had[:1]]
    kept: list[int] = []
    while needs and (room := next((room for room in spare if room in needs[0]), None)) is not None:
        del needs[0]
        if not kept:
            needs += school.rooms[room].parts
        kept.append(room)
        spare.remove(room)
    return tuple(kept)


def refit_rooms(plan: Plan, courses: Container[int], rooms: Iterable[int]) -> tuple[Plan, int]:
    """Take away rooms that no longer suit, from the lessons of these courses and those in these rooms.

    Also gives the number of lessons that lose a room. They keep their time.
    """
    school, touched, moves = plan.school, set(rooms), {}
    for lesson, where in plan.timetable.placements.items():
        if where.rooms and (school.lessons[lesson].course in courses or not touched.isdisjoint(where.rooms)):
            kept = _kept(school, school.course_of(lesson), where.rooms)
            if kept != where.rooms:
                moves[lesson] = replace(where, rooms=kept)
    return (plan.moved(moves) if moves else plan), len(moves)


def rooms_note(count: int) -> list[str]:
    text = ngettext(
        "{count} lesson keeps its time but loses a room.",
        "{count} lessons keep their time but lose a room.",
        count,
    )
    return [text.format(count=count)] if count else []
