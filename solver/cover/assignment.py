"""Gives tasks to takers: as many as can be, then with the load spread, and then at least cost.

Where two tasks are either at the same time or apart, that is a minimum-cost flow. Under bells that overlap it
is not, so the flow is only a relaxation. If its answer gives somebody two tasks at once, CP-SAT decides.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from solver.budget import Budget
from solver.cover.ties import Arc, most_pairs
from solver.cpsat import Formula, SatStatus

MOST_SECONDS = 5.0
"""For CP-SAT. After that, the best assignment that it has found is taken."""
_TIE_SECONDS = 0.3
"""For its second search, which only keeps more doubles whole."""


class Option(NamedTuple):
    """A taker who can have a task."""

    task: int
    taker: int
    cost: int
    burdens: bool = True
    """Whether it adds to the taker's load."""


class Assigned(NamedTuple):
    """The result of `assign`."""

    options: list[Option]
    best: bool = True
    """Whether it is proved that no assignment is better."""


def assign(
    options: Sequence[Option],
    moments: Sequence[frozenset[int]],
    loads: Mapping[int, int],
    doubles: Sequence[tuple[int, int]] = (),
) -> Assigned:
    """Choose among the options, with at most one for each task.

    `moments` has, for each task, the moments that it takes: no taker gets two tasks that share one. `loads`
    are what the takers have already. The spread is judged by the sum of the squares of the loads. Of
    assignments that are equally good, it takes one in which both tasks of the most `doubles` have one taker.
    """
    if not options:
        return Assigned([])
    step = 1 + len(moments) * max(one.cost for one in options)
    places = {(one.task, one.taker): at for at, one in enumerate(options)}
    following = dict(doubles)
    pairs = [
        (at, places[after])
        for (task, taker), at in places.items()
        if (after := (following.get(task, -1), taker)) in places
    ]
    chosen = _by_flow(options, moments, loads, step, pairs)
    kept = _without_overlaps(chosen, moments)
    if len(kept) == len(chosen):
        return Assigned(chosen)
    found = _by_sat(options, moments, loads, step, kept)
    if not pairs:
        return found
    return found._replace(options=_by_sat(options, moments, loads, step, found.options, pairs).options)


def _seats(options: Sequence[Option], moments: Sequence[frozenset[int]]) -> Counter[int]:
    """For each taker, a bound on how much their load can grow."""
    times = {(one.taker, min(moments[one.task])) for one in options if one.burdens}
    return Counter(taker for taker, _moment in times)


def _by_flow(
    options: Sequence[Option],
    moments: Sequence[frozenset[int]],
    loads: Mapping[int, int],
    step: int,
    pairs: Sequence[tuple[int, int]],
) -> list[Option]:
    """The best assignment if only those tasks were kept apart that begin with the same moment."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    network = SimpleMinCostFlow()
    numbers: dict[object, int] = {"source": 0, "sink": 1}

    arcs: list[tuple[int, int, int]] = []

    def arc(tail: object, head: object, cost: int = 0) -> None:
        start, end = (numbers.setdefault(one, len(numbers)) for one in (tail, head))
        arcs.append((start, end, cost))
        network.add_arc_with_capacity_and_unit_cost(start, end, 1, cost)

    times = [(one.taker, min(moments[one.task]), one.burdens) for one in options]
    for one, time in zip(options, times, strict=True):
        arc(one.task, time, one.cost)
    for task in range(len(moments)):
        arc("source", task)
    for time in dict.fromkeys(times):
        arc(time, ("load", time[0]) if time[2] else "sink")
    for taker, seats in sorted(_seats(options, moments).items()):
        for seat in range(seats):
            arc(("load", taker), "sink", step * (2 * (loads.get(taker, 0) + seat) + 1))
    network.set_node_supply(numbers["source"], len(moments))
    network.set_node_supply(numbers["sink"], -len(moments))
    if (status := network.solve_max_flow_with_min_cost()) != network.OPTIMAL:
        raise ArithmeticError(f"The assignment could not be solved: {status}")
    used = [bool(network.flow(at)) for at in range(len(arcs))]
    if pairs:
        used = most_pairs([Arc(*one, flows) for one, flows in zip(arcs, used, strict=True)], pairs)
    return [one for at, one in enumerate(options) if used[at]]


def _without_overlaps(chosen: Sequence[Option], moments: Sequence[frozenset[int]]) -> list[Option]:
    clashing = {
        other
        for one, other in combinations(chosen, 2)
        if one.taker == other.taker and moments[one.task] & moments[other.task]
    }
    return [one for one in chosen if one not in clashing]


def _by_sat(
    options: Sequence[Option],
    moments: Sequence[frozenset[int]],
    loads: Mapping[int, int],
    step: int,
    known: list[Option],
    pairs: Sequence[tuple[int, int]] = (),
) -> Assigned:
    formula, hinted, costs = Formula(), set(known), dict[int, int]()
    apart: defaultdict[object, list[int]] = defaultdict(list)
    burdens: defaultdict[int, list[int]] = defaultdict(list)
    chosen = {one: formula.new(one in hinted) for one in options}
    seats, grown = _seats(options, moments), Counter(one.taker for one in known if one.burdens)
    # Covering one more task is worth more than the dearest seat for every task.
    highest = max((loads.get(key, 0) + seats[key] for key in seats), default=0)
    worth = step * (1 + len(moments) * (2 * highest + 1))
    for one, variable in chosen.items():
        costs[variable] = one.cost - worth
        for key in (one.task, *((one.taker, moment) for moment in moments[one.task])):
            apart[key].append(variable)
        if one.burdens:
            burdens[one.taker].append(variable)
    for variables in apart.values():
        formula.at_most(1, variables)
    for taker, variables in burdens.items():
        taken = [formula.new(seat < grown[taker]) for seat in range(seats[taker])]
        costs |= {one: step * (2 * (loads.get(taker, 0) + seat) + 1) for seat, one in enumerate(taken)}
        formula.between(0, 0, [*variables, *taken], [-1] * len(taken))
    if pairs:
        spread = sum((loads.get(key, 0) + more) ** 2 - loads.get(key, 0) ** 2 for key, more in grown.items())
        total = sum(one.cost - worth for one in known) + step * spread
        formula.bound(costs, total, total)
        costs = {}
        for pair in pairs:
            costs[both := formula.new(all(options[at] in hinted for at in pair))] = -1
            for at in pair:
                formula.implies(both, [chosen[options[at]]])
    answer = formula.minimise(Budget.lasting(_TIE_SECONDS if pairs else MOST_SECONDS), costs, _SETTINGS)
    if answer.verdict is not SatStatus.POSSIBLE:
        return Assigned(known, best=False)
    return Assigned([one for one, variable in chosen.items() if answer.values[variable]], answer.best)


_SETTINGS = "cp_model_presolve:false symmetry_level:0 linearization_level:2 search_branching:LP_SEARCH"
