"""Which groups share students.

A *profile* is one way of being a student: one smallest group out of each division. Profiles with the
same lessons and the same availability are merged into a *cohort*, which is the unit that clashes are
found on and that rules about students are judged on. The sections of one set are told apart only by the
subjects and teachers that such a rule names, as each further cohort slows the search.

A student who is known by name adds a profile only where it joins groups that the divisions keep apart, as
two seminars do that one student has chosen.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, count, islice, product, starmap
from math import prod
from operator import and_, or_

from solver.model.records import Course, Group, Lesson, Student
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
        self,
        groups: Mapping[int, Group],
        courses: Mapping[int, Course],
        lessons: Mapping[int, Lesson],
        named: Iterable[Student] = (),
        watched: Collection[int] = (),
    ) -> None:
        self._groups, self._named = groups, tuple(named)
        self._open_profiles: dict[tuple[int, ...], list[Profile]] = {}
        self._above: dict[int, frozenset[int]] = {}
        self.children: dict[int, list[int]] = {key: [] for key in groups}
        for group in groups.values():
            for parent in group.parents:
                self.children[parent].append(group.id)
        self._own: defaultdict[int, list[int]] = defaultdict(list)
        for lesson in lessons.values():
            for key in courses[lesson.course].groups:
                self._own[key].append(lesson.id)
        self._options: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
        """For a group, each set with the subjects and teachers in `watched` that its section has."""
        for course in courses.values() if watched else ():
            for section in course.sections:
                subject = () if section.subject is None else (section.subject,)
                for key in section.groups:
                    self._options[key].update(
                        (course.id, one) for one in (*subject, *section.teachers) if one in watched
                    )
        self.cohorts = self._merged(map(self.containing, self._all_profiles()))
        joining = self._joining() if self._named else []
        self.joined_by_name = bool(joining)
        """Whether a named student is in two groups that otherwise would share nobody."""
        if joining:
            self.cohorts = self._merged([*(cohort.groups for cohort in self.cohorts), *joining])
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

    def overlap(self, some: Iterable[int], others: Iterable[int]) -> bool:
        """Whether two lists of groups share a student.

        Cohorts cannot tell: the parts that attend one set have the same week, and so may be one cohort.
        """
        return bool(self._mask(some) & self._mask(others))

    def within(self, some: Iterable[int], others: Iterable[int]) -> bool:
        """Whether every student of some groups is in one of the others."""
        return not self._mask(some) & ~self._mask(others)

    def _mask(self, groups: Iterable[int]) -> int:
        return reduce(or_, map(self._profile_masks.__getitem__, groups), 0)

    @cached_property
    def _profile_masks(self) -> dict[int, int]:
        """For each group, a bit for each profile and each named student in it."""
        masks = dict.fromkeys(self._groups, 0)
        ways = [*self._all_profiles(), *(student.groups for student in self._named)]
        for index, groups in enumerate(dict.fromkeys(map(self.containing, ways))):
            for key in groups:
                masks[key] |= 1 << index
        return masks

    def above(self, group: int) -> set[int]:
        """The group and all that contain it."""
        return set(self.containing([group]))

    def containing(self, groups: Iterable[int]) -> frozenset[int]:
        """These groups and all that contain any of them."""
        found: set[int] = set()
        for key in groups:
            if key not in self._above:
                self._above[key] = self.containing(self._groups[key].parents) | {key}
            found |= self._above[key]
        return frozenset(found)

    def open_divisions(self, groups: frozenset[int]) -> list[list[int]]:
        """The parts of each division of these groups in which no student is named.

        A student of `groups` may be in any of those. Where a division has names, the unnamed are not in it.
        """
        return [parts for key in sorted(groups) for parts in self._open_divisions[key]]

    def lessons_given_to(self, groups: Iterable[int]) -> tuple[int, ...]:
        """The active lessons whose courses name any of these groups themselves."""
        return tuple(sorted({lesson for group in groups for lesson in self._own[group]}))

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

    def _merged(self, students: Iterable[frozenset[int]]) -> tuple[Cohort, ...]:
        """The cohorts of some students, who are each given by all the groups that they are in."""
        alike: dict[tuple[tuple[int, ...], frozenset[Slot], object], set[int]] = {}
        for groups in students:
            away = frozenset[Slot]().union(*(self._groups[group].unavailable for group in groups))
            options = frozenset(one for group in groups for one in self._options.get(group, ()))
            alike.setdefault((self.lessons_given_to(groups), away, options), set()).update(groups)
        return tuple(Cohort(frozenset(groups), *key[:2]) for key, groups in alike.items())

    def _divisions(self, group: int) -> list[list[int]]:
        divisions: defaultdict[str, list[int]] = defaultdict(list)
        for child in self.children[group]:
            divisions[self._groups[child].division].append(child)
        return list(divisions.values())

    @cached_property
    def _open_divisions(self) -> dict[int, list[list[int]]]:
        named = self.containing({key for student in self._named for key in student.groups})
        return {key: list(filter(named.isdisjoint, self._divisions(key))) for key in self._groups}

    def _all_profiles(self) -> list[Profile]:
        return self._profiles_among([group.id for group in self._groups.values() if not group.parents])

    def _profiles(self, group: int) -> list[Profile]:
        choices = [self._profiles_among(parts) for parts in self._divisions(group)]
        if len(choices) < 2:
            return choices[0] if choices else [frozenset({group})]
        rows = product(*choices) if prod(map(len, choices)) <= MOST_PROFILES else _each_pair(choices)
        return [frozenset[int]().union(*row) for row in rows]

    def _profiles_among(self, parts: list[int]) -> list[Profile]:
        return list(dict.fromkeys(profile for part in parts for profile in self._profiles(part)))

    def _joining(self) -> list[frozenset[int]]:
        """The groups of each named student who is in two that share no cohort so far.

        Beyond `MOST_PROFILES` of them, a student counts only for a pair of groups that no other has joined.
        """
        holders = dict.fromkeys(self._groups, 0)  # A bit for each cohort, and then for each of the found.
        for index, cohort in enumerate(self.cohorts):
            for key in cohort.groups:
                holders[key] |= 1 << index

        def joins(groups: frozenset[int]) -> bool:
            masks = {holders[key] for key in groups}
            return not reduce(and_, masks, -1) and not all(starmap(and_, combinations(masks, 2)))

        students = dict.fromkeys(self.containing(student.groups) for student in self._named)
        found: list[frozenset[int]] = []
        met: set[tuple[int, int]] = set()  # A group, and the first part of an open division that it has met.
        for student in sorted(filter(joins, students), key=len, reverse=True):
            pairs = set(product(student, (parts[0] for parts in self.open_divisions(student))))
            turns = 1 if len(found) >= MOST_PROFILES and pairs <= met else None
            met |= pairs
            for groups in islice(self._completed(student), turns):
                is_held = reduce(and_, map(holders.__getitem__, groups))
                if not is_held and (len(found) < MOST_PROFILES or joins(groups)):
                    for key in groups:
                        holders[key] |= 1 << (len(self.cohorts) + len(found))
                    found.append(groups)
        return found

    def _completed(self, student: frozenset[int]) -> Iterator[frozenset[int]]:
        """A named student's groups, together with each part in turn that the student may be in as well."""
        choices = []
        for parts in self.open_divisions(student):
            if (key := tuple(parts)) not in self._open_profiles:
                self._open_profiles[key] = self._profiles_among(parts)
            choices.append(self._open_profiles[key])
        for turn in range(max(map(len, choices), default=1)):
            yield student | self.containing(key for parts in choices for key in parts[turn % len(parts)])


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
