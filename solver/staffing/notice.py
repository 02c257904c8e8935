"""What each class, teacher and room has to be told when one timetable takes the place of another.

Unlike a `Comparison`, it goes by what their weeks show and not by ids. Two lessons of one course that trade
places are no news, and a lesson that passes to another share of its course is still the same lesson.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from solver.model import Plan, Resource, Slot
from solver.model.layout import wording
from solver.model.sections import sections_for
from solver.model.summing import summed_up
from solver.model.when import meeting_day, periods_text
from solver.words import _, listed

_CROWD = 5
"""Nobody is told who joins or leaves a lesson that has so many teachers both before and after."""


class _Part(NamedTuple):
    """A lesson, or one section of a set."""

    title: str
    teachers: tuple[str, ...]
    """Empty for a meeting, where it is no news who else comes."""
    rooms: tuple[str, ...]


class _Seen(NamedTuple):
    """A placed lesson as one week shows it."""

    start: Slot
    lesson: int
    day: str
    periods: tuple[str, ...]
    parts: tuple[_Part, ...]
    when: str


class News(NamedTuple):
    """What changes in one week."""

    resource: Resource
    lines: tuple[str, ...]
    lessons: frozenset[int]
    """The lessons of the new week that are new or differ."""
    stays: bool = True
    """Whether it still has lessons. If not, `resource` is the record of the earlier plan."""


class Notice:
    """The news from one plan to the next. Teachers, classes and rooms are matched by name."""

    def __init__(self, before: Plan, after: Plan) -> None:
        self.before, self.after = before, after

    @cached_property
    def classes(self) -> list[News]:
        return self._all(self.before.school.classes, self.after.school.classes)

    @cached_property
    def teachers(self) -> list[News]:
        return self._all([*self.before.school.teachers.values()], [*self.after.school.teachers.values()])

    @cached_property
    def rooms(self) -> list[News]:
        return self._all([*self.before.school.rooms.values()], [*self.after.school.rooms.values()])

    def of_kind(self, kind: str) -> list[News]:
        """The news of each `class`, `teacher` or `room`."""
        return self.classes if kind == "class" else self.teachers if kind == "teacher" else self.rooms

    @property
    def times_change(self) -> bool:
        """Whether the bells ring at other times, which no line says."""
        old, new = (
            ([(period.start, period.end) for period in plan.school.week.periods], plan.school.week.bells)
            for plan in (self.before, self.after)
        )
        return old != new

    def _all(self, old: Sequence[Resource], new: Sequence[Resource]) -> list[News]:
        earlier, found = {one.name: one for one in old}, []
        for one in new:
            was = earlier.pop(one.name, None)
            week = _week(self.before, was) if was else {}
            if was and week and not self.after.lessons_of(one.id):
                earlier[one.name] = was
            else:
                found.append(_news(one, week, _week(self.after, one)))
        ended = (one for one in earlier.values() if _week(self.before, one))
        found += [News(one, (_("No more lessons"),), frozenset(), stays=False) for one in ended]
        return [one for one in found if one.lines]


def _week(plan: Plan, viewer: Resource) -> dict[str, list[_Seen]]:
    """Someone's placed lessons in the order of the week, by what their cards are called."""
    school, found = plan.school, defaultdict(list)
    for lesson in plan.lessons_of(viewer.id):
        if (where := plan.timetable.placements.get(lesson)) is None:
            continue
        said, course = wording(plan, lesson, viewer.id), school.course_of(lesson)
        sections = sections_for(school, course, viewer.id, where) if said.sections else ()
        own = [viewer] if viewer.id in school.teachers else []
        parts = tuple(
            _Part(
                one.title if sections else "",
                _names([*one.teachers, *own] if course.groups else []),
                _names(one.rooms),
            )
            for one in [wording(plan, lesson, viewer.id, section) for section in sections] or [said]
        )
        periods = school.week.periods[where.start.period :][: school.lessons[lesson].length]
        day = meeting_day(school, lesson, where.start.day).label
        groups = summed_up(school, said.groups, viewer.id)
        name = f"{said.title} ({groups})" if groups else said.title
        names = tuple(one.name for one in periods)
        when = f"{day} {periods_text(school, lesson, where.start)}"
        found[name].append(_Seen(where.start, lesson, day, names, parts, when))
    return {name: sorted(seen) for name, seen in found.items()}


def _names(records: Sequence[Resource]) -> tuple[str, ...]:
    return tuple(sorted(one.name for one in records))


def _news(resource: Resource, old: dict[str, list[_Seen]], new: dict[str, list[_Seen]]) -> News:
    lines: list[str] = []
    lessons: set[int] = set()
    for name in sorted(old.keys() | new.keys()):
        was, now = old.get(name, []), new.get(name, [])
        if _periods(was) != _periods(now):
            phrases, changed = _changes(was, now)
            lines += [f"{name}: {'; '.join(phrases)}"] if phrases else []
            lessons |= changed
    return News(resource, tuple(lines), frozenset(lessons))


def _periods(lessons: Sequence[_Seen]) -> list[tuple[str, str, tuple[_Part, ...]]]:
    """Period by period, so that a double which is split where it stands is no news."""
    return sorted((one.day, period, one.parts) for one in lessons for period in one.periods)


def _changes(was: Sequence[_Seen], now: Sequence[_Seen]) -> tuple[list[str], set[int]]:
    """What becomes of the lessons of one name, and which of the new ones differ."""
    if not was:
        return [_("new, on {times}").format(times=_times(now))], {one.lesson for one in now}
    gone, come = list(was), list(now)
    keys = (("when", "parts"), ("when",), ("lesson",))
    pairs = [pair for key in keys for pair in _paired(gone, come, attrgetter(*key))]
    pairs += _paired(gone, come, lambda one: len(one.periods))
    pairs.sort(key=lambda pair: pair[1])
    details = defaultdict(list)
    for old, new in pairs:
        for detail in _details(old, new):
            details[detail].append(new)
    moved = [(old, new) for old, new in pairs if old.when != new.when]
    phrases, with_move = [], {new: list[str]() for _old, new in moved}
    for detail, own in details.items():
        if len(own) == len(now):
            phrases.append(detail)
            continue
        if staying := [one for one in own if one not in with_move]:
            phrases.append(_("{change} on {times}").format(change=detail, times=_times(staying)))
        for one in with_move.keys() & own:
            with_move[one].append(detail)
    move = _("{old} moves to {new}")
    moves = [", ".join([move.format(old=old.when, new=new.when), *with_move[new]]) for old, new in moved]
    moves += [_("no longer on {times}").format(times=_times(gone))] if gone else []
    moves += [_("also on {times}").format(times=_times(come))] if come else []
    changed = [*come, *(new for _old, new in moved), *(one for own in details.values() for one in own)]
    return phrases + moves, {one.lesson for one in changed}


def _paired(
    gone: list[_Seen], come: list[_Seen], key: Callable[[_Seen], object]
) -> list[tuple[_Seen, _Seen]]:
    """Take the lessons that have the same key out of both lists."""
    found = []
    for old in list(gone):
        if new := next((one for one in come if key(one) == key(old)), None):
            found.append((old, new))
            gone.remove(old)
            come.remove(new)
    return found


def _details(old: _Seen, new: _Seen) -> Iterator[str]:
    """The other teachers and rooms of a lesson."""
    if len(old.parts) != len(new.parts):
        yield _("has other sets")
        return
    for was, now in zip(old.parts, new.parts, strict=True):
        if was.teachers != now.teachers and min(len(was.teachers), len(now.teachers)) < _CROWD:
            yield f"{now.title} {_teachers(was.teachers, now.teachers)}".strip()
        if was.rooms != now.rooms:
            text = _("in {rooms}") if now.rooms else _("no longer in {rooms}")
            yield f"{now.title} {text.format(rooms=listed(now.rooms or was.rooms))}".strip()


def _teachers(was: Sequence[str], now: Sequence[str]) -> str:
    old, new = [name for name in was if name not in now], [name for name in now if name not in was]
    text = _("with {new} instead of {old}") if old and new else _("with {new}") if new else _("without {old}")
    if not now:
        text = _("a teacher is still to be named in place of {old}")
    return text.format(old=listed(old), new=listed(new))


def _times(lessons: Sequence[_Seen]) -> str:
    return listed([one.when for one in lessons], len(lessons))
