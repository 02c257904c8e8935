"""Gives pools another number of doubles. Their lessons keep their places, ids and rules where they can."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any, NamedTuple, TypeVar

from solver.editing.draft import Draft
from solver.editing.listed_rules import inherit_rules, remove_joined, tie_like
from solver.editing.pools import Pool, Row, pools, suits_any_split
from solver.model import MUST, Lesson, Placement, Plan, Problem, School, Slot
from solver.model.choices import choices_of
from solver.rules.doubles import OpenLesson

P = TypeVar("P", bound=Problem)


class Block(NamedTuple):
    """What one row of a pool is to be."""

    length: int
    places: tuple[Placement | None, ...]
    """One for each course."""
    row: Row | None = None
    """The row that it is, or was made of."""

    @property
    def start(self) -> Slot | None:
        """Where all of its lessons start, if they do so together."""
        starts = {where.start if where else None for where in self.places}
        return starts.pop() if len(starts) == 1 else None


def fit_doubles(plan: Plan, among: Collection[int] | None = None, as_wished: bool = False) -> Plan:
    """Join or split lessons until each pool has a number of doubles that its musts allow.

    The wishes are followed too if `as_wished`, and always for a pool that is wholly in the tray.
    """
    placed, changes = plan.timetable.placements, []
    for pool in pools(plan, among):
        in_tray = not any(key in placed for row in pool.rows for key in row)
        count = pool.wished if as_wished or in_tray else pool.allowed
        if count != len(pool.doubles):
            changes.append((pool, with_doubles(plan, pool, count)))
    return resplit(plan, changes)


def shareable_doubles(plan: Plan, among: Collection[int] | None = None) -> list[Pool]:
    """The pools with a double that could be split, so that two teachers each take a period of it."""
    return [
        pool
        for pool in pools(plan, among)
        if len(pool.doubles) > pool.least
        if any(one.weight < MUST for key in pool.rows[0] for one in choices_of(plan.school.course_of(key)))
    ]


def split_for_sharing(plan: Plan, among: Collection[int] | None) -> Plan:
    """The plan with the fewest doubles in those of `shareable_doubles` that are wholly in the tray."""
    placed = plan.timetable.placements.keys()
    waiting = (one for one in shareable_doubles(plan, among) if all(map(placed.isdisjoint, one.rows)))
    return resplit(plan, [(pool, with_doubles(plan, pool, pool.least)) for pool in waiting])


def with_doubles(plan: Plan, pool: Pool, count: int) -> list[Block]:
    """A pool's blocks with this many doubles. A double of singles that do not touch goes to the tray."""
    placed = plan.timetable.placements
    doubles, singles = (
        sorted(
            (Block(length, tuple(map(placed.get, row)), row) for row in rows),
            key=lambda one: not any(one.places),
        )
        for length, rows in ((2, pool.doubles), (1, pool.singles))
    )
    while len(doubles) > count:
        whole = doubles.pop()
        later = (at and replace(at, start=Slot(at.start.day, at.start.period + 1)) for at in whole.places)
        singles += [whole._replace(length=1), Block(1, tuple(later))]
    while len(doubles) < count:
        touching = next((pair for pair in permutations(singles, 2) if _touch(plan.school, *pair)), None)
        first, second = touching or singles[-2:]
        doubles.append(Block(2, first.places if touching else (None,) * len(first.places), first.row))
        singles = [one for one in singles if one is not first and one is not second]
    return doubles + singles


def _touch(school: School, first: Block, second: Block) -> bool:
    start = first.start
    return bool(start and second.start == (start.day, start.period + 1) and school.week.allows(start, 2))


def resplit(plan: Plan, changes: Iterable[tuple[Pool, Sequence[Block]]]) -> Plan:
    """The plan in which each of these pools is made of its blocks."""
    draft, moves, reshaped = Draft(Plan(plan.school)), dict[int, Placement | None](), False
    for pool, blocks in changes:
        left = [row for row in pool.rows if all(row != block.row for block in blocks)]
        for block in _with_old_rows(plan.school, blocks, left):
            row = block.row or add_row(draft, pool.rows[0], block.length)
            for lesson in (draft.records(Lesson)[key] for key in row):
                if lesson.length != block.length:
                    draft.put(replace(lesson, length=block.length))
            moves.update(zip(row, block.places, strict=True))
        for key in (key for row in left for key in row):
            remove_joined(draft, plan.school.lessons[key])
            moves[key] = None
        reshaped = True
    return Plan(draft.finish().plan.school, plan.timetable.moved(moves)) if reshaped else plan


def _with_old_rows(school: School, blocks: Sequence[Block], left: list[Row]) -> list[Block]:
    """Give new blocks the rows that are `left` over, first those of their own length."""
    found = list(blocks)
    for any_length in (False, True):
        for at, block in enumerate(found):
            suited = [row for row in left if any_length or school.lessons[row[0]].length == block.length]
            if block.row is None and suited:
                found[at] = block._replace(row=suited[0])
                left.remove(suited[0])
    return found


def add_row(draft: Draft, like: Row, length: int) -> Row:
    """Add lessons like those of a row, tied like those and in the rules that list those."""
    school = draft.plan.school
    new = [draft.put(replace(school.lessons[key], id=draft.new_id(), length=length, note="")) for key in like]
    for key, lesson in zip(like, new, strict=True):
        inherit_rules(draft, [key], [lesson.id], suits_any_split)
    row = tuple(lesson.id for lesson in new)
    tie_like(draft, like, row)
    return row


def with_spares(plan: Plan, opened: Iterable[Pool]) -> tuple[Plan, list[list[Row]]]:
    """The plan with the `OpenLesson`s of every split of these pools, and the rows of each pool."""
    draft, rows = Draft(plan), list[list[Row]]()
    for number, pool in enumerate(opened):
        doubles = len(pool.doubles)
        lengths = [2] * (pool.most - doubles) + [1] * 2 * (doubles - pool.least)
        spares = [add_row(draft, pool.rows[0], length) for length in lengths]
        rows.append([*pool.rows, *spares])
        for row in rows[-1]:
            for key in row:
                fields = vars(draft.records(Lesson)[key])
                draft.put(OpenLesson(**fields, pool=number, row=row[0], spare=row in spares))
    return Plan(draft.finish().plan.school, plan.timetable), rows


def known_lessons(lessons: Iterable[int], origin: School, school: School) -> tuple[int, ...]:
    """Lessons of a school with another split as lessons of this one. The course's first stands in for any."""

    def known(key: int) -> list[int]:
        lesson = origin.lessons.get(key) or school.lessons.get(key)
        own = school.whole_courses.get(school.whole_of(lesson.course), ()) if lesson else ()
        active = [one.id for one in own if one.active]
        return [key] if key in active or (not own and key in school.lessons) else active[:1]

    return tuple(dict.fromkeys(one for key in lessons for one in known(key)))


def with_known_lessons(problem: P, origin: School, school: School) -> P:
    """A problem of a school with another split, naming only lessons and rules that this one has."""
    fields: dict[str, Any] = {"lessons": known_lessons(problem.lessons, origin, school)}
    if rules := getattr(problem, "rules", None):
        fields["rules"] = tuple(filter(school.rules.__contains__, rules))
    return replace(problem, rule=problem.rule if problem.rule in school.rules else None, **fields)
