"""How good a timetable can be at best: the worker's question, and the answer in words."""

from collections.abc import Callable, Iterator
from functools import partial
from math import floor
from typing import TYPE_CHECKING, NamedTuple

from app.session.analysis import Analysis
from solver.budget import Budget
from solver.model import Placement, Plan, School, per_school
from solver.quality.figures import Figures, figures
from solver.rules.aim import figure
from solver.rules.aims import ClassGaps, TeacherGaps
from solver.rules.room_needs import is_complete
from solver.words import N_, _

if TYPE_CHECKING:
    from solver.bounds.least import LowerBound

SECONDS = 5.0
"""How long a worker tries to raise a bound."""
TOLERANCE = 1e-4
_GAPS = {
    TeacherGaps: N_("No timetable gives the teachers fewer than {gaps}."),
    ClassGaps: N_("No timetable gives the classes fewer than {gaps}."),
}


class AtBest(NamedTuple):
    """The lower bound of a complete timetable that keeps the musts, and what it says about that timetable."""

    bound: "LowerBound"
    sentences: list[str]


def at_best() -> Callable[[Analysis], Iterator[AtBest | None]]:
    """A stream for a worker, with one answer or none."""
    return partial(_steps, SECONDS)


def _steps(seconds: float, analysis: Analysis) -> Iterator[AtBest | None]:
    """Only the school and its pins decide the bound, so it is kept while lessons move."""
    from solver.bounds.certain import Certain
    from solver.bounds.least import Bounding

    plan, problems = analysis.plan, analysis.problems()
    if not plan.placed() or not is_complete(plan) or any(one.severity.breaks_must for one in problems):
        return
    known, pins = _known(plan.school), plan.pins()
    bound = next((bound for held, bound in known if held == pins), None)
    if bound is None:
        bounding = Bounding(plan, Certain(plan), in_detail=True)
        yield None
        yield from bounding.tighten(Budget.lasting(seconds, stop=lambda: analysis.cancelled()))
        bound = bounding.result()
        known[:] = [] if analysis.cancelled() else [(pins, bound)]
    yield AtBest(bound, sentences(plan, bound, figures(plan, problems)))


@per_school
def _known(school: School) -> list[tuple[dict[int, Placement], "LowerBound"]]:
    """The latest bound, with the pins that it was found for."""
    return []


def rounded_down(least: float) -> float:
    """A bound as it is shown. Rounding it up would claim too much."""
    return floor(10 * least + TOLERANCE) / 10


def sentences(plan: Plan, bound: "LowerBound", found: Figures) -> list[str]:
    """What is worth saying about a complete timetable. A bound of 0 says nothing unless it is reached."""
    said = []
    wishes_reached = found.cost <= bound.wishes + TOLERANCE
    if wishes_reached and found.minor_cost <= bound.minor + TOLERANCE:
        said.append(_("No better timetable exists."))
    else:
        if wishes_reached and bound.wishes > TOLERANCE:
            said.append(_("No timetable meets the wishes better."))
        elif least := rounded_down(bound.wishes):
            said.append(_("In no timetable do the wishes cost less than {cost}.").format(cost=figure(least)))
        for kind, text in _GAPS.items():
            if least := rounded_down(bound.figures.get(kind, 0.0)):
                said.append(_(text).format(gaps=kind.counted(least)))
    if said and (found.cost or found.minor_cost) and plan.pins():
        said.append(_("That holds while the pins stay."))
    return said


def beside(amount: float, least: float) -> str:
    """The few words that stand beside a figure."""
    if least > TOLERANCE and amount <= least + TOLERANCE:
        return _("the least possible")
    return _("at least {figure}").format(figure=figure(shown)) if (shown := rounded_down(least)) else ""
