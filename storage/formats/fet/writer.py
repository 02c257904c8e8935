"""Writes a `.fet` file, in the spellings that FET 6 and 7 both read."""

from collections.abc import Iterator
from pathlib import Path

from solver.model import MUST, Group, Placement, Plan, Room, School, Table
from solver.model.records import Named
from solver.rules.rooms import AllowedRooms
from solver.rules.rule import Rule, rules_of
from solver.rules.scope import Selection
from storage.formats.fet.constraints import AWAY, BREAKS, SPACE_TYPES, Type
from storage.formats.fet.markup import Names, counted, element, value
from storage.formats.fet.omissions import Omissions
from storage.formats.fet.read_school import ANY_SIZE, LEVELS
from storage.formats.fet.refusals import list_hopeless_rooms
from storage.formats.fet.reshape import reshaped
from storage.formats.fet.restate import restated

VERSION = "6.8.5"
"""The FET whose reading of these files is tested."""


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    data, left_out = to_bytes(plan)
    path.write_bytes(data)
    return left_out


def to_bytes(plan: Plan) -> tuple[bytes, tuple[str, ...]]:
    """The file, and what it could not hold."""
    omissions = Omissions()
    plan = reshaped(plan, omissions)
    school, names = plan.school, Names(plan.school)
    rules = [pair for rule in rules_of(school).values() for pair in restated(school, rule, omissions)]
    list_hopeless_rooms(school, omissions)
    spatial = {row.kind for row in SPACE_TYPES}
    time = [_rule(rule, row, names) for rule, row in rules if row.kind not in spatial]
    space = [_rule(rule, row, names) for rule, row in rules if row.kind in spatial]
    asked = {
        (rule.lessons, rule.rooms)
        for rule, _row in rules
        if isinstance(rule, AllowedRooms) and rule.active and rule.must
    }
    # Where all are pinned, as they are straight from a FET file, pins say nothing.
    pins_matter = not all(where.pinned for where in plan.timetable.placements.values())
    for lesson, where in sorted(plan.timetable.placements.items()):
        time.append(_start_lock(lesson, where, where.pinned and pins_matter, names))
        if where.rooms and (Selection(lessons=(lesson,)), where.rooms) not in asked:
            space.append(_room_lock(lesson, where, names))
    parts = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n\n<fet version="{VERSION}">\n',
        *_school(school, names),
        element("Time_Constraints_List", *_basic_times(school, names), *time),
        element(
            "Space_Constraints_List",
            _constraint("BasicCompulsorySpace"),
            *_away(school, Table.ROOMS, names),
            *space,
        ),
        "</fet>\n",
    )
    return "\n".join(parts).encode(errors="replace"), omissions.sentences()


def _school(school: School, names: Names) -> Iterator[str]:
    yield (
        value("Mode", "Official")
        + value("Institution_Name", school.info.name)
        + value("Comments", school.info.note)
    )
    for tag, labels in (("Day", names.days), ("Hour", names.periods)):
        items = [element(tag, value("Name", label)) for label in labels]
        yield element(f"{tag}s_List", counted(f"Number_of_{tag}s", items))
    yield element("Subjects_List", *(_named("Subject", subject) for subject in school.subjects.values()))
    tags = (_named("Activity_Tag", tag, value("Printable", tag.printed)) for tag in school.tags.values())
    yield element("Activity_Tags_List", *tags)
    teachers = (
        _named(
            "Teacher",
            teacher,
            value("Target_Number_of_Hours", teacher.contract or 0),
            element("Qualified_Subjects", *names.each("Qualified_Subject", Table.SUBJECTS, teacher.subjects)),
        )
        for teacher in school.teachers.values()
    )
    yield element("Teachers_List", *teachers)
    yield element(
        "Students_List", *(_group(school, year, 0) for year in school.groups.values() if not year.parents)
    )
    yield element("Activities_List", *_activities(school, names))
    yield element("Buildings_List", *(_named("Building", building) for building in school.buildings.values()))
    yield element("Rooms_List", *(_room(room, names) for room in school.rooms.values()))


def _named(tag: str, record: Named, *content: str, children: str = "") -> str:
    return element(tag, value("Name", record.name), *content, value("Comments", record.note), children)


def _group(school: School, group: Group, depth: int) -> str:
    children = "".join(
        _group(school, school.groups[key], depth + 1) for key in school.students.children[group.id]
    )
    return _named(LEVELS[depth][0], group, value("Number_of_Students", group.size), children=children)


def _room(room: Room, names: Names) -> str:
    sets = [
        element(
            "Set_of_Real_Rooms", counted("Number_of_Real_Rooms", names.each("Real_Room", Table.ROOMS, part))
        )
        for part in room.parts
    ]
    return _named(
        "Room",
        room,
        names.one("Building", Table.BUILDINGS, room.building),
        value("Capacity", ANY_SIZE if room.capacity is None else room.capacity),
        value("Virtual", bool(sets)),
        counted("Number_of_Sets_of_Real_Rooms", sets) if sets else "",
    )


def _activities(school: School, names: Names) -> Iterator[str]:
    for lessons in sorted(filter(None, school.course_lessons.values()), key=lambda own: own[0].id):
        course = school.courses[lessons[0].course]
        shared = (
            *names.each("Teacher", Table.TEACHERS, course.teachers),
            names.one("Subject", Table.SUBJECTS, course.subject),
            *names.each("Activity_Tag", Table.TAGS, course.tags),
            *names.each("Students", Table.GROUPS, course.groups),
            "" if course.size is None else value("Number_Of_Students", course.size),
            value("Total_Duration", sum(lesson.length for lesson in lessons)),
            value("Activity_Group_Id", lessons[0].id if len(lessons) > 1 else 0),
        )
        for lesson in lessons:
            yield element(
                "Activity",
                *shared,
                value("Id", lesson.id),
                value("Duration", lesson.length),
                value("Active", lesson.active),
                value("Comments", "\n".join(filter(None, (course.note, lesson.note)))),
            )


def _constraint(name: str, *content: str, weight: float = MUST, active: bool = True, note: str = "") -> str:
    return element(
        f"Constraint{name}",
        value("Weight_Percentage", f"{weight:.15g}"),
        *content,
        value("Active", active),
        value("Comments", note),
    )


def _rule(rule: Rule, row: Type, names: Names) -> str:
    content = [field.write(getattr(rule, field.name, None), names) for field in row.fields]
    return _constraint(row.name, *content, weight=rule.weight, active=rule.active, note=rule.note)


def _basic_times(school: School, names: Names) -> Iterator[str]:
    yield _constraint("BasicCompulsoryTime")
    if school.week.breaks:
        yield _constraint("BreakTimes", BREAKS.write(school.week.breaks, names))
    yield from _away(school, Table.TEACHERS, names)
    yield from _away(school, Table.GROUPS, names)


def _away(school: School, table: Table, names: Names) -> Iterator[str]:
    name, tag = {
        Table.TEACHERS: ("Teacher", "Teacher"),
        Table.GROUPS: ("StudentsSet", "Students"),
        Table.ROOMS: ("Room", "Room"),
    }[table]
    for key in school.records(table):
        if slots := school.resources[key].unavailable:
            yield _constraint(
                f"{name}NotAvailableTimes", names.one(tag, table, key), AWAY.write(slots, names)
            )


def _start_lock(lesson: int, where: Placement, permanent: bool, names: Names) -> str:
    return _constraint(
        "ActivityPreferredStartingTime",
        value("Activity_Id", lesson),
        value("Preferred_Day", names.days[where.start.day]),
        value("Preferred_Hour", names.periods[where.start.period]),
        value("Permanently_Locked", permanent),
    )


def _room_lock(lesson: int, where: Placement, names: Names) -> str:
    real_rooms = names.each("Real_Room", Table.ROOMS, where.rooms[1:])
    return _constraint(
        "ActivityPreferredRoom",
        value("Activity_Id", lesson),
        names.one("Room", Table.ROOMS, where.rooms[0]),
        counted("Number_of_Real_Rooms", real_rooms) if real_rooms else "",
        value("Permanently_Locked", False),
    )
