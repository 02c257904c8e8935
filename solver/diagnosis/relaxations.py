"""The changes that may lift a finding. A new kind is a function and a row of `RELAXATIONS`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, groupby, zip_longest
from typing import Any, NamedTuple

from solver.availability.wording import quoted_rules
from solver.diagnosis.findings import Finding
from solver.diagnosis.space import school_facts
from solver.editing import change_week, split
from solver.editing.edited import course_name
from solver.editing.sections import handed, share_of
from solver.editing.staff import is_qualified, load_of, periods_of
from solver.editing.staff_changes import give
from solver.model import Course, Period, Plan, Record, School, Slot
from solver.model.validation import MOST_PERIODS
from solver.rules.check import check
from solver.rules.musts import musts
from solver.rules.parameters import Count
from solver.rules.primitives import RoomList
from solver.rules.room_needs import room_needs
from solver.rules.rule import Rule, parameters, rules_of
from solver.rules.seating import seats, students_by_room
from solver.words import _, lessons, listed, periods

STRONG_WISH = 95.0


@dataclass(frozen=True)
class Remedy:
    """A change to a plan that is offered for a finding."""

    label: str
    """What to do, in the imperative. It also names the undo step."""
    plan: Plan
    """With the remedy applied."""


class Relaxation(NamedTuple):
    """A change made of parts. `apply` makes the remedy from any of them; earlier parts are preferred."""

    parts: Sequence[Any]
    apply: Callable[[list[Any]], Remedy]


def _whole(make: Callable[[], Remedy]) -> Relaxation:
    return Relaxation([None], lambda _parts: make())


def _with(plan: Plan, *records: Record) -> Plan:
    return Plan(plan.school.put(records), plan.timetable)


def _titles(school: School, keys: Sequence[int]) -> str:
    return listed(dict.fromkeys(course_name(school, school.course_of(key)) for key in keys), 3)


def take_off(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    placed = plan.placed()

    def apply(keys: list[int]) -> Remedy:
        where = (
            _("{lesson} on {slot}").format(
                lesson=_titles(plan.school, [key]), slot=plan.school.week.label(placed[key].start)
            )
            for key in keys
        )
        text = (
            _("Send the pinned {lessons} to the tray")
            if all(placed[key].pinned for key in keys)
            else _("Send {lessons} to the tray")
        )
        return Remedy(text.format(lessons=listed(where, 3)), plan.moved(dict.fromkeys(keys)))

    yield Relaxation(
        sorted((key for key in finding.pins if key in placed), key=lambda key: placed[key].fixed), apply
    )


def free_up(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    school = plan.school

    def apply(parts: list[tuple[int, Slot]]) -> Remedy:
        freed = {key: {slot for one, slot in parts if one == key} for key, _slot in parts}
        records = [
            replace(school.resources[key], unavailable=school.resources[key].unavailable - freed[key])
            for key in freed
        ]
        facts, alike = school_facts(school), defaultdict(list)
        for key, slots in freed.items():
            alike[facts.mask(slots)].append(key)
        phrases = (
            _("{names} available in {slots}").format(
                names=listed(school.names(keys)), slots=facts.when(slots)
            )
            for slots, keys in alike.items()
        )
        return Remedy(_("Make {who}").format(who=listed(phrases)), _with(plan, *records))

    def parts(key: int) -> list[tuple[int, Slot]]:
        away = school.resources[key].unavailable - school.week.breaks
        return [(key, slot) for slot in sorted(away, key=lambda slot: (slot not in finding.slots, slot))]

    def rank(key: int) -> tuple[bool, bool]:
        return school.resources[key].unavailable.isdisjoint(finding.slots), key not in finding.resources

    ranked = sorted(finding.availabilities, key=rank)
    yield from (Relaxation(parts(key), apply) for key in ranked[:5])
    if len(ranked) > 1:
        # Several at once go by whole days: slot by slot would take too many trials.
        days = [tuple(own) for key in ranked for _day, own in groupby(parts(key), lambda part: part[1].day)]
        yield Relaxation(days, lambda chosen: apply([part for own in chosen for part in own]))


def _teachers_involved(school: School, finding: Finding) -> list[tuple[Course, int]]:
    """Each course of a finding with each of its teachers, those whom the finding names first."""
    courses = (school.courses[key] for key in finding.courses)
    pairs = ((course, one) for course in courses if not school.is_planning(course) for one in course.teachers)
    return sorted(
        pairs, key=lambda pair: (pair[1] not in finding.resources, not school.teachers[pair[1]].unavailable)
    )


def _handed(plan: Plan, course: Course, teacher: int, colleague: int) -> Remedy:
    """The course's lessons go to the tray where the colleague is not free for them."""
    school, changed = plan.school, give(plan, course.id, colleague, teacher).plan
    label = _("Give {course} to {colleague} in place of {teacher}").format(
        course=course_name(school, share_of(course, teacher)),
        teacher=school.teachers[teacher].name,
        colleague=school.teachers[colleague].name,
    )
    own = {lesson.id for lesson in school.course_lessons[course.id]}
    loose = {key for key, where in plan.placed().items() if key in own and not where.fixed}
    faults = (
        one
        for one in (check(changed) if loose else ())
        if one.severity.breaks_must and colleague in one.resources
    )
    if clashing := {key for fault in faults for key in fault.lessons} & loose:
        label = _("{remedy}, and send {lessons} to the tray").format(
            remedy=label, lessons=lessons(len(clashing))
        )
    return Remedy(label, changed.moved(dict.fromkeys(clashing)))


def hand_over(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """Give a course to a qualified colleague who has the hours.

    Each course's best colleague is offered before any second best.
    """
    school, offers = plan.school, []
    by_spare = sorted(school.teachers, key=lambda key: -load_of(school, key).spare)
    for course, teacher in _teachers_involved(school, finding):
        able = [
            key
            for key in by_spare
            if key not in course.teachers
            and is_qualified(school, key, share_of(course, teacher))
            and load_of(school, key).spare >= periods_of(school, course.id)
        ]
        offers.append([partial(_handed, plan, course, teacher, key) for key in able[:3]])
    return (_whole(make) for turn in zip_longest(*offers) for make in turn if make)


def share_out(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """Several courses of a teacher whom the finding names go to colleagues who have the hours for them."""
    school = plan.school
    spare = {key: load_of(school, key).spare for key in school.teachers}
    parts = []
    for course, teacher in _teachers_involved(school, finding):
        share = share_of(course, teacher)
        able = [key for key in spare if key not in course.teachers and is_qualified(school, key, share)]
        best = max(able, key=spare.__getitem__, default=None)
        if teacher in finding.resources and best is not None and spare[best] >= periods_of(school, course.id):
            spare[best] -= periods_of(school, course.id)
            parts.append((course, teacher, best))

    def apply(chosen: list[tuple[Course, int, int]]) -> Remedy:
        changed, labels = plan, []
        for part in chosen:
            step = _handed(changed, *part)
            changed = step.plan
            labels.append(step.label)
        return Remedy(". ".join(labels), changed)

    once = list({course.id: (course, teacher, best) for course, teacher, best in parts}.values())
    if len(once) > 1:
        yield Relaxation(once, apply)


def regroup(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """Take out of a set the teachers through whom it clashes, but never all of its teachers."""
    school = plan.school

    def apply(course: Course, teachers: list[int]) -> Remedy:
        text = _("Teach {course} without {teachers}")
        label = text.format(course=course_name(school, course), teachers=listed(school.names(teachers)))
        return Remedy(label, _with(plan, handed(course, dict.fromkeys(teachers))))

    for course in map(school.courses.__getitem__, finding.courses):
        if named := [key for key in course.teachers if key in finding.resources][: len(course.teachers) - 1]:
            yield Relaxation(named, partial(apply, course))


def add_room(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """Add one of the least used rooms to the list of some courses or rules."""
    school, needs = plan.school, room_needs(plan.school)
    short = school.rooms.keys() & finding.resources
    roomless = [
        key
        for key in finding.lessons
        if needs[key].required and (not needs[key].main or short & {*needs[key].main})
    ]
    courses = [course for course in dict.fromkeys(map(school.course_of, roomless)) if course.room_needs]
    lists = {must.rule.id: must.primitive for must in musts(school) if isinstance(must.primitive, RoomList)}
    rules = [rules_of(school)[key] for key in finding.rules if key in lists]

    def apply(room: int, parts: list[Course | Rule]) -> Remedy:
        records, names = list[Record](), []
        for one in parts:
            if isinstance(one, Course):
                main = tuple(dict.fromkeys((*one.room_needs[0], room)))
                records.append(replace(one, room_needs=(main, *one.room_needs[1:])))
                names.append(course_name(school, one))
            else:
                longer: dict[str, Any] = {"rooms": (*dict.fromkeys((*lists[one.id].rooms, room)),)}
                records.append(replace(one, **longer))
                names.append(quoted_rules(school, [one.id]))
        text = _("Allow {room} for {courses}").format(room=school.rooms[room].name, courses=listed(names, 3))
        return Remedy(text, _with(plan, *records))

    demand = Counter(room for need in needs.values() for room in need.main)
    size = min((students_by_room(school, school.course_of(key))[0] for key in roomless), default=0)
    for room in sorted(school.rooms.keys() - short, key=lambda key: (demand[key], key)) if roomless else ():
        if not school.rooms[room].parts and seats(school, room, size):
            yield Relaxation([*courses, *rules], partial(apply, room))


def ease_limit(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """A rule's `most` goes up, or its `least` down, by as little as will do."""
    school = plan.school

    def apply(rule: Rule, name: str, steps: list[int]) -> Remedy:
        values: dict[str, Any] = {name: steps[-1]}
        eased = replace(rule, **values)
        text = _("Change the rule to “{rule}”").format(rule=eased.sentence(school).rstrip("."))
        return Remedy(text, _with(plan, eased))

    widest = max(len(school.week.days), len(school.week.periods))
    for rule in map(rules_of(school).__getitem__, finding.rules):
        for name, parameter in parameters(type(rule)).items():
            if isinstance(parameter, Count) and name in ("most", "least"):
                now = getattr(rule, name)
                steps = (
                    range(now + 1, widest + 1) if name == "most" else range(now - 1, parameter.least - 1, -1)
                )
                yield Relaxation(steps, partial(apply, rule, name))


def soften(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """Musts become wishes. A wish of which a part is firm loses that part."""
    school = plan.school

    def softened(rule: Rule) -> Rule:
        flags: dict[str, Any] = dict.fromkeys(rule.firm_flags, False)
        return replace(rule, weight=min(rule.weight, STRONG_WISH), **flags)

    def apply(keys: list[int]) -> Remedy:
        rules = [rules_of(school)[key] for key in keys]
        text = _("Make {rules} only a wish").format(rules=quoted_rules(school, keys))
        return Remedy(text, _with(plan, *map(softened, rules)))

    yield Relaxation(finding.rules, apply)


def split_blocks(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    def apply(keys: list[int]) -> Remedy:
        changed = plan
        for key in keys:
            changed = split(changed, key).plan
        return Remedy(
            _("Split {lessons} into single periods").format(lessons=_titles(plan.school, keys)), changed
        )

    yield Relaxation([key for key in finding.lessons if plan.school.lessons[key].length > 1], apply)


def teach_less(plan: Plan, finding: Finding) -> Iterator[Relaxation]:
    """Switch lessons off, from the last of each course backwards, taking the courses in turn."""
    school = plan.school

    def apply(keys: list[int]) -> Remedy:
        records = [replace(school.lessons[key], active=False) for key in keys]
        text = _("Switch off {periods} of {courses}")
        label = text.format(periods=periods(school.periods_a_week(keys)), courses=_titles(school, keys))
        return Remedy(label, _with(plan, *records))

    named = set(finding.lessons)
    own = (
        [one.id for one in reversed(school.course_lessons[key]) if one.id in named] for key in finding.courses
    )
    yield Relaxation([key for turn in zip_longest(*own) for key in turn if key is not None], apply)


def lengthen_day(plan: Plan, _finding: Finding) -> Iterator[Relaxation]:
    week = plan.school.week

    def make() -> Remedy:
        taken = {period.name for period in week.periods}
        name = next(str(number) for number in count(len(week.periods) + 1) if str(number) not in taken)
        last = len(week.periods) - 1
        # A day that ends early for the whole school stays as short as it is.
        closed = {Slot(day, last + 1) for day, period in week.closed if period == last}
        longer = replace(
            week,
            periods=(*week.periods, Period(name)),
            breaks=week.breaks | closed,
            closed=week.closed | closed,
            bells=tuple(replace(bells, times=(*bells.times, None)) for bells in week.bells),
        )
        changed, away = change_week(plan, longer).plan, []
        # Whoever is away for a whole day is away for its new period too.
        for one in changed.school.resources.values():
            days = Counter(slot.day for slot in one.unavailable | week.breaks)
            whole = {Slot(day, len(week.periods)) for day in days if days[day] == len(week.periods)}
            away += [replace(one, unavailable=one.unavailable | whole)] if whole else []
        label = _("Add a period to every full day") if closed else _("Add a period to every day")
        return Remedy(label, _with(changed, *away))

    if len(week.periods) < MOST_PERIODS:
        yield _whole(make)


RELAXATIONS: tuple[Callable[[Plan, Finding], Iterator[Relaxation]], ...] = (
    take_off,
    free_up,
    ease_limit,
    soften,
    hand_over,
    share_out,
    add_room,
    split_blocks,
    regroup,
    teach_less,
    lengthen_day,
)
"""From the mildest to the most drastic."""
