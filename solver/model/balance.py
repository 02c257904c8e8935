"""A teacher's contract set against their courses. All that judges a load by a contract reads it here."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.model.choices import choices_of
from solver.model.records import Course, Lesson, TeacherChoice
from solver.model.school import School, per_school


def average(total: float) -> float:
    """An average a week, rounded so that sums of thirds compare equal. A whole one is an `int`."""
    total = round(total, 9)
    return int(total) if total == int(total) else total


class Balance(NamedTuple):
    """What a teacher is employed for and what they have, in periods a week on average."""

    contract: float | None
    reductions: float
    teaching: float
    """What their courses take of the contract, placed or not. Meetings count, and planning time does not."""
    planning: float

    @property
    def due(self) -> float | None:
        """The periods that the teacher is to teach: the contract less its reductions."""
        return None if self.contract is None else average(max(0, self.contract - self.reductions))

    @property
    def left(self) -> float | None:
        """What is due and not yet given. It is below 0 for a teacher who has too much."""
        return None if (due := self.due) is None else average(due - self.teaching)


def balance_of(school: School, teacher: int) -> Balance:
    return _balances(school)[teacher]


def contract_rate(school: School, course: Course, choice: TeacherChoice | None = None) -> float:
    """How much of a contract each period of a course takes, for a named teacher or for one of its choices."""
    if school.is_planning(course):
        return 0.0
    if choice is None or choice.counts_as is None:
        return 1.0
    return choice.counts_as / (_periods(school, school.whole_courses[school.whole_of(course.id)]) or 1)


def _periods(school: School, lessons: Iterable[Lesson]) -> float:
    return school.periods_a_week(lesson.id for lesson in lessons if lesson.active)


@per_school
def _balances(school: School) -> Mapping[int, Balance]:
    teaching, planning = dict.fromkeys(school.teachers, 0.0), dict.fromkeys(school.teachers, 0.0)
    for course in school.courses.values():
        periods = _periods(school, school.course_lessons[course.id])
        chosen = {one.teacher: one for one in choices_of(course)}
        for key in course.teachers:
            if school.is_planning(course):
                planning[key] += periods
            else:
                teaching[key] += periods * contract_rate(school, course, chosen.get(key))
    return {
        key: Balance(
            one.contract,
            average(sum(reduction.periods for reduction in one.reductions)),
            average(teaching[key]),
            average(planning[key]),
        )
        for key, one in school.teachers.items()
    }
