"""Proposes teachers for a plan's posts, and learns from each timetable that was tried with them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from math import prod
from random import Random

import numpy as np

from solver.availability.candidates import ROUNDING, FreeCandidates, joined
from solver.budget import Budget
from solver.cpsat import Formula, Limit, SatStatus
from solver.editing.posts import Chosen, chosen_in, contracts_left
from solver.editing.staff import time_left
from solver.engine.packed import Masks
from solver.model import MUST, Plan, Problem, Slot
from solver.model.busy_slots import Footprint
from solver.search.choosing.dealing import Dealer

Choice = tuple[int | None, ...]
"""A teacher for each part that has a candidate."""

FORBIDDEN = 10_000.0
"""The price of what no change of times can mend. Prices are in periods that clash."""
OVER = 2.0
"""The first price of a period beyond a teacher's hours or time."""
STRAIN = 6.0
SPLIT = 2.0
AVOIDED = 1.0
"""The price of a teacher who would rather not teach at any time."""
HOT, COLD, STAGES = 0.5, 0.05, 8
STEPS_A_PAIR = 12
"""The steps at each temperature, for each part and each of its candidates."""
MOST_REHEATS = 6
FADE = 0.9
"""How much of the blame for a failure is left after the next one."""
MOST_LISTED = 3000
"""Up to so many choices are listed, so that each gets its turn and all can be ruled out."""
PACKING_WORK = 2.0


class Chooser:
    """The source of choices for one plan. `keep` is the price of taking a part from its present teacher.

    A choice keeps to the contracts and never gives one teacher two lessons that cannot be moved apart. Where
    no such choice is found, some parts go without a teacher.
    """

    def __init__(self, plan: Plan, seed: int, keep: float) -> None:
        self._plan, self._random, self.keep, self.split = plan, Random(seed), keep, SPLIT
        self._free = free = FreeCandidates(plan.school, plan.pins())
        known, number = free.all, {at: n for n, at in enumerate(at for at, own in enumerate(free.of) if own)}
        self.parts = [known.parts[at] for at in number]
        self._options = [free.of[at] for at in number]
        self._apart = [[number[at] for at in parts if at in number] for parts in free.at_once()]
        self.teachers = sorted({key for own in self._options for key in own})
        self._index = {key: at for at, key in enumerate(self.teachers)}
        self._hours = contracts_left(plan.school)
        self._present = chosen_in(plan.school)
        self.present: Choice = tuple(
            self._present[part.lessons[0], part.post.position] for part in self.parts
        )
        self._blame: defaultdict[tuple[int, int], float] = defaultdict(float)
        self._pressure = dict.fromkeys(self.teachers, 0.0)
        self._rivals = self._find_rivals()
        self._dealer = self.new_dealer(seed, self._rivals)
        self._tries: Counter[Choice] = Counter()
        self._ruled_out: set[Choice] = set()
        self._listed = self._every_choice()
        self.unpackable = len(number) < len(known.parts) or self._listed == []
        """Whether it is certain that some part must go without a teacher."""

    def _find_rivals(self) -> list[list[int]]:
        rivals: list[set[int]] = [set() for _part in self.parts]
        for parts in self._apart:
            for at in parts:
                rivals[at].update(other for other in parts if other != at)
        return [sorted(own) for own in rivals]

    def new_dealer(
        self, seed: int, rivals: Sequence[Sequence[int]] = (), fixed: Sequence[int] = ()
    ) -> Dealer:
        """A dealer for the parts, and for one more part without hours for each teacher in `fixed`."""
        posts, known = {part.post: at for at, part in enumerate(self.parts)}, len(self.parts)
        options = [[self._index[key] for key in own] for own in (*self._options, *zip(fixed, strict=True))]
        dealer = Dealer(
            options,
            rivals or [()] * len(options),
            [*(posts[part.post] for part in self.parts), *range(known, len(options))],
            len(self.teachers),
            seed,
        )
        dealer.rival_price = FORBIDDEN
        np.asarray(dealer.workload)[:known] = [part.workload for part in self.parts]
        np.asarray(dealer.periods)[:known] = [part.periods for part in self.parts]
        for at, key in enumerate(fixed, known):
            dealer.own[at, self._index[key]] = 0.0
        dealer.hours = np.array([self._hours[key] for key in self.teachers], np.float64)
        dealer.time = np.array([time_left(self._free.all.bare, key) for key in self.teachers], np.float64)
        return dealer

    def _every_choice(self) -> list[Choice] | None:
        if prod(map(len, self._options)) > MOST_LISTED:
            return None
        return [choice for choice in product(*self._options) if not self._misfits(choice)]

    @property
    def exhausted(self) -> bool:
        """Whether every choice has been ruled out."""
        return self._listed is not None and self._ruled_out.issuperset(self._listed)

    @property
    def is_small(self) -> bool:
        return self._listed is not None

    def seats(self, choice: Choice) -> Chosen:
        """A choice as `staffed` takes it."""
        found: dict[tuple[int, int], int | None] = dict.fromkeys(self._present)
        for part, teacher in zip(self.parts, choice, strict=True):
            found |= {(lesson, part.post.position): teacher for lesson in part.lessons}
        return found

    def propose(self, starts: Mapping[int, Slot], budget: Budget) -> Choice:
        """The choice to try next: it suits these starts, and has not been tried more than the others."""
        if not self.parts:
            return ()
        self._price_at(starts)
        choice = self._annealed(budget)
        if self._listed:
            left = [one for one in self._listed if one not in self._ruled_out] or self._listed
            least = min(self._tries[one] for one in left)
            due = [one for one in left if self._tries[one] == least]
            choice = min(due, key=lambda one: sum(a != b for a, b in zip(one, choice, strict=True)))
        elif self._misfits(choice) and not self.unpackable:
            choice = self._packed(choice, budget)
        self._tries[choice] += 1
        return self.fitting(choice)

    def fitting(self, choice: Choice) -> Choice:
        """A choice without the teachers who are beyond their contracts, or have rivals."""
        return self.without(choice, self._misfits(choice))

    @staticmethod
    def without(choice: Choice, parts: Collection[int]) -> Choice:
        return tuple(None if at in parts else teacher for at, teacher in enumerate(choice))

    def involved(self, choice: Choice, problems: Sequence[Problem]) -> list[int]:
        """The parts whose lessons or teachers these problems name."""
        lessons = {key for problem in problems for key in problem.lessons}
        teachers = {key for problem in problems for key in problem.resources}
        return [
            at
            for at, (part, teacher) in enumerate(zip(self.parts, choice, strict=True))
            if teacher in teachers or not lessons.isdisjoint(part.lessons)
        ]

    def learn(self, choice: Choice, left_out: Collection[int], proofs: Sequence[Problem]) -> None:
        """Take note of the lessons that a choice left in the tray, and of any proofs against it."""
        for pair in self._blame:
            self._blame[pair] *= FADE
        bare, lessons = self._free.all.bare, set(left_out)
        pressed = {key for lesson in lessons for key in bare.course_of(lesson).teachers}
        for at, (part, teacher) in enumerate(zip(self.parts, choice, strict=True)):
            if teacher is not None and not lessons.isdisjoint(part.lessons):
                self._blame[at, teacher] += 1
                pressed.add(teacher)
        self._pressure = {key: FADE * old + (key in pressed) for key, old in self._pressure.items()}
        if proofs:
            self._ruled_out.add(choice)
        for at in self.involved(choice, proofs):
            if (teacher := choice[at]) is not None:
                self._blame[at, teacher] += 2 * self._random.random()

    def _times(self, starts: Mapping[int, Slot]) -> tuple[list[Footprint], dict[int, int]]:
        """Each part's footprint, and when each teacher is taken whatever is chosen."""
        known = self._free.all
        held = {key: known.times.at(key, start) for key, start in starts.items() if key in known.bare.lessons}
        taken = {key: self._free.taken[key] for key in self.teachers}
        for key in self.teachers:
            for lesson in held.keys() & known.bare.lessons_of(key):
                taken[key] |= held[lesson].blocks
        return [joined(held[key] for key in part.lessons if key in held) for part in self.parts], taken

    def price(self, dealer: Dealer) -> None:
        """Give a dealer the prices that do not depend on the times."""
        school, own = self._plan.school, np.asarray(dealer.own)
        week = len(school.week.days) * len(school.week.periods)
        for at, part in enumerate(self.parts):
            settled = not self._plan.timetable.placements.keys().isdisjoint(part.lessons)
            for key in self._options[at]:
                price = (
                    self._blame[at, key] + AVOIDED * part.periods * len(school.teachers[key].avoided) / week
                )
                own[at, self._index[key]] = price - self.keep * (settled and key == self.present[at])
        wishes = (part.post.weight / MUST * (len(part.post.parts) > 1) for part in self.parts)
        prices = [self.split * (0.5 + wish) * (wish > 0) for wish in wishes]
        np.asarray(dealer.split_price)[: len(prices)] = prices
        dealer.strain = np.array([STRAIN * (1 + self._pressure[key]) for key in self.teachers], np.float64)

    def give_present(self, dealer: Dealer) -> None:
        """Have a dealer start from the plan's own teachers, as far as they are candidates."""
        for at, key in enumerate(self.present):
            if key in self._options[at]:
                dealer.give(at, self._index[key])

    def _price_at(self, starts: Mapping[int, Slot]) -> None:
        dealer, (footprints, taken) = self._dealer, self._times(starts)
        self.price(dealer)
        own = np.asarray(dealer.own)
        for at, footprint in enumerate(footprints):
            for key in self._options[at]:
                own[at, self._index[key]] += (footprint.takes & taken[key]).bit_count()
        words = max(one.blocks | one.takes for one in footprints).bit_length() // 64 + 1
        takes, blocks = (in_words([one[side] for one in footprints], words) for side in (0, 1))
        dealer.set_times(takes, blocks)
        dealer.over_price = np.full(len(self.teachers), OVER + self.keep)

    def _annealed(self, budget: Budget) -> Choice:
        dealer = self._dealer
        dealer.give_the_rest()
        steps = STEPS_A_PAIR * sum(map(len, self._options))
        for _reheat in range(MOST_REHEATS):
            for heat in [*np.geomspace(HOT, COLD, STAGES).tolist(), 0.0]:
                for size in budget.with_steps(None).slices(steps):
                    dealer.run(size, heat)
            if not (over := [at for at in range(len(self.teachers)) if dealer.is_over(at)]):
                break
            np.asarray(dealer.over_price)[over] *= 2
        return tuple(self.teachers[at] for at in dealer.teacher)

    def _misfits(self, choice: Choice) -> set[int]:
        """Parts to leave without a teacher, so that the others keep to the contracts and to their rivals."""
        found: set[int] = set()
        load: dict[int, float] = dict.fromkeys(self.teachers, 0.0)
        kept: set[tuple[int, int]] = set()
        for at in sorted(range(len(choice)), key=lambda at: -self.parts[at].workload):
            if (key := choice[at]) is None:
                continue
            too_much = load[key] + self.parts[at].workload > self._hours[key] + ROUNDING
            if too_much or any((other, key) in kept for other in self._rivals[at]):
                found.add(at)
            else:
                kept.add((at, key))
                load[key] += self.parts[at].workload
        return found

    def _packed(self, near: Choice, budget: Budget) -> Choice:
        """A choice without misfits by CP-SAT, for contracts so tight that annealing has found none."""
        formula, scale = Formula(), 5040
        given = [{key: formula.new(key == near[at]) for key in own} for at, own in enumerate(self._options)]
        for own in given:
            formula.one_of(own.values())
        for key in self.teachers:
            if self._hours[key] < float("inf"):
                pairs = zip(given, self.parts, strict=True)
                terms = {own[key]: int(part.workload * scale + ROUNDING) for own, part in pairs if key in own}
                formula.bound(terms, most=int(self._hours[key] * scale + 1e-3))
        for parts, key in product(self._apart, self.teachers):
            formula.at_most(1, [given[at][key] for at in parts if key in given[at]])
        seconds = None if budget.deadline is None else min(2 * PACKING_WORK, budget.seconds_left())
        answer = formula.solve(Limit(seconds, PACKING_WORK))
        self.unpackable = answer.verdict is SatStatus.IMPOSSIBLE
        if answer.verdict is not SatStatus.POSSIBLE:
            return near
        choice = tuple(next(key for key in own if answer.values[own[key]]) for own in given)
        for at, key in enumerate(choice):
            self._dealer.give(at, self._index[key])
        return choice

    def wanted_starts(self, result: Plan) -> dict[int, Slot]:
        """A result's starts. A lesson in the tray gets one where its own people are freest."""
        known = self._free.all
        starts = {key: at.start for key, at in result.placed().items() if key in known.packed.lesson_index}
        tracks = dict(zip(known.packed.lesson_ids, known.packed.lesson_resources, strict=True))
        busy: Counter[int] = Counter()

        def occupy(lesson: int, start: Slot) -> None:
            starts[lesson], blocks = start, known.times.at(lesson, start).blocks
            for track in tracks[lesson]:
                busy[track] |= blocks

        for lesson, start in list(starts.items()):
            occupy(lesson, start)
        for lesson in tracks:
            if lesson not in starts and (options := known.starts(lesson)):
                tied = known.together(lesson)
                masks = [busy[track] for key in tied for track in tracks[key]]
                scores = (
                    (sum(bool(one.takes & mask) for mask in masks) + self._random.random(), start)
                    for start, one in options.items()
                )
                best = min(scores)[1]
                for key in tied:
                    occupy(key, starts.get(key, best))
        return starts


def in_words(masks: Sequence[int], count: int) -> Masks:
    data = bytearray(b"".join(mask.to_bytes(8 * count, "little") for mask in masks))
    return np.frombuffer(data, np.uint64).reshape(-1, count)
