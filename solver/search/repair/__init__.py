"""Repair: what the window and `weekloom what-if` both call after a change of staff or rooms."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from time import monotonic

from solver.budget import Budget, Stop
from solver.editing.overlaps import without_lapsed
from solver.editing.pools import pools
from solver.editing.posts import has_choices
from solver.model import Plan, Problem, Severity, Timetable
from solver.rules.check import check
from solver.search.core.found import Found
from solver.search.fill import outcome_of
from solver.search.job import Outcome, Progress, Request
from solver.search.repair.doubles import repair_resplitting
from solver.search.repair.search import RepairSearch, part_of
from solver.words import _, ngettext

PIN_COST = 10
"""In the search for the pins that stand in the way, moving one counts as this many moves."""

RepairProgress = Progress
Repaired = Outcome


@dataclass(frozen=True, kw_only=True)
class RepairRequest:
    """What a repair is asked to do."""

    seconds: float | None = 2.0
    """When to stop at the latest. It ends sooner when nothing more is gained."""
    shortening: float | None = None
    """For how many seconds at most it looks for fewer moves, once it has a place for every lesson."""
    steps: int | None = None
    """A limit on the steps. With no `seconds`, a seed always gives one result."""
    seed: int = 0
    movable_pins: frozenset[int] = frozenset()
    """The pinned lessons that may move. They are pinned again where they end."""
    also: frozenset[int] = frozenset()
    """Lessons in the tray to place as well. The others stay there."""


def repair(
    plan: Plan,
    request: RepairRequest,
    progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
) -> Outcome:
    """Mend every clash and broken must by changing the start of as few lessons as can be.

    Among repairs with as many moves it prefers to spare pins, then to keep rooms, then to keep wishes.
    Once `stop` returns true, the best repair so far is the result. It breaks no must but those that the pins
    break, and a lesson that found no place is in the tray.
    """
    end = inf

    def note(best: Progress) -> None:
        nonlocal end
        if not best.waiting and request.shortening is not None:
            end = min(end, monotonic() + request.shortening)
        if progress:
            progress(best)

    budget = Budget.lasting(
        request.seconds, request.steps, lambda: bool(stop and stop()) or monotonic() > end
    )
    by_moving = partial(_repair_lessons, request, note, monotonic())
    if not has_choices(plan.school):
        return by_moving(plan, budget)
    from solver.search.choosing.repairs import repair_choosing

    loosened, asked = plan.unpinned(request.movable_pins), request.also.union(plan.placed())
    return repair_choosing(
        lambda trial, part: by_moving(Plan(trial.school, plan.timetable), part),
        loosened,
        asked,
        request.seed,
        budget,
    )


def _repair_lessons(
    request: RepairRequest,
    progress: Callable[[Progress], None] | None,
    began: float,
    plan: Plan,
    budget: Budget,
) -> Outcome:
    if not pools(plan, request.also.union(plan.placed())):
        return _repair_times(request, progress, began, plan, budget)

    def by_moving(changed: Plan, also: frozenset[int], part: Budget) -> Outcome:
        return _repair_times(replace(request, also=also), progress, began, changed, part)

    return repair_resplitting(by_moving, plan, request.also, request.seed, budget)


def _repair_times(
    request: RepairRequest,
    progress: Callable[[Progress], None] | None,
    began: float,
    plan: Plan,
    budget: Budget,
) -> Outcome:
    plan = _without_untenable(without_lapsed(plan), request.movable_pins)
    pins = {key for key, where in plan.placed().items() if where.pinned}
    movable = pins & request.movable_pins
    loosened = plan.unpinned(movable)
    fixed = set(loosened.pins())
    search = RepairSearch(loosened, request.also, request.seed, {}, movable)
    broken = _broken_by(loosened, fixed)

    def report() -> None:
        if progress:
            asked, waiting = len(search.asked), search.rank.waiting
            moved = max(0, search.rank.total - waiting)
            progress(Progress(asked - waiting, asked, None, monotonic() - began, moved=moved))

    search.complete(part_of(budget, 0.6) if fixed else budget, report)
    freed = None
    if broken or (search.rank.waiting and fixed):
        freed = _with_pins_freed(plan, request, fixed, part_of(budget, 0.7))
    if search.rank.waiting and not search.proof:
        search.complete(budget, report)
    search.shorten(budget, report)
    report()

    timetable = search.timetable()
    if not search.rank.waiting and not broken:
        return replace(_judged(plan, timetable, search, pins), least=search.least)
    in_the_way = tuple(key for key in sorted(fixed) if _disturbed(plan, freed, key)) if freed else broken
    if freed and not in_the_way:
        return _judged(plan, freed, search, pins)
    result = _judged(plan, timetable, search, pins)
    problems = [*result.problems, *_pin_problems(plan, in_the_way, freed)]
    return replace(
        result,
        problems=tuple(sorted(problems, key=lambda problem: problem.severity)),
        pins_in_the_way=in_the_way,
        with_pins_moved=freed.with_pins(pins) if freed else None,
    )


def _without_untenable(plan: Plan, movable_pins: Collection[int]) -> Plan:
    """End the allowed clashes of lessons that have to move, as when a teacher loses that day."""
    allowed = plan.in_allowed_clashes()
    leaving = (key for key in _broken_by(plan, allowed) if key in movable_pins or not allowed[key].pinned)
    moves = {key: replace(allowed[key], allowed=()) for key in leaving}
    return without_lapsed(plan.moved(moves)) if moves else plan


def _judged(plan: Plan, timetable: Timetable, search: RepairSearch, pins: Collection[int]) -> Outcome:
    found = Found(timetable.with_pins(pins), 0, 0.0, search.proof)
    outcome = outcome_of(search.plan, Request(only=search.asked), found)
    sound = not any(problem.severity.breaks_must for problem in outcome.problems)
    return replace(outcome, complete=outcome.complete and sound, moved=_moved(plan, timetable))


def _broken_by(plan: Plan, pins: Collection[int]) -> tuple[int, ...]:
    """The pins that have a part in breaking a must with no other lesson placed."""
    if not pins:
        return ()
    alone = Plan(plan.school, Timetable({key: plan.timetable.placements[key] for key in pins}))
    faults = [problem for problem in check(alone) if problem.severity.breaks_must]
    return tuple(sorted({key for fault in faults for key in fault.lessons if key in pins}))


def _with_pins_freed(
    plan: Plan, request: RepairRequest, fixed: Collection[int], budget: Budget
) -> Timetable | None:
    """A complete repair that may move any pin and moves few, with no lesson pinned."""
    if budget.over():
        return None
    placed = plan.placed()
    move_prices = dict.fromkeys(fixed, PIN_COST if len(fixed) < len(placed) else 1)
    search = RepairSearch(plan.unpinned(placed), request.also, request.seed, move_prices, fixed)
    search.complete(budget, lambda: None)
    if search.rank.waiting:
        return None
    search.shorten(budget, lambda: None)
    freed = search.timetable()
    return None if any(problem.severity.breaks_must for problem in check(Plan(plan.school, freed))) else freed


def _moved(plan: Plan, timetable: Timetable) -> tuple[int, ...]:
    now = timetable.placements
    return tuple(sorted(key for key, old in plan.placed().items() if now.get(key, old).start != old.start))


def _disturbed(plan: Plan, timetable: Timetable, pin: int) -> bool:
    old, new = plan.timetable.placements[pin], timetable.placements[pin]
    return old.start != new.start or old.rooms != new.rooms[: len(old.rooms)]


def _pin_problems(plan: Plan, pins: Collection[int], freed: Timetable | None) -> Iterator[Problem]:
    school, moves = plan.school, len(_moved(plan, freed)) if freed else 0
    for pin in pins:
        old = plan.timetable.placements[pin].start
        message = _("{lesson} is pinned on {slot}, and stands in the way.").format(
            lesson=school.describe(pin), slot=school.week.label(old)
        )
        if freed and (new := freed.placements[pin].start) != old:
            text = ngettext(
                "If pins may move, it goes to {slot}, and {count} lesson moves in all.",
                "If pins may move, it goes to {slot}, and {count} lessons move in all.",
                moves,
            )
            message += " " + text.format(slot=school.week.label(new), count=moves)
        elif freed:
            message += " " + _("If pins may move, it only changes its room.")
        yield Problem(
            kind="pin_in_the_way", severity=Severity.OPEN, message=message, lessons=(pin,), slots=(old,)
        )
