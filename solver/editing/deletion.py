"""Deleting records together with whatever cannot stand without them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, groupby
from typing import Any, cast

from solver.editing.edited import MOST_NAMED, Edited, course_name, rules_note, some
from solver.editing.rooms import refit_rooms, rooms_note
from solver.editing.sections import ended_note, ending_sections, open_sections, set_without
from solver.model import Course, Group, Level, Plan, Record, School, Student, Table, TeacherChoice
from solver.model.records import Named
from solver.model.sections import narrowed, sections_of, subjects_of
from solver.rules.parameters import FILTERS, Lessons, Many, One, Parameter, Persons, Steps
from solver.rules.relations import Ordered, SequenceRule
from solver.rules.rule import Rule, parameters, rules_of
from solver.rules.scope import Selection
from solver.words import _, lessons, ngettext

Gone = dict[Table, set[int]]


def delete(plan: Plan, records: Iterable[Record]) -> Edited:
    """Delete these records. The notes say what goes with them and what else changes.

    A rule loses the deleted names from its lists. One that would then be about more than before, such as
    a rule for one subject's lessons without that subject, or about nothing, is deleted.
    """
    school = plan.school
    asked: Gone = {table: set() for table in Table}
    for record in records:
        asked[record.table].add(record.id)
    gone = _with_dependants(school, asked)
    kept_rules, void = _mend_rules(school, gone)
    gone[Table.RULES] |= {rule.id for rule in void}
    mended = [*_mend_records(school, gone), *_mend_students(school, gone)]
    after = school.without(school.records(table)[key] for table in Table for key in gone[table])
    after, bells_notes = _mend_bells(after, gone[Table.GROUPS])
    result = Plan(after.put([*mended, *kept_rules]), plan.timetable).moved(dict.fromkeys(gone[Table.LESSONS]))
    courses = [record for record in mended if isinstance(record, Course)]
    sets = {
        one.id
        for one in courses
        if (old := school.courses[one.id]).sections and old.room_needs != one.room_needs
    }
    result, roomless = refit_rooms(result, school, sets, gone[Table.ROOMS])
    notes = [
        *_dependants_notes(plan, {table: gone[table] - asked[table] for table in Table}),
        *_placed_note(plan, asked[Table.LESSONS]),
        *_sections_notes(school, courses, gone),
        *_mended_notes(
            school, [one for one in courses if not _ending(school.courses[one.id], gone)], mended, gone
        ),
        *rooms_note(roomless),
        *rules_note(school, void),
        *bells_notes,
    ]
    if changed := sum(rule.id in school.rules for rule in kept_rules):
        text = ngettext(
            "{count} rule names less than before.", "{count} rules name less than before.", changed
        )
        notes.append(text.format(count=changed))
    return Edited(result, tuple(notes))


def _mend_bells(school: School, groups: set[int]) -> tuple[School, list[str]]:
    """Take deleted groups out of the bells. Bells that were for these groups alone are removed."""
    had = school.week.bells
    if all(groups.isdisjoint(bells.groups) for bells in had):
        return school, []
    void = [bells for bells in had if bells.groups and groups.issuperset(bells.groups)]
    left = tuple(replace(one, groups=_without(one.groups, groups)) for one in had if one not in void)
    names = some((bells.name for bells in void), len(void))
    notes = [_("These bells are removed: {names}.").format(names=names)] if void else []
    return replace(school, week=replace(school.week, bells=left)), notes


def _with_dependants(school: School, asked: Gone) -> Gone:
    gone = {table: set(keys) for table, keys in asked.items()}
    groups = gone[Table.GROUPS]
    # A class outlives its year, but a part is nothing without its class.
    while groups and (
        orphans := {
            group.id
            for group in school.groups.values()
            if group.level is Level.PART and group.parents and groups.issuperset(group.parents)
        }
        - groups
    ):
        groups |= orphans
    for course in school.courses.values():
        people, left = (course.groups, groups) if course.groups else (course.teachers, gone[Table.TEACHERS])
        ends = course.subject in gone[Table.SUBJECTS]
        if not course.groups and _choices_left(course, left):
            people = ()
        if course.sections:
            ends = len(_ending(course, gone)) == len(sections_of(course))
        if ends or (people and left.issuperset(people)):
            gone[Table.COURSES].add(course.id)
    gone[Table.LESSONS] |= {lesson.id for key in gone[Table.COURSES] for lesson in school.course_lessons[key]}
    return gone


def _choices_left(course: Course, teachers: set[int]) -> tuple[TeacherChoice, ...]:
    """A course's choices without these teachers. One that loses all its candidates ends."""
    return tuple(
        replace(
            replace(one, teacher=None, pinned=False) if one.teacher in teachers else one,
            among=_without(one.among, teachers),
        )
        for one in course.choices
        if not one.among or not teachers.issuperset(one.among)
    )


def _ending(course: Course, gone: Gone) -> list[int]:
    return ending_sections(course, gone[Table.SUBJECTS], gone[Table.GROUPS]) if course.sections else []


def _without(ids: tuple[int, ...], gone: set[int]) -> tuple[int, ...]:
    return ids if gone.isdisjoint(ids) else tuple(key for key in ids if key not in gone)


_LISTS = {
    Table.TEACHERS: {"subjects": Table.SUBJECTS},
    Table.GROUPS: {"parents": Table.GROUPS, "teachers": Table.TEACHERS},
    Table.COURSES: {
        "teachers": Table.TEACHERS,
        "groups": Table.GROUPS,
        "equipment": Table.EQUIPMENT,
        "tags": Table.TAGS,
    },
    Table.ROOMS: {},
}
_ROOM_LISTS = {Table.COURSES: "room_needs", Table.ROOMS: "parts"}


def _mend_records(school: School, gone: Gone) -> Iterator[Record]:
    """The records that stay and named something that goes, without it."""
    for table, lists in _LISTS.items():
        touched = {name: gone[target] for name, target in lists.items() if gone[target]}
        for record in school.records(table).values():
            fields: dict[str, Any] = {
                name: _without(getattr(record, name), keys) for name, keys in touched.items()
            }
            if gone[Table.ROOMS] and (name := _ROOM_LISTS.get(table)):
                needs = (_without(need, gone[Table.ROOMS]) for need in getattr(record, name))
                fields[name] = tuple(need for need in needs if need)
            if getattr(record, "building", None) in gone[Table.BUILDINGS]:
                fields["building"] = None
            if isinstance(record, Course) and record.choices:
                fields["choices"] = _choices_left(record, gone[Table.TEACHERS])
            if isinstance(record, Course) and record.sections and record.id not in gone[table]:
                fields |= _mended_set(record, gone)
            if record.id not in gone[table] and any(getattr(record, n) != new for n, new in fields.items()):
                yield replace(record, **fields)


def _mend_students(school: School, gone: Gone) -> Iterator[Student]:
    """The students who lose a group. Those of a deleted part stay in the class or year that held it."""
    groups = gone[Table.GROUPS]

    def heirs(key: int) -> list[int]:
        if key not in groups:
            return [key]
        parents = school.groups[key].parents if school.groups[key].level is Level.PART else ()
        return [heir for parent in parents for heir in heirs(parent)]

    for student in school.named_students.values() if groups else ():
        if student.id not in gone[Table.STUDENTS] and not groups.isdisjoint(student.groups):
            kept = _without(student.groups, groups)
            within = school.students.containing(kept)
            more = dict.fromkeys(heir for key in student.groups for heir in heirs(key) if heir not in within)
            yield replace(student, groups=(*more, *kept))


def _mended_set(course: Course, gone: Gone) -> dict[str, Any]:
    """The fields of a set that depend on its sections, if it names anything that goes."""
    named = {
        Table.SUBJECTS: (course.subject, *subjects_of(course)),
        Table.TEACHERS: (*course.teachers, *(key for one in course.choices for key in one.among)),
        Table.GROUPS: course.groups,
        Table.ROOMS: [room for need in course.room_needs for room in need],
    }
    if all(gone[table].isdisjoint(keys) for table, keys in named.items()):
        return {}
    left = set_without(course, *(gone[table] for table in named))
    return {
        name: getattr(left, name)
        for name in ("subject", "teachers", "choices", "groups", "room_needs", "size", "sections")
    }


def _mend_rules(school: School, gone: Gone) -> tuple[list[Rule], list[Rule]]:
    """The rules that stay, narrowed, and those that must go."""
    kept: list[Rule] = []
    void = []
    ids = count(school.next_id)
    renumbered = renumbered_lessons(school, gone[Table.LESSONS])
    for rule in rules_of(school).values():
        if rule.id in gone[Table.RULES]:
            continue
        fixed = without_numbers(school, rule, renumbered)
        if fixed is rule and not any(key in gone[table] for table, key in rule.references()):
            continue
        if left := _narrowed(fixed, gone):
            kept += [left[0], *(replace(more, id=next(ids)) for more in left[1:])]
        else:
            void.append(rule)
    return kept, void


def renumbered_lessons(school: School, lost: set[int]) -> set[int]:
    """The lessons that stay and get a lower number in their course when others are lost."""
    found: set[int] = set()
    for course in {school.lessons[key].course for key in lost}:
        own = [lesson.id for lesson in school.course_lessons[course]]
        found.update(key for key in own[min(map(own.index, lost.intersection(own))) :] if key not in lost)
    return found


def without_numbers(school: School, rule: Rule, renumbered: set[int]) -> Rule:
    """Make a rule that selects lessons by their number list them, if deleting would renumber them.

    Otherwise a rule for a course's second lesson would pass to its third.
    """
    selection = getattr(rule, "lessons", None)
    if not (renumbered and isinstance(selection, Selection) and selection.part is not None):
        return rule
    if renumbered.isdisjoint(replace(selection, part=None).members(school)):
        return rule
    fields: dict[str, Any] = {"lessons": replace(selection, part=None, lessons=selection.members(school))}
    return replace(rule, **fields)


def _narrowed(rule: Rule, gone: Gone) -> list[Rule]:
    if isinstance(rule, SequenceRule) and not (isinstance(rule, Ordered) and not rule.if_same_day):
        # Closing the hole would tie together two lessons that the rule never tied.
        runs = [
            tuple(run) for lost, run in groupby(rule.lessons, gone[Table.LESSONS].__contains__) if not lost
        ]
        return [replace(rule, lessons=run) for run in runs if len(run) > 1]
    fields = {}
    for name, parameter in parameters(type(rule)).items():
        value = getattr(rule, name)
        if any(key in gone[table] for table, key in parameter.references(value)):
            fields[name] = _narrowed_value(parameter, value, gone)
            if fields[name] is None:
                return []
    return [replace(rule, **fields)]


def _narrowed_value(parameter: Parameter, value: Any, gone: Gone) -> Any:
    """A value that names something deleted, without it; `None` where the rule cannot stand."""
    match parameter:
        case One():
            return None
        case Many(table=table, least=least):
            left = _without(value, gone[table])
            return left if len(left) >= max(least, 1) else None
        case Steps():
            left = tuple(step for step in value if gone[Table.SUBJECTS].isdisjoint((step.before, step.after)))
            return left or None
        case Persons():
            left = _without(value.ids, gone[value.people.table])
            return replace(value, ids=left) if left else None
        case Lessons(least=least):
            if any(getattr(value, name) in gone[table] for name, table in FILTERS.items()):
                return None
            left = _without(value.lessons, gone[Table.LESSONS])
            return replace(value, lessons=left) if len(left) >= least else None
    raise TypeError(parameter)


def _dependants_notes(plan: Plan, also: Gone) -> Iterator[str]:
    school = plan.school
    if groups := sorted(also[Table.GROUPS]):
        text = ngettext(
            "{count} part is deleted: {names}.", "{count} parts are deleted: {names}.", len(groups)
        )
        yield text.format(count=len(groups), names=some(school.names(groups), len(groups)))
    if courses := sorted(also[Table.COURSES]):
        text = ngettext(
            "{count} course is deleted: {names}.", "{count} courses are deleted: {names}.", len(courses)
        )
        names = (course_name(school, school.courses[key]) for key in courses)
        yield text.format(count=len(courses), names=some(names, len(courses)))
    if lost := also[Table.LESSONS]:
        placed = sum(key in plan.timetable.placements for key in lost)
        text = _("That is {lessons}, {placed} in the timetable.") if placed else _("That is {lessons}.")
        yield text.format(lessons=lessons(len(lost)), placed=placed)


def _placed_note(plan: Plan, lost: set[int]) -> Iterator[str]:
    school, placements = plan.school, plan.timetable.placements
    if placed := sorted(lost & placements.keys()):
        text = ngettext(
            "{count} lesson leaves the timetable: {names}.",
            "{count} lessons leave the timetable: {names}.",
            len(placed),
        )
        names = (f"{school.describe(key)}, {school.week.label(placements[key].start)}" for key in placed)
        yield text.format(count=len(placed), names=some(names, len(placed)))


def _sections_notes(school: School, courses: list[Course], gone: Gone) -> Iterator[str]:
    ended = [
        (old, sections_of(old)[at])
        for old in (school.courses[course.id] for course in courses)
        for at in _ending(old, gone)
    ]
    yield from ended_note(school, ended)


def _mended_notes(school: School, courses: list[Course], mended: list[Record], gone: Gone) -> Iterator[str]:
    opened = {one.id: set(open_sections(one)) - set(open_sections(school.courses[one.id])) for one in courses}
    bare = [
        narrowed(course, [sections_of(course)[at] for at in sorted(opened[course.id])])
        for course in courses
        if opened[course.id]
    ]
    if bare:
        text = ngettext(
            "{count} course stays, without a teacher: {names}.",
            "{count} courses stay, without a teacher: {names}.",
            len(bare),
        )
        yield text.format(count=len(bare), names=some((course_name(school, one) for one in bare), len(bare)))
    yield from _going_on(school, [one for one in courses if not opened[one.id]], gone)
    if students := [record.name for record in mended if isinstance(record, Student)]:
        text = ngettext(
            "{count} student stays, without the deleted groups: {names}.",
            "{count} students stay, without the deleted groups: {names}.",
            len(students),
        )
        yield text.format(count=len(students), names=some(students, len(students)))
    classes = [
        one for one in mended if isinstance(one, Group) and one.teachers != school.groups[one.id].teachers
    ]
    if classes:
        text = ngettext("{names} loses a class teacher.", "{names} lose a class teacher.", len(classes))
        yield text.format(names=some((one.name for one in classes), len(classes)))
    told = {record.id for record in classes}
    others_named = (one for one in mended if isinstance(one, Named) and not isinstance(one, Student))
    named = [one for one in others_named if not (isinstance(one, Group) and one.id in told)]
    yield from _going_on(school, named, gone)


def _going_on(school: School, mended: Sequence[Course | Named], gone: Gone) -> Iterator[str]:
    """`Staff meeting goes on without Ada.` Records that lose the same share a sentence."""
    losers: dict[tuple[tuple[Table, int], ...], list[Record]] = {}
    for record in mended:
        old = school.records(record.table)[record.id]
        lost = dict.fromkeys((table, key) for table, key in _named_by(old) if key in gone[table])
        losers.setdefault(tuple(lost), []).append(old)
    if len(losers) > MOST_NAMED:
        everything = dict.fromkeys(chain.from_iterable(losers))
        losers = {tuple(everything): list(chain.from_iterable(losers.values()))}
    for keys, own in losers.items():
        if keys:
            text = ngettext("{names} goes on without {lost}.", "{names} go on without {lost}.", len(own))
            deleted = [school.records(table)[key] for table, key in keys]
            yield text.format(names=_names(school, own), lost=_names(school, deleted))


def _named_by(record: Record) -> Iterator[tuple[Table, int]]:
    """What a record names that `_mend_records` can take out of it."""
    for name, table in _LISTS[record.table].items():
        yield from ((table, key) for key in getattr(record, name))
    if record.table in _ROOM_LISTS:
        yield from ((Table.ROOMS, key) for need in getattr(record, _ROOM_LISTS[record.table]) for key in need)
    if (building := getattr(record, "building", None)) is not None:
        yield Table.BUILDINGS, building
    if isinstance(record, Course):
        yield from ((Table.TEACHERS, key) for one in record.choices for key in one.among)
        if record.subject is not None:
            yield Table.SUBJECTS, record.subject


def _names(school: School, records: Sequence[Record]) -> str:
    names = (
        course_name(school, one) if isinstance(one, Course) else cast(Named, one).name for one in records
    )
    return some(names, len(records))
