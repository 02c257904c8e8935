"""The variables that say where lessons start, and those that follow from them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace

from solver.cpsat import TRUE, Formula
from solver.model import Placement, School, Slot, per_school
from solver.proof.premises import PinnedSchool, Premise, PremiseKind, ids, likeness
from solver.rules.basics import involved
from solver.rules.musts import Must, musts_by_lesson
from solver.rules.primitives import Measure, MostInWindow
from solver.rules.rule import EVERY_MEETING, Case
from solver.rules.stretches import parted
from solver.rules.windows import Windows

Choice = dict[int, int]
"""One room out of a list: the variable of each room."""


@dataclass(eq=False)
class AlikeLessons:
    """Lessons that are alike. They share their variables, which spares the proof all their permutations."""

    lessons: list[int]
    length: int
    pin: Placement | None
    starts: dict[Slot, int] = field(default_factory=dict)
    """For each start, whether one of the lessons has it. One variable stands for all its meetings."""
    rooms: dict[Slot, list[Choice]] = field(default_factory=dict)
    """For each start, the choices of rooms in the order of `Placement.rooms`."""
    unseen: list[int] = field(default_factory=list)
    """In a view, the variables of the starts that it does not see."""
    times: tuple[int, int] = (1, 1)
    """In a view, how often it sees each of the lessons at least and at most. 0 allows it to be left off."""

    def mains(self) -> Iterator[tuple[Slot, int, int]]:
        """Each start and main room, with its variable."""
        for start, choices in self.rooms.items():
            for room, variable in choices[0].items():
                yield start, room, variable


class StartVariables:
    """The variables for the starts of the lessons of some premises.

    The school's other lessons are *absent*: they may be anywhere.

    Constraints are written on a *view*, which `seen_by` gives. There each lesson starts wherever a case sees
    it, so that one variable may stand in several slots or in none.
    """

    def __init__(
        self, pinned: PinnedSchool, premises: Collection[Premise], formula: Formula | None = None
    ) -> None:
        self.pinned, self.school, self.premises = pinned, pinned.school, premises
        self.formula = formula or Formula()
        week = self.school.week
        self.grid = [[Slot(day, p) for p in range(len(week.periods))] for day in range(len(week.days))]
        self.used: set[Premise] = set()
        """The premises that have added anything to the formula."""
        self.groups = self._group_alike()
        self.alike_of = {lesson: alike for alike in self.groups for lesson in alike.lessons}
        for alike in self.groups:
            self._add_starts(alike)
        self._busy: dict[tuple[int, ...], list[list[int]]] = {}
        self._filled: dict[tuple[int, ...], list[list[int]]] = {}
        self._case = EVERY_MEETING
        self._views: dict[Case, StartVariables] = {}
        self._soles: dict[tuple[int, ...], int] = {}

    def seen_by(self, case: Case) -> "StartVariables":
        """The view of a case. It shares the formula. With one week and one term there is only one view."""
        if self.school.cycle.single:
            return self
        key = Case((), days=case.days, folded=case.folded)
        if key not in self._views:
            self._views[key] = view = copy(self)
            view._case, view._busy, view._filled = key, {}, {}
            view.groups = [self._as_seen(alike, key) for alike in self.groups]
            view.alike_of = {lesson: alike for alike in view.groups for lesson in alike.lessons}
        return self._views[key]

    def _as_seen(self, alike: AlikeLessons, case: Case) -> AlikeLessons:
        days = {start: case.sees(self.school, alike.lessons[0], start.day) for start in alike.starts}
        sources: defaultdict[Slot, list[Slot]] = defaultdict(list)
        for start, seen in days.items():
            for day in seen:
                sources[Slot(day, start.period)].append(start)
        # Only a folded case sees several starts in one slot. `likeness` keeps such lessons single.
        either, rooms = self.formula.either, {}
        for slot, starts in sources.items():
            if mains := [alike.rooms[start][0] for start in starts if start in alike.rooms]:
                listed = dict.fromkeys(room for main in mains for room in main)
                rooms[slot] = [{key: either(one[key] for one in mains if key in one) for key in listed}]
        counts = [len(seen) for seen in days.values()] or [1]
        return replace(
            alike,
            starts={slot: either(alike.starts[one] for one in sources[slot]) for slot in sorted(sources)},
            rooms=rooms,
            unseen=[alike.starts[start] for start, seen in days.items() if not seen],
            times=(alike.times[0] * min(counts), max(counts)),
        )

    def reaching(self, alike: AlikeLessons, slots: Iterable[Slot], length: int, case: Case) -> set[Slot]:
        """The starts from which a case would see a block of these lessons in any of these slots."""
        starts = reaching(slots, length)
        if self.school.cycle.single:
            return starts
        return {
            Slot(day, period)
            for day in self.school.cycle.pattern(self.school.lessons[alike.lessons[0]]).start_days
            for seen in case.sees(self.school, alike.lessons[0], day)
            for period in range(len(self.grid[day]))
            if (seen, period) in starts
        }

    def takes(self, kind: PremiseKind, key: int) -> bool:
        """Whether something is a premise. This marks it as used, so ask only where it adds to the formula."""
        if found := (kind, key) in self.premises:
            self.used.add(Premise(kind, key))
        return found

    def musts(self, alike: AlikeLessons) -> list[Must]:
        return musts_by_lesson(self.school)[alike.lessons[0]]

    def _group_alike(self) -> list[AlikeLessons]:
        school, pinned = self.school, self.pinned
        courses = ids(self.premises, PremiseKind.COURSE)
        held = [lesson.id for key in courses for lesson in school.course_lessons[key] if lesson.active]
        pins = [key for key in ids(self.premises, PremiseKind.PIN) if key in pinned.pins]
        self.used.update(Premise(PremiseKind.COURSE, school.lessons[key].course) for key in held)
        found: dict[int, AlikeLessons] = {}
        for key in sorted({*held, *pins}):
            fixed = key in pinned.pins and (self.takes(PremiseKind.PIN, key) or pinned.is_given(key))
            # Lessons that need nobody may share a start, which one variable could not say.
            alone = fixed or all(one in school.at_once for one in school.course_of(key).resources)
            alike = AlikeLessons([], school.lessons[key].length, pinned.pins[key] if fixed else None)
            found.setdefault(~key if alone else likeness(school)[key], alike).lessons.append(key)
        return list(found.values())

    def _add_starts(self, alike: AlikeLessons) -> None:
        if alike.pin and self.pinned.is_given(alike.lessons[0]):
            alike.starts = {alike.pin.start: TRUE}
            return
        starts = [alike.pin.start] if alike.pin else sorted(self._open_starts(alike))
        alike.starts = {start: self.formula.new() for start in starts}
        self.formula.between(len(alike.lessons), len(alike.lessons), list(alike.starts.values()))

    def _open_starts(self, alike: AlikeLessons) -> set[Slot]:
        school = self.school
        starts = set(_block_starts(school)[alike.length])
        if not school.cycle.single:
            starts = {
                start
                for start in starts
                if (meetings := school.meetings(alike.lessons[0], start))[:1] == [start]
                and starts.issuperset(meetings)
            }
        for key in involved(school)[school.lessons[alike.lessons[0]].course]:
            if (away := school.resources[key].unavailable) and self.takes(PremiseKind.AVAILABILITY, key):
                starts -= self.reaching(alike, away, alike.length, EVERY_MEETING)
        for must in self.musts(alike):
            limit = must.primitive
            if (
                must.closes_slots
                and isinstance(limit, MostInWindow)
                and self.takes(PremiseKind.RULE, must.rule.id)
            ):
                length = 1 if limit.measure is Measure.STARTS else alike.length
                starts -= self.reaching(alike, limit.windows.number, length, must.case)
        return starts

    def present(self, lessons: Iterable[int]) -> list[AlikeLessons]:
        return list(dict.fromkeys(self.alike_of[key] for key in lessons if key in self.alike_of))

    def absent_periods(self, lessons: Iterable[int]) -> int:
        """The most periods that the absent ones among these lessons can add to this view."""
        absent = tuple(key for key in lessons if key not in self.alike_of)
        periods = sum(self.school.lessons[key].length for key in absent)
        return periods * self._case._replace(lessons=absent).repeats(self.school)

    def covering(
        self, lessons: Iterable[int], longer: int = 0, walls: int = 0
    ) -> defaultdict[tuple[int, int], list[int]]:
        """For each slot, the starts that take it, were the lessons so many periods `longer`, up to a wall."""
        found = defaultdict(list)
        for alike in self.present(lessons):
            for (day, first), variable in alike.starts.items():
                for period in range(first, first + alike.length + longer):
                    if walls and parted(walls, first, period):
                        break
                    found[day, period].append(variable)
        return found

    def starts_in(self, lessons: Iterable[int], windows: Windows) -> list[list[int]]:
        """For each window, the starts in it."""
        found: list[list[int]] = [[] for _ in windows.each]
        for alike in self.present(lessons):
            for start, variable in alike.starts.items():
                if start in windows.number:
                    found[windows.number[start]].append(variable)
        return found

    def taken(self, must: Must, windows: Windows, with_absent: bool = False) -> list[list[int]]:
        """For each slot of each window, whether a lesson of a must is in it.

        With `with_absent`, the absent lessons may fill further slots, as in `filled`.
        """
        lessons = must.case.lessons
        if must.exclusive:
            rows = self.filled(lessons) if with_absent else self.busy(lessons)
            return [[rows[day][period] for day, period in slots] for slots in windows.slots]
        there = self.covering(lessons)
        if with_absent and (spare := self.absent_periods(lessons)):
            extra = {slot: self.formula.new() for slot in windows.number}
            self.formula.at_most(spare, list(extra.values()))
            for slot, variable in extra.items():
                there[slot].append(variable)
        return [[self.formula.either(there[slot]) for slot in slots] for slots in windows.slots]

    def busy(self, lessons: tuple[int, ...]) -> list[list[int]]:
        """For each day and period, whether one of these lessons is held. It keeps them from overlapping."""
        key = tuple(lesson for lesson in lessons if lesson in self.alike_of)
        if key not in self._busy:
            there = self.covering(key)
            self._busy[key] = rows = [[self._sole(there[slot]) for slot in day] for day in self.grid]
            own = [self.alike_of[lesson] for lesson in key]
            least, most = (sum(alike.length * alike.times[end] for alike in own) for end in (0, 1))
            self.formula.between(least, most, [variable for row in rows for variable in row])
        return self._busy[key]

    def _sole(self, variables: list[int]) -> int:
        """`Formula.sole`, with one variable for all the weeks and views that have the same starts."""
        if self.school.cycle.single:
            return self.formula.sole(variables)
        if (key := tuple(variables)) not in self._soles:
            self._soles[key] = self.formula.sole(variables)
        return self._soles[key]

    def filled(self, lessons: tuple[int, ...]) -> list[list[int]]:
        """As `busy`, but the absent lessons may fill as many further slots as they have periods.

        It is for the rules that more lessons can mend, such as those on gaps.
        """
        if not (spare := self.absent_periods(lessons)):
            return self.busy(lessons)
        if lessons not in self._filled:
            formula, breaks = self.formula, self.school.week.breaks
            seen = (slot for day in self._case.seen_days(self.school) for slot in self.grid[day])
            extra = {slot: formula.new() for slot in seen if slot not in breaks}
            formula.at_most(spare, list(extra.values()))
            busy = self.busy(lessons)
            self._filled[lessons] = [
                [
                    formula.sole([busy[s.day][s.period], extra[s]]) if s in extra else busy[s.day][s.period]
                    for s in day
                ]
                for day in self.grid
            ]
        return self._filled[lessons]


def reaching(slots: Iterable[Slot], length: int) -> set[Slot]:
    """The starts from which a block takes any of these slots."""
    if length == 1:
        return set(slots)
    return {Slot(day, period - step) for day, period in slots for step in range(length)}


@per_school
def _block_starts(school: School) -> dict[int, list[Slot]]:
    week, lengths = school.week, {lesson.length for lesson in school.active_lessons.values()}
    return {length: [slot for slot in week.slots() if week.allows(slot, length)] for length in lengths}
