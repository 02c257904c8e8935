"""Schools for tests: tiny named ones built line by line, and seeded random ones with every kind of rule."""

import random
from dataclasses import replace
from datetime import time as clock_time
from itertools import count, product

from solver.model import (
    ALL,
    ANY_ONE,
    Bells,
    Building,
    Course,
    Day,
    Equipment,
    Group,
    Lesson,
    Level,
    Placement,
    Plan,
    Room,
    School,
    Slot,
    Subject,
    Table,
    Tag,
    Teacher,
    Timetable,
    Week,
)
from solver.rules import KINDS, primitives
from solver.rules import parameters as declared
from solver.rules.aim import Aim
from solver.rules.check import check
from solver.rules.doubles import Doubles
from solver.rules.growth import Growth
from solver.rules.room_needs import is_complete
from solver.rules.rule import parameters
from solver.rules.scope import People, Selection, Who

LIMITS = {name: kind for name, kind in KINDS.items() if not issubclass(kind, Aim)}
"""The kinds of rule that can be musts."""
_DRAWN = [kind for kind in LIMITS.values() if kind is not Doubles]
"""The kinds that a random school has unless it asks for others. With these, a search keeps every lesson."""
TIME = ("weeks", "terms", "bells", "halves")
"""What a random school may have beyond one week and one bell."""
_NEEDED = {declared.Need.MIDDAY: ("halves",), declared.Need.TERMS: ("split_year",)}
PRIMITIVES = [
    kind
    for kind in vars(primitives).values()
    if isinstance(kind, type) and issubclass(kind, primitives.Primitive)
    if kind not in (primitives.Primitive, primitives.RoomLink)
]


def broken(plan):
    return [problem for problem in check(plan) if problem.severity.breaks_must]


def is_valid(plan):
    return is_complete(plan) and not broken(plan)


class Sketch:
    """A school in the making. Records are made when first named; names in one string are split at spaces."""

    def __init__(self, days=5, periods=6, week=None):
        self._school, self._added = School(week=week or Week.plain(days, periods)), []
        self.placements = {}
        self._ids = count(1)
        self._named = {}

    @property
    def school(self):
        if self._added:
            self.school = self._school.put(self._added)
        return self._school

    @school.setter
    def school(self, school):
        self._school, self._added = school, []

    @property
    def plan(self):
        return Plan(self.school, Timetable(dict(self.placements)))

    def add(self, kind, **fields):
        record = kind(id=next(self._ids), **fields)
        self._added.append(record)
        return record.id

    def named(self, kind, name, **fields):
        """The id of the record of that name, with `fields` set on it."""
        if (kind, name) not in self._named:
            self._named[kind, name] = self.add(kind, **{"name": name, **fields})
        elif fields:
            record = self.school.records(kind.table)[self._named[kind, name]]
            self.school = self.school.put([replace(record, **fields)])
        return self._named[kind, name]

    def ids(self, kind, names):
        return tuple(self.named(kind, name) for name in names.split())

    def course(self, groups, teachers, pattern=(1,), subject="Maths", rooms=(), tags="", **fields):
        """Adds a course and returns its lessons' ids. `rooms` has one string of names for each need."""
        course = self.add(
            Course,
            subject=self.named(Subject, subject),
            groups=self.ids(Group, groups),
            teachers=self.ids(Teacher, teachers),
            tags=self.ids(Tag, tags),
            room_needs=tuple(self.ids(Room, need) for need in rooms),
            **fields,
        )
        return tuple(self.add(Lesson, course=course, length=length) for length in pattern)

    def place(self, lesson, day, period, rooms="", pinned=False):
        self.placements[lesson] = Placement(Slot(day, period), self.ids(Room, rooms), pinned)


def random_school(seed, rules=6, kinds=None, courses=7, must_share=0.5, time=()):
    """A small school with blocks, sets, divisions, rooms, unavailability and `rules` random rules.

    `time` may name any of `TIME`, which the school then has too, or `split_year`: terms, of which each
    lesson is held in one. A school for a single kind has what that kind needs.
    """
    rng = random.Random(seed)
    if kinds and len(kinds) == 1 and not time:
        time = _NEEDED.get(next(iter(kinds)).needs, ())
    week = Week.plain(rng.randint(2, 4), rng.randint(3, 6))
    week = replace(
        week,
        days=tuple(
            replace(day, week="AB"[2 * index // len(week.days)]) for index, day in enumerate(week.days)
        ),
        periods=tuple(replace(period, joins_next=rng.random() < 0.85) for period in week.periods),
        breaks=_some_slots(rng, week, 0.06),
    )
    sketch = Sketch(week=_with_time(random.Random(~seed), week, time))
    _add_resources(rng, sketch)
    school = sketch.school
    for _ in range(courses):
        groups = rng.sample(["7A", "7B", "7C", "French", "German", "Girls"], rng.choice([0, 1, 1, 1, 2]))
        sketch.course(
            " ".join(groups),
            " ".join(school.names(rng.sample(list(school.teachers), rng.choice([1, 1, 1, 2])))),
            pattern=[rng.choice([1, 1, 1, 2]) for _ in range(rng.randint(1, 3))],
            subject=rng.choice(["Maths", "Art"]),
            tags=rng.choice(["", "hard", "sport", "hard sport"]),
            rooms=rng.choice([(), (), ("R1 R2",), ("R2 R3 R1",), ("R3",), ("R1 R2", "R2 R3"), ("Suite R3",)]),
            equipment=tuple(school.equipment) if rng.random() < 0.15 else (),
        )
    growths, school = random.Random(seed), sketch.school
    for _ in range(rules):
        kind = rng.choice(list(kinds or _DRAWN))
        suited = {name: how for name, how in parameters(kind).items() if how.suits(school)}
        values = {name: _value(rng, school, how) for name, how in suited.items()}
        if "last" in values:
            values["first"], values["last"] = sorted((values["first"], values["last"]))
        if kind is Doubles:
            values["least"], values["most"] = sorted((values["least"], values["most"]))
        must = rng.random() < must_share and not issubclass(kind, Aim)
        values["growth"] = growths.choice([Growth.STEADY, *Growth])
        sketch.add(kind, weight=100.0 if must else rng.choice([30.0, 95.0]), **values)
    return held_and_rung(random.Random(~seed), sketch, time)


def solver_school(seed, *arguments, **options):
    """A `random_school` that may also share rooms and equipment, which most formats cannot say."""
    return with_sharing(seed, random_school(seed, *arguments, **options))


def with_sharing(seed, school, share=0.3):
    """For this share of the seeds, some of the rooms and equipment take several lessons at once."""
    rng = random.Random(f"sharing {seed}")
    things = [*school.rooms.values(), *school.equipment.values()] if rng.random() < share else []
    return school.put(replace(one, at_once=rng.choice([1, 2, 2, 2, 3, None])) for one in things)


def _with_time(rng, week, time):
    if {"weeks", "terms"} & set(time):
        weeks, terms = "AB" if "weeks" in time else [""], ("Autumn", "Spring") if "terms" in time else [""]
        names = ["Monday", "Tuesday", "Wednesday"][: 2 if len(weeks) == len(terms) else rng.randint(2, 3)]
        days = tuple(Day(name, one, term) for term in terms for one in weeks for name in names)
        week = replace(week, days=days, periods=week.periods[:4], fold_weeks=True)
        week = replace(week, breaks=_some_slots(rng, week, 0.04))
    if "split_year" in time:
        week = replace(week, days=tuple(Day(day.name, term=f"Term {day.week}") for day in week.days))
    if "halves" in time:
        week = replace(week, midday=rng.randint(1, len(week.periods) - 1))
        pauses = (
            {"pause": "Break", "travel": rng.random() < 0.5} if rng.random() < 0.3 else {} for _ in count()
        )
        week = replace(week, periods=tuple(replace(one, **next(pauses)) for one in week.periods))
    return week


def held_and_rung(rng, sketch, time):
    """The sketch's school, with its lessons in random weeks and terms, and with bells for 7B and 7C."""
    school = sketch.school
    choices = {
        "weeks": [ALL, ALL, ALL, ANY_ONE, ANY_ONE, ("A",), ("B",)],
        "terms": [ALL, ALL, ALL, ANY_ONE, ("Autumn",), ("Spring",)],
    }
    for name in sorted(choices.keys() & set(time)):
        usual = {key: rng.choice(choices[name]) for key in school.courses}
        school = school.put(
            replace(one, **{name: usual[one.course] if rng.random() < 0.7 else rng.choice(choices[name])})
            for one in school.lessons.values()
        )
    if "split_year" in time:
        school = school.put(replace(one, terms=ANY_ONE) for one in school.lessons.values())
    if "bells" not in time:
        return school

    def times(shift, step=40):
        starts = (8 * 60 + shift + step * period for period in range(len(school.week.periods)))
        return tuple(
            (clock_time(*divmod(start, 60)), clock_time(*divmod(start + 40, 60))) for start in starts
        )

    usual = times(0, rng.choice([40, 45, 45, 30]))  # With 30, each period overlaps the next.
    periods = tuple(
        replace(one, start=a, end=b) for one, (a, b) in zip(school.week.periods, usual, strict=True)
    )
    bells = (
        Bells("7B", times(rng.choice([0, 20, 45, 60])), groups=sketch.ids(Group, "7B")),
        Bells("7C", times(rng.choice([5, 40]), 50), days=(1,), groups=sketch.ids(Group, "7C")),
        Bells("Early", times(-20), days=(0,)),
    )
    return replace(school, week=replace(school.week, periods=periods, bells=bells))


def random_placements(seed, school, share=0.8):
    """Starts and rooms drawn at random, so with clashes and broken rules."""
    rng = random.Random(seed)
    found = {}
    for lesson in school.active_lessons.values():
        if rng.random() < share:
            start = rng.choice(
                [slot for slot in school.week.slots() if school.week.holds(slot, lesson.length)]
            )
            rooms = rng.sample(
                [key for key, room in school.rooms.items() if not room.parts], rng.randint(0, 1)
            )
            found[lesson.id] = Placement(school.first_meeting(lesson.id, start), tuple(rooms))
    return found


def _some_slots(rng, week, share):
    return frozenset(slot for slot in week.slots() if rng.random() < share)


def _add_resources(rng, sketch):
    week = sketch.school.week

    def marks():
        return {
            "unavailable": _some_slots(rng, week, rng.choice([0, 0.15])),
            "avoided": _some_slots(rng, week, 0.05),
        }

    for name in ("Ada", "Ben", "Cy", "Di"):
        sketch.named(Teacher, name, **marks())
    parent = sketch.named(Group, "7A", size=20, **marks())
    sketch.named(Group, "7B", size=20, **marks())
    sketch.named(Group, "7C", size=30)
    for name, division in (("French", "language"), ("German", "language"), ("Girls", "PE"), ("Boys", "PE")):
        sketch.named(Group, name, level=Level.PART, parents=(parent,), division=division, size=10)
    north, south = sketch.ids(Building, "North South")
    first = sketch.named(Room, "R1", building=north, capacity=25, **marks())
    second = sketch.named(Room, "R2", building=south, **marks())
    third = sketch.named(Room, "R3", building=rng.choice([north, None]))
    sketch.named(Room, "Suite", parts=((first, second, third), (first, second)))
    sketch.named(Equipment, "Projector")
    sketch.ids(Tag, "hard sport")


def _slots_value(rng, week, parameter):
    if isinstance(parameter, declared.SlotSets):
        slots, sets = rng.sample(list(week.slots()), rng.choice([3, 6])), rng.randint(2, 3)
        return tuple(frozenset(slots[first::sets]) for first in range(sets))
    if parameter.optional and rng.random() < 0.5:
        return frozenset()
    return _some_slots(rng, week, rng.choice([0.2, 0.8]))


def _value(rng, school, parameter):
    def some(table, least, most):
        keys = list(school.records(table))
        return tuple(rng.sample(keys, min(len(keys), rng.randint(least, most))))

    match parameter:
        case declared.Count():
            return parameter.least + rng.randint(0, 2)
        case declared.Flag():
            return rng.random() < 0.5
        case declared.Choice():
            return rng.choice(parameter.offered(school))
        case declared.PeriodOfDay():
            return rng.randrange(len(school.week.periods))
        case declared.Slots() | declared.SlotSets():
            return _slots_value(rng, school.week, parameter)
        case declared.One():
            return None if parameter.optional and rng.random() < 0.6 else some(parameter.table, 1, 1)[0]
        case declared.Many():
            return some(parameter.table, parameter.least, 3 if parameter.least else rng.choice([0, 2]))
        case declared.Steps():
            pairs = list(product([None, *school.subjects], repeat=2))[1:]
            return tuple(declared.Step(*pair, rng.randint(1, 9)) for pair in pairs if rng.random() < 0.6)
        case declared.Persons():
            people = rng.choice(list(People))
            return Who(people, rng.choice([None, some(people.table, 1, 2)]))
    name, table = rng.choice(list(declared.FILTERS.items()))
    if parameter.least == 1 and rng.random() < 0.5:
        return Selection(**{name: some(table, 1, 1)[0]})
    return Selection(lessons=some(Table.LESSONS, 2, 3))
