"""Improve: what the window's button and `weekloom improve` both call."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import monotonic

from solver.budget import NEVER_STOP, Budget, Stop
from solver.editing.pools import pools
from solver.editing.posts import has_choices
from solver.model import Plan, Timetable
from solver.rules.check import check
from solver.rules.room_needs import lacks_rooms
from solver.search.core.found import Found, ProgressReporter, Show
from solver.search.core.spare_lessons import OpenSplit
from solver.search.core.task import Task
from solver.search.improving.annealing import Annealing
from solver.search.job import Outcome, Progress, Request
from solver.search.running.launch import Search, launch, progress_adapter
from solver.search.vetting import vet, vet_resplit

LEAST_DIFFERENCE = 0.1
"""Timetables are different where this share of the lessons that may move is elsewhere."""


def improve(
    plan: Plan,
    request: Request,
    progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
) -> Outcome:
    """A timetable whose wishes cost less, or as much while its minor aims cost less; failing that, the same.

    Only placed lessons move, and of those only `request.only`. Pins stay, and so do lessons that clash, break
    a must or lack a room. Teachers whom Fill chose may change, so take the result with `Outcome.applied`.
    Once `stop` returns true, the best timetable so far is the result.
    """
    began, stop, show = monotonic(), stop or NEVER_STOP, progress_adapter(plan, progress)
    problems, placed = check(plan), plan.placed()
    faulty = {lesson for problem in problems if problem.severity.breaks_must for lesson in problem.lessons}
    asked = [lesson for lesson in placed if request.only is None or lesson in request.only]
    free = {key for key in asked if key not in faulty and not lacks_rooms(plan.school, key, placed[key])}
    results: list[Found] = []

    def show_best(found: Found) -> None:
        show(min([found, *results], key=lambda one: one.rank))

    for number in range(max(1, request.keep)):
        if number and stop():
            break
        deadline = None if request.seconds is None else began + request.seconds * (number + 1) / request.keep
        budget = Budget(deadline, stop=stop)
        own = replace(request, only=frozenset(free), first=False, seed=request.seed + (number << 16))
        results.append(
            launch(
                _with_teachers(partial(_search, afresh=number > 0), plan, own), plan, own, budget, show_best
            )
        )
    best, *others = sorted(results, key=lambda found: found.rank)
    show(best)
    loose = sum(not placed[lesson].fixed for lesson in free)
    least = max(1, LEAST_DIFFERENCE * loose) if request.most_moves is None else 1
    kept = [best.timetable]
    for other in others:
        if all(_difference(plan, other.timetable, timetable) >= least for timetable in kept):
            kept.append(other.timetable)
    school, wanted = best.applied(plan).school, set(asked)
    checked = [
        problems if one == plan.timetable and not best.school else check(Plan(school, one)) for one in kept
    ]
    for timetable, found in zip(kept, checked, strict=True):
        if best.school:
            vet_resplit(problems, found)
        elif found is not problems:
            vet(plan, Plan(plan.school, timetable), found)
    return Outcome(
        timetable=best.timetable,
        complete=not any(
            lacks_rooms(school, key, where)
            for key, where in best.applied(plan).placed().items()
            if key not in placed or key in wanted
        ),
        school=best.school,
        problems=tuple(checked[0]),
        others=tuple(kept[1:]),
        workers_lost=sum(found.workers_lost for found in results),
    )


def _with_teachers(search: Search, plan: Plan, request: Request) -> Search:
    """A search that also changes Fill's choices of teachers, where there are any and the request allows."""
    if not has_choices(plan.school) or request.keep > 1 or request.most_moves is not None:
        return search
    from solver.search.choosing.handovers import with_handovers

    return partial(with_handovers, search)


def _search(plan: Plan, request: Request, budget: Budget, show: Show, afresh: bool) -> Found:
    if (
        not request.choose_doubles
        or request.keep > 1
        or request.most_moves is not None
        or not pools(plan, request.only)
    ):
        return _anneal(plan, request, budget, show, afresh)
    split = OpenSplit(plan, request.only, fit=False)
    request = replace(request, only=split.widened(request.only))
    return split.found(_anneal(split.plan, request, budget, lambda one: show(split.found(one)), afresh))


def _anneal(plan: Plan, request: Request, budget: Budget, show: Show, afresh: bool) -> Found:
    free = set(request.only or ())
    while True:
        annealing = Annealing(plan, plan.timetable, free, request, budget, ProgressReporter(show))
        if not (stuck := _not_restorable(annealing.task) & free):
            return annealing.run(afresh)
        free = free - stuck


def _not_restorable(task: Task) -> set[int]:
    """The lessons that a search would not put back where they are.

    Such a one is tied to a lesson in the tray, or its musts together leave no way to place the tray.
    """
    units = [*task.unplaceable, *(task.units[unit] for unit in task.off)]
    return {task.packed.lesson_ids[lesson] for unit in units for lesson in unit.members}


def _difference(plan: Plan, one: Timetable, other: Timetable) -> int:
    """How many lessons start elsewhere, where those of one course and length count as the same."""
    lessons = plan.school.lessons
    ours, theirs = (
        Counter(
            (lessons[key].course, lessons[key].length, where.start) for key, where in table.placements.items()
        )
        for table in (one, other)
    )
    return (ours - theirs).total()
