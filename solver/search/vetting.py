"""The last guard on a search's result: the plain check must find nothing new or worse in it."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import combinations, product

from solver.model import Plan, Problem
from solver.rules.check import bindings, bindings_by_lesson, check, judged


class SearchError(Exception):
    """A search's result failed the plain check. That is the program's fault; the timetable is untouched."""


def vet(given: Plan, result: Plan, problems: Iterable[Problem]) -> None:
    """Raise `SearchError` if `result` has a clash or broken must that `given` lacks, or has a worse one.

    `problems` is the plain check of `result`. A rule is compared case by case, by how much it is missed.
    """
    if not (broken := [problem for problem in problems if problem.severity.breaks_must]):
        return
    school, old, new = given.school, given.placed(), result.placed()
    still = {key for key, where in old.items() if key in new and new[key].start == where.start}
    known = {fault for problem in check(given) if problem.rule is None for fault in _faults(problem, still)}

    @cache
    def is_worse(case: int) -> bool:
        must = bindings(school)[case].rule.must
        before, after = (
            sum(breach.amount for breach in judged(school, case, placed) if must or breach.firm)
            for placed in (old, new)
        )
        return after > before

    for problem in broken:
        if problem.rule is None:
            refused = not known.issuperset(_faults(problem, still))
        else:
            cases = (case for lesson in problem.lessons for case in bindings_by_lesson(school)[lesson])
            refused = any(is_worse(case) for case in cases if bindings(school)[case].rule.id == problem.rule)
        if refused:
            raise SearchError(problem.message)


def vet_resplit(before: Iterable[Problem], after: Iterable[Problem]) -> None:
    """The same where lessons were joined or split, so that only two checks' problems can be compared."""
    known = Counter((one.kind, one.rule, one.resources) for one in before if one.severity.breaks_must)
    for problem in after:
        known[key := (problem.kind, problem.rule, problem.resources)] -= problem.severity.breaks_must
        if known[key] < 0:
            raise SearchError(problem.message)


def _faults(problem: Problem, still: set[int]) -> Iterable[object]:
    """A problem that no rule causes, split by resource and slot. A clash is also split into pairs.

    Between lessons that have stood `still` it has no slot: where bells differ, which rows a clash is said to
    lie in depends on the other lessons.
    """
    for lessons in combinations(problem.lessons, min(2, len(problem.lessons))):
        slots = [None] if len(lessons) == 2 and still.issuperset(lessons) else problem.slots
        yield from product([problem.kind], [lessons], problem.resources or [None], slots)
