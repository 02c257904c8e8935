"""Fill: what the window's button and `weekloom fill` both call."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from solver.budget import Budget, Stop
from solver.editing.posts import has_choices
from solver.editing.resplitting import fit_doubles, split_for_sharing, with_known_lessons
from solver.model import InputError, Plan, Timetable
from solver.rules.check import check
from solver.rules.choices import awaiting_teacher
from solver.rules.room_needs import lacks_rooms
from solver.search.core.found import Found, Show
from solver.search.job import Outcome, Progress, Request
from solver.search.methods import PUBLISHED
from solver.search.running.fill_search import fill_search
from solver.search.running.launch import Search, launch, progress_adapter, worker_count
from solver.search.running.proof_monitor import ProofMonitor
from solver.search.vetting import SearchError as SearchError
from solver.search.vetting import vet
from solver.words import _, listed


def fill(
    plan: Plan,
    request: Request,
    progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
) -> Outcome:
    """Complete the timetable, then improve what was placed, until the time is up or no better week can exist.

    Pins never move, and other placed lessons stay where they can. Where nothing that was asked for is left
    to place, all of it that is not pinned is improved instead. Once `stop` returns true, the best timetable
    so far is the result.
    """
    if request.method not in METHODS:
        text = _("There is no method “{name}”. There are {names}.")
        raise InputError(text.format(name=request.method, names=listed(METHODS, len(METHODS))))
    show = progress_adapter(plan, progress)
    search = METHODS[request.method]
    if search is not _by_ejection:
        search = _with_teachers(partial(_resplit_first, fit_doubles, search), plan, whole=True)
    best = search(plan, request, Budget.lasting(request.seconds, request.steps, stop), show)
    show(best)
    return outcome_of(plan, request, best)


def _with_teachers(search: Search, plan: Plan, whole: bool = False) -> Search:
    """A search that also chooses the teachers, if the plan leaves any to Fill."""
    if not has_choices(plan.school):
        return search
    from solver.search.choosing.rounds import choosing_teachers

    return partial(_resplit_first, split_for_sharing, partial(choosing_teachers, search, whole=whole))


def _resplit_first(
    resplit: Callable[[Plan, frozenset[int] | None], Plan],
    search: Search,
    plan: Plan,
    request: Request,
    budget: Budget,
    show: Show,
) -> Found:
    """Run a search on the plan as it is once `resplit` has joined or split some of its lessons."""
    if not request.choose_doubles or (fitted := resplit(plan, request.only)) is plan:
        return search(plan, request, budget, show)

    def in_fitted(found: Found) -> Found:
        return replace(found, school=found.school or fitted.school)

    lessons = fitted.school.lessons.keys()
    only = request.only and frozenset(lessons & request.only | lessons - plan.school.lessons.keys())
    return in_fitted(search(fitted, replace(request, only=only), budget, lambda one: show(in_fitted(one))))


def _by_ejection(plan: Plan, request: Request, budget: Budget, show: Show) -> Found:
    """The usual search, with a prover beside it once it has stalled."""
    monitor = ProofMonitor(plan, request, worker_count(request))

    def report(found: Found) -> None:
        monitor.update(found)
        show(found)

    until_settled = Budget(budget.deadline, stop=lambda: budget.stop() or monitor.is_settled())
    try:
        best = launch(_with_teachers(fill_search, plan), plan, request, until_settled, report)
    finally:
        monitor.close()
    if not best.missing or best.proof:
        return best
    if proof := monitor.proof():
        return replace(best, proof=proof, stuck=None)
    if timetable := monitor.timetable():
        rest = replace(request, workers=0) if request.first or not budget.seconds_left() else request
        return launch(fill_search, Plan(plan.school, timetable), rest, budget, show)
    return replace(best, suspects=best.suspects or monitor.suspects)


def _exactly(plan: Plan, request: Request, budget: Budget, show: Show) -> Found:
    from solver.search.exact.filling import fill_exactly

    return fill_exactly(plan, request, budget, show)


def _as_published(plan: Plan, request: Request, budget: Budget, show: Show) -> Found:
    from solver.search.methods.running import fill_by_method

    return fill_by_method(plan, request, budget, show)


METHODS: dict[str, Search] = {
    "ejection": _by_ejection,
    "exact": _exactly,
    **dict.fromkeys(PUBLISHED, _as_published),
}
"""The ways to search, by `Request.method`."""


def outcome_of(before: Plan, request: Request, best: Found) -> Outcome:
    """A search's result with its problems. Raises `SearchError` if it fails the plain check."""
    after = best.applied(before)
    school, problems, placed = after.school, check(after), after.placed()
    vet(Plan(school, Timetable(before.pins())), after, problems)
    asked = [
        key
        for key in school.active_lessons
        if request.only is None
        or key in request.only
        or key in before.timetable.placements
        or key not in before.school.lessons
    ]
    left = [key for key in asked if key not in placed]
    if left:
        from solver.search.constructing.leftovers import leftover_problems

        problems += leftover_problems(after, left)
    complete = not left and not any(lacks_rooms(school, key, placed[key]) for key in asked)
    wanted = school.active_lessons.keys() if request.only is None else request.only
    complete = complete and wanted.isdisjoint(awaiting_teacher(school)) and not (best.school and best.missing)
    if best.stuck and not complete:
        problems.insert(0, best.stuck)
    proof = [with_known_lessons(one, before.school, school) if best.school else one for one in best.proof]
    problems = sorted([*(() if complete else proof), *problems], key=lambda problem: problem.severity)
    return Outcome(
        timetable=after.timetable,
        complete=complete,
        problems=tuple(problems),
        suspects=() if complete else best.suspects,
        workers_lost=best.workers_lost,
        school=best.school,
    )
