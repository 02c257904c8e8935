"""What the window and the command line ask about a plan: places left, hints, reasons and moves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver.availability.candidates import FreeCandidates
from solver.availability.chains import make_room
from solver.availability.drops import UNAVAILABLE, DropTrial, can_meet, carried, starts_for
from solver.availability.grading import AimCases, Grader
from solver.availability.hints import Chain, Hint, RoomChoice, SlotState
from solver.availability.reasons import no_start, objections, room_choices, state_of
from solver.availability.reduction import Reduction
from solver.availability.wording import ContradictionWording, as_split_now, framed, opening
from solver.editing.any_split import any_split
from solver.editing.pools import pools
from solver.editing.resplitting import with_known_lessons
from solver.editing.undecided import undecided
from solver.engine.packed import Masks
from solver.model import Placement, Plan, Problem, Severity, Slot
from solver.rules.doubles import doubles_rules
from solver.rules.room_needs import room_needs
from solver.words import _

MOST_REASONS = 3
"""How many consequences of a dead end are worth reading."""
MOST_ROOMS_TRIED = 8
"""Each other room that a drop tries costs a reduction."""


class Availability:
    """The starts that reduction leaves to each lesson of a plan, where every placed lesson counts as fixed.

    Lessons are active ones, given by id. Use one thread at a time. The generators may be abandoned, and
    other calls made between their steps; they end when the plan is updated.
    """

    def __init__(self, plan: Plan) -> None:
        self._certain: Availability | None = None
        """Where Fill has teachers to choose: the same without those. Only it may call anything impossible."""
        self._open(plan)
        self._follow(plan)

    def _open(self, plan: Plan) -> None:
        self._reduction = Reduction(plan.school)
        self._packed = self._reduction.packed
        self._grader = Grader(self._reduction.state)
        self._inherent: list[Problem] | None = None
        self._given: dict[int, Placement] = {}
        """The lessons in allowed clashes, which `_inherent` takes as placed."""
        self._relaxed: tuple[set[int], Availability | None] | None = None
        """The last result of `_any_split`, with the lessons that it lets be joined and split."""

    def update(self, plan: Plan) -> None:
        """Follow an edit. With the same school value, only what the moved lessons reach is redone."""
        if plan.school is not self.plan.school:
            self._open(plan)
        if plan is not self.plan:
            self._follow(plan)

    def _follow(self, plan: Plan) -> None:
        self.plan, self._placed = plan, plan.placed()
        self._reduction.show(self._placed)
        self._lifted: Sequence[int] | None = []
        self._reduced = True
        self._tangled = self._reduction.tangled
        self._starts = self._reduction.starts()
        start = np.asarray(self._reduction.state.start)
        placed = np.flatnonzero(start >= 0)
        day, period = np.divmod(start[placed], self._packed.periods)
        self._starts[placed, day] = np.uint64(1) << period.astype(np.uint64)
        self._starts.flags.writeable = False
        self._counts: list[int] = np.bitwise_count(self._starts).sum(axis=1).tolist()
        self._problems = None if self._reduction.contradictions or 0 in self._counts else list[Problem]()
        self._free: tuple[Sequence[int], FreeCandidates] | None = None
        if (certain := undecided(plan)) is plan:
            self._certain = None
        else:
            self._certain = self._certain or Availability(certain)
            self._certain.update(certain)
            self._starts, self._counts = self._certain._starts, self._certain._counts

    def _lift(self, lessons: Sequence[int]) -> None:
        """Have the state hold the plan without these lessons. Reducing it is left until it is needed."""
        lifted = [key for key in lessons if key in self._placed]
        if lifted == self._lifted:
            return
        if self._lifted is None:
            self._reduction.place(self._without(lifted))
        else:
            back = {key: self._placed[key] for key in self._lifted if key not in lifted}
            self._reduction.move({**dict.fromkeys(lifted), **back})
        self._lifted, self._reduced = lifted, False

    def _without(self, lessons: Sequence[int]) -> dict[int, Placement]:
        others = dict(self._placed)
        for key in lessons:
            others.pop(key, None)
        return others

    def _showing(self, placements: dict[int, Placement]) -> Reduction:
        """The reduction of another timetable than the plan's, until the next `_lift`."""
        self._lifted = None
        self._reduction.show(placements)
        return self._reduction

    def _findings_with(self, placements: dict[int, Placement]) -> list[Problem]:
        return ContradictionWording(self._showing(placements)).all()

    def _pick_up(self, lesson: int, reduce: bool = True) -> tuple[list[int], DropTrial]:
        held = carried(self.plan.school, self._placed, lesson)
        self._lift(held)
        if reduce and not self._reduced:
            self._reduction.reduce()
            self._reduced = True
        return held, DropTrial(self._reduction.evaluator, self._placed)

    def start_masks(self) -> Masks:
        """The reduced starts, laid out like `PackedSchool.allowed`. A placed lesson has one."""
        return self._starts

    def places(self, lesson: int) -> list[Slot]:
        """Where a lesson can still first meet. That does not prove that the week can be made."""
        days = self._starts[self._packed.lesson_index[lesson]].tolist()
        periods = range(self._packed.periods)
        return [
            Slot(day, period) for day, mask in enumerate(days) for period in periods if mask >> period & 1
        ]

    def count(self, lesson: int) -> int:
        return self._counts[self._packed.lesson_index[lesson]]

    def problems(self) -> list[Problem]:
        """Why the week cannot be completed. An empty list does not prove that it can be."""
        if self._certain:
            return self._certain.problems()
        if self._problems is None:
            given = self.plan.in_allowed_clashes()
            if self._inherent is None or given != self._given:
                self._inherent, self._given = self._findings_with(given), given
            explained = {key for finding in self._inherent for key in finding.lessons}
            present = self._findings_with(self._placed) if self._placed else []
            self._problems = [
                *framed(opening(given), self._inherent),
                *framed(
                    opening(self._placed), (one for one in present if not explained.issuperset(one.lessons))
                ),
            ]
        return self._qualified(self._problems)

    def _qualified(self, problems: list[Problem]) -> list[Problem]:
        """Reduction takes the lessons as they are, which must be said where they can be joined or split."""
        return [as_split_now(one) for one in problems] if problems and pools(self.plan) else list(problems)

    def hints(self, lesson: int) -> dict[Slot, Hint]:
        """Every slot of the week as a start for a lesson, with the dead ends that are quick to find.

        All meetings of one start show the same hint. Weeks that the lesson is not held in are unavailable.
        """
        if self._certain is None:
            carries = self._placed.keys() & carried(self.plan.school, self._placed, lesson)
            return self._for_any_split(lesson, self._hints(lesson, quick=not self._tangled or not carries))
        hints, certain = self._hints(lesson, quick=False), self._certain.hints(lesson)
        for slot, hint in hints.items():
            if hint.state is SlotState.FREE and (
                certain[slot].state is SlotState.DEAD_END or self._no_teacher(lesson, slot)
            ):
                hints[slot] = replace(hint, state=SlotState.DEAD_END)
        return hints

    def _for_any_split(self, lesson: int, hints: dict[Slot, Hint]) -> dict[Slot, Hint]:
        """These hints without the dead ends that other doubles might avoid."""
        ends = [slot for slot, hint in hints.items() if hint.state is SlotState.DEAD_END]
        if ends and (relaxed := self._any_split(lesson)):
            certain = relaxed.hints(lesson)
            ways_out = (slot for slot in ends if certain[slot].state is SlotState.FREE)
            hints.update({slot: replace(hints[slot], state=SlotState.FREE) for slot in ways_out})
        return hints

    def _any_split(self, lesson: int) -> "Availability | None":
        """What holds however the tray's other lessons are joined and split. `None` if they cannot be."""
        school, timetable = self.plan.school, self.plan.timetable
        if not doubles_rules(school):
            return None
        loose = school.active_lessons.keys() - self._placed.keys() - {*carried(school, self._placed, lesson)}
        if self._relaxed is None or self._relaxed[0] != loose:
            fixed = Plan(school, timetable.with_pins(self._placed))
            certain = any_split(fixed, loose)
            self._relaxed = loose, None if certain is fixed else _AsSplit(Plan(certain.school, timetable))
        if (relaxed := self._relaxed[1]) and relaxed.plan.timetable is not timetable:
            relaxed.update(Plan(relaxed.plan.school, timetable))
        return relaxed

    def _no_teacher(self, lesson: int, slot: Slot) -> Problem | None:
        """Why Fill could not choose its teachers with a lesson in a slot, if that is so."""
        school = self.plan.school
        held = carried(school, self._placed, lesson)
        if self._free is None or self._free[0] != held:
            self._free = held, FreeCandidates(school, self._without(held))
        return self._free[1].obstacle(starts_for(school, self._placed, held, slot))

    def _hints(self, lesson: int, quick: bool) -> dict[Slot, Hint]:
        school = self.plan.school
        held, trial = self._pick_up(lesson, reduce=quick)
        aim_cases = self._grader.aim_cases(held)
        judge = partial(self._hint, held, trial) if quick else partial(trial.hint, held)
        if school.cycle.single:
            hints = {slot: judge(slot, aim_cases) for slot in school.week.slots()}
        else:
            hints = dict.fromkeys(school.week.slots(), UNAVAILABLE)
            for day in school.cycle.pattern(school.lessons[lesson]).start_days:
                for start in (Slot(day, period) for period in range(self._packed.periods)):
                    hints.update(dict.fromkeys(school.meetings(lesson, start), judge(start, aim_cases)))
        if (home := self._placed.get(lesson)) and (kept := self._staying(lesson, home.start)):
            state = state_of(objections(school, self._without(held), kept))
            hint = replace(hints[home.start], state=state, rooms=home.rooms)
            hints.update(dict.fromkeys(school.meetings(lesson, home.start), hint))
        return hints

    def _staying(self, lesson: int, slot: Slot) -> dict[int, Placement]:
        """The places of the lessons that go with one, if `slot` is its own and any is in an allowed clash.

        Those that are put back where they were keep their allowances, of which the engine knows nothing.
        """
        school, placed = self.plan.school, self._placed
        if lesson not in placed or placed[lesson].start != school.first_meeting(lesson, slot):
            return {}
        own = {key: placed[key] for key in carried(school, placed, lesson) if key in placed}
        return own if any(where.allowed for where in own.values()) else {}

    def _hint(self, held: list[int], trial: DropTrial, slot: Slot, aim_cases: AimCases | None = None) -> Hint:
        hint, packed = trial.hint(held, slot, aim_cases), self._packed
        if hint.state is SlotState.FREE and not all(
            self._reduction.can_start(packed.lesson_index[key], packed.slot(start))
            for key, start in trial.starts(held, slot).items()
        ):
            return replace(hint, state=SlotState.DEAD_END)
        return hint

    def look_ahead(self, lesson: int) -> Iterator[tuple[Slot, Hint]]:
        """Try each slot that `hints` shows as free, one to a step. Its hint comes back free or dead end."""
        plan, survives, judge = self.plan, dict[Slot | None, bool](), self._certain or self
        for slot, hint in self.hints(lesson).items():
            if self.plan is not plan:
                return
            if hint.state is SlotState.FREE and self._staying(lesson, slot):
                yield slot, hint
            elif hint.state is SlotState.FREE:
                if (start := plan.school.first_meeting(lesson, slot)) not in survives:
                    survives[start] = judge._has_way_out(lesson, slot)
                yield slot, hint if survives[start] else replace(hint, state=SlotState.DEAD_END)

    def _has_way_out(self, lesson: int, slot: Slot) -> bool:
        if self._survives(self._pick_up(lesson)[0], slot):
            return True
        return (relaxed := self._any_split(lesson)) is not None and relaxed._has_way_out(lesson, slot)

    def _survives(self, held: list[int], slot: Slot) -> bool:
        reduction, packed = self._reduction, self._packed
        mark, starts = reduction.mark(), starts_for(self.plan.school, self._placed, held, slot)
        try:
            return all(reduction.assume(packed.lesson_index[key], packed.slot(starts[key])) for key in held)
        finally:
            reduction.roll_back(mark)

    def explain(self, lesson: int, slot: Slot) -> list[Problem]:
        """All that speaks against starting a lesson in a slot, gravest first. Empty where nothing does."""
        school = self.plan.school
        if not can_meet(school, lesson, slot.day):
            return [no_start(school, lesson, slot)]
        if kept := self._staying(lesson, slot):
            return objections(school, self._without(list(kept)), kept)
        held, trial = self._pick_up(lesson)
        moves, state = trial.placements(held, slot), self._hint(held, trial, slot).state
        found = [no_start(school, key, slot) for key in held if key not in moves]
        found += objections(school, self._without(held), moves)
        if self._certain:
            return self._with_choices(lesson, slot, state, found)
        if state is SlotState.DEAD_END or (state is SlotState.FREE and not self._survives(held, slot)):
            if relaxed := self._any_split(lesson):
                return self._with_doubles(relaxed, lesson, slot, found)
            found = self._qualified(self._dead_end(held, moves)) + found
        return found

    def _with_doubles(
        self, relaxed: "Availability", lesson: int, slot: Slot, found: list[Problem]
    ) -> list[Problem]:
        """What speaks against a slot that is a dead end for the present doubles."""
        certain = relaxed.explain(lesson, slot)
        if ends := [
            one for one in certain if one.severity is Severity.IMPOSSIBLE or one.severity.breaks_must
        ]:
            return [*(with_known_lessons(one, relaxed.plan.school, self.plan.school) for one in ends), *found]
        message = _("The lessons in the tray would then need other doubles, which Fill may choose.")
        advice = Problem(kind="other_doubles", severity=Severity.OPEN, message=message, lessons=(lesson,))
        return sorted([*found, advice], key=lambda one: one.severity)

    def _with_choices(self, lesson: int, slot: Slot, state: SlotState, found: list[Problem]) -> list[Problem]:
        """What speaks against a slot as the teachers stand, with what holds for every choice of them."""
        assert self._certain
        lacking, certain = self._no_teacher(lesson, slot), self._certain.explain(lesson, slot)
        ends = [one for one in certain if one.severity is Severity.IMPOSSIBLE] or [*filter(None, [lacking])]
        if state <= SlotState.DEAD_END:
            return ends + found
        if ends or any(one.severity.breaks_must for one in certain):
            return found
        message = _(
            "Only Fill's choice of teachers is in the way. Pin the lesson here, and Repair may change it."
        )
        advice = Problem(kind="other_teacher", severity=Severity.OPEN, message=message, lessons=(lesson,))
        return sorted([*found, advice], key=lambda one: one.severity)

    def harms(self, lesson: int, slot: Slot) -> list[str]:
        """What a start does to the aims, which `explain` leaves out, as phrases: `gives Ada a gap`."""
        held, trial = self._pick_up(lesson, reduce=False)
        return trial.harms(held, slot, self._grader.aim_cases(held))

    def _dead_end(self, held: list[int], moves: dict[int, Placement]) -> list[Problem]:
        """What would newly be impossible once these moves are made."""
        findings = ContradictionWording(self._reduction)
        grounds = [g for key in held for g in self._reduction.pruners(self._packed.lesson_index[key])]
        known = {finding.message for finding in findings.all()}
        after = self._findings_with({**self._placed, **moves})
        new = [finding for finding in after if finding.message not in known]
        if new:
            return framed(_("With the lesson here: {finding}"), new[:MOST_REASONS])
        text = _("The other lessons could then no longer all be placed.")
        if grounds:
            text = _("This slot is needed for {names}.").format(names=findings.names(grounds))
        return [Problem(kind="dead_end", severity=Severity.IMPOSSIBLE, message=text, lessons=tuple(held))]

    def drop(
        self, lesson: int, slot: Slot, pin: bool, viewer: int | None = None
    ) -> dict[int, Placement | None]:
        """The moves of a drop by hand; none where the block would run past the end of the day.

        Lessons that must start together go along. A lesson from the grid changes places with those in its way
        if that breaks nothing, and they keep their pins. With `viewer`, the resource whose week is shown, it
        does so only where it is dropped on a card of that week.

        `slot` may be in any of the lesson's weeks, or in one that is shown folded together with them.
        """
        if not self._is_shown_on(lesson, slot.day):
            return {}
        if kept := self._staying(lesson, slot):
            return {key: self._pinned(key, where, pin) for key, where in kept.items()}
        held, trial = self._pick_up(lesson, reduce=False)
        moves = trial.placements(held, slot)
        if lesson not in moves:
            return {}
        state = trial.hint(held, slot).state
        if state is SlotState.CLASH:
            moves = trial.swap(held, slot, None if viewer is None else self.plan.lessons_of(viewer)) or moves
        elif state is SlotState.FREE and len(self._placed) < len(self._counts) and not self._tangled:
            moves = self._sparing_rooms(lesson, slot, moves)
        return {key: self._pinned(key, where, pin) if key in held else where for key, where in moves.items()}

    def _is_shown_on(self, lesson: int, day: int) -> bool:
        school = self.plan.school
        return any(can_meet(school, lesson, one) for one in school.cycle.columns[school.cycle.column_of[day]])

    def _sparing_rooms(self, lesson: int, slot: Slot, moves: dict[int, Placement]) -> dict[int, Placement]:
        """These moves; with another room for one of them, if the best is one that the tray cannot spare."""
        needs = room_needs(self.plan.school)
        choosing = [key for key in moves if len(needs[key].main) > needs[key].required]
        if not choosing or self._hint(*self._pick_up(lesson), slot).state is SlotState.DEAD_END:
            return moves
        before = self._reduction.troubles()
        if self._showing({**self._placed, **moves}).troubles() <= before:
            return moves
        for key in choosing:
            rest = {**self._placed, **moves}
            where = rest.pop(key)
            for rooms in DropTrial(self._showing(rest).evaluator, rest).other_rooms(key, where)[
                :MOST_ROOMS_TRIED
            ]:
                other = replace(where, rooms=rooms)
                if self._showing({**rest, key: other}).troubles() <= before:
                    return {**moves, key: other}
        return moves

    def _pinned(self, lesson: int, where: Placement, pin: bool) -> Placement:
        return replace(where, pinned=pin or (lesson in self._placed and self._placed[lesson].pinned))

    def rooms(self, lesson: int) -> list[RoomChoice]:
        """Every room as the lesson's main room, the free and suitable ones first."""
        self._lift([lesson])
        evaluator, where, near = self._reduction.evaluator, self._placed.get(lesson), []
        if where:
            near = DropTrial(evaluator, self._placed).overlapping(lesson, where.start)
        return room_choices(evaluator, lesson, where, {key: self._placed[key] for key in near})

    def chains(self, lesson: int, slot: Slot, pin: bool = False) -> Iterator[Chain]:
        """Up to five ways to make room for a lesson in a blocked slot, best first. No other pin moves."""
        plan, held = self.plan, carried(self.plan.school, self._placed, lesson)
        starts = starts_for(plan.school, self._placed, held, slot)
        if len(starts) < len(held) or not self._is_shown_on(lesson, slot.day) or self._staying(lesson, slot):
            return
        self._lift([])
        steps = make_room(self._reduction.evaluator, self._placed, starts)
        while self.plan is plan:
            self._lift([])
            if (chain := next(steps, None)) is None:
                return
            pinned = {key: self._pinned(key, chain.moves[key], pin) for key in held}
            yield replace(chain, moves={**chain.moves, **pinned})


class _AsSplit(Availability):
    """The same for a school of `any_split`, whose lessons stand for every split already."""

    def _any_split(self, lesson: int) -> None:
        return None

    def _qualified(self, problems: list[Problem]) -> list[Problem]:
        return list(problems)
