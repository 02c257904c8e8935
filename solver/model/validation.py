"""What makes a school well formed. Whether its week can be made is another matter.

Each check raises `InputError` for the first fault it meets. `solver.rules.validation` puts them together.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import filterfalse
from math import prod

from solver.model.errors import InputError
from solver.model.records import (
    MUST,
    Course,
    Equipment,
    Group,
    Lesson,
    Level,
    Named,
    Record,
    Resource,
    Room,
    Student,
    Subject,
    Table,
    Teacher,
)
from solver.model.school import Info, School
from solver.model.students import MOST_PROFILES
from solver.model.timetable import Placement
from solver.model.week import Slot, Week
from solver.words import N_, _, listed

MOST_PERIODS = 64
MOST_DAYS = 64
MOST_LESSONS = 50_000
MOST_RESOURCES = 20_000
MOST_NAMED_STUDENTS = 20_000
MOST_GROUPS_OF_STUDENT = 50
MOST_GROUP_DEPTH = 12
MOST_GROUP_PATHS = 500_000
"""Ways down from a top group to any group. Finding who shares students walks each of them."""
MOST_COMBINATIONS = 1_000_000
"""Places in the combinations of parts that divisions give rise to. Each is worked out, and kept."""
MOST_PER_PAGE = 9
LARGEST_ID = 2**31 - 1
LARGEST_COUNT = 1_000_000

NOUNS = {
    Table.SUBJECTS: N_("subject"),
    Table.TAGS: N_("tag"),
    Table.BUILDINGS: N_("building"),
    Table.TEACHERS: N_("teacher"),
    Table.GROUPS: N_("group"),
    Table.ROOMS: N_("room"),
    Table.EQUIPMENT: N_("piece of equipment"),
    Table.STUDENTS: N_("student"),
    Table.COURSES: N_("course"),
    Table.LESSONS: N_("lesson"),
    Table.RULES: N_("rule"),
}


def check_limits(
    *, days: int = 1, periods: int = 1, lessons: int = 0, resources: int = 0, students: int = 0
) -> None:
    """Refuse a school beyond the limits. A reader may call this before it builds anything."""
    for count, least, most, text in (
        (days, 1, MOST_DAYS, _("The week has {count} days. It may have from 1 to {most}.")),
        (periods, 1, MOST_PERIODS, _("A day has {count} periods. It may have from 1 to {most}.")),
        (lessons, 0, MOST_LESSONS, _("The school has {count:,} lessons. It may have up to {most:,}.")),
        (
            students,
            0,
            MOST_NAMED_STUDENTS,
            _("The school has {count:,} students by name. It may have up to {most:,}."),
        ),
        (
            resources,
            0,
            MOST_RESOURCES,
            _(
                "The school has {count:,} teachers, groups, rooms and pieces of equipment. "
                "It may have up to {most:,}."
            ),
        ),
    ):
        if not least <= count <= most:
            raise InputError(text.format(count=count, most=most))


def check_week(week: Week) -> None:
    for text, names in (
        (_("Two days are called “{name}”. Give each its own name."), [day.label for day in week.days]),
        (_("Two periods are called “{name}”. Give each its own name."), [part.name for part in week.periods]),
    ):
        for position, name in enumerate(names):
            if name in names[:position]:
                raise InputError(text.format(name=name))
    if not inside(week, week.breaks):
        raise InputError(_("A break lies outside the week."))
    if not week.closed <= week.breaks:
        raise InputError(_("A closed period is not among the periods without lessons."))
    if week.midday is not None and not 0 < week.midday < len(week.periods):
        raise InputError(_("Midday must lie between two periods of the day."))


def check_bells(school: School) -> None:
    week = school.week
    for bells in week.bells:
        faults = list(reference_faults(school, Table.GROUPS, bells.groups))
        if len(bells.times) != len(week.periods):
            faults.append(_("does not have one entry for each period"))
        if not all(0 <= day < len(week.days) for day in bells.days):
            faults.append(_("is rung on a day outside the week"))
        for period, span in zip(week.periods, bells.times, strict=False):
            if span and span[0] >= span[1]:
                faults.append(_("has period {name} end before it begins").format(name=period.name))
        if faults:
            raise InputError(_("The set of bells “{name}” {fault}.").format(name=bells.name, fault=faults[0]))


def check_info(info: Info) -> None:
    if not 1 <= info.printing.per_page <= MOST_PER_PAGE:
        text = _("The print settings put {count} weeks on a page. It takes from 1 to {most}.")
        raise InputError(text.format(count=info.printing.per_page, most=MOST_PER_PAGE))
    if not 0 <= info.used_ids <= LARGEST_ID:
        raise InputError(_("The versions use the id {id}, which is out of range.").format(id=info.used_ids))
    days = [one.day for one in info.changeovers]
    for day in days:
        check_first_day(day)
    if days != sorted(set(days)):
        raise InputError(_("The versions' first days are not in order."))


def check_first_day(day: date) -> None:
    if not 1900 < day.year < 9000:
        raise InputError(_("A version cannot start on {date}. Check the year.").format(date=day))


def inside(week: Week, slots: Iterable[Slot]) -> bool:
    """Whether all of these slots are in the grid."""
    days, periods = len(week.days), len(week.periods)
    return all(0 <= day < days and 0 <= period < periods for day, period in slots)


def check_record(school: School, record: Record) -> None:
    """Check one record's own values, and that what it refers to is there."""
    fault = next(_faults(school, record), None)
    if fault is not None:
        name = f"“{record.name}”" if isinstance(record, Named) and record.name.strip() else record.id
        if isinstance(record, Course) and record.subject in school.subjects:
            name = f"“{school.title(record)}”"
        text = _("The {noun} {name} {fault}.")
        raise InputError(text.format(noun=_(NOUNS[record.table]), name=name, fault=fault))


def reference_faults(school: School, table: Table, ids: Collection[int]) -> Iterator[str]:
    """What is wrong with a list of ids, each as the end of a sentence about its owner."""
    records = school.records(table)
    for key in filterfalse(records.__contains__, ids):
        text = _("refers to a {noun} that is not there (number {id})")
        yield text.format(noun=_(NOUNS[table]), id=key)
    if len(ids) > 1 and len(set(ids)) < len(ids):
        yield _("lists the same {noun} twice").format(noun=_(NOUNS[table]))


def count_faults(label: str, value: float | None, least: int = 0, most: int = LARGEST_COUNT) -> Iterator[str]:
    """What is wrong with a number, as the end of a sentence about its owner. `label` is untranslated."""
    if value is not None and not least <= value <= most:
        text = _("has {value} for “{label}”, which must be from {least} to {most:,}")
        yield text.format(value=value, label=_(label), least=least, most=most)


def _faults(school: School, record: Record) -> Iterator[str]:
    if not 0 <= record.id <= LARGEST_ID:
        yield from count_faults(N_("Number"), record.id, most=LARGEST_ID)
    if isinstance(record, Named) and not record.name:
        yield _("has no name")
    if isinstance(record, Resource) and not inside(school.week, record.unavailable | record.avoided):
        yield _("is marked at a time outside the week")
    if isinstance(record, Room | Equipment):
        yield from count_faults(N_("Lessons at once"), record.at_once, 1)
    yield from _own_faults(school, record)


def _own_faults(school: School, record: Record) -> Iterator[str]:
    match record:
        case Lesson():
            yield from reference_faults(school, Table.COURSES, (record.course,))
            yield from count_faults(N_("Length"), record.length, 1, MOST_PERIODS)
            if record.weeks or record.terms:
                yield from _held_in_faults(school, record)
        case Course():
            yield from _course_faults(school, record)
        case Teacher():
            yield from reference_faults(school, Table.SUBJECTS, record.subjects)
            yield from count_faults(N_("Contract"), record.contract)
            for name, periods in record.reductions:
                yield from count_faults(N_("Reductions"), periods)
                if not name.strip():
                    yield _("has a reduction without a name")
        case Group():
            yield from reference_faults(school, Table.GROUPS, record.parents)
            yield from count_faults(N_("Students"), record.size)
            yield from reference_faults(school, Table.TEACHERS, record.teachers)
        case Student():
            yield from count_faults(N_("Groups"), len(record.groups), most=MOST_GROUPS_OF_STUDENT)
            yield from reference_faults(school, Table.GROUPS, record.groups)
        case Room():
            yield from _room_faults(school, record)
        case Subject() if record.colour and not re.fullmatch("#[0-9a-fA-F]{6}", record.colour):
            yield _("has the colour “{colour}”, which is not of the form #rrggbb").format(
                colour=record.colour
            )


def _held_in_faults(school: School, lesson: Lesson) -> Iterator[str]:
    for name in set(lesson.weeks or ()).difference(school.cycle.rotation):
        yield _("is held in the week “{name}”, which the school does not have").format(name=name)
    for name in set(lesson.terms or ()).difference(school.cycle.terms):
        yield _("is held in the term “{name}”, which the school does not have").format(name=name)


def _course_faults(school: School, course: Course) -> Iterator[str]:
    for table, ids in (
        (Table.SUBJECTS, () if course.subject is None else (course.subject,)),
        (Table.TEACHERS, course.teachers),
        (Table.GROUPS, course.groups),
        (Table.EQUIPMENT, course.equipment),
        (Table.TAGS, course.tags),
        *((Table.ROOMS, need) for need in course.room_needs),
        *((Table.SUBJECTS, (one.subject,)) for one in course.sections if one.subject is not None),
    ):
        if ids:
            yield from reference_faults(school, table, ids)
    yield from count_faults(N_("Students"), course.size)
    for choice in course.choices:
        yield from reference_faults(school, Table.TEACHERS, choice.among)
        yield from count_faults(N_("Weight"), choice.weight, most=int(MUST))
        yield from count_faults(N_("Counts as"), choice.counts_as)
    posts = sorted(at for one in course.sections for at in one.posts if at < len(course.choices))
    if course.sections and posts != list(range(len(course.choices))):
        yield _("Each teacher whom Fill is to choose for a set must belong to one of its sections.")
    chosen = [choice.teacher for choice in course.choices if choice.teacher in course.teachers]
    yield from reference_faults(school, Table.TEACHERS, chosen)


def _room_faults(school: School, room: Room) -> Iterator[str]:
    yield from count_faults(N_("Seats"), room.capacity)
    yield from reference_faults(school, Table.BUILDINGS, () if room.building is None else (room.building,))
    for part in room.parts:
        yield from reference_faults(school, Table.ROOMS, part)
        if room.id in part:
            yield _("is a part of itself")


def check_names(school: School, table: Table) -> None:
    """Names are unique within a table, but for students and the parts of different classes or divisions."""
    seen = set()
    for record in school.records(table).values():
        if not isinstance(record, Named) or isinstance(record, Student):
            return
        is_part = isinstance(record, Group) and record.level is Level.PART
        key = (
            (record.name, record.parents, record.division)
            if isinstance(record, Group) and is_part
            else record.name
        )
        if key in seen:
            text = _("There is already a {noun} called “{name}”. Give each its own name.")
            raise InputError(text.format(noun=_(NOUNS[table]), name=record.name))
        seen.add(key)


def check_resource_ids(school: School) -> None:
    tables: Sequence[Collection[int]] = (school.teachers, school.groups, school.rooms, school.equipment)
    seen: set[int] = set()
    for ids in tables:
        if shared := seen.intersection(ids):
            text = _("Two teachers, groups, rooms or pieces of equipment have the number {id}.")
            raise InputError(text.format(id=min(shared)))
        seen.update(ids)


def check_group_tree(school: School) -> None:
    groups = school.groups
    try:
        order = list(TopologicalSorter({key: group.parents for key, group in groups.items()}).static_order())
    except CycleError as error:
        names = listed(dict.fromkeys(groups[key].name for key in error.args[1]))
        raise InputError(_("A group cannot be a part of itself: {names}.").format(names=names)) from None
    depth: dict[int, int] = {}
    paths: dict[int, int] = {}
    for key in order:
        depth[key] = 1 + max((depth[parent] for parent in groups[key].parents), default=0)
        paths[key] = sum(paths[parent] for parent in groups[key].parents) or 1
        if depth[key] > MOST_GROUP_DEPTH:
            text = _("The group “{name}” lies more than {most} levels deep.")
            raise InputError(text.format(name=groups[key].name, most=MOST_GROUP_DEPTH))
    if sum(paths.values()) > MOST_GROUP_PATHS:
        text = _("The group “{name}” belongs to too many groups. Give it and those above it fewer parents.")
        raise InputError(text.format(name=groups[max(paths, key=paths.__getitem__)].name))
    _check_divisions(school, order[::-1], paths)


def _check_divisions(school: School, upwards: Sequence[int], paths: dict[int, int]) -> None:
    """Counts what `Students` would build, without building it."""
    profiles: defaultdict[int, Counter[str]] = defaultdict(Counter)
    widths: defaultdict[int, Counter[str]] = defaultdict(Counter)
    total = 0
    for key in upwards:
        group, count, width = school.groups[key], 1, 1
        if key in profiles:
            sizes = profiles[key].values()
            count, width = prod(sizes), sum(widths[key].values())
            if len(sizes) > 1:
                if count > MOST_PROFILES:
                    count = (sum(sizes) ** 2 - sum(size**2 for size in sizes)) // 2
                total += count * width * paths[key]
        if total > MOST_COMBINATIONS:
            text = _("The group “{name}” is divided in too many ways. Give it fewer divisions or parts.")
            raise InputError(text.format(name=group.name))
        for parent in group.parents:
            profiles[parent][group.division] += count
            widths[parent][group.division] = max(widths[parent][group.division], width)


def check_placement(school: School, lesson: int, where: Placement) -> None:
    if lesson not in school.lessons:
        raise InputError(
            _("The timetable places a lesson that is not there (number {id}).").format(id=lesson)
        )
    if not school.week.holds(where.start, school.lessons[lesson].length):
        text = _("{lesson} does not fit into the week when it starts on day {day} in period {period}.")
        day, period = where.start
        raise InputError(text.format(lesson=school.describe(lesson), day=day + 1, period=period + 1))
    if school.first_meeting(lesson, where.start) != where.start:
        text = _("{lesson} is placed on {day}, which does not suit the weeks and terms that it is held in.")
        raise InputError(
            text.format(lesson=school.describe(lesson), day=school.week.days[where.start.day].label)
        )
    for room in where.rooms:
        if room not in school.rooms:
            text = _("{lesson} is placed in a room that is not there (number {id}).")
            raise InputError(text.format(lesson=school.describe(lesson), id=room))
