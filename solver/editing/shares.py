"""Shares: a course whose lessons have different teachers is a record for each, and one course for rules."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from solver.model import Course, Lesson, Record, School, Table
from solver.rules.parameters import Lessons
from solver.rules.rule import parameters, rules_of

Dealt = Mapping[Course, Sequence[Lesson]]
"""All lessons of one course, by the `likeness` of the record that each is to have."""


def records_of(school: School, course: int) -> list[int]:
    """A course's own record and those of its other shares, in order."""
    whole = school.whole_of(course)
    return sorted({whole, *(lesson.course for lesson in school.whole_courses[whole])})


def likeness(course: Course) -> Course:
    """A record without what tells it from an equal share."""
    return replace(course, id=0, whole=None, code="")


def regrouped(school: School, courses: Mapping[int, Dealt]) -> School:
    """The school with a record for each share of these courses, which are keys of `School.whole_courses`.

    Lessons keep their ids. Records are used again in order, and those that are left over end.
    """
    changed: list[Record] = []
    heirs: dict[int, int] = {}
    fresh = count(school.next_id)
    for whole, dealt in courses.items():
        own, label = records_of(school, whole), None if len(dealt) < 2 else whole
        for number, (like, lessons) in enumerate(dealt.items()):
            key = own[number] if number < len(own) else next(fresh)
            code = school.courses[key].code if key in school.courses else ""
            changed.append(replace(like, id=key, whole=label, code=code))
            changed += [replace(lesson, course=key) for lesson in lessons if lesson.course != key]
        heirs |= dict.fromkeys(own[len(dealt) :], whole)
    changed = [one for one in changed if school.records(one.table).get(one.id) != one]
    if not changed and not heirs:
        return school
    return school.without(school.courses[key] for key in heirs).put([*changed, *_redirected(school, heirs)])


def with_records(school: School, records: Mapping[int, Course]) -> School:
    """The school in which some lessons have these records. Shares that then agree become one."""
    courses: dict[int, dict[Course, list[Lesson]]] = {}
    for whole in sorted({school.whole_of(school.lessons[key].course) for key in records}):
        dealt = courses[whole] = {}
        new = {one: records.get(one.id, school.courses[one.course]) for one in school.whole_courses[whole]}
        changing = {one for one in new if new[one].teachers != school.courses[one.course].teachers}
        # The lessons that keep their teachers come first, so that they keep their record.
        for lesson in sorted(new, key=lambda one: (one in changing, one.course)):
            dealt.setdefault(likeness(new[lesson]), []).append(lesson)
    return regrouped(school, courses)


def _redirected(school: School, heirs: Mapping[int, int]) -> Iterable[Record]:
    """The rules that name a share which ends, with the course's first record in its place."""
    for rule in rules_of(school).values() if heirs else ():
        if any(table is Table.COURSES and key in heirs for table, key in rule.references()):
            lists = (name for name, kind in parameters(type(rule)).items() if isinstance(kind, Lessons))
            old = {name: getattr(rule, name) for name in lists}
            new = {name: replace(one, course=heirs.get(one.course, one.course)) for name, one in old.items()}
            yield replace(rule, **new)
