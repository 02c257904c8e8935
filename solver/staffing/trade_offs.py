"""What a repair does to the wishes and the gaps, and the better timetables that a few more moves give.

Improve is run from the repair with ever higher limits on its moves. Of what it finds, only the Pareto front
is kept: each timetable there moves more lessons than the one before, and makes up more of the harm.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.budget import Budget
from solver.model import Plan
from solver.search.improve import improve
from solver.search.job import Outcome, Request
from solver.staffing.comparison import Comparison, Totals, compare, totals
from solver.words import _, amount, ngettext

MOST_OFFERED = 3
FURTHER_MOVES = (3, 8, 24, 48, 48, 48)
"""Each search sets out from the best so far, and may move so many lessons."""
STEPS = 120_000
"""Of each search."""
TIME_SHARE = 0.3
"""Of the time that is left, for each search, so that the later ones have their turn in a large school too."""


class TradeOff(NamedTuple):
    """A complete repair, with the figures of the timetable before the change and of its own."""

    outcome: Outcome
    before: Totals
    after: Totals

    @property
    def moves(self) -> int:
        return len(self.outcome.moved)

    @property
    def harm(self) -> tuple[int, float]:
        """How many more broken wishes and gaps there are than before. Neither is below 0."""
        return max(0, self.after.broken_wishes - self.before.broken_wishes), max(0, self._more_gaps)

    @property
    def _more_gaps(self) -> float:
        before, after = (one.teacher_gaps + one.class_gaps for one in (self.before, self.after))
        return round(after - before, 2)

    def price(self) -> list[str]:
        """A sentence for each figure that differs, such as `Broken wishes go from 2 to 12.`"""
        before, after = self.before, self.after
        figures = (
            (_("Broken wishes go from {old} to {new}."), before.broken_wishes, after.broken_wishes),
            (_("Teachers' gaps go from {old} to {new}."), before.teacher_gaps, after.teacher_gaps),
            (_("Classes' gaps go from {old} to {new}."), before.class_gaps, after.class_gaps),
        )
        changed = [text.format(old=amount(old), new=amount(new)) for text, old, new in figures if old != new]
        return changed or ([_("There are as many broken wishes and gaps as before.")] if self.moves else [])

    def label(self) -> str:
        """`6 moves, 9 more wishes broken, 2 more gaps`, or `11 moves, no worse than before`."""
        wishes, gaps = self.harm
        parts = [ngettext("{count} move", "{count} moves", self.moves).format(count=self.moves)]
        if wishes:
            text = ngettext("{count} more wish broken", "{count} more wishes broken", wishes)
            parts.append(text.format(count=wishes))
        elif gaps:
            parts.append(_("no more wishes broken"))
        if gaps:
            text = ngettext("{count} more gap", "{count} more gaps", 1 if gaps == 1 else 2)
            parts.append(text.format(count=amount(gaps)))
        return ", ".join(parts if wishes or gaps else [*parts, _("no worse than before")])


def priced(before: Plan, changed: Plan, repaired: Outcome) -> TradeOff:
    """A repair of the `changed` plan, set against the plan `before` that change."""
    return TradeOff(repaired, totals(before), totals(repaired.applied(changed), repaired.problems))


def trade_offs(
    before: Plan,
    changed: Plan,
    repaired: Outcome,
    budget: Budget,
    movable_pins: Collection[int] = (),
    seed: int = 0,
    effort: int = 1,
) -> list[TradeOff]:
    """The repair itself and up to two that move more lessons and do less harm, by their number of moves.

    Wishes count before gaps. Nothing is looked for where the repair is incomplete or did no harm.
    `effort` multiplies the steps of the searches.
    """
    found = [priced(before, changed, repaired)]
    if repaired.complete and any(found[0].harm):
        request = Request(steps=effort * STEPS, seed=seed, workers=0)
        found += _improved(before, changed, found[0], budget, movable_pins, request)
    return _few(_front(found))


def _improved(
    before: Plan,
    changed: Plan,
    first: TradeOff,
    budget: Budget,
    movable_pins: Collection[int],
    request: Request,
) -> Iterator[TradeOff]:
    best, start = first, first.outcome.applied(changed)
    pins = [key for key, where in start.placed().items() if where.pinned and key in movable_pins]
    near = _near(compare(before, start))
    for number, most in enumerate(FURTHER_MOVES):
        if budget.over() or not any(best.harm):
            return
        # Where the first search found nothing, setting it up may have taken all of its share.
        share = 1.0 if number and best is first else TIME_SHARE
        seconds = None if budget.deadline is None else share * budget.seconds_left()
        own = replace(request, seconds=seconds, seed=request.seed + number, only=near, most_moves=most)
        improved = improve(best.outcome.applied(changed).unpinned(pins), own, stop=budget.over)
        timetable, old = improved.timetable.with_pins(pins), changed.timetable.placements
        moved = (
            key
            for key, where in timetable.placements.items()
            if (old[key].start != where.start if key in old else key in first.outcome.moved)
        )
        outcome = replace(
            first.outcome,
            timetable=timetable,
            problems=improved.problems,
            moved=tuple(sorted(moved)),
            least=False,
        )
        one = first._replace(outcome=outcome, after=totals(outcome.applied(changed), improved.problems))
        if one.harm < best.harm:
            yield (best := one)


def _near(comparison: Comparison) -> frozenset[int]:
    """The lessons of the classes that the change has touched. What is wrong elsewhere is for Improve."""
    school = comparison.after.school
    touched = {*comparison.differences, *(key for one in comparison.newly_broken for key in one.lessons)}
    own = touched & school.active_lessons.keys()
    groups = {group for key in own for group in school.course_of(key).groups}
    return frozenset(own.union(*map(school.lessons_of, groups)))


def _front(found: Sequence[TradeOff]) -> list[TradeOff]:
    front: list[TradeOff] = []
    for one in sorted(found, key=lambda one: (one.moves, one.harm)):
        if not front or one.harm < front[-1].harm:
            front.append(one)
    return front


def _few(front: list[TradeOff]) -> list[TradeOff]:
    """The two ends of the front, and between them the one that gains most for its moves."""
    if len(front) <= MOST_OFFERED:
        return front
    first, *between, last = front

    def gain(one: TradeOff) -> tuple[float, ...]:
        return tuple(
            (old - new) / (one.moves - first.moves) for old, new in zip(first.harm, one.harm, strict=True)
        )

    return [first, max(between, key=gain), last]
