"""Hemmerling's clash matrix: which courses can never share a slot, through whom, and who can lift it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.diagnosis.space import members, school_facts, union
from solver.editing.sections import share_of
from solver.editing.staff import is_qualified, load_of, periods_of
from solver.model import School

LEAST_IN_SUB_MATRIX = 3
"""Resources of a course. Only such courses can clash in a way that no single load shows."""


class HandoverEffect(NamedTuple):
    """The change in the matrix if `colleague` took a course in place of `teacher`."""

    course: int
    teacher: int
    colleague: int
    lifted: int
    added: int
    """The courses that it would clash with from then on."""
    spare: float
    """The colleague's periods to spare afterwards; below 0 where that is too much."""


class ClashMatrix:
    """The clashes between courses with active lessons. A cell is worked out only when asked for.

    Courses that have no week and term in common never clash.
    """

    def __init__(self, school: School) -> None:
        self.school, self._facts = school, school_facts(school)
        facts = self._facts
        self._tracks: dict[int, frozenset[int]] = {}
        self._reach: dict[int, frozenset[int]] = {}
        """The days on which any lesson of each course can meet."""
        for course, own in school.course_lessons.items():
            if active := [
                frozenset(map(facts.real, facts.certain_tracks(one.id))) for one in own if one.active
            ]:
                self._tracks[course] = frozenset.intersection(*active)
                reaches = {facts.pattern[one.id].reach for one in own if one.active}
                self._reach[course] = frozenset[int]().union(*reaches)
        self.courses = list(self._tracks)
        self._bit = {course: 1 << position for position, course in enumerate(self.courses)}
        self._holders: defaultdict[int, int] = defaultdict(int)
        for course, tracks in self._tracks.items():
            for track in tracks:
                self._holders[track] |= self._bit[course]
        alike: defaultdict[frozenset[int], int] = defaultdict(int)
        for course, reach in self._reach.items():
            alike[reach] |= self._bit[course]
        self._concurrent = {own: union(alike[one] for one in alike if one & own) for own in alike}
        """For each set of days, the courses that can meet on any of them."""
        self._track_of = {key: track for track, key in enumerate(self._facts.packed.resource_ids)}
        self._near = {course: self._reached(course, tracks) for course, tracks in self._tracks.items()}

    def _reached(self, course: int, tracks: Iterable[int]) -> int:
        sharing = union(self._holders.get(track, 0) for track in tracks)
        return sharing & self._concurrent[self._reach[course]] & ~self._bit[course]

    def sub_matrix(self) -> list[int]:
        """The sets, and whatever else takes three resources or more."""
        courses = self.school.courses
        return [key for key in self.courses if len(courses[key].resources) >= LEAST_IN_SUB_MATRIX]

    def count(self, course: int) -> int:
        """How many courses it clashes with."""
        return self._near[course].bit_count()

    def clashing(self, course: int) -> list[int]:
        return [self.courses[position] for position in members(self._near[course])]

    def clash(self, one: int, other: int) -> bool:
        return bool(self._near[one] & self._bit[other])

    def through(self, one: int, other: int) -> tuple[int, ...]:
        """The teachers, groups, equipment and rooms that two different courses both need."""
        common = self._tracks[one] & self._tracks[other]
        return self._facts.resources(common) if self.clash(one, other) else ()

    def teachers_between(self, one: int, other: int) -> tuple[int, ...]:
        """The teachers that two courses share, where they share nothing else."""
        common = self._tracks[one] & self._tracks[other]
        return self.through(one, other) if all(map(self._facts.is_teacher, common)) else ()

    def reliefs(self, course: int, teacher: int) -> list[HandoverEffect]:
        """Each qualified colleague in this teacher's place: those with the hours first, then by clashes."""
        school, record = self.school, self.school.courses[course]
        kept = self._reached(course, self._tracks[course] - {self._track_of[teacher]})
        before, found, share = self._near[course], [], share_of(record, teacher)
        for colleague in () if school.is_planning(record) else school.teachers:
            if colleague not in record.teachers and is_qualified(school, colleague, share):
                after = kept | self._reached(course, [self._track_of[colleague]])
                spare = load_of(school, colleague).spare - periods_of(school, course)
                lifted, added = (before & ~after).bit_count(), (after & ~before).bit_count()
                found.append(HandoverEffect(course, teacher, colleague, lifted, added, spare))
        return sorted(found, key=_rank)

    def lifting(self, one: int, other: int) -> list[HandoverEffect]:
        """The changes of one teacher, in either course, after which the two can share a slot."""
        teachers = self.teachers_between(one, other)
        if len(teachers) != 1:
            return []
        found = (
            relief
            for course, rest in ((one, other), (other, one))
            for relief in self.reliefs(course, *teachers)
            if relief.colleague not in self.school.courses[rest].teachers
        )
        return sorted(found, key=lambda relief: (relief.spare < 0, relief.course != one, _rank(relief)))


def _rank(relief: HandoverEffect) -> tuple[bool, int, float]:
    return relief.spare < 0, relief.added - relief.lifted, -relief.spare
