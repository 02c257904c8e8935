"""Models for CP-SAT, and the calls that solve them.

A literal is a variable's number, or `~number` for its negation, as in CP-SAT's own model format. The model
is written in that format directly, because OR-Tools' modelling layer imports pandas, which takes longer
than most proofs do.
"""

import threading
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

from solver.budget import Budget, Stop

TRUE = 0
FALSE = ~TRUE
POLL_SECONDS = 0.03
_HUGE = 2**40
QUICK_PRESOLVE = "max_presolve_iterations:1 cp_model_probing_level:0"

Terms = Mapping[int, int]
"""A sum: the factor of each variable."""


class SatStatus(Enum):
    """What CP-SAT has decided about a formula."""

    POSSIBLE = "possible"
    IMPOSSIBLE = "impossible"
    UNKNOWN = "unknown"


class Limit(NamedTuple):
    """What each call of CP-SAT may take. Unlike a `Budget` it is not used up, so it can be a constant."""

    seconds: float | None = None
    work: float | None = None
    """CP-SAT's deterministic time: about seconds, but the same on every machine."""


class Answer(NamedTuple):
    """The result of one call of CP-SAT."""

    verdict: SatStatus
    values: Sequence[int] = ()
    """Each variable's value, where the verdict is `POSSIBLE`."""
    best: bool = False
    """Whether it is proved that no solution is better."""
    bound: float = 0.0
    """What every solution is proved to cost at least, where there are costs and none is negative."""


class Formula:
    """Constraints over numbered variables. Those are true or false, unless `new` is given a range."""

    def __init__(self) -> None:
        self._most, self._hints = [1], [1]
        self._lines: list[str] = []
        self._unions: dict[tuple[int, ...], int] = {}
        self.any_of([TRUE])

    @property
    def size(self) -> int:
        """How many variables there are."""
        return len(self._most)

    def new(self, hint: int = 0, most: int = 1) -> int:
        """A variable from 0 to `most`. `hint` is its value in a known solution, where `minimise` starts."""
        self._most.append(most)
        self._hints.append(int(hint))
        return len(self._most) - 1

    def any_of(self, literals: Iterable[int]) -> None:
        self._add("bool_or", f"literals:{list(literals)}")

    def implies(self, variable: int, others: Iterable[int]) -> None:
        """Where a variable is true, so is one of the others."""
        self.any_of([~variable, *others])

    def one_of(self, literals: Iterable[int]) -> None:
        self._add("exactly_one", f"literals:{list(literals)}")

    def at_most(self, most: int, variables: Sequence[int]) -> None:
        if len(variables) <= most:
            return
        if most == 1:
            self._add("at_most_one", f"literals:{list(variables)}")
        else:
            self.between(0, most, variables)

    def between(self, least: int, most: int, variables: Sequence[int], weights: Sequence[int] = ()) -> None:
        """Bound a sum. The weights belong to the last variables; the others weigh 1."""
        if least > most:
            self.any_of([])
            return
        every = [1] * (len(variables) - len(weights)) + list(weights)
        self._add("linear", f"vars:{list(variables)} coeffs:{every} domain:[{least},{most}]")

    def bound(self, terms: Terms, least: int = -_HUGE, most: int = _HUGE, given: int = TRUE) -> None:
        """Bound a sum of variables, each with its factor, wherever `given` is true."""
        body = f"vars:{list(terms)} coeffs:{list(terms.values())} domain:[{least},{most}]"
        self._add("linear", body, "" if given == TRUE else f"enforcement_literal:[{given}] ")

    def at_least(self, least: int, variables: Sequence[int], provided: int = TRUE) -> None:
        self.between(0, len(variables), [*variables, provided], [-least])

    def either(self, variables: Iterable[int]) -> int:
        """A variable that is true exactly where any of these is."""
        key = tuple(variables)
        if len(key) == 1:
            return key[0]
        if key not in self._unions:
            self._unions[key] = union = self.new()
            self.any_of([~union, *key])
            for variable in key:
                self.any_of([union, ~variable])
        return self._unions[key]

    def sole(self, variables: Sequence[int]) -> int:
        """Like `either`, and no two of them may be true."""
        if len(variables) < 2:
            return self.either(variables)
        union = self.new()
        self.one_of([~union, *variables])
        return union

    def _add(self, kind: str, body: str, condition: str = "") -> None:
        self._lines.append(f"constraints{{{condition}{kind}{{{body}}}}}")

    def solve(self, limit: Limit, wanted: Terms | None = None) -> Answer:
        """Look for a solution with the greatest weight of `wanted` variables, on one core.

        Clause learning alone is by far the quickest to find a solution, but it cannot count. So where nothing
        is `wanted` and it leaves the question open, the linear relaxation is given as much work again.
        """
        wanted, budget = wanted or {}, Budget.lasting(limit.seconds)
        model = self._model({key: -weight for key, weight in wanted.items()}, dict.fromkeys(wanted, 1))
        # Nearly all that is wanted can be had, so working down from all of it soon meets the best.
        settings = f"{QUICK_PRESOLVE} symmetry_level:0 optimize_with_core:{bool(wanted)} linearization_level:"
        answer = _solved(model, settings + "0", limit)
        if answer.verdict is not SatStatus.UNKNOWN or wanted or budget.over():
            return answer
        return _solved(model, settings + "2", Limit(budget.seconds_left(), limit.work))

    def minimise(self, budget: Budget, costs: Terms, settings: str) -> Answer:
        """Look for a solution of least cost, on one core. `settings` are CP-SAT's parameters, as text."""
        if budget.over():
            return Answer(SatStatus.UNKNOWN)
        model = self._model(costs, dict(enumerate(self._hints)))
        return _solved(model, settings, Limit(budget.seconds_left()), budget.stop)

    def least(self, costs: Terms, settings: str, limit: Limit, stop: Stop | None = None) -> Answer:
        """Like `minimise`, where the answer's `bound` matters and no solution is known."""
        return _solved(self._model(costs, {}), settings, limit, stop)

    def _model(self, costs: Terms, hints: Mapping[int, int]) -> Any:
        from ortools.sat.python.cp_model_helper import CpModelProto

        lines = [*(f"variables{{domain:[0,{most}]}}" for most in self._most), *self._lines]
        if costs:
            lines.append(f"objective{{vars:{list(costs)} coeffs:{list(costs.values())}}}")
            lines.append(f"solution_hint{{vars:{list(hints)} values:{list(hints.values())}}}")
        model = CpModelProto()
        if not model.parse_text_format("\n".join(lines)):
            raise ValueError("CP-SAT cannot read the model.")
        return model


def _solved(model: Any, settings: str, limit: Limit, stop: Stop | None = None) -> Answer:
    from ortools.sat.python import cp_model_helper as sat

    parameters, solver, done = sat.SatParameters(), sat.SolveWrapper(), threading.Event()
    if not parameters.parse_text_format(f"catch_sigint_signal:false num_workers:1 {settings}"):
        raise ValueError(f"CP-SAT cannot read the settings {settings}.")
    if limit.seconds is not None:
        parameters.max_time_in_seconds = max(0.0, limit.seconds)
    if limit.work is not None:
        parameters.max_deterministic_time = limit.work
    solver.set_parameters(parameters)

    def watch() -> None:
        while stop and not done.wait(POLL_SECONDS):
            if stop():
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        response = solver.solve(model)  # type: ignore[no-untyped-call]
    finally:
        done.set()
        watcher.join()
    status = sat.CpSolverStatus
    if response.status == status.MODEL_INVALID:
        raise ValueError(response.solution_info)
    if response.status in (status.OPTIMAL, status.FEASIBLE):
        best = response.status == status.OPTIMAL
        return Answer(SatStatus.POSSIBLE, list(response.solution), best, response.best_objective_bound)
    if response.status == status.INFEASIBLE:
        return Answer(SatStatus.IMPOSSIBLE)
    return Answer(SatStatus.UNKNOWN, bound=response.best_objective_bound)
