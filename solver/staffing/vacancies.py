"""Courses that need a teacher, who could take each, and what that is reckoned to cost."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from solver.editing.edited import course_name
from solver.editing.hours import periods_a_week
from solver.editing.posts import posts
from solver.editing.sections import open_sections, share_of
from solver.editing.shares import records_of
from solver.editing.staff import courses_of, is_qualified, load_of, without_teacher
from solver.model import Course, Plan, School, per_school
from solver.model.choices import choices_of
from solver.rules.musts import components, ties
from solver.rules.primitives import Adjacent
from solver.words import _, amount, periods

UNSTAFFED = 10_000.0
"""The cost of each period that nobody takes."""
CLASH = 10.0
"""Of each lesson that would clash."""
HANDOVER = 15.0
"""Of a course that a teacher with too many hours gives up."""
SHARED = 30.0
"""Of each further teacher that a course gets."""
PASSED_ON = 35.0
"""Of a course that a colleague gives up to make room for another."""
NEW_CLASS = 2.0
"""Of a course for students whom the teacher does not teach yet."""
FULL_LOAD = 20.0
"""Of a load that fills the contract. It grows with the square of the load, so that work is shared out."""
ROUNDING = 1e-6
"""Sums of averages, such as thirds of a period, count as equal if they differ by less."""


class Vacancy(NamedTuple):
    """A course that needs a teacher, or some of its lessons."""

    course: int
    instead_of: int | None = None
    """The teacher who gives it up, if it has one."""
    section: int | None = None
    """For a set with nobody to give it up, the position of the open section."""
    only: tuple[int, ...] | None = None
    """Its lessons, where it is not the whole course."""

    def share(self, school: School) -> Course:
        """The course, or of a set the part that is vacant."""
        return share_of(school.courses[self.course], self.instead_of, self.section)

    def identity(self, school: School) -> Hashable:
        """What makes it one course for its students. Imports often have several records for that."""
        share = self.share(school)
        known = share.subject is not None and share.groups and not share.sections
        return (share.subject, share.groups, self.instead_of) if known else self._replace(only=None)

    def lessons(self, school: School) -> tuple[int, ...]:
        """The active ones."""
        return self.only or tuple(one.id for one in school.course_lessons[self.course] if one.active)

    def periods(self, school: School) -> float:
        return periods_a_week(school, self.lessons(school))

    def pieces(self, school: School) -> list[tuple[int, ...]]:
        """The sets of lessons that are never shared: each block, or those that a must holds back to back."""
        lessons = self.lessons(school)
        doubles = (must.case.lessons for must in ties(school) if isinstance(must.primitive, Adjacent))
        links = [[key] for key in lessons] + [[key for key in one if key in lessons] for one in doubles]
        return sorted(tuple(sorted(piece)) for piece in components(links))

    def name(self, school: School) -> str:
        """`Maths (7A)`, or `2 of the 5 periods of Maths (7A)`."""
        name = course_name(school, self.share(school))
        if self.only is None:
            return name
        return _("{some} of the {periods} of {course}").format(
            some=amount(self.periods(school)),
            periods=periods(Vacancy(self.course).periods(school)),
            course=name,
        )


Assignments = tuple[tuple[Vacancy, int | None], ...]
"""Vacancies, each with its new teacher or with `None` where someone must be hired."""


def vacancies_of(plan: Plan, teacher: int) -> list[Vacancy]:
    """What a leaver would leave open. A meeting that others attend goes on, and their planning time ends.

    Where they are Fill's choice and there are other candidates, the repair chooses again.
    """
    school = plan.school
    again = {
        school.lessons[lesson].course
        for post in posts(school)
        for lesson in post.lessons
        if len(post.candidates) > 1 and choices_of(school.course_of(lesson))[post.position].teacher == teacher
    }
    return [
        Vacancy(course.id, teacher)
        for course in courses_of(school, teacher)
        if course.id not in again and not school.is_planning(course)
        if course.groups or len(share_of(course, teacher).teachers) == 1
    ]


def unstaffed(plan: Plan) -> list[Vacancy]:
    """A vacancy for each course and each section that has no teacher."""
    return [
        Vacancy(course.id, None, at if course.sections else None)
        for course in without_teacher(plan.school)
        for at in open_sections(course)
    ]


def takers(school: School, vacancy: Vacancy) -> dict[int, float]:
    """The qualified teachers who are not in the course, each with a cost that leaves hours and clashes aside.

    One who has another share of the course already saves it a teacher.
    """
    course, share, known = school.courses[vacancy.course], vacancy.share(school), _known_groups(school)
    sharers = {key for other in records_of(school, course.id) for key in school.courses[other].teachers}
    return {
        key: -SHARED if key in sharers else 0.0 if known[key].issuperset(share.groups) else NEW_CLASS
        for key in school.teachers
        if key not in course.teachers and is_qualified(school, key, share)
    }


def load_cost(school: School, teacher: int, load: float) -> float:
    """The cost of so many periods, by their share of the contract or else of the school's heaviest load."""
    return FULL_LOAD * (load / max(1, load_of(school, teacher).contract or _heaviest(school))) ** 2


@per_school
def _heaviest(school: School) -> float:
    return max((load_of(school, key).periods for key in school.teachers), default=0)


@per_school
def _known_groups(school: School) -> Mapping[int, set[int]]:
    found: defaultdict[int, set[int]] = defaultdict(set)
    for course in school.courses.values():
        for teacher in course.teachers:
            found[teacher].update(share_of(course, teacher).groups)
    return found
