"""Making courses: plain ones, joined classes, sets, split classes and meetings. Copying records."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from solver.editing.doubles import own_rules, refit
from solver.editing.draft import Draft, R
from solver.editing.edited import Edited, course_name
from solver.editing.groups import obtain_division, part_name
from solver.editing.patterns import Periods, draft_pattern
from solver.editing.sections import ended_note, ending_sections, with_groups
from solver.editing.weekly_hours import week_count
from solver.model import (
    Course,
    Equipment,
    Group,
    InputError,
    Lesson,
    Level,
    Plan,
    School,
    Teacher,
    per_school,
)
from solver.model.choices import choices_of, named_teachers, with_choices
from solver.model.records import Named
from solver.model.sections import SectionSpec, sections_of, set_fields, specs_of
from solver.rules.doubles import doubles_rules
from solver.rules.relations import SameStart
from solver.rules.scope import Selection
from solver.words import _


def add_course(draft: Draft, like: Course, lengths: Periods) -> Course:
    """Add a course like this one, under a new id, with lessons of these lengths or with these hours."""
    course = draft.put(replace(like, id=draft.new_id()))
    draft_pattern(draft, course.id, lengths)
    return course


class Share(NamedTuple):
    """What one part of a split class is taught."""

    part: str
    course: Course


def split_classes(
    draft: Draft, classes: Sequence[int], shares: Sequence[Share], lengths: Periods, together: bool
) -> list[Course]:
    """Divide classes into parts and give each part a course. Parts of one name are taught as one group."""
    names = [share.part for share in shares]
    parts = [obtain_division(draft, draft.records(Group)[whole], names) for whole in classes]
    courses = [
        add_course(draft, replace(share.course, groups=tuple(row[place].id for row in parts)), lengths)
        for place, share in enumerate(shares)
    ]
    if together:
        hold_together(draft, courses)
    return courses


@per_school
def _ties(school: School) -> Mapping[int, tuple[int, ...]]:
    """For a lesson that a rule lists to start with others, all of those lessons."""
    rules = (rule for rule in school.rules.values() if isinstance(rule, SameStart) and rule.active)
    return {lesson: tied for rule in rules if (tied := rule.lessons.lessons) for lesson in tied}


def _tie(draft: Draft, lessons: Sequence[Lesson]) -> None:
    keys = tuple(lesson.id for lesson in lessons)
    if not set(keys).issubset(_ties(draft.plan.school).get(keys[0], ())):
        # The rules of one split read alike, and the note tells them apart.
        note = _("lesson {number}").format(number=draft.lessons(lessons[0].course).index(lessons[0]) + 1)
        draft.put(SameStart(id=draft.new_id(), lessons=Selection(lessons=keys), note=note))


def _longest_first(draft: Draft, course: int) -> list[Lesson]:
    active = (lesson for lesson in draft.lessons(course) if lesson.active)
    return sorted(active, key=lambda one: (-one.length, -week_count(draft.plan.school, one)))


def _alike(draft: Draft, courses: Sequence[Course]) -> list[list[Lesson]]:
    """Each course's lessons, which must have one pattern."""
    if len(courses) < 2:
        raise InputError(_("Select two courses or more first."))
    lessons = [_longest_first(draft, course.id) for course in courses]
    school = draft.plan.school
    if len({tuple((one.length, week_count(school, one)) for one in own) for own in lessons}) > 1:
        raise InputError(_("These courses have different periods. Give them the same periods first."))
    return lessons


def hold_together(draft: Draft, courses: Sequence[Course]) -> None:
    """Have the first lessons of these courses start together, the second ones too, and so on."""
    lessons = _alike(draft, courses)
    seen: set[int] = set()
    for course in courses:
        if twice := seen.intersection(course.resources):
            everyone = {**draft.records(Teacher), **draft.records(Group), **draft.records(Equipment)}
            text = _("{name} is in two of these courses, so they cannot be held at the same time.")
            raise InputError(text.format(name=everyone[min(twice)].name))
        seen.update(course.resources)
    for row in zip(*lessons, strict=True):
        _tie(draft, row)


def set_periods(draft: Draft, course: int, lengths: Periods) -> None:
    """Change a pattern. Courses that were held wholly at the same time stay so once they all have grown."""
    school = draft.plan.school
    ties = _ties(school)
    partners = {
        frozenset(school.lessons[other].course for other in ties.get(lesson.id, ()))
        for lesson in school.course_lessons.get(course, ())
    }
    draft_pattern(draft, course, lengths)
    if len(partners) == 1 and len(together := partners.pop()) > 1:
        loose = [
            [one for one in _longest_first(draft, key) if one.id not in ties] for key in sorted(together)
        ]
        for row in zip(*loose, strict=False):
            _tie(draft, row)
    if school.whole_of(course) in doubles_rules(school):
        refit(draft, [course], as_wished=False)


def combine(draft: Draft, courses: Sequence[Course]) -> None:
    """Make one course of several: joined classes, or a set with a section for each. The first one stays."""
    lessons, courses = _alike(draft, courses), _with_one_choice(courses)
    first = courses[0]
    if len({tuple(map(draft.plan.school.cycle.pattern, own)) for own in lessons}) > 1:
        raise InputError(_("These courses are held in different weeks or terms, so they cannot be joined."))
    fields: dict[str, Any] = {
        name: tuple(dict.fromkeys(item for course in courses for item in getattr(course, name)))
        for name in ("teachers", "groups", "equipment", "tags", "room_needs")
    }
    teams = {(course.teachers, course.choices) for course in courses}
    fields["choices"] = next((course.choices for course in courses if course.choices), ())
    if len(teams - {((), ())}) > 1 or any(one.sections or one.subject != first.subject for one in courses):
        fields |= set_fields(_joined_specs(draft, courses), fields["groups"])
    elif len(teams) == 1:
        fields["room_needs"] = next((course.room_needs for course in courses if course.room_needs), ())
    draft.put(replace(first, size=None, **fields))
    for course in courses[1:]:
        draft.remove(course)


def _with_one_choice(courses: Sequence[Course]) -> Sequence[Course]:
    """Courses to be joined. Plain ones with the same subject and candidates take the first one's choice."""
    kinds = {(one.subject, named_teachers(one), tuple(own.among for own in one.choices)) for one in courses}
    if len(kinds) > 1 or any(one.sections for one in courses):
        return courses
    return [with_choices(course, choices_of(courses[0])) for course in courses]


def _joined_specs(draft: Draft, courses: Sequence[Course]) -> list[SectionSpec]:
    """The courses' sections. Those with the same subject, teachers and name become one."""
    found: dict[object, SectionSpec] = {}
    taught: dict[int, int | None] = {}
    for number, spec in enumerate(spec for course in courses for spec in specs_of(course)):
        named = named_teachers(spec.as_course())
        if twice := [key for key in named if taught.setdefault(key, spec.subject) != spec.subject]:
            text = _("{name} would teach two subjects at once, so these courses cannot be joined.")
            raise InputError(text.format(name=draft.records(Teacher)[twice[0]].name))
        key = (spec.subject, frozenset(spec.teachers), spec.name) if named and not spec.choices else number
        twin = found.get(key, spec)
        found[key] = twin._replace(
            groups=twin.groups + spec.groups, room_needs=twin.room_needs or spec.room_needs
        )
    return list(found.values())


def separate(draft: Draft, course: Course) -> list[Course]:
    """Make a course for each class of a joined one, or for each section that has its own students.

    The first keeps the lessons' places.
    """
    school, specs = draft.plan.school, specs_of(course)
    apart = not any(
        school.students.overlap(one.groups, other.groups) for one, other in combinations(specs, 2)
    )
    if len(specs) > 1 and apart and {key for spec in specs for key in spec.groups} == set(course.groups):
        parts = [replace(course, **set_fields([spec])) for spec in specs]
    elif len(course.groups) < 2:
        raise InputError(_("{name} does not join several classes.").format(name=course_name(school, course)))
    else:
        parts = [with_groups(course, [group]) for group in course.groups]
    first, *others = (replace(part, size=None) for part in parts)
    return [draft.put(first), *(duplicate(draft, other) for other in others)]


def set_groups(draft: Draft, course: Course, groups: Sequence[int]) -> None:
    """Give a course other groups. The notes name any section that is left without students, and so ends."""
    changed = draft.put(with_groups(course, groups))
    if len(sections_of(changed)) < len(had := sections_of(course)):
        ending = ending_sections(course, (), set(course.groups).difference(groups))
        for sentence in ended_note(draft.plan.school, [(course, had[at]) for at in ending]):
            draft.note(sentence)


def _with_same_bells(original: int, copy: int, plan: Plan) -> Edited:
    week = plan.school.week
    bells = (
        replace(one, groups=(*one.groups, copy)) if original in one.groups else one for one in week.bells
    )
    return Edited(Plan(replace(plan.school, week=replace(week, bells=tuple(bells))), plan.timetable))


def duplicate(draft: Draft, record: R) -> R:
    """Add a copy. A course's comes with its lessons, in the tray, and a class's with its parts and bells."""
    copy = replace(record, id=draft.new_id())
    if isinstance(copy, Named | Course):
        copy = replace(copy, code="")
    if isinstance(copy, Course):
        copy = replace(copy, whole=None)
    if isinstance(copy, Group):
        copy = replace(copy, teachers=())
    if isinstance(copy, Named):
        copy = replace(copy, name=draft.free_name(type(copy), copy.name), short="")
    draft.put(copy)
    if isinstance(record, Course):
        for lesson in draft.lessons(record.id):
            draft.put(replace(lesson, id=draft.new_id(), course=copy.id))
        for rule in own_rules(draft.plan.school, record.id):
            draft.put(replace(rule, id=draft.new_id(), lessons=Selection(course=copy.id)))
    if isinstance(record, Group) and isinstance(copy, Group):
        if any(record.id in bells.groups for bells in draft.plan.school.week.bells):
            draft.apply(partial(_with_same_bells, record.id, copy.id))
        for part in list(draft.records(Group).values()):
            if record.id in part.parents and part.level is Level.PART:
                name = f"{copy.name} {part_name(record, part)}"
                duplicate(draft, replace(part, name=name, parents=(copy.id,)))
    return copy
