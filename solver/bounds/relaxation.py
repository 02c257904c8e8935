"""Some courses alone in the school, as a model in which CP-SAT finds the least cost of some terms.

It has their availability, the held lessons in their way and the musts about them, and no rooms.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import floor
from typing import NamedTuple

from solver.bounds.certain import Certain, Person, periods_of
from solver.bounds.soft_formula import SoftFormula
from solver.bounds.terms import Term
from solver.budget import Stop
from solver.cpsat import TRUE, Limit, SatStatus, Terms
from solver.model import Placement, Plan, Slot, Timetable
from solver.model.week import covered
from solver.proof.clashes import add_clashes
from solver.proof.model import ENCODERS
from solver.proof.premises import PinnedSchool, PremiseKind, alike_under
from solver.proof.start_variables import AlikeLessons, StartVariables
from solver.rules import primitives as p
from solver.rules.growth import Growth
from solver.rules.musts import Must
from solver.rules.rule import EVERY_MEETING, Case

SCALE = 2520 * 10**5
"""Weights become whole numbers of such parts, rounded down. Most are exact."""
SQUARED_STEPS = 12
"""Beyond this amount a squared cost is taken to grow steadily, which is less."""
SETTINGS = "linearization_level:2 optimize_with_core:true max_presolve_iterations:1 cp_model_probing_level:0"

_COUNTED = (
    *(p.MostInWindow, p.LeastInWindow, p.MostWindows, p.LeastWindows, p.MostUsedRuns, p.MostCounted),
    *(p.LeastLessons, p.RunLimit, p.GapLimit, p.SingleGapLimit),
)
"""The primitives whose amount is the sum of how far the limits in their encoding are missed."""
_NEED_THEIR_LESSONS = (p.Adjacent, p.Before)
"""The primitives whose encoding does not allow a lesson to be left off."""


class Least(NamedTuple):
    """What CP-SAT found out about a sum of terms."""

    bound: float
    costs: Mapping[Term, float]
    """In the best solution found, if any. Those outside the sum may be too high."""


class Surroundings:
    """What all relaxations of one school share."""

    def __init__(self, certain: Certain, present: Mapping[int, Placement]) -> None:
        self.certain, self._present = certain, present
        self.pinned = PinnedSchool(Plan(certain.school, Timetable(certain.held)))
        self._broken: dict[int, bool] = {}

    @cached_property
    def taken(self) -> Mapping[Person, set[Slot]]:
        """The slots that the held lessons take from each person, where lessons meet by their slots."""
        school, found = self.certain.school, defaultdict[Person, set[Slot]](set)
        for key, where in self.certain.held.items() if school.clock.plain else ():
            lesson = school.lessons[key]
            slots = [slot for at in school.meetings(key, where.start) for slot in covered(at, lesson.length)]
            for person in self.certain.people(lesson.course):
                found[person].update(slots)
        return found

    def can_state(self, case: Case, limit: p.Primitive) -> bool:
        """Whether the prover's encoder is right for a case. Faulty pins are worked round, as in a proof."""
        certain, lessons = self.certain, case.lessons
        if type(limit) not in ENCODERS or not certain.unknown.isdisjoint(lessons):
            return False
        if isinstance(limit, _NEED_THEIR_LESSONS) and not certain.open.keys().isdisjoint(lessons):
            return False
        return self.pinned.tolerated.isdisjoint(lessons) and not (
            case.personal and self.pinned.overlap(lessons)
        )

    def is_broken(self, must: Must) -> bool:
        """Whether the present timetable breaks a must. Improve leaves it so, and may gain by that."""
        if must.binding not in self._broken:
            scene = self.certain.finished(must.case, self._present)
            breaches = must.rule.judge(scene) if scene else ()
            self._broken[must.binding] = any(must.rule.must or one.firm for one in breaches)
        return self._broken[must.binding]


class _Variables(StartVariables):
    """The starts of some free lessons, of which the open ones may be left off, and of some held ones."""

    def __init__(
        self, around: Surroundings, formula: SoftFormula, kinds: Mapping[int, object], held: Iterable[int]
    ) -> None:
        self._around, self._kinds, self._held = around, kinds, held
        super().__init__(around.pinned, (), formula)

    def takes(self, kind: PremiseKind, key: int) -> bool:
        return True

    def musts(self, alike: AlikeLessons) -> list[Must]:
        return self._around.certain.musts(alike.lessons[0])

    def _group_alike(self) -> list[AlikeLessons]:
        certain, lessons, found = self._around.certain, self.school.lessons, dict[object, AlikeLessons]()
        for key, kind in self._kinds.items():
            alike = AlikeLessons([], lessons[key].length, None, times=(int(key not in certain.open), 1))
            found.setdefault(kind, alike).lessons.append(key)
        pins = (AlikeLessons([key], lessons[key].length, certain.held[key]) for key in self._held)
        return [*found.values(), *pins]

    def _add_starts(self, alike: AlikeLessons) -> None:
        if alike.pin:
            super()._add_starts(alike)
            return
        people = self._around.certain.people(self.school.lessons[alike.lessons[0]].course)
        taken = set[Slot]().union(*(self._around.taken.get(person, ()) for person in people))
        starts = self._open_starts(alike)
        starts -= self.reaching(alike, taken, alike.length, EVERY_MEETING) if taken else set()
        alike.starts = {start: self.formula.new() for start in sorted(starts)}
        count = len(alike.lessons)
        self.formula.between(alike.times[0] * count, count, list(alike.starts.values()))


class Relaxation:
    """The model of some courses, which hold all the free lessons of `terms`.

    Each term comes with what it is already known to cost at least.
    """

    def __init__(self, around: Surroundings, courses: Collection[int], terms: Mapping[Term, float]) -> None:
        self._around, self._certain, self._formula = around, around.certain, SoftFormula()
        certain, school = self._certain, around.certain.school
        lessons = (one for key in sorted(courses) for one in school.course_lessons[key] if one.active)
        free = dict.fromkeys(one.id for one in lessons if certain.is_free(one.id))
        wishes = {term: self._as_musts(term, ~number) for number, term in enumerate(terms)}
        musts, stated = self._musts(free), [one for own in wishes.values() for one in own]
        held = {key for one in (*musts, *stated) for key in one.case.lessons if key in certain.held}
        self._variables = _Variables(around, self._formula, self._kinds(free, musts, stated), sorted(held))
        self._add_pools(courses)
        add_clashes(self._variables)
        for must in musts:
            ENCODERS[type(must.primitive)](self._variables.seen_by(must.case), must.primitive, must)
        self._slacks: dict[tuple[Case, p.Primitive], list[int]] = {}
        self._units = {
            term: self._no_fewer(self._grown(term, own), floor(terms[term] / term.weight + 1e-6))
            for term, own in wishes.items()
        }

    def least(self, terms: Iterable[Term], limit: Limit, stop: Stop) -> Least:
        costs = Counter[int]()
        for term in terms:
            weight = floor(term.weight * SCALE + 1e-4)
            costs.update({key: weight * factor for key, factor in self._units[term].items()})
        if not costs:
            return Least(0.0, {})
        answer = self._formula.least(costs, SETTINGS, limit, stop)
        found = self._units.items() if answer.verdict is SatStatus.POSSIBLE else ()
        return Least(
            max(0.0, answer.bound / SCALE),
            {
                term: term.weight * sum(factor * answer.values[key] for key, factor in units.items())
                for term, units in found
            },
        )

    def _as_musts(self, term: Term, number: int) -> list[Must]:
        """A term's limits in the form that the encoders take."""
        case, school = term.case, self._certain.school
        exclusive = len(case.lessons) == 1 or (case.personal and self._certain.is_exclusive(case))
        return [
            Must(number, term.rule, case, limit, exclusive, case.is_direct(school))
            for limit in term.limits
            if self._around.can_state(case, limit)
        ]

    def _musts(self, free: Collection[int]) -> list[Must]:
        """Those about the free and the held lessons alone, and those between two free lessons."""
        around, held, found = self._around, self._certain.held, []
        for must in {id(one): one for key in free for one in self._certain.musts(key)}.values():
            lessons = must.case.lessons
            if must.narrows or isinstance(must.primitive, p.DoubleCount):
                continue
            between = not must.case.personal and sum(key in free for key in lessons) > 1
            matters = between or all(key in free or key in held for key in lessons)
            if matters and around.can_state(must.case, must.primitive) and not around.is_broken(must):
                found.append(must)
        return found

    def _kinds(self, free: Collection[int], musts: list[Must], wishes: list[Must]) -> dict[int, object]:
        """For each free lesson, what it shares with those that are alike."""
        certain, school = self._certain, self._certain.school
        # A wish that singles a lesson out is paid for that one, and not for all that are like it.
        alone = {
            one.case.lessons[0]
            for one in wishes
            if len(one.case.lessons) == 1 or isinstance(one.primitive, p.LastOfDay)
        }
        closing = {id(one): one for key in free for one in certain.musts(key) if one.closes_slots}
        numbers = alike_under(school, [*closing.values(), *musts, *wishes], free)
        return {
            key: key
            if key in alone or not certain.people(school.lessons[key].course)
            else (numbers[key], certain.open[key].pool if key in certain.open else None)
            for key in free
        }

    def _add_pools(self, courses: Collection[int]) -> None:
        """The open lessons that are used have the periods of their pool."""
        for (course, _number), pool in self._certain.pools.items():
            if course in courses and self._certain.unknown.isdisjoint(one.id for one in pool):
                left = periods_of(pool) - sum(one.length for one in pool if one.id in self._certain.held)
                groups = self._variables.present(one.id for one in pool if one.id not in self._certain.held)
                lengths = {key: alike.length for alike in groups for key in alike.starts.values()}
                self._formula.bound(lengths, left, left)

    def _missed(self, wish: Must) -> list[int]:
        """Variables whose sum is no more than the amount by which a limit is missed, if they are least."""
        if (key := (wish.case, limit := wish.primitive)) in self._slacks:
            return self._slacks[key]
        formula, view = self._formula, self._variables.seen_by(wish.case)
        encode: Callable[..., None] = ENCODERS[type(limit)]
        if isinstance(limit, p.DoubleCount):
            view, encode = self._variables, _count_doubles
        elif isinstance(limit, p.LeastInWindow):
            limit = replace(limit, each_day=False)
        apart = isinstance(limit, p.Distance) and limit.most >= len(limit.windows)
        counted = apart or isinstance(limit, (*_COUNTED, p.DoubleCount))
        with (
            formula.counted(once=isinstance(limit, p.AllOrNone)) if counted else formula.breakable() as slacks
        ):
            encode(view, limit, wish)
        self._slacks[key] = slacks
        return slacks

    def _no_fewer(self, units: Terms, least: int) -> Terms:
        """The greater of a sum and a number."""
        if not least:
            return units
        more = self._formula.new(most=sum(factor * self._formula.most(key) for key, factor in units.items()))
        self._formula.bound({**units, more: -1}, most=least)
        return {TRUE: least, more: 1}

    def _grown(self, term: Term, wishes: Sequence[Must]) -> Terms:
        """A sum that is how many times its weight a term costs."""
        formula = self._formula
        amount = Counter[int]()
        for wish in wishes:
            amount.update(dict.fromkeys(self._missed(wish), term.factor))
        if not wishes or (term.growth is Growth.STEADY and not term.offset):
            return amount
        if term.growth is Growth.ONCE:
            formula.bound(amount, most=-term.offset, given=~(missed := formula.new()))
            return {missed: 1}
        steps = SQUARED_STEPS if term.growth is Growth.SQUARE else 0
        sizes = [*[1] * steps, term.factor * sum(map(formula.most, amount)) + max(0, term.offset)]
        prices = {
            formula.new(most=size): term.growth.of(step + 1) - term.growth.of(step)
            for step, size in enumerate(sizes)
        }
        formula.bound({**amount, **dict.fromkeys(prices, -1)}, most=-term.offset)
        return prices


def _count_doubles(variables: StartVariables, limit: p.DoubleCount, wish: Must) -> None:
    groups = variables.present(wish.case.lessons)
    doubles = [start for alike in groups if alike.length == 2 for start in alike.starts.values()]
    variables.formula.at_most(limit.most, doubles)
    variables.formula.at_least(limit.least, doubles)
