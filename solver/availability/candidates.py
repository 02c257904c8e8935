"""Who could still take each of the posts that are left to Fill, whatever is chosen for the others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.editing.posts import Post, contracts_left, posts
from solver.editing.undecided import undecided
from solver.engine.packed import pack
from solver.model import Placement, Plan, Problem, School, Severity, Slot, per_school
from solver.model.busy_slots import BusySlots, Footprint
from solver.rules.doubles import doubles_rules
from solver.rules.musts import starting_together
from solver.words import _, either, listed

ROUNDING = 1e-6


class Part(NamedTuple):
    """Lessons of a post that have one teacher: all of them, or just one where the course may be shared."""

    post: Post
    lessons: tuple[int, ...]
    periods: float
    """A week, on average."""

    @property
    def workload(self) -> float:
        return self.periods * self.post.rate


class Candidates:
    """What holds for a school's posts wherever the lessons are. Parts go by their positions in `parts`."""

    def __init__(self, school: School) -> None:
        self.school, self.bare = school, undecided(Plan(school)).school
        self.packed, self.times = pack(self.bare), BusySlots(Plan(self.bare))
        self.parts = [
            Part(post, lessons, school.periods_a_week(lessons))
            for post in posts(school)
            for lessons in post.parts
        ]
        self.parts_of: defaultdict[int, list[int]] = defaultdict(list)
        for at, part in enumerate(self.parts):
            for lesson in part.lessons:
                self.parts_of[lesson].append(at)
        self._starts: dict[tuple[int, int], dict[Slot, Footprint]] = {}
        self.side_by_side: list[list[int]] = []
        """Sets of parts that are taught at the same time, and so need different teachers."""
        self.engaged: list[set[int]] = [set() for _part in self.parts]
        for lessons in dict.fromkeys(map(self.together, list(self.parts_of))):
            parts = sorted({at for lesson in lessons for at in self.parts_of.get(lesson, ())})
            self.side_by_side += [parts] if len(parts) > 1 else []
            for at in parts:
                self.engaged[at].update(key for one in lessons for key in self.bare.course_of(one).teachers)

    def together(self, lesson: int) -> tuple[int, ...]:
        """A lesson with those that must be held at the very same times."""
        tied, packed = starting_together(self.bare).get(lesson), self.packed

        def times(key: int) -> tuple[int, int]:
            return packed.pattern.item(packed.lesson_index[key]), packed.schedule.item(
                packed.lesson_index[key]
            )

        return tuple(key for key in tied.lessons if times(key) == times(lesson)) if tied else (lesson,)

    def starts(self, lesson: int) -> Mapping[Slot, Footprint]:
        """The starts that a lesson could have in an empty week."""
        packed, index = self.packed, self.packed.lesson_index[lesson]
        if (kind := (packed.start_kind.item(index), packed.schedule.item(index))) not in self._starts:
            days = packed.allowed[index].tolist()
            slots = (slot for slot in self.school.week.slots() if days[slot.day] >> slot.period & 1)
            self._starts[kind] = {slot: self.times.at(lesson, slot) for slot in slots}
        return self._starts[kind]


@per_school
def candidates(school: School) -> Candidates:
    return Candidates(school)


class FreeCandidates:
    """The candidates who are left to each part, where some placements are taken as fixed."""

    def __init__(self, school: School, placed: Mapping[int, Placement]) -> None:
        self.all = known = candidates(school)
        self.held = {key: known.times.at(key, where.start) for key, where in placed.items()}
        self._excused = {key for key, where in placed.items() if where.allowed}
        self.taken = {key: known.times.blocked_by(one.unavailable) for key, one in school.teachers.items()}
        """When each teacher is away, or has a lesson that is theirs for certain."""
        for lesson, footprint in self.held.items():
            for teacher in known.bare.course_of(lesson).teachers:
                self.taken[teacher] |= footprint.blocks
        left = contracts_left(school)
        self.of = [
            [
                key
                for key in part.post.candidates
                if part.workload <= left[key] + ROUNDING and self._has_time(at, key)
            ]
            for at, part in enumerate(known.parts)
        ]

    def _has_time(self, at: int, teacher: int) -> bool:
        known, taken = self.all, self.taken[teacher]
        if not self._excused.isdisjoint(
            key for one in known.parts[at].lessons for key in known.together(one)
        ):
            return True
        # A double that Fill may split needs no two periods in a row.
        may_split = known.parts[at].post.course in doubles_rules(known.school)
        return teacher not in known.engaged[at] and all(
            not self.held[key].takes & taken
            if key in self.held
            else may_split
            or not (starts := known.starts(key))
            or any(not one.takes & taken for one in starts.values())
            for key in known.parts[at].lessons
        )

    def at_once(self) -> Iterator[list[int]]:
        """The sets of parts that need different teachers, by a must or because of where they are."""
        known = self.all
        for parts in known.side_by_side:
            lessons = (key for at in parts for key in known.parts[at].lessons)
            if self._excused.isdisjoint(lessons):
                yield parts
        by_bit: defaultdict[int, set[int]] = defaultdict(set)
        for lesson in self.held.keys() & known.parts_of.keys() - self._excused:
            for bit in _bits(self.held[lesson].takes):
                by_bit[bit].update(known.parts_of[lesson])
        yield from map(list, dict.fromkeys(tuple(sorted(one)) for one in by_bit.values() if len(one) > 1))

    def obstacle(self, moves: Mapping[int, Slot]) -> Problem | None:
        """Why no teachers could be chosen once these unplaced lessons had these starts, if that is so."""
        known, school = self.all, self.all.school
        new = {key: known.times.at(key, start) for key, start in moves.items()}
        engaged = {teacher: one for key, one in new.items() for teacher in known.bare.course_of(key).teachers}
        reach = 0
        for footprint in new.values():
            reach |= footprint.blocks
        there = {
            key: one for key in known.parts_of if (one := self.held.get(key)) and one.takes & reach
        } | new
        left: dict[int, list[int]] = {}
        by_bit: defaultdict[int, set[int]] = defaultdict(set)
        for lesson in there.keys() - self._excused:
            takes = there[lesson].takes
            for at in known.parts_of.get(lesson, ()):
                left[at] = [
                    key
                    for key in left.get(at, self.of[at])
                    if not takes & (self.taken[key] | engaged.get(key, Footprint()).blocks)
                ]
                for bit in _bits(takes & reach):
                    by_bit[bit].add(at)
        for parts in by_bit.values():
            if short := unmatched({at: left[at] for at in sorted(parts) if self.of[at]}):
                named = dict.fromkeys(key for at in short for key in known.parts[at].post.candidates)
                text = _("{lessons} would be left without a teacher: none of {names} could take it then.")
                if len(short) > 1:
                    text = _("{lessons} would need a teacher each, and too few of {names} could be had then.")
                lessons = tuple(known.parts[at].lessons[0] for at in short)
                names = (listed if len(short) > 1 else either)(school.names(named))
                return Problem(
                    kind="dead_end",
                    severity=Severity.IMPOSSIBLE,
                    message=text.format(lessons=listed(map(self.all.bare.describe, lessons), 3), names=names),
                    lessons=lessons,
                    resources=tuple(named),
                )
        return None


def joined(footprints: Iterable[Footprint]) -> Footprint:
    takes = blocks = 0
    for one in footprints:
        takes, blocks = takes | one.takes, blocks | one.blocks
    return Footprint(takes, blocks)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield mask & -mask
        mask &= mask - 1


def unmatched(wanted: Mapping[int, Sequence[int]]) -> list[int]:
    """Some parts that have fewer teachers between them than they are many (Hall's condition), or none."""
    holder: dict[int, int] = {}

    def augment(teachers: Iterable[int], part: int, seen: dict[int, None]) -> bool:
        seen[part] = None
        for key in sorted(teachers, key=holder.__contains__):
            other = holder.get(key)
            if other is None or (other not in seen and augment(wanted[other], other, seen)):
                holder[key] = part
                return True
        return False

    for part, teachers in wanted.items():
        if not augment(teachers, part, seen := dict[int, None]()):
            return sorted(seen)
    return []
