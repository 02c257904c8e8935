"""Two plans side by side: which lessons differ, for whom, and what that does to loads, gaps and wishes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from solver.editing.edited import course_name
from solver.editing.hours import average
from solver.model import Day, Placement, Plan, Problem, School, Severity
from solver.model.balance import balance_of
from solver.model.sections import section_rooms, section_title, sections_of
from solver.model.when import meeting_day, periods_text
from solver.rules.check import check
from solver.rules.day_shape import gaps_by_day
from solver.rules.rule import Case, Scene
from solver.words import _, listed


class LessonInPlan(NamedTuple):
    """A lesson as one plan has it."""

    where: Placement | None
    """`None` in the tray."""
    teachers: tuple[int, ...]
    length: int
    held_in: tuple[str, str] = ("", "")
    """The weeks and the terms in which it is placed, each empty where it has them all."""
    sections: tuple["SectionInPlan", ...] = ()
    """For a set."""


class SectionInPlan(NamedTuple):
    """A section of a lesson as one plan has it."""

    title: str
    teachers: tuple[int, ...]
    rooms: tuple[int, ...]
    groups: tuple[int, ...]


def _of_sections(held: LessonInPlan, field: str) -> list[set[int]]:
    """The `teachers` or the `rooms` of each section. A plain course is one section."""
    whole = SectionInPlan("", held.teachers, held.where.rooms if held.where else (), ())
    return [set(getattr(one, field)) for one in held.sections or [whole]]


@dataclass(frozen=True, slots=True)
class Difference:
    """One lesson that differs. A side is `None` where that plan lacks the lesson or has it switched off."""

    lesson: int
    before: LessonInPlan | None
    after: LessonInPlan | None

    @property
    def old(self) -> Placement | None:
        return self.before.where if self.before else None

    @property
    def new(self) -> Placement | None:
        return self.after.where if self.after else None

    @property
    def moved(self) -> bool:
        """Whether it is in both timetables, at different times."""
        if not (self.before and self.after and self.old and self.new):
            return False
        return (self.old.start, self.before.held_in) != (self.new.start, self.after.held_in)

    @property
    def rehoused(self) -> bool:
        """Whether it keeps its time but not its rooms."""
        return bool(self.old and self.new) and not self.moved and self._differs("rooms")

    @property
    def restaffed(self) -> bool:
        return self._differs("teachers")

    def _differs(self, field: str) -> bool:
        if not (self.before and self.after):
            return False
        old, new = _of_sections(self.before, field), _of_sections(self.after, field)
        return old != new if len(old) == len(new) else set().union(*old) != set().union(*new)

    @property
    def to_tray(self) -> bool:
        return bool(self.old and self.after and not self.new)


class WeekTotals(NamedTuple):
    """A teacher's or a class's week in one plan. Periods, gaps and days are averages over the weeks."""

    load: float
    """Periods, without planning time. For a class, those of its busiest student."""
    gaps: float
    """Free periods between lessons. For a class, those of the student who has most."""
    days: float
    broken_wishes: int
    contract: float | None = None
    """Less its reductions."""


@dataclass(frozen=True, slots=True)
class Affected:
    """A teacher or a class for whom something differs. A side is `None` where that plan lacks them."""

    id: int
    name: str
    differences: tuple[Difference, ...]
    before: WeekTotals | None
    after: WeekTotals | None

    @property
    def summary(self) -> str:
        """`periods 18 → 22, gaps 3, days 5 → 4, broken wishes 1 → 0`."""
        if self.after is None:
            return _("leaves")
        steps = map(_step, self.before or WeekTotals(0, 0, 0, 0), self.after)
        text = _("periods {load}, gaps {gaps}, days {days}, broken wishes {broken_wishes}")
        return text.format(**dict(zip(WeekTotals._fields, steps, strict=True)))


class Totals(NamedTuple):
    """The figures of one whole plan."""

    placed: int
    lessons: int
    broken_musts: int
    """Clashes included."""
    broken_wishes: int
    cost: float
    teacher_gaps: float
    class_gaps: float


class _Side:
    """One plan, with what is measured on it."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.school, self.placed = plan, plan.school, plan.placed()

    def held(self, key: int) -> LessonInPlan | None:
        if (lesson := self.school.active_lessons.get(key)) is None:
            return None
        school, where, held_in = self.school, self.placed.get(key), ("", "")
        if where and not school.cycle.single:
            day = meeting_day(school, key, where.start.day)
            held_in = day.week, day.term
        course = school.courses[lesson.course]
        sections = tuple(
            SectionInPlan(
                section_title(school, one), one.teachers, section_rooms(course, one, where), one.groups
            )
            for one in (sections_of(course) if course.sections else ())
        )
        return LessonInPlan(where, course.teachers, lesson.length, held_in, sections)

    def seen_by(self, key: int, held: LessonInPlan | None) -> object:
        """What a teacher or a class notices of a lesson. Of a set that is their own sections."""
        if held is None or not held.sections:
            return _comparable(held)
        if key in self.school.groups:
            own = [one for one in held.sections if self.school.students.overlap([key], one.groups)]
        else:
            own = [one for one in held.sections if key in one.teachers]
        if not own:
            return _comparable(held)
        claimed = {room for one in held.sections for room in one.rooms}
        where = held.where and replace(held.where, rooms=tuple(set(held.where.rooms) - claimed))
        return _comparable(held._replace(where=where, teachers=(), sections=tuple(own)))

    def a_week(self, total: float) -> float:
        """A figure for the whole cycle, as an average a week with two decimals at most."""
        return average(round(total / len(self.school.cycle.weeks), 2))

    @cached_property
    def problems(self) -> list[Problem]:
        return check(self.plan)

    @cached_property
    def wishes(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity is Severity.WISH]

    def lessons_of(self, key: int) -> tuple[int, ...]:
        return self.school.lessons_of(key) if key in self.school.resources else ()

    def cases(self, key: int) -> list[Case]:
        if key in self.school.teachers:
            return [Case(self.school.lessons_of(key), resource=key)]
        students = self.school.students
        return [Case(students.cohorts[one].lessons, cohort=one) for one in students.cohorts_of([key])]

    def scenes(self, key: int) -> list[Scene]:
        return [Scene(self.school, case, self.placed) for case in self.cases(key)]

    def gaps(self, key: int) -> int:
        """A resource's gaps in the whole cycle."""
        return max((sum(gaps_by_day(scene).values()) for scene in self.scenes(key)), default=0)

    def figures(self, key: int) -> WeekTotals | None:
        school = self.school
        if key not in school.teachers and key not in school.groups:
            return None
        loads = [average(round(school.periods_a_week(case.lessons), 2)) for case in self.cases(key)]
        own = set(school.lessons_of(key))
        named = {key} if key in school.teachers else school.students.above(key) | school.students.below(key)
        wishes = sum(
            not named.isdisjoint(wish.resources) if wish.resources else not own.isdisjoint(wish.lessons)
            for wish in self.wishes
        )
        days = max((len(scene.days) for scene in self.scenes(key)), default=0)
        contract = None
        if key in school.teachers:
            balance = balance_of(school, key)
            loads, contract = [average(round(balance.teaching, 2))], balance.due
        return WeekTotals(
            max(loads, default=0), self.a_week(self.gaps(key)), self.a_week(days), wishes, contract
        )

    def totals(self) -> Totals:
        return Totals(
            len(self.placed),
            len(self.school.active_lessons),
            sum(problem.severity.breaks_must for problem in self.problems),
            len(self.wishes),
            round(sum(wish.cost for wish in self.wishes), 6),
            self.a_week(sum(map(self.gaps, self.school.teachers))),
            self.a_week(sum(self.gaps(group.id) for group in self.school.classes)),
        )

    def when(self, lesson: int, held: LessonInPlan | None) -> str:
        if held is None or held.where is None:
            return "–" if held is None else _("not placed")
        week, start = self.school.week, held.where.start
        day = Day(week.days[start.day].name, *held.held_in)
        return f"{day.label} {periods_text(self.school, lesson, start)}"


class Comparison:
    """The differences between two plans, whose records are matched by id. Each part is worked out lazily."""

    def __init__(self, before: Plan, after: Plan) -> None:
        self.before, self.after = before, after
        self._old, self._new = _Side(before), _Side(after)

    @cached_property
    def differences(self) -> Mapping[int, Difference]:
        """The lessons that differ, by id. Being pinned or not is no difference."""
        keys = sorted(self.before.school.active_lessons.keys() | self.after.school.active_lessons.keys())
        pairs = (Difference(key, self._old.held(key), self._new.held(key)) for key in keys)
        return {pair.lesson: pair for pair in pairs if _comparable(pair.before) != _comparable(pair.after)}

    @property
    def moved(self) -> list[Difference]:
        return [one for one in self.differences.values() if one.moved]

    @cached_property
    def teachers(self) -> tuple[Affected, ...]:
        """Those whose lessons or contract differ, and those who join or leave."""
        old, new = self.before.school.teachers, self.after.school.teachers
        return tuple(
            self._affected(key, teacher.name)
            for key, teacher in {**old, **new}.items()
            if key not in old
            or key not in new
            or balance_of(self.before.school, key).due != balance_of(self.after.school, key).due
            or self._own(key)
        )

    @cached_property
    def classes(self) -> tuple[Affected, ...]:
        groups = {group.id: group for plan in (self.before, self.after) for group in plan.school.classes}
        return tuple(self._affected(key, group.name) for key, group in groups.items() if self._own(key))

    @cached_property
    def totals(self) -> tuple[Totals, Totals]:
        """Before, and after."""
        return self._old.totals(), self._new.totals()

    @cached_property
    def newly_broken(self) -> list[Problem]:
        """The problems of `after` that `before` does not have."""
        return _not_among(self._new.problems, self._old.problems)

    @cached_property
    def mended(self) -> list[Problem]:
        """The problems of `before` that `after` does not have."""
        return _not_among(self._old.problems, self._new.problems)

    def summary(self) -> list[str]:
        """The totals as lines of text."""
        old, new = self.totals
        return [
            _("Teachers' gaps: {count}").format(count=_step(old.teacher_gaps, new.teacher_gaps)),
            _("Classes' gaps: {count}").format(count=_step(old.class_gaps, new.class_gaps)),
            _("Broken wishes: {count}, costing {cost}").format(
                count=_step(old.broken_wishes, new.broken_wishes),
                cost=_step(f"{old.cost:g}", f"{new.cost:g}"),
            ),
        ]

    def row(self, difference: Difference) -> tuple[str, str, str, str, str]:
        """The lesson, its old and new time, and its teachers and rooms as `old → new` where they differ."""
        old, new = self.before.school, self.after.school
        school = new if difference.after else old
        teachers = [held.teachers if held else None for held in (difference.before, difference.after)]
        rooms = [where.rooms if where else None for where in (difference.old, difference.new)]
        was = self._old.when(difference.lesson, difference.before)
        now = self._new.when(difference.lesson, difference.after)
        return (
            course_name(school, school.course_of(difference.lesson)),
            was,
            _("same time") if now == was else now,
            self._by_section(difference, "teachers") or _arrow(old, new, *teachers),
            self._by_section(difference, "rooms") or _arrow(old, new, *rooms),
        )

    def _by_section(self, difference: Difference, field: str) -> str:
        """`French: Ada → Ben`, for each section of a set whose `teachers` or `rooms` differ."""
        before, after = difference.before, difference.after
        if not (before and after and len(before.sections) == len(after.sections)):
            return ""
        if field == "rooms" and not (before.where and after.where):
            return ""
        schools = self.before.school, self.after.school
        return ", ".join(
            ": ".join(filter(None, (new.title, _arrow(*schools, getattr(old, field), getattr(new, field)))))
            for old, new in zip(before.sections, after.sections, strict=True)
            if set(getattr(old, field)) != set(getattr(new, field))
        )

    def sentence(self, difference: Difference) -> str:
        """`Maths (7A): Monday 3 → Friday 1; Ada Byron; R1 → R2`."""
        lesson, was, _now, teachers, rooms = self.row(difference)
        now = self._new.when(difference.lesson, difference.after)
        parts = (was if was == now else f"{was} → {now}", teachers, rooms)
        return f"{lesson}: " + "; ".join(filter(None, parts))

    def _own(self, key: int) -> list[Difference]:
        """The differences that a teacher or class notices, in the order of the week."""
        keys = self.differences.keys() & {*self._old.lessons_of(key), *self._new.lessons_of(key)}
        found = map(self.differences.__getitem__, keys)
        own = (
            one for one in found if self._old.seen_by(key, one.before) != self._new.seen_by(key, one.after)
        )
        return sorted(own, key=_in_week_order)

    def _affected(self, key: int, name: str) -> Affected:
        return Affected(key, name, tuple(self._own(key)), self._old.figures(key), self._new.figures(key))


def compare(before: Plan, after: Plan) -> Comparison:
    return Comparison(before, after)


def totals(plan: Plan, problems: Iterable[Problem] | None = None) -> Totals:
    """Pass what `check` found, if it is at hand, to save time."""
    side = _Side(plan)
    if problems is not None:
        side.problems = list(problems)
    return side.totals()


def _comparable(held: LessonInPlan | None) -> object:
    if held is None:
        return None
    return (
        held.where and (held.where.start, held.held_in, set(held.where.rooms)),
        set(held.teachers),
        held.length,
        [(set(one.teachers), set(one.rooms)) for one in held.sections],
    )


def _in_week_order(difference: Difference) -> tuple[bool, tuple[int, ...], int]:
    where = difference.old or difference.new
    return where is None, where.start if where else (), difference.lesson


def _not_among(problems: list[Problem], others: list[Problem]) -> list[Problem]:
    """The problems that are not among `others`. Wording is ignored, as it changes with a teacher's name."""

    def mark(problem: Problem) -> object:
        return problem.kind, problem.rule, problem.resources, problem.lessons, round(problem.cost, 6)

    known = Counter(map(mark, others))
    found = []
    for problem in problems:
        known[mark(problem)] -= 1
        if known[mark(problem)] < 0:
            found.append(problem)
    return found


def _step(old: object, new: object) -> str:
    return f"{new}" if old == new else f"{old} → {new}"


def _arrow(old: School, new: School, before: tuple[int, ...] | None, after: tuple[int, ...] | None) -> str:
    """A side is `None` where there is nothing to compare with."""
    if before is None or after is None:
        return listed(new.names(after) if after else old.names(before or ()))
    if set(before) == set(after):
        return listed(new.names(after))
    if len(before) > 2:
        before, after = (
            tuple(key for key in one if key not in other) for one, other in ((before, after), (after, before))
        )
    return f"{listed(old.names(before)) or _('none')} → {listed(new.names(after)) or _('none')}"
