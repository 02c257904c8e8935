"""The terms whose sums are bounded: each is the cost of one case, or one case's part of an aim's figure."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from solver.bounds.certain import Certain
from solver.model import MUST, School
from solver.quality.strength import aim_of
from solver.rules import primitives as p
from solver.rules.aim import Aim
from solver.rules.aims import AIMS, CourseSpread, Gaps, RoomRanks, TeacherSpread
from solver.rules.basics import AVOIDED_COST, involved
from solver.rules.check import bindings, minor_bindings
from solver.rules.evenness import least_for_course, least_for_teacher
from solver.rules.growth import Growth
from solver.rules.musts import primitives_of
from solver.rules.rule import Case, EachLessonRule, Rule, Scene
from solver.rules.spread import BalanceWeeks
from solver.rules.times import KeepFree
from solver.rules.windows import Windows, each_day, on_days

RATHER_NOT = -1
"""The id of the rules that stand for slots marked "rather not"."""


class Account(Enum):
    """What a term is added to."""

    WISHES = "wishes"
    MINOR = "minor"
    FIGURE = "figure"


@dataclass(frozen=True, eq=False)
class Term:
    """One case's `weight`, times the `growth` of its amount."""

    account: Account
    rule: Rule
    case: Case
    weight: float
    growth: Growth = Growth.STEADY
    limits: tuple[p.Primitive, ...] = ()
    """The amount is at least `offset`, plus `factor` times the amounts by which these are missed."""
    factor: int = 1
    offset: int = 0
    position: int | None = None
    """In `bindings` or `minor_bindings`, where it stands for exactly one case."""

    @property
    def topic(self) -> tuple[Account, type[Rule], int]:
        """Shared by the terms of one rule's cost, or of one figure."""
        return self.account, type(self.rule), self.rule.id

    def cost(self, amount: int) -> float:
        return self.weight * self.growth.of(amount)

    def amount(self, scene: Scene) -> int:
        return sum(breach.amount for breach in self.rule.judge(scene) if not breach.firm)


def terms_of(certain: Certain, with_figures: bool) -> list[Term]:
    """The terms that every timetable pays, whatever Fill chooses."""
    school, found = certain.school, list[Term]()
    stated = primitives_of(school)
    for account, listed in (Account.WISHES, bindings(school)), (Account.MINOR, minor_bindings(school)):
        for position, (rule, case) in enumerate(listed):
            if rule.must or not rule.weight or not _is_known(certain, rule, case):
                continue
            if certain.is_sure(rule, case):
                limits = stated[position] if account is Account.WISHES else ()
                limits = tuple(one for one in limits if not one.firm)
                weight = rule.weight / MUST * case.share
                found.append(Term(account, rule, case, weight, rule.growth, limits, position=position))
    found += _figures(certain) if with_figures else ()
    found = [_of_aim(certain, term) if isinstance(term.rule, Aim) else term for term in found]
    return [*_by_course(certain, found), *_rather_not(certain)]


def _is_known(certain: Certain, rule: Rule, case: Case) -> bool:
    if not case.lessons or not certain.unknown.isdisjoint(case.lessons):
        return False
    if isinstance(rule, CourseSpread | TeacherSpread | BalanceWeeks):
        # What these count as even depends on the split, and on who is available.
        if isinstance(rule, CourseSpread) and not certain.keeps_teachers(case):
            return False
        return certain.open.keys().isdisjoint(case.lessons)
    return not (isinstance(rule, RoomRanks) and certain.restaffed)


def _figures(certain: Certain) -> Iterator[Term]:
    school = certain.school
    for aim in (aim_of(school, kind) for kind in AIMS):
        for case in aim.judged_cases(school) if aim.active or isinstance(aim, Gaps) else ():
            if _is_known(certain, aim, case) and certain.keeps_lessons(case):
                yield Term(Account.FIGURE, aim, case, case.share / len(school.cycle.weeks))


def _of_aim(certain: Certain, term: Term) -> Term:
    """An aim's term with the limits that say it, where any do."""
    school, aim, case = certain.school, term.rule, term.case
    if isinstance(aim, Gaps) and not school.clock.overlapping:
        return replace(term, limits=(p.GapLimit(_days(school, case), 0, total=True),))
    if not isinstance(aim, CourseSpread | TeacherSpread) or not case.is_direct(school):
        return term
    measure, load, least = p.Measure.STARTS, len(case.lessons), least_for_course
    if isinstance(aim, TeacherSpread):
        if not certain.is_exclusive(case):
            return term
        measure, least = p.Measure.SLOTS, least_for_teacher
        load = sum(school.lessons[key].length for key in case.lessons)
    # The square of a day's load is that load, plus twice its excess over 1, over 2, and so on.
    steps = range(1, min(load, len(school.week.periods)))
    limits = tuple(p.MostInWindow(_days(school, case), measure, most) for most in steps)
    return replace(term, limits=limits, factor=2, offset=load - least(school, case)[load])


def _days(school: School, case: Case) -> Windows:
    return each_day(school) if case.days is None else on_days(school, each_day(school), case.days)


def _by_course(certain: Certain, terms: list[Term]) -> Iterator[Term]:
    """Join the terms that a rule has for each lesson of a course, so that those lessons stay alike."""
    joined: defaultdict[tuple[int, int], list[Term]] = defaultdict(list)
    for term in terms:
        lesson = term.case.lessons[0]
        if isinstance(term.rule, EachLessonRule) and term.growth is Growth.STEADY and certain.is_free(lesson):
            joined[term.rule.id, certain.school.lessons[lesson].course].append(term)
        else:
            yield term
    for first, *others in joined.values():
        case = Case(tuple(term.case.lessons[0] for term in (first, *others)))
        yield replace(first, case=case, position=None) if others else first


def _rather_not(certain: Certain) -> Iterator[Term]:
    """The free lessons in slots marked "rather not": a term for each teacher, and else for each course."""
    school, found = certain.school, defaultdict[tuple[int, int | None], list[int]](list)
    for course, resources in involved(school).items():
        for key in (key for key in resources if school.resources[key].avoided):
            own = (one.id for one in school.course_lessons[course] if one.active and certain.is_free(one.id))
            found[key, None if key in school.teachers else course] += own
    for (key, _course), lessons in found.items():
        rule = KeepFree(id=RATHER_NOT, weight=AVOIDED_COST * MUST, slots=school.resources[key].avoided)
        if (case := Case(tuple(lessons))).lessons:
            yield Term(Account.WISHES, rule, case, AVOIDED_COST, limits=tuple(rule.primitives(school, case)))
