"""A plan that uses everything a file can hold."""

from dataclasses import replace
from datetime import date, time

from solver.model import (
    Building,
    Course,
    Day,
    Equipment,
    Group,
    Info,
    Lesson,
    Level,
    Period,
    Placement,
    Plan,
    PrintSettings,
    Room,
    School,
    Slot,
    Subject,
    Table,
    Tag,
    Teacher,
    Term,
    Timetable,
    Week,
)
from solver.model.publishing import Paper
from solver.rules import KINDS
from solver.rules import parameters as declared
from solver.rules.rule import parameters
from solver.rules.scope import People, Selection, Who

MARKS = {"unavailable": frozenset({Slot(0, 0), Slot(1, 2)}), "avoided": frozenset({Slot(1, 0)})}
IDS = {Table.TAGS: (1,), Table.ROOMS: (8, 7), Table.LESSONS: (3, 1)}


def everything():
    info = Info(
        name="Łódź <b>学校</b>'; DROP TABLE school; --",
        note="Two\nlines",
        logo=b"\x89PNG\0\xff",
        printing=PrintSettings(paper=Paper.A3, colour=False, per_page=2, valid_from=date(2026, 9, 1)),
        term=Term(
            first_day=date(2026, 9, 1),
            last_day=date(2026, 12, 18),
            time_zone="Europe/Warsaw",
            holidays=((date(2026, 10, 26), date(2026, 10, 30)),),
        ),
        left_out=("A rule of another program",),
    )
    week = Week(
        (Day("Monday", "A"), Day("Monday", "B")),
        (Period("1", time(8), time(8, 45)), Period("2", joins_next=False, pause="Lunch"), Period("007")),
        frozenset({Slot(1, 1)}),
    )
    records = [
        Subject(id=1, name="الرياضيات", short="=1+1", colour="#336699", note="A note"),
        Subject(id=2, name="Art"),
        Tag(id=1, name="hard", printed=False),
        Building(id=1, name="North"),
        Teacher(id=1, name="Müller", contract=20, subjects=(2, 1), **MARKS),
        Teacher(id=2, name="王老师"),
        Group(id=3, name="Year 7", level=Level.YEAR),
        Group(id=4, name="7A", parents=(3,), size=28, **MARKS),
        Group(id=5, name="7B", parents=(3,)),
        Group(id=6, name="French", level=Level.PART, parents=(5, 4), division="language"),
        Room(id=7, name="Lab", capacity=30, building=1, **MARKS),
        Room(id=8, name="Hall"),
        Room(id=9, name="Suite", parts=((8, 7), (), (7,))),
        Equipment(id=10, name="Projector", **MARKS),
        Course(
            id=1,
            subject=1,
            teachers=(2, 1),
            groups=(5, 4),
            equipment=(10,),
            tags=(1,),
            room_needs=((9, 7), (8,)),
            size=12,
            note="A set",
        ),
        Course(id=2),
        Lesson(id=1, course=1, length=2, note="The double"),
        Lesson(id=2, course=1, active=False),
        Lesson(id=3, course=2),
        *(sample_rule(kind, key) for key, kind in enumerate(KINDS.values(), 1)),
    ]
    placements = {1: Placement(Slot(0, 1), (9, 8, 7), pinned=True), 2: Placement(Slot(1, 0))}
    return Plan(School(info=info, week=week).put(records), Timetable(placements))


def sample_rule(kind, key):
    """A rule for `everything` with each parameter set."""
    values = {name: _value(parameter) for name, parameter in parameters(kind).items()}
    rule = kind(id=key, note=kind.kind, **values)
    return replace(rule, weight=rule.weight - 0.25, active=False) if len(kind.kind) % 2 else rule


def _value(parameter):
    match parameter:
        case declared.One():
            return IDS[parameter.table][0]
        case declared.Many():
            return IDS[parameter.table]
        case declared.Choice():
            return parameter.options[-1][0]
    return {
        declared.Count: 2,
        declared.Flag: True,
        declared.PeriodOfDay: 1,
        declared.Slots: MARKS["unavailable"],
        declared.Steps: (declared.Step(2, 1, 3), declared.Step(None, 2), declared.Step(1, None, 9)),
        declared.Persons: Who(People.GROUPS, (5, 4)),
        declared.Lessons: Selection(
            lessons=(3, 1), course=1, teacher=2, group=4, subject=1, tag=1, length=2, part=1
        ),
    }[type(parameter)]
