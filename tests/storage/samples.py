"""A plan that uses everything a file can hold."""

from dataclasses import fields, replace
from datetime import date, time

from solver.model import (
    Allowance,
    Bells,
    Building,
    Changeover,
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
    Reduction,
    Room,
    School,
    Section,
    Slot,
    Student,
    Subject,
    Table,
    Tag,
    Teacher,
    TeacherChoice,
    Term,
    Timetable,
    Week,
)
from solver.model.cover import Absence, Arrangement, Cover, Known, Measure, Taught
from solver.model.history import with_info
from solver.model.publishing import Direction, Paper, Printout
from solver.rules import KINDS
from solver.rules import parameters as declared
from solver.rules.growth import Growth
from solver.rules.rule import parameters
from solver.rules.scope import People, Selection, Who
from storage.packing import pack
from storage.scenario import Scenario, fingerprint

MARKS = {"unavailable": frozenset({Slot(0, 0), Slot(1, 2)}), "avoided": frozenset({Slot(1, 0)})}
IDS = {Table.TAGS: (1,), Table.ROOMS: (8, 7), Table.LESSONS: (3, 1)}


def everything():
    info = Info(
        name="Łódź <b>学校</b>'; DROP TABLE school; --",
        note="Two\nlines",
        logo=b"\x89PNG\0\xff",
        printing=PrintSettings(
            printout=Printout.MASTER_ROOMS,
            paper=Paper.A3,
            direction=Direction.RIGHT_TO_LEFT,
            per_page=2,
            valid_from=date(2026, 9, 1),
            valid_until=date(2026, 12, 18),
            heading_line="Bring <b>boots</b>",
            **{part.name: not part.default for part in fields(PrintSettings) if part.type is bool},
        ),
        term=Term(
            first_day=date(2026, 9, 1),
            last_day=date(2026, 12, 18),
            time_zone="Europe/Warsaw",
            holidays=((date(2026, 10, 26), date(2026, 10, 30)),),
            term_dates=(("Autumn", date(2026, 9, 1), date(2026, 12, 18)),),
            pause_rotation=True,
        ),
        left_out=("A rule of another program",),
        origin=(("names", ("one", "two")),),
        used_ids=3,
    )
    week = Week(
        (Day("Monday", "A", "Autumn"), Day("Monday", "B", "Autumn")),
        (
            Period("1", time(8), time(8, 45)),
            Period("2", joins_next=False, pause="Lunch", travel=True),
            Period("007"),
        ),
        frozenset({Slot(1, 1)}),
        closed=frozenset({Slot(1, 1)}),
        midday=2,
        bells=(Bells("Late", ((time(9), time(9, 40)), None, None), days=(1,), groups=(4,)),),
        fold_weeks=True,
        fold_terms=False,
    )
    records = [
        Subject(id=1, name="الرياضيات", short="=1+1", colour="#336699", note="A note", code="*NOTE"),
        Subject(id=2, name="Art", planning=True),
        Tag(id=1, name="hard", short="h", printed=False, note="A tag", code="*TAG"),
        Building(id=1, name="North", short="N", note="A building", code="*BUILDING"),
        Teacher(
            id=1,
            name="Müller",
            short="Mü",
            note="A teacher",
            code="*TEACHER",
            contract=20.5,
            reductions=(Reduction("Head of year", 2), Reduction("=Mentor", 0.25)),
            subjects=(2, 1),
            **MARKS,
        ),
        Teacher(id=2, name="王老师"),
        Group(id=3, name="Year 7", level=Level.YEAR),
        Group(
            id=4,
            name="7A",
            short="a",
            note="A class",
            code="*CLASS",
            parents=(3,),
            size=28,
            teachers=(2, 1),
            **MARKS,
        ),
        Group(id=5, name="7B", parents=(3,)),
        Group(id=6, name="French", level=Level.PART, parents=(5, 4), division="language"),
        Room(
            id=7,
            name="Lab",
            short="L",
            note="A room",
            code="*ROOM",
            capacity=30,
            at_once=3,
            building=1,
            **MARKS,
        ),
        Room(id=8, name="Hall", at_once=None),
        Room(id=9, name="Suite", parts=((8, 7), (), (7,))),
        Equipment(id=10, name="Projector", short="P", at_once=2, note="A thing", code="*THING", **MARKS),
        Student(id=1, name="Åsa", short="Å", code="17", note="A student", groups=(6, 4)),
        Course(
            id=1,
            subject=1,
            teachers=(2, 1),
            groups=(5, 4),
            equipment=(10,),
            tags=(1,),
            room_needs=((9, 7), (8,)),
            size=12,
            sections=(
                Section(name="Set 1", subject=2, teachers=(2,), groups=(5,), needs=(1,)),
                Section(teachers=(1,), needs=(0,), posts=(0,)),
            ),
            choices=(TeacherChoice(teacher=1),),
            note="A set",
            code="*SET",
        ),
        Course(
            id=2,
            teachers=(1,),
            choices=(TeacherChoice(among=(2, 1), teacher=1, pinned=True, weight=40.0, counts_as=3),),
            whole=7,
        ),
        Lesson(id=1, course=1, length=2, note="The double", weeks=(), terms=("Autumn",)),
        Lesson(id=2, course=1, active=False),
        Lesson(id=3, course=2, weeks=("B",), terms=None),
        Course(id=3, teachers=(2,)),
        *(Lesson(id=key, course=3) for key in (4, 5)),
        *(sample_rule(kind, key) for key, kind in enumerate(KINDS.values(), 1)),
        *_rules_for_the_other_choices(len(KINDS) + 1),
    ]
    placements = {
        1: Placement(Slot(0, 1), (9, 8, 7), pinned=True),
        2: Placement(Slot(1, 0)),
        4: Placement(Slot(0, 0), allowed=(Allowance(5, 2),)),
        5: Placement(Slot(0, 0), allowed=(Allowance(4, 2),)),
    }
    return Plan(School(info=info, week=week).put(records), Timetable(placements))


def with_its_history():
    """`everything`, as the latest of two versions and with cover."""
    plan = everything()
    earlier = pack(plan.moved({3: Placement(Slot(1, 2))}))
    plan = plan.with_cover(_cover())
    return with_info(plan, changeovers=(Changeover(day=date(2026, 11, 2), name="Zoë", before=earlier),))


def _cover():
    day, period, ill = date(2026, 11, 2), Known(1, "2"), Known(1, "Müller")
    absence = Absence(
        id=1, who=ill, first_day=day, last_day=date(2026, 11, 3), periods=(period,), reason="Ill"
    )
    lesson, host = Taught(period, 1, (4, 5), (1,), 0, "Maths (7A)"), Taught(period, None, (), (2,), 1, "Art")
    values = {"day": day, "lesson": lesson, "cause": 1, "by": Known(2, "王老师")}
    entries = [
        Arrangement(id=1, measure=Measure.SUBSTITUTE, instead_of=ill, freed=True, **values),
        Arrangement(id=3, measure=Measure.JOIN, host=host, note="Bring a book", **values),
    ]
    return Cover({1: absence}, {one.id: one for one in entries})


def scenarios():
    """Of `everything`: one with a newcomer and other values in every rule, and one that is out of date."""
    plan = everything()
    first_new = plan.school.next_id
    rules = (sample_rule(kind, key, other=True) for key, kind in enumerate(KINDS.values(), 1))
    trial = Plan(plan.school.put([Teacher(id=first_new, name="Zoë"), *rules]), plan.timetable)
    return (
        Scenario(1, "Zoë joins", trial.moved({3: Placement(Slot(1, 2))}), fingerprint(plan), first_new),
        Scenario(3, "Empty", Plan(), fingerprint(Plan()), 1),
    )


def sample_rule(kind, key, other=False):
    """A rule for `everything` with each parameter set. With `other`, they differ where they can."""
    values = {name: (_other if other else _value)(part) for name, part in parameters(kind).items()}
    rule = kind(id=key, note=kind.kind, **values)
    growth = list(Growth)[key % len(Growth)]
    return (
        replace(rule, weight=rule.weight - 0.25, active=False, growth=growth) if len(kind.kind) % 2 else rule
    )


def _rules_for_the_other_choices(first_key):
    """A rule for each option of a choice that is neither its first nor its last."""
    found = {}
    for kind in KINDS.values():
        for name, part in parameters(kind).items():
            for option, _label in part.options[1:-1] if isinstance(part, declared.Choice) else ():
                found.setdefault(option, (kind, {name: option}))
    for key, (kind, values) in enumerate(found.values(), first_key):
        yield replace(sample_rule(kind, key), **values)


def _other(parameter):
    if isinstance(parameter, declared.Choice):
        return parameter.options[0][0]
    others = {declared.Count: 3, declared.Flag: False, declared.PeriodOfDay: 2, declared.Persons: Who()}
    return others.get(type(parameter), _value(parameter))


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
        declared.SlotSets: (frozenset({Slot(0, 0), Slot(1, 2)}), frozenset({Slot(0, 1)})),
        declared.Steps: (declared.Step(2, 1, 3), declared.Step(None, 2), declared.Step(1, None, 9)),
        declared.Persons: Who(People.GROUPS, (5, 4)),
        declared.Lessons: Selection(
            lessons=(3, 1), course=1, teacher=2, group=4, subject=1, tag=1, length=2, part=1
        ),
    }[type(parameter)]
