"""Fill with a prover beside it, and Fill by the exact search."""

import multiprocessing
from itertools import count

import pytest

from resources.examples import example
from solver.budget import NEVER_STOP
from solver.diagnosis.checks import diagnose
from solver.model import InputError, Plan, Severity, Slot, Teacher, Timetable
from solver.proof import prover
from solver.search.core.found import Found
from solver.search.fill import fill
from solver.search.job import Request
from solver.search.running import proof_monitor
from tests.schools import Sketch, is_valid
from tests.solver.proof.schools import stubborn


def kinds(outcome, severity):
    return {problem.kind for problem in outcome.problems if problem.severity is severity}


def exactly(plan, **limits):
    return fill(plan, Request(method="exact", workers=0, **limits))


def test_case_5_the_best_partial_timetable_and_where_it_got_stuck():
    plan = stubborn()
    assert not diagnose(plan).findings
    outcome = fill(plan, Request(seconds=2, workers=0))
    assert not outcome.complete
    assert len(Plan(plan.school, outcome.timetable).unplaced()) == 2
    assert kinds(outcome, Severity.IMPOSSIBLE) == set()
    (stuck,) = (problem for problem in outcome.problems if problem.kind == "stuck")
    assert all(plan.school.describe(key).startswith("Meeting") for key in stuck.lessons)


def test_a_proof_ends_a_search_of_several_workers():
    plan = stubborn()
    outcome = fill(plan, Request(seconds=600, workers=2))
    assert kinds(outcome, Severity.IMPOSSIBLE) == {"proof"}
    assert "stuck" not in kinds(outcome, Severity.OPEN)
    assert len(Plan(plan.school, outcome.timetable).unplaced()) == 2
    assert multiprocessing.active_children() == []


class Clocked:
    """A lookout on a clock that the test sets, with a prover that finds nothing."""

    def __init__(self, monkeypatch, searches, **request):
        self.now, self.running, self.started = 0.0, False, 0
        self.core = self.timetable = None
        monkeypatch.setattr(proof_monitor, "monotonic", lambda: self.now)
        monkeypatch.setattr(prover, "Prover", self._start)
        self.proof_monitor = proof_monitor.ProofMonitor(Plan(), Request(**request), searches)

    def _start(self, *_task):
        self.running, self.started = True, self.started + 1
        return self

    def listen(self):
        pass

    def kill(self):
        self.running = False

    def runs_at(self, now, missing=None):
        self.now = now
        if missing is not None:
            self.proof_monitor.update(Found(Timetable(), missing, 0.0, suspects=(1,)))
        assert not self.proof_monitor.is_settled()
        return self.running


def test_beside_one_search_the_prover_waits_for_a_long_stall_and_gets_a_tenth_of_the_time(monkeypatch):
    evaluator = Clocked(monkeypatch, 1, seconds=40)
    moments = [(0, 5), (9, 4), (18, 4), (19, None), (22.9, None), (23.1, None), (39, 4)]
    assert [evaluator.runs_at(*moment) for moment in moments] == [
        False,
        False,
        False,
        True,
        True,
        False,
        False,
    ]


def test_beside_several_it_starts_at_the_first_stall_and_ends_with_the_first_timetable(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 3)
    evaluator = Clocked(monkeypatch, 2, seconds=40)
    assert [evaluator.runs_at(*moment) for moment in [(0,), (1, 5), (30,), (31, 0)]] == [
        False,
        True,
        True,
        False,
    ]


def test_where_the_searches_take_every_core_it_waits_for_a_short_stall(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    evaluator = Clocked(monkeypatch, 2, seconds=40)
    assert [evaluator.runs_at(*moment) for moment in [(1, 5), (2.5,), (3.5,)]] == [False, False, True]


@pytest.mark.parametrize("limits", [{"seconds": None, "steps": 9}, {"only": frozenset({1})}])
def test_no_prover_for_a_repeatable_search_or_for_a_part_of_the_school(monkeypatch, limits):
    evaluator = Clocked(monkeypatch, 2, **limits)
    assert [evaluator.runs_at(0, 5), evaluator.runs_at(50)] == [False, False]


def test_a_look_that_is_called_off_leaves_no_process():
    calls = count()
    assert prover.look_for_reason(example("riverside").load(), (), lambda: next(calls) > 0) is None
    assert multiprocessing.active_children() == []


def test_a_timetable_that_the_prover_came_upon_is_the_result(monkeypatch):
    sketch = Sketch(1, 2)
    sketch.course("7A", "Ada", (1, 1))
    found = prover.look_for_reason(sketch.plan, (), NEVER_STOP)
    monkeypatch.setattr(proof_monitor.ProofMonitor, "timetable", lambda _self: found)
    monkeypatch.setattr(
        "solver.search.fill.launch", lambda _work, plan, *_: Found(plan.timetable, len(plan.unplaced()), 0)
    )
    assert is_valid(Plan(sketch.school, fill(sketch.plan, Request(workers=0)).timetable))


def test_exact_fill_completes_craigmore():
    plan = example("craigmore").load()
    outcome = exactly(plan, first=True)
    assert outcome.complete
    assert is_valid(Plan(plan.school, outcome.timetable))


def test_exact_fill_moves_placed_lessons_only_where_it_must():
    sketch = Sketch(1, 2)
    (first,), (second,) = sketch.course("7A", "Ada"), sketch.course("7A", "Ben")
    sketch.place(first, 0, 0)
    assert exactly(sketch.plan).timetable.placements[first].start == Slot(0, 0)
    sketch.named(Teacher, "Ben", unavailable=frozenset({Slot(0, 1)}))
    assert exactly(sketch.plan).timetable.placements[second].start == Slot(0, 0)
    sketch.place(first, 0, 0, pinned=True)
    assert kinds(exactly(sketch.plan), Severity.IMPOSSIBLE)


def test_exact_fill_proves_with_the_cause_where_cp_sat_finds_it(monkeypatch):
    assert kinds(exactly(stubborn()), Severity.IMPOSSIBLE) == {"proof"}
    monkeypatch.setattr("solver.search.exact.filling.REASON_SECONDS", 0)
    outcome = exactly(stubborn())
    assert kinds(outcome, Severity.IMPOSSIBLE) == {"exhausted"}
    assert len(outcome.timetable.placements) == 15


def test_an_exact_fill_that_is_cut_short_proves_nothing():
    outcome = exactly(example("craigmore").load(), steps=20)
    assert kinds(outcome, Severity.IMPOSSIBLE) == set()
    assert "stuck" in kinds(outcome, Severity.OPEN)
    assert len(outcome.timetable.placements) > len(example("craigmore").load().placed())


def test_an_unknown_method_is_refused_by_name():
    with pytest.raises(InputError, match=r"“guess”.*ejection, exact, .* and genetic"):
        fill(Plan(), Request(method="guess"))
