"""What each teacher teaches, may teach and has time for."""

from collections import Counter
from collections.abc import Mapping
from heapq import nlargest
from typing import NamedTuple

from solver.editing.hours import average, course_periods, load
from solver.model import Course, School, Teacher, per_school
from solver.model.balance import balance_of
from solver.model.sections import sections_of, subjects_of
from solver.rules.load import MostDays, MostPeriodsADay
from solver.rules.rule import rules_of
from solver.rules.scope import People
from solver.rules.stretches import Per


class Load(NamedTuple):
    """What a teacher has and could have, in periods a week on average over the weeks and terms."""

    periods: float
    """Planning time is not among them."""
    contract: float | None
    """What is due: the contract less its reductions."""
    ceiling: float
    """The most that the teacher can be given, by the contract, availability, planning time and musts."""

    @property
    def spare(self) -> float:
        """Below 0 for a teacher who has too much."""
        return average(self.ceiling - self.periods)


def periods_of(school: School, course: int) -> float:
    """A course's periods a week, on average."""
    return course_periods(school)[course]


def courses_of(school: School, teacher: int) -> list[Course]:
    return [course for course in school.courses.values() if teacher in course.teachers]


@per_school
def without_teacher(school: School) -> list[Course]:
    """The courses that have students and lessons but no teacher, for all of them or for a section.

    Those that are left to Fill are not among them.
    """
    courses = (one for one in school.courses.values() if one.groups and periods_of(school, one.id))
    return [one for one in courses if not all(own.teachers or own.posts for own in sections_of(one))]


def load_of(school: School, teacher: int) -> Load:
    return _loads(school)[teacher]


def time_left(school: School, teacher: int) -> float:
    """The periods a week that a teacher's availability and musts leave free, whatever the contract."""
    return average(_time_of(school, school.teachers[teacher]) - load(school, teacher))


def is_qualified(school: School, teacher: int, course: Course) -> bool:
    """Anyone may teach a course that has no subject, or one that evidently needs no qualification.

    For a set, one of its subjects is enough: pass the `share_of` it that is meant.
    """
    subjects, own = subjects_of(course), qualifications(school)[teacher]
    return not subjects or any(key in own or key in _open_subjects(school) for key in subjects)


@per_school
def _taught(school: School) -> set[tuple[int, int]]:
    """Each subject with each teacher who has a course or a section in it."""
    taught = (course for course in school.courses.values() if not school.is_planning(course))
    sections = (one for course in taught for one in sections_of(course))
    return {(one.subject, key) for one in sections if one.subject is not None for key in one.teachers}


@per_school
def _open_subjects(school: School) -> frozenset[int]:
    """The subjects that need no qualification, such as form time.

    No teacher lists them, yet they are taught by several teachers who do list other subjects.
    """
    listed = {subject for teacher in school.teachers.values() for subject in teacher.subjects}
    counts = Counter(subject for subject, key in _taught(school) if school.teachers[key].subjects)
    return frozenset(subject for subject, count in counts.items() if count > 1 and subject not in listed)


@per_school
def qualifications(school: School) -> Mapping[int, frozenset[int]]:
    """Each teacher's subjects: those listed or, where none are, those that they teach already."""
    taught: dict[int, set[int]] = {key: set() for key in school.teachers}
    for subject, teacher in _taught(school):
        taught[teacher].add(subject)
    return {key: frozenset(teacher.subjects or taught[key]) for key, teacher in school.teachers.items()}


@per_school
def _loads(school: School) -> Mapping[int, Load]:
    found = {}
    for key in school.teachers:
        balance = balance_of(school, key)
        time = average(balance.teaching + time_left(school, key))
        found[key] = Load(
            balance.teaching, balance.due, time if balance.due is None else min(balance.due, time)
        )
    return found


def _time_of(school: School, teacher: Teacher) -> float:
    """The periods a week that a teacher's availability and the musts on days and daily load leave."""
    week, most_periods = school.week, len(school.week.periods)
    days_a_week = days_in_all = len(week.days)
    for rule in _limits(school):
        if rule.who.ids is None or teacher.id in rule.who.ids:
            if not isinstance(rule, MostDays):
                most_periods = min(most_periods, rule.most)
            elif rule.counts_whole_cycle(school):
                days_in_all = min(days_in_all, rule.most)
            else:
                days_a_week = min(days_a_week, rule.most)
    free = [len(week.periods)] * len(week.days)
    for slot in week.breaks | teacher.unavailable:
        free[slot.day] -= 1
    best_days = [
        periods
        for one in school.cycle.weeks
        for periods in nlargest(days_a_week, (min(free[day], most_periods) for day in one.days))
    ]
    return average(sum(nlargest(days_in_all, best_days)) / len(school.cycle.weeks))


@per_school
def _limits(school: School) -> list[MostDays | MostPeriodsADay]:
    return [
        rule
        for rule in rules_of(school).values()
        if type(rule) is MostDays or (isinstance(rule, MostPeriodsADay) and rule.tag is None)
        if rule.active and rule.must and rule.who.people is People.TEACHERS and rule.per is Per.DAY
    ]
