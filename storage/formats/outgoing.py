"""What the writers share: names that tell records apart, a lesson's rooms, and what a format cannot hold."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from datetime import time
from itertools import pairwise

from solver.model import Group, Level, Plan, Resource, School, Slot, Week
from solver.model.balance import average, balance_of
from solver.model.records import Named
from solver.rules.basics import allowed_clashes
from solver.rules.room_needs import room_needs
from solver.words import _, lessons, listed, ngettext
from storage.formats.builder import folded, numbered, tidy
from storage.formats.day_length import overlaps_next


def distinct_names(school: School, records: Iterable[Named]) -> dict[int, str]:
    """A name for each record that no other has, whatever the case. A part may get its class's before it."""
    records = list(records)
    times = Counter(folded(record.name) for record in records)
    names = {}
    for record in records:
        name = tidy(record.name) or "?"
        if times[folded(name)] > 1 and isinstance(record, Group) and record.level is Level.PART:
            name = tidy(" ".join([*school.names(record.parents[:1]), name]))
        names[record.id] = name
    return dict(zip(names, numbered(names.values(), folded), strict=True))


def file_names(records: Iterable[Resource], prefix: str) -> dict[int, str]:
    """For each record, a file name without an ending that is safe on any system and in any address."""
    taken: set[str] = set()
    found = {}
    for record in records:
        words = re.sub(r"[\W_]+", "-", folded(record.name)).strip("-")[:50]
        name = f"{prefix}-{words}"
        while not words or name in taken:
            words = f"{words}-{record.id}".strip("-")
            name = f"{prefix}-{words}"
        taken.add(name)
        found[record.id] = name
    return found


def required_rooms(school: School, lesson: int) -> tuple[tuple[int, ...], ...]:
    """The lists that a lesson must take a room from, whether its course or a rule says so."""
    needs = room_needs(school)[lesson]
    return (
        (needs.main, *needs.further) if needs.required and needs.main else school.course_of(lesson).room_needs
    )


def clock_times(
    school: School, groups: Iterable[int], start: Slot, length: int = 1
) -> tuple[time | None, time | None]:
    """When a block of these groups begins and ends by their bells. Either may be unknown."""
    times, periods = school.clock.schedules[school.clock.schedule(groups)][start.day], school.week.periods
    first, last = start.period, start.period + length - 1
    opening, closing = times[first], times[last]
    return opening[0] if opening else periods[first].start, closing[1] if closing else periods[last].end


def beyond_tables(
    school: School, rules_kept: int = 0, people_kept: bool = False, switched_off_kept: bool = False
) -> Iterator[str]:
    """What is left out by a format that holds courses and placements but no conditions."""
    if (count := len(school.rules) - rules_kept) > 0:
        yield ngettext("{count} rule.", "{count} rules.", count).format(count=count)
    if count := sum(bool(one.unavailable or one.avoided) for one in school.resources.values()):
        text = ngettext(
            "The availability of {count} teacher, group or room.",
            "The availability of {count} teachers, groups and rooms.",
            count,
        )
        yield text.format(count=count)
    yield from _shape_of_days(school.week)
    if (count := len(school.lessons) - len(school.active_lessons)) and not switched_off_kept:
        yield _("Switched off: {lessons}.").format(lessons=lessons(count))
    if any(room.parts for room in school.rooms.values()):
        yield _("Which rooms a combined room is made of.")
    if not people_kept:
        yield from students_left_out(school)
        yield from class_teachers_left_out(school)


def students_left_out(school: School) -> Iterator[str]:
    if count := len(school.named_students):
        yield _("Students by name: {count}.").format(count=count)


def class_teachers_left_out(school: School) -> Iterator[str]:
    if any(group.teachers for group in school.groups.values()):
        yield _("Who the class teachers are.")


def target_periods(school: School, teacher: int) -> float | None:
    """A contract for a format that has no reductions and counts planning time, so that the balance stays."""
    balance = balance_of(school, teacher)
    return None if balance.due is None else average(balance.due + balance.planning)


def contract_details_left_out(school: School, has_contracts: bool = False) -> Iterator[str]:
    """What is left out by a format that has no reductions or planning time, but perhaps `target_periods`."""
    if any(teacher.reductions for teacher in school.teachers.values()):
        if has_contracts:
            yield _("The reductions by name. Each contract is written with its reductions taken off.")
        else:
            yield _("The teachers' reductions.")
    if any(map(school.is_planning, school.courses.values())):
        if has_contracts:
            yield _("That planning time is no teaching. It becomes lessons, and is added to the contracts.")
        else:
            yield _("That planning time is no teaching. It becomes lessons.")


def _shape_of_days(week: Week) -> Iterator[str]:
    # That no block joins two periods whose times overlap can be told from those times.
    parted = any(
        not one.joins_next and not overlaps_next(one, after) for one, after in pairwise(week.periods)
    )
    if week.breaks - week.closed or parted:
        yield _("The slots in which nobody is taught, and where blocks may start.")
    if week.closed:
        yield _("The slots in which the school is closed.")
    if week.midday is not None:
        yield _("Midday: where the afternoon begins.")
    if any(period.travel for period in week.periods):
        yield _("Which pauses are time enough to change site.")


def bells_left_out(school: School) -> Iterator[str]:
    """What is left out by a format that has one set of clock times at most."""
    if school.week.bells:
        text = _("The bells of single days, years and classes: {names}.")
        yield text.format(names=listed(bells.name for bells in school.week.bells))


def dates_left_out(school: School) -> Iterator[str]:
    """What is left out by a format that names terms but has no dates."""
    if school.info.term.term_dates and len(school.cycle.terms) > 1:
        yield _("The dates of the terms.")


def not_placed(plan: Plan) -> Iterator[str]:
    """What is left out by a format that shows only the timetable."""
    if count := len(plan.unplaced()):
        yield _("Not placed yet: {lessons}.").format(lessons=lessons(count))


def short_names(records: Iterable[Named]) -> dict[int, str]:
    """A short name for each record that no other has: its long one where short names are shared."""
    records = list(records)
    times = Counter(tidy(record.brief) for record in records)
    names = (tidy(one.brief if times[tidy(one.brief)] == 1 else one.name) or "?" for one in records)
    return {record.id: name for record, name in zip(records, numbered(names), strict=True)}


def overlaps_left_out(plan: Plan, kept: Container[int] = ()) -> Iterator[str]:
    """What is left out by a format in which nothing is shared, but for the rooms and equipment in `kept`."""
    if shared := [key for key in plan.school.at_once if key not in kept]:
        text = _("That several lessons can use {names} at once.")
        yield text.format(names=listed(plan.school.names(shared)))
    if count := len(allowed_clashes(plan)):
        text = ngettext("That {count} clash is allowed.", "That {count} clashes are allowed.", count)
        yield text.format(count=count)


def left_out_of_weeks(plans: Iterable[Plan]) -> list[str]:
    """What the weeks of classes and teachers do not show, in any of these versions."""
    notes = (
        note
        for plan in plans
        for note in (
            *not_placed(plan),
            *students_left_out(plan.school),
            *class_teachers_left_out(plan.school),
        )
    )
    return list(dict.fromkeys(notes))
