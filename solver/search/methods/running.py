"""Fill by one of the published methods."""

from dataclasses import replace
from importlib import import_module
from time import monotonic

from solver.model import Plan, Problem, Severity
from solver.search.found import Found, Show
from solver.search.job import Progress, Request
from solver.search.launch import Stop
from solver.search.methods import PUBLISHED, Method
from solver.search.methods.board import Board
from solver.search.pacing import Pacer
from solver.words import _


def fill_by_method(plan: Plan, request: Request, deadline: float | None, stop: Stop, show: Show) -> Found:
    """In this process. A complete timetable goes on to Improve, unless the method optimises by itself."""
    method = PUBLISHED[request.method]
    board = Board(plan, request, Pacer(deadline, request.steps, stop), show)
    import_module(f"{__package__}.{method.module}").build(board)
    if board.best is None:
        board.judge()
    found = replace(board.found(), last=True)
    if found.missing:
        return replace(found, proof=board.proof, stuck=None if board.proof else _unfinished(method))
    if request.first or board.pacer.over() or (method.optimises and board.units):
        return found
    return _improved(board, found, stop, show)


def _improved(board: Board, found: Found, stop: Stop, show: Show) -> Found:
    """As after any fill, only what was placed moves. Where nothing was, all that was asked for may."""
    from solver.search.improve import improve

    def note(progress: Progress) -> None:
        nonlocal found
        found = replace(found, cost=progress.cost or 0.0, minor_cost=progress.minor_cost)
        show(found)

    units, ids = (*board.units, *board.bare_pins), board.packed.lesson_ids
    new = frozenset(ids[lesson] for unit in units for lesson in board.members(unit))
    deadline = board.pacer.deadline
    request = replace(
        board.request,
        seconds=None if deadline is None else max(0.0, deadline - monotonic()),
        steps=board.pacer.steps_left,
        only=new or board.request.only,
    )
    outcome = improve(Plan(board.plan.school, found.timetable), request, note, stop)
    return replace(found, timetable=outcome.timetable, workers_lost=outcome.workers_lost)


def _unfinished(method: Method) -> Problem:
    text = _(
        "The method “{method}” did not place everything, which does not prove that there is no timetable. "
        "The usual Fill can go on from here, and moves lessons to make room."
    )
    return Problem(kind="stuck", severity=Severity.OPEN, message=text.format(method=_(method.title)))
