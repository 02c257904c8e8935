"""What it would mean for each teacher to take a course, quickly enough to show during a drag."""

from dataclasses import dataclass

from solver.editing.hours import average
from solver.editing.staff import is_qualified, load_of
from solver.model import Plan, School
from solver.model.busy_slots import BusySlots
from solver.staffing.vacancies import Vacancy
from solver.words import _, ngettext, periods


@dataclass(frozen=True, slots=True)
class TakeoverEffect:
    """The effect on one teacher of taking over a course."""

    teacher: int
    qualified: bool
    spare: float
    """The periods that the teacher would have left, up to their ceiling. Below 0 it is too much."""
    clashing: tuple[int, ...]
    """The course's lessons that lie where the teacher is busy or unavailable."""

    @property
    def suits(self) -> bool:
        """Whether the teacher is qualified and has the hours. Clashes can be repaired."""
        return self.qualified and self.spare >= 0

    def sentence(self, school: School) -> str:
        """`Ada Byron: qualified, 2 periods to spare, 1 lesson would clash.`"""
        hours = _("{periods} to spare") if self.spare >= 0 else _("{periods} too many")
        if load_of(school, self.teacher).contract is None and self.spare >= 0:
            hours = _("{periods} still free")
        count = len(self.clashing)
        clashes = ngettext("{count} lesson would clash", "{count} lessons would clash", count)
        return _("{name}: {qualified}, {hours}, {clashes}.").format(
            name=school.teachers[self.teacher].name,
            qualified=_("qualified") if self.qualified else _("not qualified"),
            hours=hours.format(periods=periods(abs(self.spare))),
            clashes=clashes.format(count=count) if count else _("no clash"),
        )


def offers(
    plan: Plan,
    course: int,
    instead_of: int | None = None,
    section: int | None = None,
    only: tuple[int, ...] | None = None,
) -> list[TakeoverEffect]:
    """One for each teacher who is not in the course yet: those who suit first, then by fewest clashes.

    The arguments are the fields of a `Vacancy`.
    """
    school, busy = plan.school, BusySlots(plan)
    record, vacancy = school.courses[course], Vacancy(course, instead_of, section, only)
    lessons, needed = {key: busy.of_lesson(key) for key in vacancy.lessons(school)}, vacancy.periods(school)
    found, share = [], vacancy.share(school)
    for teacher in school.teachers:
        if teacher not in record.teachers:
            taken = busy.taken(teacher)
            clashing = tuple(lesson for lesson, slots in lessons.items() if slots.takes & taken)
            spare = average(load_of(school, teacher).spare - needed)
            found.append(TakeoverEffect(teacher, is_qualified(school, teacher, share), spare, clashing))
    return sorted(found, key=lambda one: (not one.qualified, one.spare < 0, len(one.clashing), -one.spare))
