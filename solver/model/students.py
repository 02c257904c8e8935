"""Which groups share students.

A *profile* is one way of being a student: one smallest group out of each division. Profiles with the
same lessons and the same availability are merged into a *cohort*, which is the unit that clashes are
found on and that rules about students are judged on.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, count, product
from math import prod

from solver.model.records import Course, Group, Lesson
from solver.model.week import Slot

MOST_PROFILES = 512
"""Beyond this many combinations of one group's divisions, only each pair of parts is kept together.

Clashes are still exact. Rules about a student's day are then judged on that sample of students.
"""

Profile = frozenset[int]


@dataclass(frozen=True, slots=True)
class Cohort:
    """Students who have the same week."""

    groups: frozenset[int]
    """Every group that has any of them."""
    lessons: tuple[int, ...]
    unavailable: frozenset[Slot]


class Students:
    """The cohorts of a school. A cohort is known by its position in `cohorts`."""

    def __init__(
        self, groups: Mapping[int, Group], courses: Mapping[int, Course], lessons: Mapping[int, Lesson]
    ) -> None:
        self._groups = groups
        self.children: dict[int, list[int]] = {key: [] for key in groups}
        for group in groups.values():
            for parent in group.parents:
                self.children[parent].append(group.id)
        self._own: defaultdict[int, list[int]] = defaultdict(list)
        for lesson in lessons.values():
            for key in courses[lesson.course].groups:
                self._own[key].append(lesson.id)
        self.cohorts = self._merge_profiles()
        members: dict[int, list[int]] = {key: [] for key in groups}
        for index, cohort in enumerate(self.cohorts):
            for key in cohort.groups:
                members[key].append(index)
        self._members = {key: tuple(found) for key, found in members.items()}
        self._lessons: dict[int, tuple[int, ...]] = {}

    def cohorts_of(self, groups: Iterable[int]) -> tuple[int, ...]:
        """The cohorts that have a student of any of these groups."""
        return tuple(sorted({index for group in groups for index in self._members[group]}))

    def lessons_of(self, group: int) -> tuple[int, ...]:
        """The active lessons that any student of the group attends."""
        if group not in self._lessons:
            found = {lesson for index in self._members[group] for lesson in self.cohorts[index].lessons}
            self._lessons[group] = tuple(sorted(found))
        return self._lessons[group]

    def above(self, group: int) -> set[int]:
        """The group and all that contain it."""
        return {group}.union(*(self.above(parent) for parent in self._groups[group].parents))

    def below(self, group: int) -> set[int]:
        """The group and all that it contains."""
        return {group}.union(*(self.below(child) for child in self.children[group]))

    def covering(self, cohorts: Iterable[int]) -> tuple[int, ...]:
        """Few groups to name these cohorts by: a whole class rather than each of its parts."""
        wanted = set(cohorts)
        left = set(wanted)
        near = {group for index in wanted for group in self.cohorts[index].groups}

        def merit(group: int) -> tuple[int, int, int, int]:
            members = self._members[group]
            strangers = sum(index not in wanted for index in members)
            return strangers, -len(members), -len(self._own[group]), group

        chosen = []
        for group in sorted(near, key=merit):
            if not left.isdisjoint(self._members[group]):
                chosen.append(group)
                left.difference_update(self._members[group])
        return tuple(sorted(chosen))

    def _merge_profiles(self) -> tuple[Cohort, ...]:
        roots = [group.id for group in self._groups.values() if not group.parents]
        above = {key: self.above(key) for key, children in self.children.items() if not children}
        alike: dict[tuple[tuple[int, ...], frozenset[Slot]], set[int]] = {}
        for profile in dict.fromkeys(profile for root in roots for profile in self._profiles(root)):
            groups = {group for smallest in profile for group in above[smallest]}
            lessons = tuple(sorted({lesson for group in groups for lesson in self._own[group]}))
            away = frozenset[Slot]().union(*(self._groups[group].unavailable for group in groups))
            alike.setdefault((lessons, away), set()).update(groups)
        return tuple(Cohort(frozenset(groups), *key) for key, groups in alike.items())

    def _profiles(self, group: int) -> list[Profile]:
        divisions: defaultdict[str, list[Profile]] = defaultdict(list)
        for child in self.children[group]:
            divisions[self._groups[child].division] += self._profiles(child)
        choices = [list(dict.fromkeys(parts)) for parts in divisions.values()]
        if len(choices) < 2:
            return choices[0] if choices else [frozenset({group})]
        rows = product(*choices) if prod(map(len, choices)) <= MOST_PROFILES else _each_pair(choices)
        return [frozenset[int]().union(*row) for row in rows]


def _each_pair(choices: list[list[Profile]]) -> Iterable[tuple[Profile, ...]]:
    """Rows with one entry out of each list, in which any two entries of different lists meet."""
    least = max(len(choices), *map(len, choices))
    prime = next(number for number in count(least) if all(number % factor for factor in range(2, number)))
    if prime * prime < sum(len(one) * len(other) for one, other in combinations(choices, 2)):
        # Modulo a prime, one straight line passes through any two points: each line is a row.
        for start, slope in product(range(prime), repeat=2):
            yield tuple(parts[(start + slope * at) % prime % len(parts)] for at, parts in enumerate(choices))
        return
    for first, second in combinations(range(len(choices)), 2):
        for turn, pair in enumerate(product(choices[first], choices[second])):
            row = [parts[turn % len(parts)] for parts in choices]
            row[first], row[second] = pair
            yield tuple(row)
