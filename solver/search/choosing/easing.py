"""Finds teachers and times together by passing through clashes, for schools too tight to take them in turn.

It first finds times at which no list of candidates has more lessons than teachers. From then on every lesson
keeps a place, and the `JointAnnealer` removes the clashes of the chosen teachers.
"""

from math import inf

import numpy as np

from solver.availability.candidates import candidates
from solver.budget import Budget, luby
from solver.editing.guides import with_pools
from solver.engine.packed import Masks
from solver.model import MUST, Placement, Plan, Timetable
from solver.model.busy_slots import Footprint
from solver.search.choosing.chooser import Choice, in_words
from solver.search.choosing.dealing import Dealer
from solver.search.choosing.joint import JointAnnealer
from solver.search.choosing.trials import Trials
from solver.search.core.task import Task
from solver.search.job import Request
from solver.search.running.fill_search import FillSearch

BUILDING_STEPS, ANNEALING_STEPS = 120, 100
"""For each lesson."""
LEAST_SPLIT, FIRST_SPLIT, MOST_SPLIT, SPLIT_STEP = 0.15, 0.6, 4.0, 1.5
"""The price of sharing a course rises by this factor while nothing clashes, and falls otherwise."""
PATIENCE = 3
"""After so many steps that leave no fewer faults, it builds other times. Large sets hardly move here."""
LEAST_HEAT, HEAT = 0.1, 0.16
"""The temperature is this share of the price of sharing."""


class Easing:
    """The search for a plan in which only pins are placed. `timetable` goes with what `step` returns."""

    def __init__(self, plan: Plan, seed: int) -> None:
        self.trials, self.timetable = Trials(plan, None, seed, 0.0), plan.timetable
        self._plan, self._pooled = plan, with_pools(plan.school)
        self._seed, self._builds, self._fewest = seed, 0, inf
        self._idle = self._restarts = 0
        self.faults = inf
        """How many clashes and exceeded contracts the last step was left with."""
        self.missing = inf
        """How many lessons the last building left out."""
        self._joint: tuple[Task, Dealer, JointAnnealer] | None = None
        self.trials.chooser.split = FIRST_SPLIT

    @property
    def is_built(self) -> bool:
        return self._joint is not None

    def start_from(self, timetable: Timetable) -> None:
        """Go on from a complete timetable, and from the plan's teachers where it has any."""
        task = Task(Plan(self._pooled, timetable), None, self._seed)
        if not (task.off or task.unplaceable):
            task.ejector.learn_neighbours()
            self.timetable, self._joint = timetable, (task, *self._annealer(task))

    def step(self, budget: Budget, to_beat: float = inf) -> Choice | None:
        """Work for a moment. Gives a choice worth a trial: one with no clash, or fewer than before.

        Where a complete timetable is known, `to_beat` is the cost of its shared courses.
        """
        if self._idle >= PATIENCE * luby(self._restarts):
            self._joint, self._idle, self._fewest, self._restarts = None, 0, inf, self._restarts + 1
            self._builds, self.trials.chooser.split = self._builds + self._builds % 2, FIRST_SPLIT
        if self._joint is None:
            self._build(budget)
            return None
        (task, dealer, annealer), chooser = self._joint, self.trials.chooser
        chooser.price(dealer)
        annealer.forget()
        for steps in budget.slices(ANNEALING_STEPS * max(50, task.state.lessons)):
            annealer.run(steps, max(LEAST_HEAT, HEAT * chooser.split))
            if not (annealer.fewest or annealer.least):
                break
        faults, fewest = annealer.fewest, self._fewest
        self.faults, self._idle = faults, self._idle + 1 if faults >= fewest > 0 and to_beat == inf else 0
        split = chooser.split / SPLIT_STEP if faults else chooser.split * SPLIT_STEP
        chooser.split, self._fewest = min(MOST_SPLIT, max(LEAST_SPLIT, split)), min(faults, fewest)
        if annealer.least >= to_beat or (faults and (faults >= fewest or to_beat < inf or budget.over())):
            return None
        self.timetable = self._best_timetable(task, annealer)
        return chooser.fitting(
            tuple(chooser.teachers[at] for at in annealer.best_teacher[: len(chooser.parts)])
        )

    def _best_timetable(self, task: Task, annealer: JointAnnealer) -> Timetable:
        """`Task.timetable` lets lessons that are alike trade places, but here they may differ in teacher."""
        timetable, packed = task.timetable(annealer.best_start, annealer.best_rooms), task.packed
        slots, pins = list(self._pooled.week.slots()), self._plan.pins()
        starts, rooms = np.asarray(annealer.best_start).tolist(), np.asarray(annealer.best_rooms).tolist()
        return timetable.moved(
            {
                key: Placement(slots[start], tuple(packed.room_ids[room] for room in own if room >= 0))
                for key, start, own in zip(packed.lesson_ids, starts, rooms, strict=True)
                if key not in pins
            }
        )

    def _build(self, budget: Budget) -> None:
        self._seed += 1
        start = self.timetable if self._builds % 2 else self._plan.timetable
        steps = BUILDING_STEPS * len(self._pooled.active_lessons) * luby(self._builds // 2)
        with budget.lending(steps) as own:
            request = Request(seed=self._seed, first=True)
            found = FillSearch(Plan(self._pooled, start), request, own, None).complete()
        self._builds += 1
        self.timetable, self.missing = found.timetable, len(Plan(self._pooled, found.timetable).unplaced())
        if not found.missing:
            self.start_from(found.timetable)

    def _annealer(self, task: Task) -> tuple[Dealer, JointAnnealer]:
        """Each lesson that a candidate has anyway is one more part, and so is their time away."""
        chooser, school, index = self.trials.chooser, self._pooled, task.packed.lesson_index
        times, teachers = candidates(self._plan.school).times, chooser.teachers
        named = [(key, lesson) for key in teachers for lesson in school.lessons_of(key) if lesson in index]
        dealer = chooser.new_dealer(self._seed, fixed=[*(key for key, _lesson in named), *teachers])
        lessons = [[index[key] for key in part.lessons] for part in chooser.parts]
        lessons += [[index[lesson]] for _key, lesson in named]
        kinds, takes, blocks = self._footprints(task)
        away = [0] * len(lessons) + [times.blocked_by(school.teachers[key].unavailable) for key in teachers]
        dealer.set_times(in_words([0] * len(away), takes.shape[2]), in_words(away, takes.shape[2]))
        sharing = [part.post.weight / MUST for part in chooser.parts]
        lessons += [[] for _key in teachers]
        annealer = JointAnnealer(
            task.ejector, task.asked_units(), dealer, sharing, lessons, kinds, takes, blocks
        )
        chooser.price(dealer)
        chooser.give_present(dealer)
        dealer.give_the_rest()
        return dealer, annealer

    def _footprints(self, task: Task) -> tuple[list[int], Masks, Masks]:
        """A kind for each lesson, and by kind and start the two sides of its footprint."""
        known, packed, week = candidates(self._plan.school), task.packed, self._pooled.week
        numbers: dict[tuple[int, int], int] = {}
        every: list[Footprint] = []
        kinds = []
        for at, key in enumerate(packed.lesson_ids):
            if (kind := (packed.start_kind.item(at), packed.schedule.item(at))) not in numbers:
                numbers[kind] = len(numbers)
                every += [known.times.at(key, slot) for slot in week.slots()]
            kinds.append(numbers[kind])
        widest = max(known.times.blocked_by(week.slots()), *(one.takes | one.blocks for one in every))
        words = widest.bit_length() // 64 + 1
        takes, blocks = (in_words([one[side] for one in every], words) for side in (0, 1))
        return (
            kinds,
            np.reshape(takes, (len(numbers), -1, words)),
            np.reshape(blocks, (len(numbers), -1, words)),
        )
