"""Staffs what is left over when courses go whole to colleagues: by sharing them, and by chains of hand-overs.

In a chain, a colleague makes room for a course by passing one of their own to a third teacher. Both are one
model for CP-SAT, in which each piece of a course goes to a teacher, stays where it is, or is hired.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import floor
from typing import NamedTuple

from solver.budget import Budget
from solver.cpsat import QUICK_PRESOLVE, Formula, SatStatus
from solver.diagnosis.flow import SINK, SOURCE, Flow
from solver.editing.hours import average
from solver.editing.staff import courses_of, load_of, qualifications
from solver.model import Plan, School
from solver.model.busy_slots import BusySlots
from solver.staffing.vacancies import (
    CLASH,
    HANDOVER,
    PASSED_ON,
    ROUNDING,
    SHARED,
    UNSTAFFED,
    Assignments,
    Vacancy,
    load_cost,
    takers,
)

MOST_SHARES = 3
"""A course is cut into no more parts, the one to be hired included."""
MOST_PAIRS = 600
"""Chains are followed until there are this many pairs of a colleague's course and a teacher to take it."""
WORK = 0.2
"""For each model, in CP-SAT's deterministic seconds."""
_PRECISION = 10

Refusal = frozenset[tuple[int, int]]
"""Pairs of a lesson and a new teacher that may not all come about."""


class Movable(NamedTuple):
    """A course that may change hands."""

    vacancy: Vacancy
    takers: Mapping[int, float]
    """As `takers` gives them."""
    handover: float | None = None
    """The cost of taking it from its teacher, or `None` where it cannot stay with them."""
    may_hire: bool = True


def open_courses(
    school: School, vacancies: Sequence[Vacancy], barred: Collection[int], may_stay: bool
) -> list[Movable]:
    return [Movable(one, _able(school, one, barred), HANDOVER if may_stay else None) for one in vacancies]


def chain_links(
    school: School, vacant: Sequence[Movable], hired: Collection[int], barred: Collection[int], depth: int
) -> list[Movable]:
    """The colleagues' courses that a chain of so many hand-overs could use to staff the `hired` courses."""
    reached = dict.fromkeys(key for one in vacant if one.vacancy.course in hired for key in one.takers)
    found: list[Movable] = []
    frontier, pairs = list(reached), 0
    for _link in range(depth):
        links = [one for teacher in frontier for one in _passable(school, teacher, barred)]
        for link in links:
            if (pairs := pairs + len(link.takers)) > MOST_PAIRS:
                return found
            found.append(link)
        # A teacher also makes room by leaving one of the vacant courses to someone else.
        rivals = (one for one in vacant if not one.takers.keys().isdisjoint(frontier))
        frontier = [
            *dict.fromkeys(key for one in (*links, *rivals) for key in one.takers if key not in reached)
        ]
        reached |= dict.fromkeys(frontier)
    return found


def least_hired(school: School, courses: Sequence[Movable]) -> float:
    """A lower bound on the periods to hire: what is left over if courses can be cut anywhere."""
    network, weeks, total = Flow(), len(school.cycle.weeks), 0
    own = defaultdict[int, int](int)
    for at, (vacancy, able, handover, _may_hire) in enumerate(courses):
        total += (size := round(vacancy.periods(school) * weeks))
        network.add(SOURCE, ("course", at), size)
        holders = [] if handover is None or vacancy.instead_of is None else [vacancy.instead_of]
        for teacher in (*able, *holders):
            network.add(("course", at), teacher, size)
            own[teacher] += size * (teacher in holders)
    for teacher, size in own.items():
        network.add(teacher, SINK, _room(school, teacher, size))
    return average((total - network.solve()) / weeks)


def _room(school: School, teacher: int, own: int) -> int:
    """The periods of the whole cycle that a teacher has for the movable courses, `own` of them theirs now."""
    return max(0, floor(load_of(school, teacher).spare * len(school.cycle.weeks) + ROUNDING) + own)


def _able(school: School, vacancy: Vacancy, barred: Collection[int]) -> dict[int, float]:
    found = takers(school, vacancy).items()
    return {key: cost for key, cost in found if key not in barred and load_of(school, key).spare >= 0}


def _passable(school: School, teacher: int, barred: Collection[int]) -> Iterator[Movable]:
    """Meetings stay, and so do form time and the like, for which no subject qualifies, and Fill's choices."""
    for course in courses_of(school, teacher):
        vacancy = Vacancy(course.id, teacher)
        if course.groups and not course.choices and vacancy.lessons(school):
            subject, able = vacancy.share(school).subject, _able(school, vacancy, barred).items()
            if own := {key: cost for key, cost in able if subject in qualifications(school)[key]}:
                yield Movable(vacancy, own, PASSED_ON, may_hire=False)


class _Option(NamedTuple):
    """A piece of a course going to one teacher."""

    variable: int
    movable: int
    lessons: tuple[int, ...]
    stays: bool
    hinted: bool


class Reshuffle:
    """The model. `start` is a way to staff the vacant courses whole, from which the search sets out."""

    def __init__(
        self,
        plan: Plan,
        courses: Sequence[Movable],
        split: bool,
        start: Assignments,
        refusals: Collection[Refusal],
    ) -> None:
        self._school, self._courses = plan.school, courses
        self._formula, self._costs = Formula(), dict[int, int]()
        self._options: defaultdict[int | None, list[_Option]] = defaultdict(list)
        self._in_course: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        holders = dict(start)
        for at, one in enumerate(courses):
            self._add_course(at, split, holders.get(one.vacancy, one.vacancy.instead_of))
        for places in self._in_course.values():
            self._formula.at_most(1, places)
        busy = BusySlots(plan)
        for teacher, options in self._options.items():
            if teacher is not None:
                self._add_load(teacher, options)
                self._add_clashes(busy, teacher, options)
        self._add_refusals(refusals)

    def _new(self, cost: float, hint: bool) -> int:
        variable = self._formula.new(hint)
        self._costs[variable] = round(_PRECISION * cost)
        return variable

    def _add_course(self, at: int, split: bool, hinted: int | None) -> None:
        school, (vacancy, takers, handover, may_hire) = self._school, self._courses[at]
        costs: dict[int | None, float] = {key: cost + (handover or 0) for key, cost in takers.items()}
        if may_hire:
            costs[None] = handover or 0
        if handover is not None:
            costs[vacancy.instead_of] = 0
        # Every course has a first teacher, so charging for that one too changes no choice.
        has_share = {key: self._new(SHARED + cost, key == hinted) for key, cost in costs.items()}
        self._formula.between(1, MOST_SHARES if split else 1, list(has_share.values()))
        for taker in takers:
            self._in_course[vacancy.course, taker].append(has_share[taker])
        for piece in vacancy.pieces(school) if split else [vacancy.lessons(school)]:
            hire = UNSTAFFED * school.periods_a_week(piece)
            own = {key: self._new(0 if key is not None else hire, key == hinted) for key in costs}
            self._formula.one_of(own.values())
            for key, variable in own.items():
                self._formula.implies(variable, [has_share[key]])
                stays = key is not None and key == vacancy.instead_of
                self._options[key].append(_Option(variable, at, piece, stays, key == hinted))

    def _add_load(self, teacher: int, options: Sequence[_Option]) -> None:
        school, load, weeks = self._school, load_of(self._school, teacher), len(self._school.cycle.weeks)
        sizes = {one.variable: round(school.periods_a_week(one.lessons) * weeks) for one in options}
        own = sum(sizes[one.variable] for one in options if one.stays)
        self._formula.bound(sizes, most=_room(school, teacher, own))
        # A straight line stands for the square, from the present load up to the ceiling.
        spare = max(1, load.spare)
        rise = load_cost(school, teacher, load.periods + spare) - load_cost(school, teacher, load.periods)
        for variable, size in sizes.items():
            self._costs[variable] += round(_PRECISION * rise / spare * size / weeks)

    def _add_clashes(self, busy: BusySlots, teacher: int, options: Sequence[_Option]) -> None:
        taken = busy.taken(teacher, but={key for one in options if one.stays for key in one.lessons})
        earlier: list[tuple[_Option, int]] = []
        for option in sorted(options, key=lambda one: not one.stays):
            blocks = 0
            for slots in map(busy.of_lesson, option.lessons):
                blocks |= slots.blocks
                if option.stays:
                    continue
                if slots.takes & taken:
                    self._costs[option.variable] += round(_PRECISION * CLASH)
                elif rivals := [one for one, theirs in earlier if theirs & slots.takes]:
                    clash = self._new(CLASH, option.hinted and any(one.hinted for one in rivals))
                    for rival in rivals:
                        self._formula.any_of([~option.variable, ~rival.variable, clash])
            earlier.append((option, blocks))

    def _add_refusals(self, refusals: Collection[Refusal]) -> None:
        given = defaultdict(list)
        for teacher, options in self._options.items():
            for option in (one for one in options if not one.stays):
                for lesson in option.lessons:
                    given[lesson, teacher].append(option.variable)
        for refusal in refusals:
            if all(pair in given for pair in refusal):
                self._formula.any_of({~self._formula.either(given[pair]) for pair in sorted(refusal)})

    def solve(self, budget: Budget) -> Assignments | None:
        """What changes hands in the cheapest way found. It is `None` where the budget gave out first."""
        settings = f"{QUICK_PRESOLVE} symmetry_level:0 linearization_level:2 max_deterministic_time:{WORK}"
        answer = self._formula.minimise(budget, self._costs, settings)
        if answer.verdict is not SatStatus.POSSIBLE:
            return None
        lessons = defaultdict[tuple[int, int | None], list[int]](list)
        for teacher, options in self._options.items():
            for option in (one for one in options if answer.values[one.variable] and not one.stays):
                lessons[option.movable, teacher] += option.lessons
        found = []
        for (at, teacher), own in sorted(lessons.items(), key=lambda one: (one[0][0], -len(one[1]), one[1])):
            vacancy = self._courses[at].vacancy
            whole = len(own) == len(vacancy.lessons(self._school))
            found.append((vacancy if whole else vacancy._replace(only=tuple(sorted(own))), teacher))
        return tuple(found)
