"""Suggestions put to the test: each is applied and repaired, and what cannot be repaired is not offered."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from solver.budget import Budget, Stop
from solver.editing import Edited
from solver.editing.staff_changes import leave
from solver.model import Plan
from solver.model.busy_slots import BusySlots
from solver.search.job import Outcome, Progress
from solver.search.repair import RepairRequest, repair
from solver.staffing.reshuffling import Refusal
from solver.staffing.suggestions import Need, Obstacle, Suggestion

MOST_TRIED = 3
PATIENCE = 8
"""After so many repairs have failed, or half of the time, lessons go only to those who are free for them."""
TRY_SHARE = 0.4
"""The share of the time that is left which one repair may take."""

Finish = Callable[[Plan], Edited]
"""The rest of a change once the courses are handed over, such as that their teacher leaves."""


class Restaffing(NamedTuple):
    """A suggestion that was applied, with the repair that followed."""

    suggestion: Suggestion
    edited: Edited
    """The changed school, and the timetable before its repair."""
    repaired: Outcome


class Restaffings:
    """The suggestions for a need that could be repaired, the better first, as an iterable.

    When a repair fails, the hand-overs that are to blame are refused, and new suggestions are made without
    them. So an answer may hire more than the colleagues' hours alone would call for, and then it says so.
    """

    def __init__(
        self,
        need: Need,
        finish: Finish,
        request: RepairRequest,
        most: int = 5,
        progress: Callable[[Progress], None] | None = None,
        stop: Stop | None = None,
    ) -> None:
        self._need, self._finish, self._request, self._most = need, finish, request, most
        self._progress, self._budget = progress, Budget.lasting(request.seconds, stop=stop)
        self.failed: list[Restaffing] = []
        self._refusals: set[Refusal] = set()
        self._obstacle = Obstacle.TIMETABLE
        self._hired_for_hours: Counter[int | None] | None = None

    def __iter__(self) -> Iterator[Restaffing]:
        halfway, worked = self._budget.halfway(), False
        while not worked:
            refused = sorted(self._refusals, key=sorted)
            suggestions = self._need.suggestions(self._most, refused, self._budget.share(TRY_SHARE))
            for suggestion in suggestions:
                if not worked and suggestion.hired > suggestions[0].hired:
                    break
                if any(refusal <= suggestion.given(self._need.plan.school) for refusal in self._refusals):
                    continue
                if self._works(tried := self._tried(self._explained(suggestion))):
                    worked = True
                    yield tried
                else:
                    self.failed.append(tried)
                    self._refuse(tried, hastily=len(self.failed) > PATIENCE or halfway())
                if self._budget.over():
                    return
            if len(self._refusals) == len(refused):
                return

    def _explained(self, suggestion: Suggestion) -> Suggestion:
        """What is hired beyond the very first suggestion is no matter of hours."""
        if self._hired_for_hours is None:
            self._hired_for_hours = Counter()
            self._hired_for_hours.update({hire.subject: hire.periods for hire in suggestion.hires})
        hires = (
            hire._replace(obstacle=self._obstacle)
            if self._refusals and hire.periods > self._hired_for_hours[hire.subject]
            else hire
            for hire in suggestion.hires
        )
        return replace(suggestion, hires=tuple(hires))

    def _tried(self, suggestion: Suggestion, aside: bool = False) -> Restaffing:
        """One that gives nothing to anyone is the last resort, and may take all the time that is left."""
        edited, request = self._finish(suggestion.applied(self._need.plan).plan), self._request
        if request.seconds is not None:
            share = TRY_SHARE if suggestion.takers or aside else 1.0
            request = replace(request, seconds=share * self._budget.seconds_left())
        return Restaffing(suggestion, edited, repair(edited.plan, request, self._progress, self._budget.stop))

    def _works(self, tried: Restaffing) -> bool:
        """Whether the repair is complete or, where the timetable has faults that none can mend, adds none."""
        if tried.repaired.complete or not tried.suggestion.takers:
            return True
        return not self._budget.over() and _faults(tried) <= self._faults_anyway

    @cached_property
    def _faults_anyway(self) -> int:
        """The faults that are left even if someone is hired for everything."""
        hiring = self._need.rated(tuple((one, None) for one in self._need.vacancies))
        return _faults(self._tried(hiring, aside=True))

    def _refuse(self, failed: Restaffing, hastily: bool) -> None:
        """Blame what was given to the teachers whose lessons are in trouble or, failing any, to all."""
        plan, repaired = self._need.plan, failed.repaired
        after, given = repaired.applied(failed.edited.plan), failed.suggestion.given(plan.school)
        troubled = {*_left_out(failed), *repaired.pins_in_the_way}
        teachers = {key for lesson in troubled for key in after.school.course_of(lesson).teachers}
        blamed = frozenset(pair for pair in given if pair[1] in teachers) or given
        if repaired.pins_in_the_way:
            self._obstacle = Obstacle.PINS
        if hastily:
            self._refusals |= {
                frozenset([pair]) for pair in self._clashing | (blamed & self._clashing or blamed)
            }
        elif blamed:
            self._refusals.add(blamed)

    @cached_property
    def _clashing(self) -> frozenset[tuple[int, int]]:
        """Each vacant lesson with each teacher who is not free for it."""
        school, busy = self._need.plan.school, BusySlots(self._need.plan)
        lessons = {key: busy.of_lesson(key) for one in self._need.vacancies for key in one.lessons(school)}
        taken = {teacher: busy.taken(teacher) for teacher in school.teachers}
        return frozenset((key, who) for key in lessons for who in taken if lessons[key].takes & taken[who])


def cover(
    plan: Plan,
    leavers: Collection[int],
    request: RepairRequest,
    progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
    split: bool = False,
) -> Restaffing:
    """Repair the best few suggestions in the time given. Of the equally simple, take the fewest moves."""
    need, found = Need.of_leavers(plan, leavers, split), list[Restaffing]()
    tried = Restaffings(need, partial(leaving, leavers), request, MOST_TRIED, progress, stop)
    for one in tried:
        found.append(one)
        if not one.repaired.moved:
            break
    return min(found or tried.failed, key=_rank)


def leaving(teachers: Collection[int], plan: Plan) -> Edited:
    edited = Edited(plan)
    for teacher in teachers:
        edited = edited.then(leave(edited.plan, teacher))
    return edited


def _left_out(tried: Restaffing) -> set[int]:
    plan = tried.edited.plan
    return plan.placed().keys() & tried.repaired.applied(plan).unplaced()


def _faults(tried: Restaffing) -> int:
    return len(_left_out(tried)) + sum(one.severity.breaks_must for one in tried.repaired.problems)


def _rank(one: Restaffing) -> tuple[int, float, int, int]:
    return _faults(one), one.suggestion.hired, one.suggestion.upheaval, len(one.repaired.moved)
