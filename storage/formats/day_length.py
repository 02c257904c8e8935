"""How many periods a day gets where a file does not say."""

from collections import Counter
from dataclasses import replace
from math import ceil

from solver.model import Period, Plan, Week
from solver.model.validation import MOST_PERIODS, check_group_tree
from storage.formats.builder import unused

_USUAL_DAY = 6


def lengthened(week: Week, periods: int) -> Week:
    """The week with at least this many periods a day."""
    found = list(week.periods)
    while len(found) < min(periods, MOST_PERIODS):
        last = found[-1].name
        name = str(int(last) + 1 if last.isdecimal() and len(last) < 9 else len(found) + 1)
        found.append(Period(unused(name, {period.name for period in found}.__contains__)))
    return replace(week, periods=tuple(found))


def fitted(plan: Plan, week: Week, exact: bool = False) -> Week:
    """The week with periods enough for every lesson, and one to spare while any is still to be placed."""
    school, placed = plan.school, plan.placed()
    least = max(
        (
            lesson.length + (placed[key].start.period if key in placed else 0)
            for key, lesson in school.lessons.items()
        ),
        default=_USUAL_DAY,
    )
    if exact or not plan.unplaced():
        return lengthened(week, least)
    check_group_tree(school)  # Cohorts come next, and the school has not been validated yet.
    loads = Counter[int]()
    for lesson in school.lessons.values():
        course = school.courses[lesson.course]
        rooms = [need[0] for need in course.room_needs if len(need) == 1]
        cohorts = [~cohort for cohort in school.students.cohorts_of(course.groups)]
        loads.update(dict.fromkeys((*course.teachers, *course.equipment, *rooms, *cohorts), lesson.length))
    return lengthened(week, max(least, _USUAL_DAY, ceil(max(loads.values(), default=0) / len(week.days)) + 1))
