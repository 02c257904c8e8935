"""What is certain about a school's timetables, whichever doubles, teachers and times Fill chooses."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from solver.editing.pools import pools
from solver.editing.posts import has_choices, posts, unstaffed
from solver.editing.resplitting import with_spares
from solver.editing.undecided import is_upper_limit, with_all_candidates
from solver.model import Placement, Plan, School, Timetable, per_school
from solver.rules.check import bindings, minor_bindings
from solver.rules.doubles import OpenLesson, doubles_rules
from solver.rules.musts import Must, musts_by_lesson
from solver.rules.rule import Case, Rule, Scene

Person = int
"""A teacher or a piece of equipment that is not shared, or `~c` for the cohort `c`."""


class Certain:
    """A school without the teachers that Fill chooses, and with the lessons of every allowed split.

    Each timetable of the given school is a timetable of this one, in which some open lessons are left off.
    """

    def __init__(
        self,
        plan: Plan,
        held: Collection[int] = (),
        tray: Collection[int] = (),
        choose_doubles: bool = True,
        choose_teachers: bool = True,
    ) -> None:
        placed = plan.placed()
        self.held = {key: replace(placed[key], pinned=True) for key in held if key in placed} | plan.pins()
        """The lessons that stay where they are."""
        self.restaffed = choose_teachers and has_choices(plan.school)
        school = _opened(plan.school, self.held) if choose_doubles else plan.school
        self.school = unstaffed(school) if self.restaffed else school
        self._fullest = with_all_candidates(school) if self.restaffed else school
        self.open = {
            key: lesson for key, lesson in school.active_lessons.items() if isinstance(lesson, OpenLesson)
        }
        """The lessons that a split may do without."""
        self.unknown = self._in_tray(set(tray))
        """The lessons of which nothing can be said."""
        if self.restaffed and choose_doubles:
            self.unknown |= _regrouped(school) - self.held.keys()
        self._musts: dict[int, list[Must]] = {}
        self._sure: dict[int, bool] = {}
        self._apart: dict[tuple[int, ...], bool] = {}

    def _in_tray(self, tray: set[int]) -> set[int]:
        """An open lesson that is off is not missing, unless its pool then lacks periods."""
        found = tray - self.open.keys()
        for pool in self.pools.values() if tray else ():
            if sum(one.length for one in pool if one.id not in tray) < periods_of(pool):
                found.update(one.id for one in pool)
        return found

    @cached_property
    def pools(self) -> Mapping[tuple[int, int], list[OpenLesson]]:
        """The open lessons of each course in each pool."""
        found = defaultdict(list)
        for lesson in self.open.values():
            found[lesson.course, lesson.pool].append(lesson)
        return found

    def is_free(self, lesson: int) -> bool:
        return lesson not in self.held and lesson not in self.unknown

    def people(self, course: int) -> frozenset[Person]:
        return _people(self.school)[course]

    def is_sure(self, rule: Rule, case: Case) -> bool:
        """Whether a case is missed by at least as much under every choice of teachers."""
        if not self.restaffed:
            return True
        alike = _cases(self._fullest).get((rule.id, type(rule), case._replace(lessons=())), {})
        for other in alike.get(case.lessons[0], ()):
            if other == case:
                return True
            limits = list(rule.primitives(self.school, case))
            if limits and all(map(is_upper_limit, limits)) and set(other.lessons).issuperset(case.lessons):
                # Windows belong to their school, so both cases are stated in one.
                return list(rule.primitives(self.school, other)) == limits
        return False

    def keeps_lessons(self, case: Case) -> bool:
        """Whether the teacher or the students of a case have the same lessons under every choice."""
        return case.resource is None or self._fullest.lessons_of(case.resource) == case.lessons

    def keeps_teachers(self, case: Case) -> bool:
        """Whether the lessons of a case have the same teachers under every choice."""
        return not self.restaffed or all(
            self._fullest.course_of(key).teachers == self.school.course_of(key).teachers
            for key in case.lessons
        )

    def is_exclusive(self, case: Case) -> bool:
        """Whether no two of the meetings that a case sees can share a slot."""
        if case.lessons not in self._apart:
            self._apart[case.lessons] = self._are_apart(case.lessons)
        return self._apart[case.lessons] and not case.folded

    def _are_apart(self, lessons: tuple[int, ...]) -> bool:
        school = self.school
        if len(lessons) == 1:
            return True
        courses = {school.lessons[key].course for key in lessons}
        if not frozenset.intersection(*map(self.people, courses)):
            return False
        if not school.clock.aligned(school.clock.schedule(school.courses[key].groups) for key in courses):
            return False
        if self.held.keys().isdisjoint(lessons):
            return True
        scene = Scene(school, Case(lessons), self.held)
        return sum(map(len, scene.busy.values())) == sum(one.end - one.first for one in scene.held)

    def musts(self, lesson: int) -> list[Must]:
        """Those about a lesson that hold under every choice of teachers."""
        if not self.restaffed:
            return musts_by_lesson(self.school)[lesson]
        if lesson not in self._musts:
            every = musts_by_lesson(self.school)[lesson]
            for must in every:
                if must.binding not in self._sure:
                    self._sure[must.binding] = self.is_sure(must.rule, must.case)
            self._musts[lesson] = [must for must in every if self._sure[must.binding]]
        return self._musts[lesson]

    def finished(self, case: Case, placements: Mapping[int, Placement]) -> Scene | None:
        """A case as it stands, where all of its lessons are placed but the open ones that are off."""
        if not all(key in placements or key in self.open for key in case.lessons):
            return None
        scene = Scene(self.school, case, placements)
        scene.waiting = 0
        return scene


def periods_of(lessons: Iterable[OpenLesson]) -> int:
    """How many periods the open lessons of a course have under every split."""
    return sum(one.length for one in lessons if not one.spare)


@per_school
def _opened_for(school: School) -> dict[frozenset[int], School]:
    """The latest result of `_opened`."""
    return {}


def _opened(school: School, held: Mapping[int, Placement]) -> School:
    if not doubles_rules(school) or any(isinstance(one, OpenLesson) for one in school.lessons.values()):
        return school
    if (key := frozenset(held)) not in (known := _opened_for(school)):
        plan = Plan(school, Timetable(held))
        # Improve keeps a split that the musts forbid, and Fill mends it.
        found = [
            one._replace(least=min(one.least, len(one.doubles)), most=max(one.most, len(one.doubles)))
            for one in pools(plan)
        ]
        known.clear()
        known[key] = with_spares(plan, found)[0].school if found else school
    return known[key]


def _regrouped(school: School) -> set[int]:
    """The lessons of shared courses that may be joined across their shares once the teachers change."""
    courses = {post.course for post in posts(school) if post.course in school.shares}
    return {one.id for key in courses & doubles_rules(school).keys() for one in school.whole_courses[key]}


@per_school
def _people(school: School) -> dict[int, frozenset[Person]]:
    return {
        key: frozenset(one for one in (*course.teachers, *course.equipment) if one not in school.at_once)
        | {~cohort for cohort in school.students.cohorts_of(course.groups)}
        for key, course in school.courses.items()
    }


@per_school
def _cases(school: School) -> Mapping[object, Mapping[int, list[Case]]]:
    """The cases of each rule, by whom they are about and then by each of their lessons."""
    found: defaultdict[object, defaultdict[int, list[Case]]] = defaultdict(lambda: defaultdict(list))
    for rule, case in (*bindings(school), *minor_bindings(school)):
        own = found[rule.id, type(rule), case._replace(lessons=())]
        for lesson in case.lessons:
            own[lesson].append(case)
    return found
