"""Who could take a leaver's or an unstaffed course, in ranked alternatives, and what must be hired."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import islice
from math import inf
from typing import NamedTuple

from solver.budget import Budget
from solver.editing import Edited
from solver.editing.edited import course_name
from solver.editing.hours import average
from solver.editing.staff import load_of
from solver.editing.staff_changes import give, give_lessons
from solver.model import Course, Plan, School
from solver.model.sections import narrowed, sections_of
from solver.staffing.assignment import Choice, CourseAssignment, Pair, shares
from solver.staffing.reshuffling import Movable, Refusal, Reshuffle, chain_links, least_hired, open_courses
from solver.staffing.vacancies import (
    HANDOVER,
    PASSED_ON,
    SHARED,
    Assignments,
    Vacancy,
    unstaffed,
    vacancies_of,
)
from solver.words import N_, _, amount, listed, ngettext, periods

__all__ = [
    "Hire",
    "Need",
    "Obstacle",
    "Suggestion",
    "Vacancy",
    "suggest",
    "suggest_relief",
    "unstaffed",
    "vacancies_of",
]

EFFORT = 3000
"""Alternatives are tried until the pairs of course and teacher in all of them come to this many."""
CHAIN_DEPTHS = (0, 1, 3)
"""How many hand-overs a chain may have. A longer one is tried only while hours must still be hired."""
FEW_PAIRS = 150
"""Of a course and a teacher to take it. A model with no more is solved at once."""


class Obstacle(Enum):
    """Why someone must be hired."""

    HOURS = N_("no qualified colleague has the hours for {courses}")
    TIMETABLE = N_("no timetable was found in which a colleague takes {courses}")
    PINS = N_("no timetable was found in which a colleague takes {courses} and the pinned lessons stay")


class Hire(NamedTuple):
    """Teaching for which no colleague was found."""

    subject: int | None
    periods: float
    courses: tuple[int, ...]
    """As they were before the change."""
    lessons: tuple[int, ...]
    obstacle: Obstacle = Obstacle.HOURS

    def sentence(self, school: School) -> str:
        text = (
            _("Hire {periods}: {reason}.")
            if self.subject is None
            else _("Hire {periods} of {subject}: {reason}.")
        )
        names = dict.fromkeys(self._name(school, school.course_of(key)) for key in self.lessons)
        return text.format(
            periods=periods(self.periods),
            subject="" if self.subject is None else school.subjects[self.subject].name,
            reason=_(self.obstacle.value).format(courses=listed(names, 6)),
        )

    def _name(self, school: School, course: Course) -> str:
        share = narrowed(course, [one for one in sections_of(course) if one.subject == self.subject])
        whole = school.whole_courses[school.whole_of(course.id)]
        is_all = all(one.id in self.lessons or not one.active for one in whole)
        return ("{course}" if is_all else _("part of {course}")).format(course=course_name(school, share))


@dataclass(frozen=True, slots=True)
class Suggestion:
    """One way to fill the vacancies."""

    assignments: Assignments
    """A course that is shared comes once for each teacher. Those that colleagues pass on come last."""
    hires: tuple[Hire, ...]
    clashes: int
    """How many lessons would lie where their new teacher is busy or unavailable, and need repair."""
    cost: float
    """For ranking only."""
    shared: int = 0
    """How many courses had one teacher, and now get several."""

    @property
    def hired(self) -> float:
        """Periods a week."""
        return average(sum(hire.periods for hire in self.hires))

    @property
    def takers(self) -> set[int]:
        return {teacher for _vacancy, teacher in self.assignments if teacher is not None}

    @property
    def passed_on(self) -> list[Vacancy]:
        """What colleagues give up to make room."""
        return [vacancy for vacancy, _teacher in self.assignments if vacancy.instead_of in self.takers]

    @property
    def upheaval(self) -> int:
        return self.shared + len(self.passed_on)

    def given(self, school: School) -> frozenset[tuple[int, int]]:
        """Each lesson that gets a new teacher, with that teacher. `school` is the one before the change."""
        return _given(school, self.assignments)

    def applied(self, plan: Plan) -> Edited:
        """The courses change hands. One that nobody takes is left without that teacher."""
        school = plan.school
        for vacancy, teacher in self.assignments:
            course, instead_of, section, _only = vacancy
            if lessons := vacancy.lessons(school):
                plan = give_lessons(plan, lessons, teacher, instead_of, section).plan
            elif course in plan.school.courses and not Vacancy(course).lessons(plan.school):
                plan = give(plan, course, teacher, instead_of, section).plan
        return Edited(plan, tuple(hire.sentence(plan.school) for hire in self.hires))

    def handovers(self, school: School) -> Iterator[str]:
        """A sentence for each teacher who takes something. `school` is the one before the change."""
        taken, more, passed_on = defaultdict(list), defaultdict[int | None, float](float), self.passed_on
        for vacancy, teacher in self.assignments:
            more[teacher] += vacancy.periods(school)
            more[giver := vacancy.instead_of] -= vacancy.periods(school)
            name = vacancy.name(school)
            if giver is not None and vacancy in passed_on:
                name = _("{course} from {name}").format(course=name, name=school.teachers[giver].name)
            if teacher is not None:
                taken[teacher].append(name)
        for teacher, names in taken.items():
            load = load_of(school, teacher)
            text = _("{name} takes {courses}, and then has {load}.")
            if load.contract is not None:
                text = _("{name} takes {courses}, and then has {load} of {contract}.")
            yield text.format(
                name=school.teachers[teacher].name,
                courses=listed(dict.fromkeys(names), 6),
                load=periods(average(load.periods + more[teacher])),
                contract=amount(load.contract or 0),
            )

    def sentences(self, school: School) -> list[str]:
        """The handovers, what must be hired, and the clashes."""
        found = [*self.handovers(school), *(hire.sentence(school) for hire in self.hires)]
        if self.clashes:
            text = ngettext("{count} lesson would clash.", "{count} lessons would clash.", self.clashes)
            found.append(text.format(count=self.clashes))
        return found


@dataclass(frozen=True)
class Need:
    """The vacancies that are to be filled, and how they may be."""

    plan: Plan
    vacancies: Sequence[Vacancy]
    barred: Collection[int] = ()
    """Who takes nothing, beside those who give up a course."""
    may_stay: bool = False
    """Whether a course may stay with its teacher, as far as their hours go."""
    split: bool = False
    """Whether a course may be shared."""

    @staticmethod
    def of_leavers(plan: Plan, leavers: Collection[int], split: bool = False) -> "Need":
        return Need(plan, [one for key in leavers for one in vacancies_of(plan, key)], leavers, split=split)

    @staticmethod
    def of_relief(plan: Plan, teacher: int, split: bool = False) -> "Need":
        """A teacher is to hand over few courses and come within their hours."""
        vacancies = vacancies_of(plan, teacher) if load_of(plan.school, teacher).spare < 0 else []
        return Need(plan, vacancies, may_stay=True, split=split)

    @property
    def givers(self) -> set[int]:
        return {one.instead_of for one in self.vacancies if one.instead_of is not None}

    def suggestions(
        self, most: int = 5, refusals: Collection[Refusal] = (), budget: Budget | None = None
    ) -> list[Suggestion]:
        """Up to `most` ways to fill the vacancies, the best first. There is always one.

        Those that hire fewest periods come first. One that hires more is kept only if it is a simpler change.
        """
        school = self.plan.school
        barred = self.barred if self.may_stay else self.givers.union(self.barred)
        whole = list(_whole_courses(CourseAssignment(self.plan, self.vacancies, barred, self.may_stay), most))
        found = [self.rated(one) for one in whole if _cleared(school, one, refusals) == one]
        if refusals:
            found.append(self.rated(_cleared(school, whole[0], refusals)))
        start = min(found, key=lambda one: one.cost)
        if start.hires:
            found += self._reshuffled(start, most, refusals, budget or Budget())
        return _worth_showing(found, most)

    def rated(self, assignments: Assignments) -> Suggestion:
        """The suggestion that makes these changes, with its hires, clashes and cost."""
        school, vacancies = self.plan.school, [vacancy for vacancy, _teacher in assignments]
        choice = tuple(teacher for _vacancy, teacher in assignments)
        assignment = CourseAssignment(self.plan, vacancies, school.teachers.keys() - set(choice))
        hires = tuple(_hires(school, [vacancy for vacancy, teacher in assignments if teacher is None]))
        found = Suggestion(assignments, hires, assignment.clashes(choice), assignment.cost(choice))
        given = {(key, one.instead_of) for one in vacancies for key in one.lessons(school)}
        kept = {
            Vacancy(school.lessons[key].course, giver).identity(school)
            for giver in {one.instead_of for one in vacancies}
            if giver is not None
            for key in school.lessons_of(giver)
            if (key, giver) not in given
        }
        parts = Counter(course for course, _who in {(one.identity(school), who) for one, who in assignments})
        passed_on = len(found.passed_on)
        handovers = HANDOVER * (len(vacancies) - passed_on) if self.may_stay else 0
        # The assignment has charged for each new teacher. That is too much where the old one keeps nothing.
        cost = found.cost - SHARED * len(parts.keys() - kept) + PASSED_ON * passed_on + handovers
        return replace(found, cost=cost, shared=sum(parts[one] > 1 or one in kept for one in parts))

    def _reshuffled(
        self, start: Suggestion, most: int, refusals: Collection[Refusal], budget: Budget
    ) -> list[Suggestion]:
        """Ever more shares and longer chains, until nothing must be hired. Then others like the best."""
        school, barred = self.plan.school, self.givers.union(self.barred)
        vacant = open_courses(school, self.vacancies, barred, self.may_stay)
        hired = {course for hire in start.hires for course in hire.courses}
        found: dict[Suggestion, tuple[list[Movable], bool]] = {}

        def solve(courses: list[Movable], split: bool, refused: Collection[Refusal]) -> None:
            hint = _cleared(school, start.assignments, refused)
            if (assignments := Reshuffle(self.plan, courses, split, hint, refused).solve(budget)) is not None:
                found.setdefault(self.rated(assignments), (courses, split))

        tried, earlier_least = None, inf
        for depth in CHAIN_DEPTHS:
            courses = [*vacant, *chain_links(school, vacant, hired, barred, depth)]
            least, reached = least_hired(school, courses), min(one.hired for one in (start, *found))
            # Chains that free no hours may still pack them better. That is tried where they are short or few.
            cheap = depth <= 1 or sum(len(one.takers) for one in courses) <= FEW_PAIRS
            if courses != tried and least < reached and (cheap or least < earlier_least):
                for split in (False, True) if self.split else (False,):
                    solve(courses, split, refusals)
            tried, earlier_least = courses, least
        best = min(found, key=lambda one: one.cost, default=start)
        if not best.hires:
            for teacher in sorted(best.takers)[: most // 2]:
                own = (pair for pair in best.given(school) if pair[1] == teacher)
                solve(*found[best], [*refusals, *(frozenset([pair]) for pair in own)])
        return list(found)


def suggest(
    plan: Plan, vacancies: Sequence[Vacancy], most: int = 5, barred: Collection[int] = (), split: bool = False
) -> list[Suggestion]:
    """`Need.suggestions`. Only qualified teachers are suggested, within their hours."""
    return Need(plan, vacancies, barred, split=split).suggestions(most)


def suggest_relief(plan: Plan, teacher: int, most: int = 5, split: bool = False) -> list[Suggestion]:
    """Ways for a teacher to hand over few courses and come within their hours. None if they are already."""
    need = Need.of_relief(plan, teacher, split)
    return need.suggestions(most) if need.vacancies else []


def _given(school: School, assignments: Assignments) -> frozenset[tuple[int, int]]:
    return frozenset(
        (lesson, teacher)
        for vacancy, teacher in assignments
        if teacher is not None
        for lesson in vacancy.lessons(school)
    )


def _cleared(school: School, assignments: Assignments, refusals: Collection[Refusal]) -> Assignments:
    """With someone hired for each course that has a part in breaking a refusal."""
    given = _given(school, assignments)
    doubtful = {pair for refusal in refusals if refusal <= given for pair in refusal}
    return tuple(
        (vacancy, teacher if doubtful.isdisjoint(_given(school, ((vacancy, teacher),))) else None)
        for vacancy, teacher in assignments
    )


def _worth_showing(found: Collection[Suggestion], most: int) -> list[Suggestion]:
    distinct = {frozenset(one.assignments): one for one in found}
    ranked = sorted(distinct.values(), key=lambda one: (one.hired, one.cost))
    best = [one for one in ranked if one.hired == ranked[0].hired]
    simpler, upheaval = list[Suggestion](), min(one.upheaval for one in best)
    for one in ranked:
        if one.upheaval < upheaval:
            simpler, upheaval = [*simpler, one], one.upheaval
    simpler = simpler[max(0, len(simpler) - most // 2) :]
    return best[: most - len(simpler)] + simpler


def _whole_courses(assignment: CourseAssignment, most: int) -> Iterator[Assignments]:
    """The cheapest ways found in which only the vacant courses change hands, each as a whole."""
    best = assignment.best(assignment.pairs)
    others = islice(
        _narrowed(assignment, best), max(most, EFFORT // max(1, len(assignment.pairs))) if most > 1 else 0
    )
    for choice in sorted(dict.fromkeys([best, *map(assignment.best, others)]), key=assignment.cost)[:most]:
        pairs = zip(assignment.vacancies, choice, strict=True)
        yield tuple((one, teacher) for one, teacher in pairs if teacher is None or teacher != one.instead_of)


def _narrowed(assignment: CourseAssignment, best: Choice) -> Iterator[list[Pair]]:
    """Subsets of the pairs that lead to other answers.

    Each leaves out one of the chosen teachers, gives all to one colleague, or leaves out one pair of `best`.
    """
    assigned = shares(best)
    for teacher in (key for key in assigned if key is not None):
        yield [pair for pair in assignment.pairs if pair[1] != teacher]
    by_teacher = defaultdict(list)
    for pair in assignment.pairs:
        by_teacher[pair[1]].append(pair)
    yield from (pairs for pairs in by_teacher.values() if len(pairs) == len(best))
    for banned in enumerate(best):
        if banned[1] is not None:
            yield [pair for pair in assignment.pairs if pair != banned]


def _hires(school: School, vacancies: Sequence[Vacancy]) -> Iterator[Hire]:
    by_subject = defaultdict(list)
    for vacancy in (one for one in vacancies if one.lessons(school)):
        by_subject[vacancy.share(school).subject].append(vacancy)
    for subject, own in by_subject.items():
        lessons = tuple(key for one in own for key in one.lessons(school))
        yield Hire(
            subject, average(school.periods_a_week(lessons)), tuple(one.course for one in own), lessons
        )
