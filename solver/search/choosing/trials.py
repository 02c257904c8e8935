"""A choice of teachers as a plain school, in which any search can look for times."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.editing.pools import pools
from solver.editing.posts import posts, staffed
from solver.editing.resplitting import shareable_doubles
from solver.editing.undecided import undecided
from solver.model import MUST, Course, Plan, Problem, School, Timetable
from solver.model.choices import choices_of, without_choices
from solver.rules.check import check
from solver.search.choosing.chooser import Choice, Chooser


class Trial(NamedTuple):
    """One choice of teachers, ready to be searched."""

    choice: Choice
    school: School
    plain: School
    """The same without its choices, so that checks and proofs are about these very teachers."""
    faults: tuple[Problem, ...]
    """The musts that the choice breaks with only the pins placed. No times can mend those."""

    def restored(self, searched: School | None) -> School:
        """The school of a search's result, with its choices again."""
        if searched is None:
            return self.school
        return searched.put(course for course in self.school.courses.values() if course.choices)


class Trials:
    """The maker of a plan's trials. Only courses with a lesson in `only` get other teachers."""

    def __init__(self, plan: Plan, only: Collection[int] | None, seed: int, keep: float) -> None:
        self._plan, self._pins = plan, Timetable(plan.pins())
        held = list(_held(plan, only))
        self.is_free = not held and not shareable_doubles(plan)
        """Whether every choice of the school is open to it."""
        shared = any(post.weight < MUST for post in posts(plan.school))
        self.can_prove = self.is_free and not (shared and pools(plan))
        """Whether trying all its choices is a proof. Another split into doubles gives other ways to share."""
        self.chooser = Chooser(Plan(plan.school.put(held), plan.timetable) if held else plan, seed, keep)
        self._known = set(map(_identity, _broken(undecided(Plan(plan.school, self._pins)))))

    def of(self, choice: Choice) -> Trial:
        school = staffed(self._plan.school, self.chooser.seats(choice))
        plain = school.put(without_choices(one) for one in school.courses.values() if one.choices)
        broken = _broken(Plan(plain, self._pins))
        return Trial(choice, school, plain, tuple(one for one in broken if _identity(one) not in self._known))

    def harmless(self, trial: Trial) -> Trial:
        """A trial, or else one that leaves open the choices which break musts, if that breaks fewer."""
        if not trial.faults:
            return trial
        parts = self.chooser.involved(trial.choice, trial.faults)
        other = self.of(self.chooser.without(trial.choice, parts))
        return other if len(other.faults) < len(trial.faults) else trial


def _held(plan: Plan, only: Collection[int] | None) -> Iterator[Course]:
    """The courses whose teachers stay as they are, with their choices pinned."""
    school, excused = plan.school, plan.in_allowed_clashes()
    for course in school.courses.values():
        if not (choices := choices_of(course)):
            continue
        lessons = [lesson.id for lesson in school.whole_courses[school.whole_of(course.id)]]
        clashing = {one.resource for key in lessons if key in excused for one in excused[key].allowed}
        if only is not None and not any(key in only for key in lessons):
            kept = [at for at, one in enumerate(choices) if one.teacher is not None]
            sections = (
                replace(one, posts=tuple(kept.index(at) for at in one.posts if at in kept))
                for one in course.sections
            )
            pins = tuple(replace(choices[at], pinned=True) for at in kept)
            yield replace(course, choices=pins, sections=tuple(sections))
        elif any(one.teacher in clashing for one in choices):
            pinned = (replace(one, pinned=one.pinned or one.teacher in clashing) for one in choices)
            yield replace(course, choices=tuple(pinned))


def _broken(plan: Plan) -> list[Problem]:
    return [problem for problem in check(plan) if problem.severity.breaks_must]


def _identity(problem: Problem) -> object:
    return problem.kind, problem.rule, problem.resources, problem.lessons
