"""Changing the days and periods while everything that names a slot stays where it was."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from solver.editing.edited import Edited, rules_note, tray_note
from solver.model import Lesson, Placement, Plan, Record, School, Slot, Week
from solver.model.week import covered
from solver.rules.parameters import PeriodOfDay, Slots
from solver.rules.rule import Rule, parameters, rules_of
from solver.rules.scope import Selection
from solver.words import ngettext

Origins = Sequence[int | None]
"""For each new day or period, the position that it had before, or `None` where it is new."""


def change_week(
    plan: Plan, week: Week, days: Origins | None = None, periods: Origins | None = None
) -> Edited:
    """Put the school on another week. Lessons that no longer fit go to the tray.

    Without origins, days and periods are recognised by name, or failing that by position. Two days may
    have one origin: both get its availability and rule slots, and the first gets its lessons.
    """
    school, old = plan.school, plan.school.week
    if days is None:
        days = origins_by_name([day.label for day in old.days], [day.label for day in week.days])
    if periods is None:
        periods = origins_by_name([one.name for one in old.periods], [one.name for one in week.periods])
    shift = SlotShift(days, periods)
    changed: list[Record] = []
    for resource in school.resources.values():
        away, avoided = shift.slots(resource.unavailable), shift.slots(resource.avoided)
        if (away, avoided) != (resource.unavailable, resource.avoided):
            changed.append(replace(resource, unavailable=away, avoided=avoided))
    void = []
    for rule in rules_of(school).values():
        if (shifted := _shifted(rule, shift)) is None:
            void.append(rule)
        elif shifted is not rule:
            changed.append(shifted)
    moves = dict(_moves(plan, week, shift))
    to_tray = tuple(lesson for lesson, where in moves.items() if where is None)
    after = replace(school.without(void).put(changed), week=week)
    notes = (*tray_note(school, to_tray), *rules_note(school, void), *_too_long_note(after))
    return Edited(Plan(after, plan.timetable.moved(moves)), notes, to_tray)


def repeat_lessons(edited: Edited, days: Origins) -> Edited:
    """Give each week that `change_week` added to the cycle a copy of the first week's lessons.

    The copies stand where their originals do. A rule that lists lessons is copied for them too.
    """
    school, placements = edited.plan.school, edited.plan.timetable.placements
    ids, twins = count(school.next_id), _inverse(days)
    later = {same[0]: same for same in twins.values()}
    added: list[Record] = []
    moves: dict[int, Placement | None] = {}
    for turn in range(1, max(map(len, twins.values()), default=1)):
        copies = {key: next(ids) for key in school.lessons}
        for key, copy in copies.items():
            added.append(replace(school.lessons[key], id=copy))
            if (where := placements.get(key)) and (day := later.get(where.start.day, [])[turn:]):
                moves[copy] = replace(where, start=Slot(day[0], where.start.period))
        for rule in rules_of(school).values():
            added += [replace(one, id=next(ids)) for one in _for_copies(rule, copies)]
    total = sum(isinstance(record, Lesson) for record in added)
    text = ngettext("{count} lesson is added as a copy.", "{count} lessons are added as copies.", total)
    plan = Plan(school.put(added), edited.plan.timetable.moved(moves))
    return replace(edited, plan=plan, notes=(*edited.notes, text.format(count=total)))


def _for_copies(rule: Rule, copies: dict[int, int]) -> Iterator[Rule]:
    """The same rule about the copies, if it names lessons one by one."""
    listed = getattr(rule, "lessons", None)
    fields: dict[str, Any] = {}
    if isinstance(listed, Selection) and listed.lessons:
        fields["lessons"] = replace(listed, lessons=tuple(map(copies.__getitem__, listed.lessons)))
    elif isinstance(listed, tuple):
        fields["lessons"] = tuple(map(copies.__getitem__, listed))
    if fields:
        yield replace(rule, **fields)


def origins_by_name(old: list[str], new: list[str]) -> Origins:
    """A name that is new counts as a renaming of whatever had its position, if that is gone."""
    by_name = [old.index(name) if name in old else None for name in new]
    return [
        position if origin is None and position < len(old) and position not in by_name else origin
        for position, origin in enumerate(by_name)
    ]


class SlotShift:
    """Where the slots of one week are in another."""

    def __init__(self, days: Origins, periods: Origins) -> None:
        self.days, self.periods = _inverse(days), _inverse(periods)

    def slots(self, old: frozenset[Slot]) -> frozenset[Slot]:
        return frozenset(
            Slot(day, period)
            for slot in old
            for day in self.days.get(slot.day, ())
            for period in self.periods.get(slot.period, ())
        )

    def slot(self, old: Slot) -> Slot | None:
        if old.day in self.days and old.period in self.periods:
            return Slot(self.days[old.day][0], self.periods[old.period][0])
        return None


def _inverse(origins: Origins) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for position, origin in enumerate(origins):
        if origin is not None:
            found.setdefault(origin, []).append(position)
    return found


def _moves(plan: Plan, week: Week, shift: SlotShift) -> Iterator[tuple[int, Placement | None]]:
    school = plan.school
    for lesson, where in plan.timetable.placements.items():
        length = school.lessons[lesson].length
        slots = [shift.slot(slot) for slot in covered(where.start, length)]
        start = slots[0]
        # A lesson that the timetabler put on a break knowingly is not this edit's to take off.
        if (
            start is None
            or slots != covered(start, length)
            or (not week.allows(start, length) and school.week.allows(where.start, length))
        ):
            yield lesson, None
        elif start != where.start:
            yield lesson, replace(where, start=start)


def _shifted(rule: Rule, shift: SlotShift) -> Rule | None:
    """A rule in the new week, or `None` where all the times that it names are gone."""
    fields: dict[str, Any] = {}
    interval = []
    for name, parameter in parameters(type(rule)).items():
        if isinstance(parameter, Slots):
            fields[name] = shift.slots(getattr(rule, name))
            if getattr(rule, name) and not fields[name]:
                return None
        elif isinstance(parameter, PeriodOfDay):
            interval.append(name)
    if interval:
        first, last = interval[0], interval[-1]
        inside = range(getattr(rule, first), getattr(rule, last) + 1)
        left = [new for old in inside for new in shift.periods.get(old, ())]
        if not left:
            return None
        fields[first], fields[last] = min(left), max(left)
    return (
        replace(rule, **fields) if any(getattr(rule, name) != new for name, new in fields.items()) else rule
    )


def _too_long_note(school: School) -> list[str]:
    week = school.week
    lengths = {lesson.length for lesson in school.active_lessons.values()}
    homeless = {length for length in lengths if not any(week.allows(slot, length) for slot in week.slots())}
    total = sum(lesson.length in homeless for lesson in school.active_lessons.values())
    text = ngettext(
        "{count} lesson is longer than any stretch of the new week. Split it, or allow longer blocks.",
        "{count} lessons are longer than any stretch of the new week. Split them, or allow longer blocks.",
        total,
    )
    return [text.format(count=total)] if total else []
