"""Posts: the places in courses for which Fill chooses a teacher, with their candidates."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import inf
from typing import NamedTuple

from solver.editing.edited import course_name, some
from solver.editing.hours import course_periods
from solver.editing.shares import likeness, records_of, regrouped
from solver.editing.staff import is_qualified
from solver.model import MUST, Course, Lesson, Plan, School, per_school
from solver.model.balance import balance_of, contract_rate
from solver.model.choices import choices_of, picked, with_choices, without_choices
from solver.model.sections import narrowed, section_of_choice, specs_of
from solver.words import _

Seat = tuple[int, int]
"""A lesson, and a position in its course's choices."""
Chosen = Mapping[Seat, int | None]
"""Who has each seat."""


class Post(NamedTuple):
    """One teacher that Fill is to choose, for the active lessons of a course where that is not pinned."""

    course: int
    """Of a course that teachers share, the first record."""
    position: int
    lessons: tuple[int, ...]
    candidates: tuple[int, ...]
    weight: float
    """As in `TeacherChoice`."""
    rate: float
    """How much of a contract each period takes."""

    @property
    def parts(self) -> list[tuple[int, ...]]:
        """The sets of lessons that must each have one teacher."""
        return [self.lessons] if self.weight >= MUST else [(lesson,) for lesson in self.lessons]


@per_school
def has_choices(school: School) -> bool:
    """Whether any teacher is left to Fill."""
    courses = (course for course in school.courses.values() if course.choices)
    return any(not one.pinned for course in courses for one in choices_of(course))


@per_school
def unstaffed(school: School) -> School:
    """The school with no choices: a pinned teacher stays, and Fill's own are taken out."""
    if not has_choices(school):
        return school
    return school.put(
        without_choices(
            with_choices(course, [one if one.pinned else picked(one, None) for one in choices_of(course)])
        )
        for course in school.courses.values()
        if course.choices
    )


def candidates_of(school: School, course: Course, position: int) -> tuple[int, ...]:
    """Who may be chosen. What Fill has chosen elsewhere qualifies nobody, but being a candidate does."""
    bare, named, own = unstaffed(school), _named_for(school), _taught(course, position)
    return course.choices[position].among or tuple(
        key for key in school.teachers if (own.subject, key) in named or is_qualified(bare, key, own)
    )


def _taught(course: Course, position: int) -> Course:
    """What the teacher of a choice teaches: the course, or one section of a set."""
    return narrowed(course, [section] if (section := section_of_choice(course, position)) else [])


@per_school
def _named_for(school: School) -> set[tuple[int | None, int]]:
    """Each subject with each teacher who lists no subjects, and is a candidate for a course in it."""
    specs = (spec for course in school.courses.values() if course.choices for spec in specs_of(course))
    lists = ((spec.subject, one.among) for spec in specs for one in spec.choices)
    return {(subject, key) for subject, among in lists for key in among if not school.teachers[key].subjects}


@per_school
def posts(school: School) -> tuple[Post, ...]:
    if not has_choices(school):
        return ()
    found: defaultdict[Post, list[int]] = defaultdict(list)
    pinned: dict[tuple[int, int], int | None] = {}
    for course in school.courses.values():
        whole, taken = school.whole_of(course.id), unstaffed(school).courses[course.id].teachers
        for position, one in enumerate(choices_of(course)):
            if one.pinned:
                pinned[whole, position] = one.teacher
                continue
            free = tuple(key for key in candidates_of(school, course, position) if key not in taken)
            post = Post(whole, position, (), free, one.weight, contract_rate(school, course, one))
            found[post] += _active(school.course_lessons[course.id])
    return tuple(
        post._replace(lessons=tuple(sorted(lessons)), candidates=_beside_pin(post, pinned))
        for post, lessons in found.items()
        if lessons
    )


def _beside_pin(post: Post, pinned: Mapping[tuple[int, int], int | None]) -> tuple[int, ...]:
    """Where a course must have one teacher, a pin on one share of it settles the others."""
    teacher = pinned.get((post.course, post.position))
    return post.candidates if teacher is None or post.weight < MUST else (teacher,)


def _active(lessons: Iterable[Lesson]) -> list[int]:
    return [lesson.id for lesson in lessons if lesson.active]


@per_school
def contracts_left(school: School) -> Mapping[int, float]:
    """How many periods a week Fill may give to each teacher. It is infinite without a contract."""
    balances = {key: balance_of(school, key).left for key in school.teachers}
    left = {key: inf if periods is None else periods for key, periods in balances.items()}
    for course in school.courses.values():
        for one in choices_of(course):
            if not one.pinned and one.teacher is not None:
                left[one.teacher] += course_periods(school)[course.id] * contract_rate(school, course, one)
    return {key: max(0.0, round(periods, 8)) for key, periods in left.items()}


def chosen_in(school: School) -> dict[Seat, int | None]:
    """Who has each seat of the `posts` now."""
    return {
        (lesson, post.position): choices_of(school.course_of(lesson))[post.position].teacher
        for post in posts(school)
        for lesson in post.lessons
    }


def new_teachers(before: Plan, after: Plan) -> list[str]:
    """A sentence on the teachers whom a search has chosen, if any differ."""
    old, school = chosen_in(before.school), after.school
    new = {
        (school.whole_of(school.lessons[seat[0]].course), teacher): seat
        for seat, teacher in chosen_in(school).items()
        if teacher is not None and old.get(seat, teacher) != teacher
    }
    text = _("{teacher} for {course}")
    names = (
        text.format(
            teacher=school.teachers[teacher].name,
            course=course_name(school, _taught(school.course_of(lesson), position)),
        )
        for (_whole, teacher), (lesson, position) in new.items()
    )
    return [_("Chose {choices}.").format(choices=some(names, len(new)))] if new else []


def staffed(school: School, chosen: Chosen) -> School:
    """The school with these teachers in these seats. Lessons keep their ids.

    A course whose lessons get different teachers becomes a record for each. Those that agree become one.
    """
    wholes = sorted({school.whole_of(school.lessons[lesson].course) for lesson, _position in chosen})
    return regrouped(school, {whole: _dealt(school, records_of(school, whole), chosen) for whole in wholes})


def _dealt(school: School, courses: Iterable[int], chosen: Chosen) -> dict[Course, list[Lesson]]:
    """The lessons of these courses, by the course that each now needs. One that is off follows the first."""
    found: dict[Course, list[Lesson]] = {}
    for course in map(school.courses.__getitem__, courses):
        lessons, choices = school.course_lessons[course.id], choices_of(course)
        likes: dict[tuple[int | None, ...], Course] = {}
        for lesson in lessons:
            key = lesson.id if lesson.active else next(iter(_active(lessons)), lesson.id)
            team = tuple(chosen.get((key, at), one.teacher) for at, one in enumerate(choices))
            if team not in likes:
                new = [replace(one, teacher=teacher) for one, teacher in zip(choices, team, strict=True)]
                likes[team] = likeness(with_choices(course, new))
            found.setdefault(likes[team], []).append(lesson)
    return found
