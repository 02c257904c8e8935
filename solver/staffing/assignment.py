"""Gives courses to teachers at least cost, within their qualifications and hours.

A matching counts courses and not periods, so it may give a teacher more than fits. What fits is kept and the
rest is matched again. Single moves and swaps, judged by the exact cost, then take up what that leaves.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate, combinations

from solver.editing.staff import load_of
from solver.model import Plan
from solver.model.busy_slots import BusySlots
from solver.search.core.matching import least_cost_matching
from solver.staffing.vacancies import CLASH, HANDOVER, ROUNDING, SHARED, UNSTAFFED, Vacancy, load_cost, takers

Choice = tuple[int | None, ...]
"""A teacher for each vacancy, or `None`."""
Pair = tuple[int, int]
"""A vacancy's position and a teacher."""


class CourseAssignment:
    """The problem of who takes each vacancy. Nobody in `barred` does; with `may_stay`, its teacher may."""

    def __init__(
        self, plan: Plan, vacancies: Sequence[Vacancy], barred: Collection[int], may_stay: bool = False
    ) -> None:
        school, busy = plan.school, BusySlots(plan)
        self.vacancies = vacancies
        self._school, self.size = school, [vacancy.periods(school) for vacancy in vacancies]
        self._lessons = [{key: busy.of_lesson(key) for key in one.lessons(school)} for one in vacancies]
        self._allowed = {
            (key, one.resource) for key, where in plan.in_allowed_clashes().items() for one in where.allowed
        }
        self._identity = [vacancy.identity(school) for vacancy in vacancies]
        able = [takers(school, vacancy) for vacancy in vacancies]
        self._load, self._ceiling, self._taken = {}, {}, {}
        self._own: dict[Pair, float] = {}
        for teacher in (key for key in school.teachers if key not in barred):
            shed = {key for one in vacancies if one.instead_of == teacher for key in one.lessons(school)}
            load = load_of(school, teacher)
            self._load[teacher] = load.periods - school.periods_a_week(shed)
            self._ceiling[teacher], self._taken[teacher] = load.ceiling, busy.taken(teacher, but=shed)
            for at, vacancy in enumerate(vacancies):
                if may_stay and teacher == vacancy.instead_of:
                    self._own[at, teacher] = -HANDOVER
                elif teacher in able[at]:
                    self._own[at, teacher] = able[at][teacher]
        self.pairs = [(at, teacher) for at, teacher in self._own if self._fits(teacher, [at])]
        """Who could take what, each taken alone."""

    def _fits(self, teacher: int, share: Collection[int]) -> bool:
        load = self._load[teacher] + sum(self.size[at] for at in share)
        distinct = len({self.vacancies[at].course for at in share}) == len(share)
        return not share or (load <= self._ceiling[teacher] + ROUNDING and distinct)

    def _clashes(self, teacher: int, share: Collection[int]) -> int:
        taken, count = self._taken[teacher], 0
        for at in sorted(share):
            clashing = (key for key, slots in self._lessons[at].items() if slots.takes & taken)
            count += sum((key, teacher) not in self._allowed for key in clashing)
            for slots in self._lessons[at].values():
                taken |= slots.blocks
        return count

    def _load_cost(self, teacher: int, added: float) -> float:
        return load_cost(self._school, teacher, self._load[teacher] + added)

    def _share_cost(self, teacher: int | None, share: Collection[int]) -> float:
        added = sum(self.size[at] for at in share)
        # Every course has a first teacher, so charging for that one too changes no choice.
        teaching = SHARED * len({self._identity[at] for at in share})
        if teacher is None:
            return teaching + UNSTAFFED * added
        if not self._fits(teacher, share):
            return float("inf")
        own = teaching + sum(self._own[at, teacher] for at in share)
        clashes = CLASH * self._clashes(teacher, share)
        return own + clashes + self._load_cost(teacher, added) - self._load_cost(teacher, 0)

    def cost(self, choice: Choice) -> float:
        return sum(self._share_cost(teacher, share) for teacher, share in shares(choice).items())

    def clashes(self, choice: Choice) -> int:
        """How many lessons would lie where their new teacher is busy or unavailable."""
        return sum(self._clashes(who, share) for who, share in shares(choice).items() if who is not None)

    def best(self, pairs: Collection[Pair]) -> Choice:
        """The cheapest choice found that uses only these of `self.pairs`."""
        choice: list[int | None] = [None] * len(self.vacancies)
        while matched := self._matched(shares(choice), pairs):
            assigned = shares(choice)
            for at in sorted(matched, key=lambda at: -self.size[at]):
                if self._fits(matched[at], assigned[matched[at]] | {at}):
                    choice[at] = matched[at]
                    assigned[matched[at]].add(at)
        candidates: list[list[int | None]] = [[None] for _vacancy in self.vacancies]
        for at, teacher in pairs:
            candidates[at].append(teacher)
        while self._improve(choice, candidates):
            pass
        return tuple(choice)

    def _matched(self, assigned: Mapping[int | None, set[int]], pairs: Collection[Pair]) -> dict[int, int]:
        costs = {}
        sizes = defaultdict(list)
        for at, teacher in pairs:
            if at in assigned[None] and self._fits(teacher, share := assigned[teacher] | {at}):
                added = self._share_cost(teacher, share) - self._share_cost(teacher, assigned[teacher])
                costs[at, teacher] = added - self._share_cost(None, [at])
                sizes[teacher].append(self.size[at])
        seats = {}
        for teacher, own in sizes.items():
            room = (
                self._ceiling[teacher] - self._load[teacher] - sum(self.size[at] for at in assigned[teacher])
            )
            step = 2 * load_cost(self._school, teacher, sum(own) / len(own))
            seats[teacher] = [
                step * n for n, total in enumerate(accumulate(sorted(own))) if total <= room + ROUNDING
            ]
        return least_cost_matching(costs, seats)

    def _improve(self, choice: list[int | None], candidates: Sequence[Sequence[int | None]]) -> bool:
        """Make every move that gains when its turn comes. Gives whether there was one."""
        assigned, gained = shares(choice), False
        for at in range(len(choice)):
            for moves in _moves(at, choice[at], assigned, candidates):
                new = {
                    who: set(assigned[who])
                    for one, candidate in moves.items()
                    for who in (choice[one], candidate)
                }
                for one, candidate in moves.items():
                    new[choice[one]].remove(one)
                    new[candidate].add(one)
                cost = sum(
                    self._share_cost(who, new[who]) - self._share_cost(who, assigned[who]) for who in new
                )
                if cost < -1e-6:
                    assigned.update(new)
                    for one, candidate in moves.items():
                        choice[one] = candidate
                    gained = True
                    break
        return gained


def _moves(
    at: int,
    holder: int | None,
    assigned: Mapping[int | None, set[int]],
    candidates: Sequence[Sequence[int | None]],
) -> Iterator[dict[int, int | None]]:
    """A vacancy goes to another teacher, who may hand one course back.

    To place one that nobody has, that teacher may pass one or two courses on to anyone.
    """
    for candidate in (one for one in candidates[at] if one != holder):
        yield {at: candidate}
        own = sorted(assigned[candidate])
        if holder is not None:
            yield from ({at: candidate, other: holder} for other in own if holder in candidates[other])
            continue
        for other in own:
            yield from ({at: candidate, other: third} for third in candidates[other] if third != candidate)
        for one, other in combinations(own, 2):
            thirds = (third for third in candidates[one] if third != candidate and third in candidates[other])
            yield from ({at: candidate, one: third, other: third} for third in thirds)


def shares(choice: Sequence[int | None]) -> defaultdict[int | None, set[int]]:
    """The positions of the vacancies that each teacher takes."""
    found = defaultdict(set)
    for at, teacher in enumerate(choice):
        found[teacher].add(at)
    return found
