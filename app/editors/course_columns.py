"""The columns of the Courses table in which typing must keep a set's sections right."""

from dataclasses import replace

from app.editors.cells import Style, parse_tick, tick_text
from app.editors.columns import Column, many_column, one_column, room_lists_column
from solver.editing.courses import set_groups
from solver.editing.doubles import doubles_alarm, doubles_text, own_rules, parse_doubles, set_doubles
from solver.editing.names import AND, obtain_all, obtain_room_lists, room_lists_text
from solver.editing.posts import candidates_of
from solver.editing.sections import with_room_needs
from solver.editing.sets import set_subject, subject_text
from solver.editing.staff import is_qualified
from solver.editing.teacher_choices import (
    allow_sharing,
    chosen_text,
    pin_teachers,
    set_chosen,
    set_teachers,
    teachers_text,
)
from solver.model import MUST, Course, Group, School, Subject, Teacher
from solver.model.choices import choices_of
from solver.model.sections import narrowed, section_title, sections_of, specs_of
from solver.rules.doubles import doubles_rules
from solver.words import N_, _


def _staff_alarm(school: School, course: Course) -> str:
    for section in sections_of(course):
        own = narrowed(course, [section])
        if not all(candidates_of(school, course, at) for at in section.posts):
            return _("No teacher has {subject} among their subjects.").format(subject=school.title(own))
        if not course.groups:
            continue
        if course.sections and not (section.teachers or section.posts):
            return _("{section} has no teacher yet.").format(
                section=section_title(school, section) or _("A section")
            )
        for teacher in map(school.teachers.__getitem__, section.teachers):
            if not is_qualified(school, teacher.id, own):
                text = _("{subject} is not among the subjects of {teacher}.")
                return text.format(subject=school.title(own), teacher=teacher.name)
    return ""


def _leaves_choices(school: School) -> bool:
    return any(course.choices for course in school.courses.values())


def _sections_text(school: School, course: Course) -> str:
    """`French: Ada Byron, R12; Latin: no teacher, R14`."""
    lines = []
    for section, spec in zip(sections_of(course), specs_of(course), strict=True) if course.sections else ():
        title = section_title(
            school, replace(section, subject=None) if section.subject == course.subject else section
        )
        details = (
            teachers_text(school, spec.as_course()) or _("no teacher"),
            room_lists_text(school, spec.room_needs),
        )
        lines.append(": ".join(filter(None, (title, ", ".join(filter(None, details))))))
    return "; ".join(lines)


COURSE_GROUPS = replace(
    many_column(
        N_("Classes"), "groups", Group, AND, N_("7A, or 7A + 7B for joined classes. A meeting has none.")
    ),
    write=lambda draft, course, text: set_groups(draft, course, obtain_all(draft, Group, text)),
)
COURSE_SUBJECT = replace(
    one_column(N_("Subject"), "subject", Subject, N_("A name that is new adds the subject.")),
    read=subject_text,
    write=set_subject,
)
COURSE_TEACHERS = replace(
    many_column(
        N_("Teachers"),
        "teachers",
        Teacher,
        AND,
        N_(
            "Ash + Birch is both. Ash / Birch is one of them, and any is any qualified teacher: Fill chooses."
        ),
        180,
    ),
    read=teachers_text,
    write=set_teachers,
    alarm=_staff_alarm,
)
CHOICE_COLUMNS = (
    Column(
        N_("Chosen"),
        chosen_text,
        set_chosen,
        N_("Whom Fill has chosen. Type a name to choose and pin them yourself."),
        130,
        offer=COURSE_TEACHERS.offer,
        needed=_leaves_choices,
    ),
    Column(
        N_("Pinned"),
        lambda school, course: tick_text(any(one.pinned for one in choices_of(course))),
        lambda draft, course, text: pin_teachers(draft, course, parse_tick(text)),
        N_("Fill keeps a pinned teacher. Otherwise the next Fill chooses afresh."),
        64,
        Style.TICK,
        needed=_leaves_choices,
    ),
    Column(
        N_("May share"),
        lambda school, course: tick_text(any(one.weight < MUST for one in choices_of(course))),
        lambda draft, course, text: allow_sharing(draft, course, parse_tick(text)),
        N_("Fill may give the lessons to different candidates, where one teacher for all is not possible."),
        84,
        Style.TICK,
        needed=_leaves_choices,
    ),
)
COURSE_ROOMS = replace(
    room_lists_column(
        N_("Rooms"), "room_needs", N_("Lab 1 / Lab 2 is either, the best first. Gym + Field is both.")
    ),
    write=lambda draft, course, text: draft.put(with_room_needs(course, obtain_room_lists(draft, text))),
)
SECTIONS = Column(
    N_("Sections"),
    _sections_text,
    hint=N_("Who teaches what where in a set. Double-click, or press Sections, to change it."),
    width=240,
    needed=lambda school: any(course.sections for course in school.courses.values()),
)
DOUBLES = Column(
    N_("Doubles"),
    lambda school, course: doubles_text(own_rules(school, course.id)),
    lambda draft, course, text: set_doubles(draft, course.id, parse_doubles(text)),
    N_("Lets Fill join and split the lessons: 1-2 is one or two doubles, and 1-2 (wish) is no must."),
    84,
    Style.NUMBER,
    alarm=lambda school, course: doubles_alarm(school, course.id),
    needed=lambda school: (
        bool(doubles_rules(school)) or any(one.length == 2 for one in school.lessons.values())
    ),
)
