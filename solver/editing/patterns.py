"""How a course's periods fall into lessons: `4`, `2+1+1`, `3x2`. Splitting and joining doubles."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.editing.draft import Draft
from solver.editing.edited import Edited
from solver.model import InputError, Lesson, Plan, RuleRecord, School, Slot, per_school
from solver.rules.relations import NotOverlapping
from solver.rules.rooms import AllowedRooms, FewRooms
from solver.rules.rule import rules_of
from solver.rules.spread import DaysApart, MostDaysApart, SpreadCourses
from solver.rules.times import AllowedSlots
from solver.words import _, periods

MOST_PERIODS = 64 * 64
"""The slots of the largest week, which no course can exceed."""

_TERM = re.compile(r"(?:(\d{1,6})[x×*])?(\d{1,6})(?:[.,]0+)?")
_INHERITED = (AllowedSlots, AllowedRooms, FewRooms, NotOverlapping, DaysApart, MostDaysApart, SpreadCourses)
"""Kinds that mean the same for a course's new lesson as for its others."""


def parse_pattern(text: str) -> tuple[int, ...]:
    """The lessons' lengths: `4` is four singles, `2+1+1` a double and two singles, `3x2` three doubles."""
    terms = [_TERM.fullmatch("".join(term.lower().split())) for term in text.split("+")]
    runs = [(int(term[1] or 1), int(term[2])) for term in terms if term]
    if len(terms) == 1 and terms[0] and not terms[0][1]:
        runs = [(runs[0][1], 1)]
    if len(runs) < len(terms) or any(length < 1 for _times, length in runs):
        message = _("“{text}” is not a number of periods. Type 4 for four single lessons, or 2+1+1, or 3x2.")
        raise InputError(message.format(text=text.strip()))
    if sum(times * length for times, length in runs) > MOST_PERIODS:
        raise InputError(_("“{text}” is more periods than any week has.").format(text=text.strip()))
    return tuple(length for times, length in runs for _time in range(times))


def pattern_text(lengths: Sequence[int]) -> str:
    """The text that `parse_pattern` reads as these lengths, longest first."""
    if set(lengths) <= {1}:
        return str(len(lengths))
    if len(lengths) == 1:
        return f"1x{lengths[0]}"
    return "+".join(map(str, sorted(lengths, reverse=True)))


def _counted(lessons: Sequence[Lesson]) -> Sequence[Lesson]:
    """The lessons that make the pattern: those switched on, or all where the whole course is off."""
    return [lesson for lesson in lessons if lesson.active] or lessons


def pattern_of(school: School, course: int) -> tuple[int, ...]:
    return tuple(sorted((lesson.length for lesson in _counted(school.course_lessons[course])), reverse=True))


def set_pattern(plan: Plan, course: int, lengths: Sequence[int]) -> Edited:
    """Give a course lessons of these lengths. Those that can stay keep their places and their rules."""
    draft = Draft(plan)
    draft_pattern(draft, course, lengths)
    return draft.finish()


def draft_pattern(draft: Draft, course: int, lengths: Sequence[int]) -> None:
    """`set_pattern` as one step of a larger edit."""
    placements = draft.plan.timetable.placements
    _check_length(draft.plan.school, max(lengths, default=1))
    had = _counted(draft.lessons(course))
    wanted, spare = Counter(lengths), []
    for lesson in sorted(had, key=lambda one: -1 - placements[one.id].pinned if one.id in placements else 0):
        if wanted[lesson.length]:
            wanted[lesson.length] -= 1
        else:
            spare.append(lesson)
    missing = sorted(wanted.elements(), reverse=True)
    for lesson, length in zip(spare, missing, strict=False):
        draft.put(replace(lesson, length=length))
    for lesson in spare[len(missing) :]:
        draft.remove(lesson)
    active = not had or had[0].active
    new = [
        draft.put(Lesson(id=draft.new_id(), course=course, length=length, active=active))
        for length in missing[len(spare) :]
    ]
    _inherit_rules(draft, had, new)


def split(plan: Plan, lesson: int) -> Edited:
    """Make single lessons of a block. They stay where the block was."""
    whole, draft = plan.school.lessons[lesson], Draft(plan)
    if whole.length < 2:
        raise InputError(
            _("{lesson} is a single period already.").format(lesson=plan.school.describe(lesson))
        )
    draft.put(replace(whole, length=1))
    new = [draft.put(replace(whole, id=draft.new_id(), length=1)) for _step in range(1, whole.length)]
    _inherit_rules(draft, [whole], new)
    edited = draft.finish()
    if where := plan.timetable.placements.get(lesson):
        day, first = where.start
        moves = {part.id: replace(where, start=Slot(day, first + step)) for step, part in enumerate(new, 1)}
        return replace(edited, plan=edited.plan.moved(moves))
    return edited


def join(plan: Plan, first: int, second: int) -> Edited:
    """Make one block of two lessons of a course, under the id of `first`.

    It takes the place of both where they lie back to back, and otherwise starts where `first` does.
    """
    school, placements = plan.school, plan.timetable.placements
    one, other = school.lessons[first], school.lessons[second]
    if first == second or one.course != other.course:
        raise InputError(_("Only two lessons of the same course can be joined."))
    _check_length(school, one.length + other.length)
    here, there = placements.get(first), placements.get(second)
    if here and there and (there.start.day, there.start.period + other.length) == here.start:
        here = replace(here, start=there.start)
    if here and there:
        here = replace(here, pinned=here.pinned or there.pinned)
    draft = Draft(plan.moved({first: here or there, second: None}))
    draft.put(replace(one, length=one.length + other.length))
    draft.remove(other)
    return draft.finish()


def _check_length(school: School, length: int) -> None:
    if length > len(school.week.periods):
        text = _("A lesson of {length} does not fit into a day of {day}.")
        raise InputError(text.format(length=periods(length), day=periods(len(school.week.periods))))


def _inherit_rules(draft: Draft, old: Iterable[Lesson], new: Sequence[Lesson]) -> None:
    """Add new lessons to the rules that list all of the lessons that they stem from."""
    stems = {lesson.id for lesson in old}
    if not (stems and new):
        return
    for key in _listing(draft.plan.school).get(min(stems), ()):
        rule = draft.records(RuleRecord)[key]
        if isinstance(rule, _INHERITED) and stems.issubset(named := rule.lessons.lessons or ()):
            more = (*named, *(lesson.id for lesson in new))
            draft.put(replace(rule, lessons=replace(rule.lessons, lessons=more)))


@per_school
def _listing(school: School) -> dict[int, list[int]]:
    """For each lesson, the inherited rules that list it."""
    found: dict[int, list[int]] = {}
    for rule in rules_of(school).values():
        if isinstance(rule, _INHERITED):
            for lesson in rule.lessons.lessons or ():
                found.setdefault(lesson, []).append(rule.id)
    return found
