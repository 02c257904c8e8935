"""Gives rooms to a timetable whose times are settled, by a least-cost matching for each start."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.editing import Edited
from solver.editing.edited import some
from solver.engine.wiring import watch
from solver.model import Placement, Plan, Slot, Timetable
from solver.rules.room_needs import lacks_rooms, room_needs
from solver.search.fill import fill
from solver.search.job import Request
from solver.staffing.matching import least_cost_matching
from solver.words import ngettext

RANK = 0.01
"""The cost of each place further down a lesson's list of rooms. A wish costs up to 1."""
WALK = 0.004
"""What is saved by a room that the lesson's teacher or class is in just before."""
SEARCH_STEPS = 50
"""For each lesson, in the search that takes over where the matchings leave one without a room."""

Need = tuple[int, int]
"""A lesson's number in the engine, and a position in `Placement.rooms`."""


def assign_rooms(plan: Plan, keep: bool = True) -> Edited:
    """Choose rooms for the placed lessons that need or wish for one. No lesson changes its time.

    Rooms that were chosen before stay, or without `keep` only those of pinned lessons.
    """
    school, placed = plan.school, plan.placed()
    needs = room_needs(school)
    open_lessons = [
        key
        for key, where in placed.items()
        if needs[key].main or needs[key].required
        if not where.rooms or lacks_rooms(school, key, where) or not (keep or where.pinned)
    ]
    bare = plan.moved({key: replace(placed[key], rooms=()) for key in open_lessons})
    result = _Housing(bare).housed(open_lessons)
    if _roomless(result):
        result = min(result, _searched(bare, open_lessons), key=lambda one: len(_roomless(one)))
    if len(_roomless(result)) > len(_roomless(plan)):
        result = plan
    return Edited(result, tuple(_notes(plan, result)))


class _Housing:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.watch = plan, watch(plan.school)
        self.state, self.packed = self.watch.state, self.watch.state.packed
        for key, where in plan.placed().items():
            self.state.place(self.packed.lesson_index[key], where)
        self.state.commit()

    def housed(self, lessons: Collection[int]) -> Plan:
        """First come the lessons with one room only, then all that must have one, then those that wish to."""
        placed, index = self.plan.placed(), self.packed.lesson_index
        turns: defaultdict[tuple[bool, bool, Slot], list[int]] = defaultdict(list)
        for key in lessons:
            needs = room_needs(self.plan.school)[key]
            turns[not needs.required, needs.required and len(needs.main) > 1, placed[key].start].append(
                index[key]
            )
        for turn in sorted(turns):
            self._match(turns[turn])
        found = ((key, self.state.placement(index[key])) for key in lessons)
        return self.plan.moved({key: replace(placed[key], rooms=at.rooms) for key, at in found if at})

    def _match(self, lessons: list[int]) -> None:
        costs = {pair: cost for lesson in lessons for pair, cost in self._costs(lesson)}
        matched = least_cost_matching(costs)
        # A combined room takes real rooms that the matching knows nothing of, so it chooses last.
        for lesson in sorted(lessons, key=lambda one: self._is_combined(matched.get((one, 0), -1))):
            if matched.get((lesson, 0)) != ~lesson and not self._house(lesson, matched):
                strain = self.watch.strain(lesson)
                self.watch.house_best(lesson)
                if self.watch.strain(lesson) > strain:
                    self.state.roll_back(0)
            self.state.commit()

    def _is_combined(self, room: int) -> bool:
        return room >= 0 and bool(self.packed.part_lists[room])

    def _costs(self, lesson: int) -> Iterator[tuple[tuple[Need, int], float]]:
        """Candidates are rooms, and `~lesson` for going without one."""
        state, watch, lists = self.state, self.watch, self.packed.room_lists
        strain, without, near = watch.strain(lesson), watch.cost_around(lesson), self._rooms_before(lesson)
        for rank, room in enumerate(lists[state.main_list[lesson]]):
            if watch.house_in(lesson, room):
                if watch.strain(lesson) <= strain:
                    cost = watch.cost_around(lesson) - without
                    yield ((lesson, 0), room), cost + RANK * rank - WALK * (room in near)
                state.roll_back(0)
        if not state.needs_room[lesson]:
            yield ((lesson, 0), ~lesson), 0.0
        for position, row in enumerate(self.packed.further_lists[lesson], 1):
            for rank, room in enumerate(lists[row]):
                if state.room_is_free(lesson, room):
                    yield ((lesson, position), room), RANK * rank

    def _rooms_before(self, lesson: int) -> set[int]:
        state = self.state
        slot, tracks = (
            state.start[lesson] - 1,
            self.packed.lesson_resources[lesson] if state.first[lesson] else (),
        )
        return {state.rooms[state.owner[track, slot], 0] for track in tracks if state.count[track, slot] == 1}

    def _house(self, lesson: int, matched: dict[Need, int]) -> bool:
        """Give a lesson the rooms that it was matched with, or change nothing."""
        state, strain, position = self.state, self.watch.strain(lesson), 0
        while state.room_list(lesson, position) >= 0:
            room = matched.get((lesson, position), -1)
            if room >= 0 and state.room_is_free(lesson, room):
                state.house(lesson, position, room)
            elif position == 0 or not state.house_free(lesson, position):
                break
            position += 1
        if state.room_list(lesson, position) < 0 and self.watch.strain(lesson) <= strain:
            return True
        state.roll_back(0)
        return False


def _searched(bare: Plan, lessons: Collection[int]) -> Plan:
    """Blocks tie one period's matching to the next one's, which Fill can undo."""
    placed = bare.placed()
    fixed = Timetable({key: Placement(where.start, where.rooms, True) for key, where in placed.items()})
    request = Request(
        seconds=None, steps=1000 + SEARCH_STEPS * len(lessons), first=True, workers=0, only=frozenset(lessons)
    )
    found = fill(Plan(bare.school, fixed), request).timetable.placements
    return bare.moved({key: replace(placed[key], rooms=found[key].rooms) for key in lessons})


def _roomless(plan: Plan) -> list[int]:
    return [key for key, where in plan.placed().items() if lacks_rooms(plan.school, key, where)]


def _notes(before: Plan, after: Plan) -> Iterator[str]:
    school, placed = after.school, after.placed()
    if count := sum(where.rooms != placed[key].rooms for key, where in before.placed().items()):
        yield ngettext("{count} lesson has a new room.", "{count} lessons have new rooms.", count).format(
            count=count
        )
    if left := _roomless(after):
        text = ngettext(
            "No suitable room was found free for {count} lesson: {names}.",
            "No suitable room was found free for {count} lessons: {names}.",
            len(left),
        )
        names = (f"{school.describe(key)}, {school.week.label(placed[key].start)}" for key in left)
        yield text.format(count=len(left), names=some(names, len(left)))
