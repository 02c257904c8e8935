"""Fill for a school with teachers to choose. Teachers and times take turns.

Each round chooses the teachers who best suit the last timetable, and gives the usual search a while to find
times for them. What that leaves in the tray counts against those teachers in the next round. Between
rounds, `Easing` has a turn.
"""

from dataclasses import replace
from itertools import count, takewhile
from math import inf

from solver.budget import Budget, Stop, luby
from solver.diagnosis.findings import Finding, framed
from solver.editing.posts import posts
from solver.model import Plan, Problem, Timetable
from solver.rules.choices import awaiting_teacher, choice_problems
from solver.search.choosing.easing import Easing
from solver.search.choosing.handovers import with_handovers
from solver.search.choosing.trials import Trial, Trials
from solver.search.core.found import Found, ProgressReporter, Show
from solver.search.core.quick_proof import quick_proof
from solver.search.job import Request
from solver.search.running.launch import Search
from solver.words import _, listed

STEPS_A_LESSON = 40
"""The steps of the shortest round."""
KEEP = 1.5
"""The price, in periods that clash, of another teacher for lessons that were placed before."""
FAULT = 1000
"""A must that a choice breaks is as bad as leaving this many lessons in the tray."""
LEAD = 8
"""How many steps `Easing` takes between two rounds while it is far ahead of them. Otherwise, one."""
PATIENCE = 16
"""After so many rounds without gain, a timetable that has every lesson in its place is left as it is."""


def choosing_teachers(
    search: Search, plan: Plan, request: Request, budget: Budget, show: Show, whole: bool = False
) -> Found:
    """Run a search for one choice of teachers after another.

    With `whole`, each choice is searched to the end, and only a proof against it leads to the next.
    """
    return _Rounds(search, plan, request, budget, show, whole).run()


class _Rounds:
    def __init__(
        self, search: Search, plan: Plan, request: Request, budget: Budget, show: Show, whole: bool
    ) -> None:
        self._search, self._plan, self._request, self._budget = search, plan, request, budget
        self._show, self._reporter, self._whole = show, ProgressReporter(show), whole
        self._trials = Trials(plan, request.only, request.seed, KEEP)
        self._chooser = self._trials.chooser
        self._is_blank = len(plan.placed()) == len(plan.pins()) and not whole
        """Whether no lesson has a place to keep, so that a round may go on from the last one's timetable."""
        self._best: tuple[Found, Trial] | None = None
        self._proof: tuple[Problem, ...] = ()
        self._timetable, self._seeds = plan.timetable, count(request.seed, 1 << 16)
        self._starts = {key: where.start for key, where in plan.placed().items()}
        self._easing: Easing | None = None
        self._easing_leads = False
        self._is_late: Stop | None = None
        """Whether half has gone of what was left when the week was first complete."""

    def run(self) -> Found:
        gained = 0
        for number in count():
            before, refuted = self._best, False
            if not (self._easing and before and not before[0].missing):
                refuted = self._take_turns(number)
            if self._is_over(number, 0 if self._best is not before else number - gained, refuted):
                break
            for _step in takewhile(lambda step: step < self._easing_steps(), count()):
                if self._budget.over() or self._ease() or (before and not before[0].missing):
                    break
            gained = gained if self._best is before else number
        return self._finished()

    def _take_turns(self, number: int) -> bool:
        """Choose teachers, and then look for times. Gives whether the choice was proved not to work."""
        choice = self._chooser.propose(self._starts, self._budget)
        trial, before = self._trials.of(choice), self._best
        if trial.faults and before and before[0].missing <= FAULT * len(trial.faults):
            self._budget.take(STEPS_A_LESSON)
            self._chooser.learn(choice, (), trial.faults)
            return True
        # A second turn brings the checks, which rule a choice out.
        turns = (1 if self._easing_leads else luby(number)) * (2 if self._chooser.is_small else 1)
        found = self._tried(self._trials.harmless(trial), self._timetable, turns)
        self._easing_leads = self._easing_leads and self._best is before
        result, lessons = found.applied(self._plan), self._plan.school.lessons
        self._starts = self._chooser.wanted_starts(result)
        if self._is_blank and result.school.lessons == lessons:
            self._timetable = found.timetable
        proofs = trial.faults or found.proof
        self._chooser.learn(choice, [key for key in result.unplaced() if key in lessons], proofs)
        return bool(proofs)

    def _easing_steps(self) -> int:
        is_free = self._is_blank and self._trials.is_free and self._request.only is None
        if not is_free or self._chooser.is_small or self._chooser.unpackable or self._proof:
            return 0
        return LEAD if self._easing_leads else 1

    def _ease(self) -> bool:
        """Take a step of `Easing`, and try what it offers. Gives whether that completed the timetable."""
        assert self._best
        best = self._best[0]
        if self._easing is None or not (best.missing or self._easing.is_built):
            self._easing = Easing(
                Plan(best.school or self._plan.school, self._plan.timetable), self._request.seed
            )
            if not best.missing:
                self._easing.start_from(best.timetable)
        choice = self._easing.step(self._budget, inf if best.missing else _rank(best)[1])
        self._easing_leads = self._easing_leads or 2 * self._easing.missing < best.missing
        if choice is None:
            return False
        trials = self._easing.trials
        trial = trials.of(choice)
        if trial.faults or (not best.missing and _shared_cost(trial) >= _rank(best)[1]):
            trials.chooser.learn(choice, (), trial.faults)
            return False
        found = self._tried(trial, self._easing.timetable, 1)
        self._easing_leads = self._easing_leads or self._best[1] is trial
        return not found.missing

    def _tried(self, trial: Trial, timetable: Timetable, turns: int) -> Found:
        """Search for times with one choice, and keep the result if it is the best. It has its own proof."""
        plan, budget = Plan(trial.plain, timetable), self._budget
        request = replace(self._request, seed=next(self._seeds))
        if self._whole:
            found = self._search(plan, request, budget, lambda one: self._show(self._judged(one, trial)))
        else:
            request, size = replace(request, first=True), max(50, len(plan.school.active_lessons))
            with budget.lending(turns * STEPS_A_LESSON * size) as own:
                found = self._search(plan, request, own, lambda one: self._tell(self._judged(one, trial)))
            if not found.missing and own.over() and not budget.over() and timetable is self._plan.timetable:
                # No steps were left to bring lessons back to their places, or to mend strong wishes.
                again = self._search(plan, request, budget.share(0.5), lambda _one: None)
                found = found if again.missing else again
        judged = self._judged(found, trial)
        if self._best is None or _rank(judged) < _rank(self._best[0]):
            self._best = judged, trial
        self._tell(judged)
        return replace(judged, proof=found.proof)

    def _judged(self, found: Found, trial: Trial) -> Found:
        """A search's result as one for the whole plan. Its proofs hold only for that choice."""
        school, only = trial.restored(found.school), self._request.only
        missing = found.missing
        if missing and self._is_blank:
            missing = max(1, len(Plan(school, found.timetable).unplaced()))
        missing += sum(only is None or key in only for key in awaiting_teacher(school))
        return replace(
            found,
            school=school,
            missing=missing + FAULT * len(trial.faults),
            cost=found.cost + _shared_cost(trial),
            proof=(),
            last=False,
        )

    def _tell(self, found: Found) -> None:
        best = min([found, *(self._best or ())[:1]], key=_rank)
        self._reporter.report((best.rank, best.suspects), lambda: best)

    def _is_over(self, number: int, idle: int, refuted: bool) -> bool:
        assert self._best
        (best, trial), chooser = self._best, self._chooser
        if not best.missing:
            if self._request.first or self._whole or not _shared_cost(trial):
                return True
            chooser.split, self._is_late = 1.15 * chooser.split, self._is_late or self._budget.halfway()
            return idle >= PATIENCE or self._is_late()
        if number == 0:
            self._proof = quick_proof(self._plan, self._budget)
        if not self._proof and (chooser.unpackable or chooser.exhausted):
            self._proof = (self._no_choice_will_do(),) if self._trials.can_prove else ()
            return chooser.exhausted or idle >= 2
        if self._proof and self._request.only is None:
            return idle >= 2 or self._whole
        hopeless = not chooser.is_small and trial.faults and idle >= 4 * PATIENCE
        return bool(self._budget.over() or hopeless or (self._whole and not refuted))

    def _no_choice_will_do(self) -> Problem:
        school = self._plan.school
        lessons = tuple(key for post in posts(school) for key in post.lessons)
        text = _(
            "every choice of teachers for {lessons} was tried, and none leaves a way to keep every must."
        )
        if self._chooser.unpackable:
            text = _(
                "{lessons} cannot all be given to their candidates, within the contracts and without a clash."
            )
        names = listed(dict.fromkeys(school.title(school.course_of(key)) for key in lessons))
        teachers = tuple(dict.fromkeys(key for post in posts(school) for key in post.candidates))
        finding = Finding(
            kind="no_choice", message=text.format(lessons=names), lessons=lessons, resources=teachers
        )
        return framed(finding, self._plan.pins())

    def _finished(self) -> Found:
        assert self._best
        best, request, before = self._best[0], self._request, self._plan.placed()
        if best.missing:
            return replace(best, proof=self._proof, stuck=None if self._proof else best.stuck, last=True)
        if request.first or self._whole or self._budget.over():
            return replace(best, last=True)
        self._reporter.report_now(best)
        result = best.applied(self._plan)
        new = {
            key for key, at in result.placed().items() if key not in before or before[key].start != at.start
        }

        if new:  # A pin keeps its time, and not its teacher.
            new.update(key for key in result.pins() if request.only is None or key in request.only)

        def in_result(found: Found) -> Found:
            return replace(found, school=found.school or result.school)

        found = with_handovers(
            self._search,
            result,
            replace(request, only=frozenset(new) or request.only),
            self._budget.within(request.polish),
            lambda one: self._show(in_result(one)),
        )
        return replace(best if found.missing else in_result(found), last=True)


def _shared_cost(trial: Trial) -> float:
    return sum(problem.cost for problem in choice_problems(trial.school))


def _rank(found: Found) -> tuple[int, float]:
    """Other wishes are left out, since improving has yet to come."""
    return found.missing, sum(one.cost for one in choice_problems(found.school)) if found.school else 0.0
