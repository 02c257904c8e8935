"""What the views ask the workers. A question takes its `Analysis` last, to suit `partial`."""

import pickle
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from app.session.analysis import Analysis, Cancelled, Report
from app.session.slot_hints import giving_way
from solver.availability.hints import Chain, Hint, RoomChoice, SlotState
from solver.availability.section_rooms import room_labels, section_choices
from solver.diagnosis.findings import Finding
from solver.model import Placement, Plan, Problem, Severity, Slot
from solver.model.busy_slots import BusySlots
from solver.model.clock import Span
from solver.model.when import lesson_span, meeting_day, span_text
from solver.rules.check import bindings, bindings_by_lesson
from solver.rules.scope import Selection
from solver.rules.times import AllowedStarts
from solver.staffing.comparison import compare
from solver.words import _, listed

T = TypeVar("T")
Moves = Mapping[int, Placement | None]
MOST_COUNTED = 10_000
"""Counting arrangements ends here, since all are kept to be stepped through."""
_MOST_RULES = 40


def single(question: Callable[[Analysis], T], analysis: Analysis) -> list[T]:
    """A question as a stream of one answer."""
    return [question(analysis)]


def of_plan(function: Callable[[Plan], T], analysis: Analysis) -> T:
    return function(analysis.plan)


def drop(
    lesson: int, slot: Slot, pin: bool, viewer: int | None, analysis: Analysis
) -> tuple[Moves, tuple[int, ...]]:
    """The moves that put a lesson on a slot in the week of `viewer`, and the lessons that it swaps with."""
    plan = analysis.plan
    record = plan.school.active_lessons.get(lesson)
    if record is None or not plan.school.week.holds(slot, record.length):
        return {}, ()
    moves = analysis.availability.drop(lesson, slot, pin, viewer if viewer in plan.school.resources else None)
    if viewer in plan.school.rooms and (where := moves.get(lesson)) and viewer not in where.rooms:
        course = plan.school.course_of(lesson)
        fitting = (at for at, need in enumerate(course.room_needs[: len(where.rooms)]) if viewer in need)
        position = next(fitting, 0) if room_labels(plan.school, course) else 0
        moves |= _in_room(analysis, plan.moved(moves), lesson, viewer, position)
    return moves, giving_way(plan, lesson, moves)


def change_room(lesson: int, room: int | None, position: int, analysis: Analysis) -> Moves:
    return _in_room(analysis, analysis.plan, lesson, room, position)


def _in_room(analysis: Analysis, plan: Plan, lesson: int, room: int | None, position: int) -> Moves:
    if (where := plan.placed().get(lesson)) is None:
        return {}
    availability = analysis.availability
    availability.update(plan)
    choices = availability.rooms(lesson)
    if room_labels(plan.school, plan.school.course_of(lesson)):
        choices = section_choices(plan, lesson, position, choices)
    rooms = next((choice.rooms for choice in choices if choice.room == room), ())
    return {lesson: replace(where, rooms=rooms)}


def rooms(lesson: int, analysis: Analysis) -> list[list[RoomChoice]]:
    """The choices of main room, or for a placed set those for each of its `room_labels`."""
    plan, choices = analysis.plan, analysis.availability.rooms(lesson)
    labels = room_labels(plan.school, plan.school.course_of(lesson)) if lesson in plan.placed() else []
    return [section_choices(plan, lesson, at, choices) for at in range(len(labels))] or [choices]


def reasons(lesson: int, slot: Slot, hint: Hint, best: bool, analysis: Analysis) -> tuple[str, ...]:
    """The sentences that explain a hint. `best` says that no free slot is better."""
    lines = _objections(analysis.plan, lesson, slot, analysis.availability.explain(lesson, slot))
    if hint.state is SlotState.FREE:
        if harms := analysis.availability.harms(lesson, slot):
            lines.append(" ".join(_("It {harm}.").format(harm=harm) for harm in harms))
        if not lines and not best:
            lines.append(_("It does no harm here, but would do more good in another slot."))
        if hint.rooms:
            lines.append(_("In {rooms}.").format(rooms=listed(analysis.plan.school.names(hint.rooms))))
    return tuple(lines)


def _objections(plan: Plan, lesson: int, slot: Slot, problems: list[Problem]) -> list[str]:
    """The problems of a slot in sentences. A clash names only what is in the way."""
    school = plan.school
    busy: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    rest, times = [], BusySlots(plan)
    # Wishes hardly matter beside anything graver.
    for problem in [one for one in problems if one.severity is not Severity.WISH] or problems:
        there = tuple(
            key
            for key in (problem.lessons if problem.severity is Severity.CLASH else ())
            if key != lesson and times.of_lesson(key).blocks & times.blocked_by(problem.slots)
        )
        if there:
            busy[there] += problem.resources
        else:
            rest.append(problem.message)
    own = lesson_span(school, lesson, slot) if busy and not school.clock.plain else None
    clashes = [
        _("{names}: busy with {lessons}.").format(
            names=listed(school.names(dict.fromkeys(resources))),
            lessons=listed((_in_the_way(plan, key, own) for key in there), 3),
        )
        for there, resources in busy.items()
    ]
    starts = ((key, plan.timetable.placements[key].start) for there in busy for key in there)
    if own and any(lesson_span(school, *start) != own for start in starts):
        clashes[0] += " " + _("This lesson would be at {time}.").format(time=span_text(own))
    first = bool(problems) and problems[0].severity is Severity.CLASH
    return clashes + rest if first else rest + clashes


def _in_the_way(plan: Plan, other: int, own: Span | None) -> str:
    """A placed lesson, with its weeks if it lacks some, and with its time if that is not `own`."""
    school, start = plan.school, plan.timetable.placements[other].start
    text = school.describe(other)
    if len(school.meetings(other, start)) < len(school.cycle.weeks) and school.cycle.folded:
        text = _("{lesson} on {day}").format(lesson=text, day=meeting_day(school, other, start.day).label)
    if own and (span := lesson_span(school, other, start)) and span != own:
        text = _("{lesson} at {time}").format(lesson=text, time=span_text(span))
    return text


def rules(lesson: int, analysis: Analysis) -> str:
    """The rules that apply to a lesson, a line each."""
    school = analysis.plan.school
    found = {(rule := bindings(school)[index].rule).id: rule for index in bindings_by_lesson(school)[lesson]}
    rules = sorted(found.values(), key=lambda rule: -rule.weight)
    lines = [
        (_("Must: {rule}") if rule.must else _("Wish: {rule}")).format(rule=rule.sentence(school))
        for rule in rules[:_MOST_RULES]
    ]
    if len(rules) > _MOST_RULES:
        lines.append(_("{count} more").format(count=len(rules) - _MOST_RULES))
    return "\n".join(f"• {line}" for line in lines) or _("No rule applies to this lesson.")


def chains(lesson: int, slot: Slot, pin: bool, analysis: Analysis) -> Iterator[Chain | str]:
    """The ways to make room, or else a sentence on why there is none."""
    found = False
    for chain in analysis.availability.chains(lesson, slot, pin):
        found = True
        yield chain
    if found:
        return
    plan, state = analysis.plan, analysis.availability.hints(lesson)[slot].state
    if state <= SlotState.DEAD_END:
        yield _("Nothing is in the way there: the lesson can simply be dropped.")
        return
    problems, placed = analysis.availability.explain(lesson, slot), plan.placed()
    in_the_way = dict.fromkeys(
        key for one in problems for key in one.lessons if key != lesson and key in placed
    )
    if state is SlotState.UNAVAILABLE:
        yield "\n\n".join([_("Moving other lessons cannot help."), *(one.message for one in problems[:1])])
    elif allowed := [plan.school.describe(key) for key in in_the_way if placed[key].allowed]:
        text = _("No way was found. In an allowed clash, and so kept in place: {lessons}.")
        yield text.format(lessons=listed(allowed))
    elif pins := [plan.school.describe(key) for key in in_the_way if placed[key].pinned]:
        text = _("No way was found. Pinned and in the way: {lessons}. Unpin to let a lesson give way.")
        yield text.format(lessons=listed(pins))
    else:
        yield _("No way was found that moves five lessons or fewer and leaves every pin where it is.")


def comparison_parts(other: Plan, ahead: bool, analysis: Analysis) -> dict[str, object]:
    """The slow cached properties of a `Comparison` with the present plan, by name.

    `ahead` says that the other plan is the later of the two.
    """
    found = compare(analysis.plan, other) if ahead else compare(other, analysis.plan)
    return {name: getattr(found, name) for name in ("totals", "teachers", "classes", "newly_broken")}


def try_remedies(analysis: Analysis, report: Report, cancelled: Cancelled, finding: Finding) -> None:
    """Report each change that lifts a finding."""
    from solver.diagnosis.remedies import remedies

    plan, lifted = analysis.plan, None
    if finding.kind == "proof":
        # Only CP-SAT can tell whether its proof is lifted; the checks never saw it.
        from solver.proof.wording import judge_of

        lifted = judge_of(plan, finding)
    for remedy in remedies(plan, finding, lifted, cancelled):
        if cancelled():
            return
        if remedy:
            report(remedy)


def _kept_to_days(plan: Plan, lessons: Collection[int], days: tuple[int, ...]) -> Plan:
    """The plan with musts that let these lessons start only where they meet on one of these days."""
    school, reached = plan.school, defaultdict(list)
    for key in sorted(lessons):
        pattern = school.cycle.pattern(school.lessons[key])
        reached[frozenset(other for day in days for other in pattern.days[day])].append(key)
    rules = (
        AllowedStarts(
            id=school.next_id + number,
            lessons=Selection(lessons=tuple(keys)),
            slots=frozenset(slot for slot in school.week.slots() if slot.day in own),
        )
        for number, (own, keys) in enumerate(reached.items())
    )
    return Plan(school.put(rules), plan.timetable)


def arrangements(
    analysis: Analysis,
    report: Report,
    cancelled: Cancelled,
    lessons: frozenset[int] | None,
    days: tuple[int, ...],
) -> bool:
    """Report the ways to arrange some lessons, within `days` if given, and return whether that was all.

    They go in batches that grow with the count. Each is pickled alone, so only those shown are read.
    """
    from solver.search.exact.completions import Completions

    plan, day = analysis.plan, days[0] if days else None
    if days and not plan.school.cycle.single:
        plan, day = _kept_to_days(plan, lessons or (), days), None
    search, batch = Completions(plan, lessons, day, cancelled), []
    for count, moves in enumerate(islice(search, MOST_COUNTED + 1)):
        batch += [pickle.dumps(moves)] if count < MOST_COUNTED else []
        if len(batch) > count // 20:
            report(batch)
            batch = []
    report(batch)
    return search.exhausted
