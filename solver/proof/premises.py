"""What a proof may take as given. Leaving a premise out only ever makes the week easier."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

from solver.model import Plan, School, Timetable, per_school
from solver.rules.check import check
from solver.rules.musts import Must, musts, musts_by_lesson
from solver.rules.primitives import LastOfDay
from solver.rules.room_needs import lacks_rooms, room_needs


class PremiseKind(IntEnum):
    """What sort of fact a premise is."""

    COURSE = 0
    """Every lesson of the course is held."""
    PIN = 1
    """The pinned lesson is held where it is."""
    AVAILABILITY = 2
    """The resource is in no lesson while it is unavailable."""
    RULE = 3
    """The rule is kept, as far as it is a must."""


class Premise(NamedTuple):
    """One course, pin, availability or rule that a proof takes as given."""

    kind: PremiseKind
    id: int


def ids(premises: Iterable[Premise], kind: PremiseKind) -> tuple[int, ...]:
    return tuple(sorted(premise.id for premise in premises if premise.kind is kind))


class PinnedSchool:
    """A school with its pins, as proofs see it. Other placed lessons may move, so they are ignored."""

    def __init__(self, plan: Plan) -> None:
        self.school = school = plan.school
        self.pins = plan.pins()
        problems = check(Plan(school, Timetable(self.pins))) if self.pins else []
        self.tolerated = self.pins.keys() & {
            lesson for problem in problems if problem.severity.breaks_must for lesson in problem.lessons
        }
        self.tolerated |= {
            key for key, pin in self.pins.items() if pin.allowed and lacks_rooms(school, key, pin)
        }
        """The pins that clash or break a must by themselves. Fill works round that, and so do proofs."""
        self.allowed = {key for key, pin in self.pins.items() if pin.allowed}
        """The pins in allowed clashes."""

    def is_given(self, lesson: int) -> bool:
        """Whether a lesson is where it is pinned under any premises, and may overlap others that are."""
        return lesson in self.tolerated or lesson in self.allowed

    def overlap(self, lessons: Collection[int]) -> bool:
        """Whether two of these lessons are in one allowed clash."""
        own = self.allowed.intersection(lessons) if self.allowed else ()
        return any(one.lesson in own for key in own for one in self.pins[key].allowed)

    def around(self, courses: Iterable[int]) -> frozenset[Premise]:
        """These courses, the pins that may be in their way, and every availability and rule."""
        school, kept = self.school, [key for key in courses if key in self.school.courses]
        return frozenset(
            [
                *(Premise(PremiseKind.COURSE, key) for key in kept),
                *(Premise(PremiseKind.PIN, key) for key in (self._pins_near(kept) if self.pins else ())),
                *(
                    Premise(PremiseKind.AVAILABILITY, key)
                    for key, it in school.resources.items()
                    if it.unavailable
                ),
                *(Premise(PremiseKind.RULE, key) for key, rule in school.rules.items() if rule.active),
            ]
        )

    def _pins_near(self, courses: list[int]) -> list[int]:
        school, needs = self.school, room_needs(self.school)
        lessons = [lesson.id for key in courses for lesson in school.course_lessons[key] if lesson.active]
        near = set(lessons)
        for resource in {resource for key in courses for resource in school.courses[key].resources}:
            near.update(school.lessons_of(resource))
        for must in {id(one): one for key in lessons for one in musts_by_lesson(school)[key]}.values():
            near.update(must.case.lessons)
        rooms = {room for key in lessons for need in (needs[key].main, *needs[key].further) for room in need}
        rooms |= {part for room in rooms for parts in school.rooms[room].parts for part in parts}
        return [key for key, pin in self.pins.items() if key in near or not rooms.isdisjoint(pin.rooms)]


@per_school
def likeness(school: School) -> Mapping[int, int]:
    """A number for each active lesson, shared by a course's equal lessons that no must tells apart."""
    return alike_under(school, musts(school), school.active_lessons)


def alike_under(school: School, judges: Iterable[Must], among: Iterable[int]) -> dict[int, int]:
    """`likeness` for some lessons and some musts."""
    roles: defaultdict[int, set[tuple[int, object]]] = defaultdict(set)
    for must in judges:
        lessons = must.case.lessons
        if len(lessons) == 1 or isinstance(must.primitive, LastOfDay):
            roles[lessons[0]].add((~must.rule.id, must.primitive))
            continue
        for position, lesson in enumerate(lessons):
            # A folded case could see two alike lessons of different weeks in one slot.
            alike = must.rule.symmetric and (must.direct or not must.case.folded)
            roles[lesson].add((must.binding, 0 if alike else position))
    numbers: dict[object, int] = {}
    return {
        key: numbers.setdefault(
            (lesson.course, lesson.length, school.cycle.pattern(lesson), frozenset(roles[key])), len(numbers)
        )
        for key, lesson in ((key, school.lessons[key]) for key in among)
    }
