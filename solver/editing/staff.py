"""What each teacher teaches, may teach and has time for."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from solver.editing.hours import contract
from solver.model import Course, School, Teacher, per_school
from solver.rules.load import MostDays, MostPeriodsADay
from solver.rules.rule import rules_of
from solver.rules.scope import People


class Load(NamedTuple):
    """In periods, over the whole cycle of weeks."""

    periods: int
    contract: int | None
    ceiling: int
    """The most that the teacher can be given, by the contract, availability and musts."""

    @property
    def spare(self) -> int:
        """Below 0 for a teacher who has too much."""
        return self.ceiling - self.periods


def periods_of(school: School, course: int) -> int:
    return sum(lesson.length for lesson in school.course_lessons[course] if lesson.active)


def courses_of(school: School, teacher: int) -> list[Course]:
    return [course for course in school.courses.values() if teacher in course.teachers]


@per_school
def without_teacher(school: School) -> list[Course]:
    """The courses that have students and lessons but no teacher."""
    courses = school.courses.values()
    return [one for one in courses if one.groups and not one.teachers and periods_of(school, one.id)]


def load_of(school: School, teacher: int) -> Load:
    return _loads(school)[teacher]


def is_qualified(school: School, teacher: int, course: Course) -> bool:
    """Anyone may teach a course that has no subject, or one that evidently needs no qualification."""
    subject = course.subject
    return subject is None or subject in qualifications(school)[teacher] or subject in _open_subjects(school)


@per_school
def _open_subjects(school: School) -> frozenset[int | None]:
    """Those, such as form time, that nobody lists and that several teachers who list others teach."""
    listed = {subject for teacher in school.teachers.values() for subject in teacher.subjects}
    taught = {(course.subject, key) for course in school.courses.values() for key in course.teachers}
    counts = Counter(subject for subject, key in taught if school.teachers[key].subjects)
    return frozenset(subject for subject, count in counts.items() if count > 1 and subject not in listed)


@per_school
def qualifications(school: School) -> Mapping[int, frozenset[int]]:
    """Each teacher's subjects: those listed or, where none are, those that they teach already."""
    taught: dict[int, set[int]] = {key: set() for key in school.teachers}
    for course in school.courses.values():
        if course.subject is not None:
            for teacher in course.teachers:
                taught[teacher].add(course.subject)
    return {key: frozenset(teacher.subjects or taught[key]) for key, teacher in school.teachers.items()}


@per_school
def _loads(school: School) -> Mapping[int, Load]:
    found = {}
    for key, teacher in school.teachers.items():
        taught = sum(school.lessons[lesson].length for lesson in school.lessons_of(key))
        hours, time = contract(school, teacher), _time_of(school, teacher)
        found[key] = Load(taught, hours, time if hours is None else min(hours, time))
    return found


def _time_of(school: School, teacher: Teacher) -> int:
    """The periods that a teacher's availability and the musts on days and daily load leave."""
    week, most_days, most_periods = school.week, len(school.week.days), len(school.week.periods)
    for rule in _limits(school):
        if rule.who.ids is None or teacher.id in rule.who.ids:
            if isinstance(rule, MostDays):
                most_days = min(most_days, rule.most)
            else:
                most_periods = min(most_periods, rule.most)
    by_day = [len(week.periods)] * len(week.days)
    for slot in week.breaks | teacher.unavailable:
        by_day[slot.day] -= 1
    return sum(sorted((min(free, most_periods) for free in by_day), reverse=True)[:most_days])


@per_school
def _limits(school: School) -> list[MostDays | MostPeriodsADay]:
    return [
        rule
        for rule in rules_of(school).values()
        if type(rule) is MostDays or (isinstance(rule, MostPeriodsADay) and rule.tag is None)
        if rule.active and rule.must and rule.who.people is People.TEACHERS
    ]
