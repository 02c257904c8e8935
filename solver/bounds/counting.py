"""Lower bounds on single terms, by counting periods and by judging the lessons that are held."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from math import ceil, comb
from typing import NamedTuple

from solver.bounds.certain import Certain
from solver.bounds.terms import Term
from solver.model import Slot
from solver.rules import primitives as p
from solver.rules.aim import Aim
from solver.rules.aims import Gaps, RoomChanges, RoomDays
from solver.rules.basics import involved
from solver.rules.doubles import is_spare
from solver.rules.musts import components
from solver.rules.rule import Case, Scene
from solver.rules.windows import Windows

_COUNTED = (p.MostInWindow, p.LeastInWindow, p.LeastLessons, p.MostWindows, p.LeastWindows, p.Distance)
_ABOUT_ROOMS = (p.RoomList, p.RoomsClosed, p.RoomLink)


class _Load(NamedTuple):
    """What the lessons of a case come to. The counts are of meetings that it sees."""

    reach: int
    """The slots that they can take, as a mask of the whole cycle."""
    least_periods: int
    most_periods: int
    least_lessons: int
    most_lessons: int


class Counting:
    """The least amounts of a school's terms, each taken alone."""

    def __init__(self, certain: Certain) -> None:
        self._certain, self._school = certain, certain.school
        week = self._school.week
        self._width = len(week.periods)
        self._mask, self._masks, self._load = cache(self._as_mask), cache(self._as_masks), cache(self._summed)
        self._reach, self._available = cache(self._lesson_reach), cache(self._course_reach)

    def least_amount(self, term: Term) -> int:
        if isinstance(term.rule, RoomDays):
            return max(self._held_amount(term), self._room_days())
        counted = term.offset + term.factor * sum(self._missed(one, term.case) for one in term.limits)
        return max(counted, self._held_amount(term))

    def _held_amount(self, term: Term) -> int:
        """What the held lessons cause, and the others cannot mend."""
        held, rule, case = self._certain.held, term.rule, term.case
        if held.keys().isdisjoint(case.lessons):
            return 0
        if any(isinstance(one, _ABOUT_ROOMS) for one in term.limits):
            held = {key: held[key] for key in case.lessons if key in held and held[key].rooms}
        scene = Scene(self._school, case, held)
        if not isinstance(rule, Aim) or not scene.waiting or isinstance(rule, RoomDays):
            return term.amount(scene)
        if isinstance(rule, Gaps) and term.limits:
            return max(0, term.amount(scene) - scene.waiting)
        return term.amount(scene) if isinstance(rule, RoomChanges) and self._school.clock.plain else 0

    def _missed(self, limit: p.Primitive, case: Case) -> int:
        if isinstance(limit, p.RoomList):
            return self._outside_rooms(limit, case)
        if isinstance(limit, p.DoubleCount):
            lessons, open_ = [self._school.lessons[key] for key in case.lessons], self._certain.open
            doubles = [one.id in open_ for one in lessons if one.length == 2]
            return max(0, limit.least - len(doubles), doubles.count(False) - limit.most)
        if not isinstance(limit, _COUNTED) or case.folded:
            return 0
        load = self._load(case.lessons, case.days)
        masks, inside = self._masks(limit.windows)
        rooms = [(mask & load.reach).bit_count() for mask in masks]
        return max(0, self._missed_in(limit, case, load, rooms, (load.reach & ~inside).bit_count()))

    def _missed_in(self, limit: p.Primitive, case: Case, load: _Load, rooms: list[int], outside: int) -> int:
        """`rooms` says how many slots of each window the lessons can take, and `outside` how many others."""
        match limit:
            case p.MostInWindow(_, measure, most):
                count = load.least_lessons if measure is p.Measure.STARTS else load.least_periods
                over = count - outside - sum(min(most, room) for room in rooms)
                return over if over > 0 and self._certain.is_exclusive(case) else 0
            case p.MostWindows(_, most):
                largest = accumulate(sorted(rooms, reverse=True), initial=outside)
                over = sum(total < load.least_periods for total in largest) - most
                return min(over, len(rooms) - most) if over > 0 and self._certain.is_exclusive(case) else 0
            case p.LeastWindows(_, least):
                return least - min(load.most_periods, len(rooms) - rooms.count(0))
            case p.LeastInWindow(_, measure, least, may_be_empty=False):
                closed = sum(max(0, least - room) for room in rooms) if measure is p.Measure.SLOTS else 0
                return max(closed, least * len(rooms) - load.most_periods)
            case p.LeastLessons(windows, least, False, by_starts):
                most = load.most_lessons if by_starts or windows.of_whole_days else load.most_periods
                return max(least * rooms.count(0), least * len(rooms) - most)
            case p.Distance(_, least) if not outside and (usable := len(rooms) - rooms.count(0)):
                each, fuller = divmod(load.least_lessons, usable)
                return least * (fuller * comb(each + 1, 2) + (usable - fuller) * comb(each, 2))
        return 0

    def _outside_rooms(self, limit: p.RoomList, case: Case) -> int:
        (lesson,) = case.lessons
        needs = self._school.course_of(lesson).room_needs
        if not needs or not set(limit.rooms).isdisjoint(needs[0]) or not self._certain.is_free(lesson):
            return 0
        return int(lesson not in self._certain.open and self._load(case.lessons, case.days).least_lessons > 0)

    def _room_days(self) -> int:
        """Lists of rooms that share none each need so many room-days for their periods."""
        school, needed = self._school, Counter[tuple[int, ...]]()
        for key, lesson in school.active_lessons.items() if school.clock.plain else ():
            for need in school.course_of(key).room_needs:
                plain = not any(room in school.at_once or school.rooms[room].parts for room in need)
                if need and plain and self._certain.is_free(key) and not is_spare(lesson):
                    needed[need] += lesson.length * school.cycle.pattern(lesson).meetings
        closed = Counter(day for day, _period in school.week.breaks)
        longest = max(1, self._width - min(closed[day] for day in range(len(school.week.days))))
        parts = map(set, components(needed))
        return sum(ceil(sum(needed[need] for need in needed if need[0] in one) / longest) for one in parts)

    def _summed(self, lessons: tuple[int, ...], days: tuple[int, ...] | None) -> _Load:
        school, open_, case = self._school, self._certain.open, Case(lessons, days=days)
        reach = least_periods = most_periods = least_lessons = most_lessons = 0
        # A case that picks lessons by their length sees only a part of their pool.
        whole = not open_ or all(
            one.id in lessons
            for pool in {(open_[key].course, open_[key].pool) for key in lessons if key in open_}
            for one in self._certain.pools[pool]
        )
        for key in lessons:
            lesson, least, most = school.lessons[key], 1, 1
            if not school.cycle.single:
                seen = [len(case.sees(school, key, day)) for day in school.cycle.pattern(lesson).start_days]
                least, most = min(seen, default=0), max(seen, default=0)
            reach |= self._reach(key)
            most_lessons += most
            least_lessons += 0 if key in open_ else least
            if key not in open_ or not whole or not open_[key].spare:
                most_periods += most * lesson.length
                least_periods += least * lesson.length if whole or key not in open_ else 0
        if days is not None:
            reach &= sum((1 << self._width) - 1 << day * self._width for day in days)
        return _Load(reach, least_periods, most_periods, least_lessons, most_lessons)

    def _lesson_reach(self, key: int) -> int:
        lesson = self._school.lessons[key]
        if where := self._certain.held.get(key):
            starts = self._school.meetings(key, where.start)
            return sum((1 << lesson.length) - 1 << day * self._width + first for day, first in starts)
        reach = self._available(lesson.course)
        for must in self._certain.musts(key):
            if not isinstance(limit := must.primitive, p.MostInWindow) or must.case.folded:
                continue
            if must.closes_slots and (lesson.length == 1 or limit.measure is not p.Measure.STARTS):
                reach &= ~self._masks(limit.windows)[1]
        return reach

    def _course_reach(self, course: int) -> int:
        school = self._school
        reach = (1 << len(school.week.days) * self._width) - 1 & ~self._mask(school.week.breaks)
        for key in involved(school)[course]:
            reach &= ~self._mask(school.resources[key].unavailable)
        return reach

    def _as_mask(self, slots: Iterable[Slot]) -> int:
        return sum(1 << day * self._width + period for day, period in slots)

    def _as_masks(self, windows: Windows) -> tuple[list[int], int]:
        """Each window, and all together."""
        masks = [sum(mask << day * self._width for day, mask in window) for window in windows.each]
        return masks, sum(masks)
