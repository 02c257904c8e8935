"""What an export to Untis cannot hold."""

from collections.abc import Collection, Iterator

from solver.model import ANY_ONE, School
from solver.words import _, listed
from storage.formats.outgoing import (
    bells_left_out,
    beyond_tables,
    contract_details_left_out,
    not_placed,
    overlaps_left_out,
    students_left_out,
)
from storage.formats.untis.fields import Kind
from storage.formats.untis.origin import is_from_untis
from storage.formats.untis.records import Records, has_term_dates, term_dates


def left_out(records: Records, kinds: Collection[Kind]) -> Iterator[str]:
    """What the files of these kinds do not say about the school."""
    plan, school, is_set = records.plan, records.plan.school, len(kinds) > 1
    if not is_set:
        text = _(
            "What the other Untis files hold: only {name} was written. Export into a folder for all six."
        )
        yield text.format(name=next(iter(kinds)).title)
    if Kind.TIMETABLE in kinds and not is_set:
        yield from not_placed(plan)
        yield from _beyond_the_timetable(records)
    if Kind.LESSONS in kinds:
        yield from _beyond_the_lessons(records)
        yield from _weeks_and_terms(records)
    if Kind.TEACHERS in kinds or Kind.LESSONS in kinds:
        yield from contract_details_left_out(school, has_contracts=Kind.TEACHERS in kinds)
    if Kind.TIMETABLE in kinds or Kind.LESSONS in kinds:
        homes = {rule.id for rule in records.homes.values()} if is_set else ()
        doubles = records.doubles.items() if Kind.LESSONS in kinds else ()
        ranges = {rule.id for key, rule in doubles if rule.must and rule.lessons.course == key}
        yield from beyond_tables(
            school, len(homes) + len(ranges), is_set, switched_off_kept=Kind.LESSONS in kinds
        )
        yield from students_left_out(school) if is_set else ()
        yield from bells_left_out(school)
        yield from overlaps_left_out(plan)
        yield _("Clock times, the names of days and periods, and pins.")
        yield from _unknown_to_untis(school)
        yield from _new_numbers(records)


def _beyond_the_timetable(records: Records) -> Iterator[str]:
    school = records.plan.school
    if any(parts[1:] for parts in records.classes.parts.values()):
        yield _("The parts of classes: a part's lessons are written for its class.")
    if len(school.cycle.rotation) > 1:
        yield _("The weeks of the cycle: GPU001 has one week, and the lessons of all are written in it.")
    if len(school.cycle.terms) > 1:
        yield _("The terms: GPU001 has one week, and the lessons of all terms are written in it.")


def _beyond_the_lessons(records: Records) -> Iterator[str]:
    school = records.plan.school
    if not records.classes.is_exact():
        yield _("How some parts of classes overlap: Untis has no parts of parts.")
    if any(len(need) > 1 for course in school.courses.values() for need in course.room_needs):
        yield _("The choices of rooms: a lesson asks for its first choice.")
    if not is_from_untis(school) and any(group.size for group in school.groups.values()):
        yield _("How many students the classes have.")
    if any(group.parents for group in records.classes.classes):
        yield _("The years: their lessons are written for their classes.")


def _weeks_and_terms(records: Records) -> Iterator[str]:
    school = records.plan.school
    cycle, lessons = school.cycle, school.lessons.values()
    if any(len(cycle.rotation) > 1 and lesson.weeks is ANY_ONE for lesson in lessons) or any(
        len(cycle.terms) > 1 and lesson.terms is ANY_ONE for lesson in lessons
    ):
        yield _("That lessons may move to another week or term. Each is written for one.")
    if len(cycle.terms) > 1 and not is_from_untis(school):
        yield _("The names of the terms.")
    if term_dates(school) and not has_term_dates(school):
        text = _("The terms have no dates, so they were given equal parts of the year from {date}.")
        yield text.format(date=term_dates(school)[0][0])
    held = (lesson.terms for one in records.numbers for lesson in one.lessons)
    if any(max(terms) - min(terms) >= len(terms) for terms in held):
        yield _("The terms that a lesson skips: it is written from its first term to its last.")


def _unknown_to_untis(school: School) -> Iterator[str]:
    courses = school.courses.values()
    things = {
        _("buildings"): school.buildings,
        _("equipment"): school.equipment,
        _("tags"): school.tags,
        _("the names of sections"): any(one.name for course in courses for one in course.sections),
        _("notes"): any(record.note for record in (*courses, *school.resources.values())),
        _("the subjects that teachers may teach"): any(one.subjects for one in school.teachers.values()),
    }
    if names := [name for name, there in things.items() if there]:
        yield _("What these files have no place for: {things}.").format(things=listed(names, len(names)))


def _new_numbers(records: Records) -> Iterator[str]:
    own = [one for one in records.numbers if one.course.code and one.number != one.course.code]
    if own and is_from_untis(records.plan.school):
        text = _("These lessons differ from the rest of their number, and have new numbers: {numbers}.")
        changes = (f"{one.course.code} → {one.number}" for one in own)
        yield text.format(numbers=listed(changes, 12))
