"""Fill: what the window's button and `weekloom fill` both call."""

import os
from collections.abc import Callable
from time import monotonic

from solver.model import Plan, Problem
from solver.rules.check import check
from solver.rules.room_needs import lacks_rooms
from solver.search.attempt import Attempt, Found
from solver.search.job import Outcome, Progress, Request
from solver.search.pacing import Pacer

MOST_DEFAULT_WORKERS = 8


class SearchError(Exception):
    """A search's result failed the plain check. That is a fault of the program; the timetable is untouched."""


def fill(
    plan: Plan,
    request: Request,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Outcome:
    """Complete the timetable, then improve what was placed, until the time is up or nothing more is gained.

    Pins never move, and other placed lessons stay where they can. Where nothing that was asked for is left
    to place, all of it that is not pinned is improved instead. Once `stop` returns true, the best timetable
    so far is the result.
    """
    began = monotonic()
    deadline = None if request.seconds is None else began + request.seconds
    stop = stop or bool

    def show(found: Found) -> None:
        if progress:
            placed = len(Plan(plan.school, found.timetable).placed())
            cost = None if found.missing else found.cost
            progress(Progress(placed, len(plan.school.active_lessons), cost, monotonic() - began))

    if request.workers == 0:
        best = Attempt(plan, request, Pacer(deadline, request.steps, stop), show if progress else None).run()
    else:
        best = _best_of_workers(plan, request, deadline, stop, show)
    show(best)
    return _outcome(plan, request, best)


def _best_of_workers(
    plan: Plan,
    request: Request,
    deadline: float | None,
    stop: Callable[[], bool],
    show: Callable[[Found], None],
) -> Found:
    from solver.search.workers import search_in_workers

    count = request.workers or min(os.cpu_count() or 1, MOST_DEFAULT_WORKERS)
    best, shown = Found(plan.timetable, 1 << 62, 0.0), monotonic()
    for found in search_in_workers(plan, request, count, deadline, stop):
        if found and found.rank <= best.rank:
            best = found
        if found or monotonic() > shown + 0.25:
            show(best)
            shown = monotonic()
        if request.first and found and found.last and not found.missing:
            break
    return best


def _outcome(before: Plan, request: Request, best: Found) -> Outcome:
    school, after = before.school, Plan(before.school, best.timetable)
    problems, placed = check(after), after.placed()
    _vet(before, problems)
    asked = [
        key
        for key in school.active_lessons
        if request.only is None or key in request.only or key in before.timetable.placements
    ]
    left = [key for key in asked if key not in placed]
    if left:
        from solver.search.leftovers import leftover_problems

        problems += leftover_problems(after, left)
    complete = not left and not any(lacks_rooms(school, key, placed[key]) for key in asked)
    if best.stuck and not complete:
        problems.insert(0, best.stuck)
    problems = sorted([*(() if complete else best.proof), *problems], key=lambda problem: problem.severity)
    return Outcome(timetable=best.timetable, complete=complete, problems=tuple(problems))


def _vet(before: Plan, problems: list[Problem]) -> None:
    """Refuse a result that breaks a must which the pins alone do not."""
    if broken := [problem for problem in problems if problem.severity.breaks_must]:
        loose = {lesson: None for lesson, where in before.placed().items() if not where.pinned}
        known = {
            (problem.kind, problem.rule)
            for problem in check(before.moved(loose))
            if problem.severity.breaks_must
        }
        for problem in broken:
            if (problem.kind, problem.rule) not in known:
                raise SearchError(problem.message)
