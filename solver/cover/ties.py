"""Chooses among the flows of least cost: the one that uses both arcs of the most pairs."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.cpsat import Formula, Limit, SatStatus

_LIMIT = Limit(seconds=0.5, work=0.1)
"""After that, the best flow that was found is taken."""
_SETTINGS = "cp_model_presolve:false symmetry_level:0 cp_model_probing_level:0 optimize_with_core:true"


class Arc(NamedTuple):
    """An arc of capacity 1, and whether a flow of least cost uses it."""

    tail: int
    head: int
    cost: int
    used: bool


def most_pairs(arcs: Sequence[Arc], pairs: Sequence[tuple[int, int]]) -> list[bool]:
    """For each arc, whether it is used. `pairs` are positions in `arcs`.

    The flows of least cost are those that differ from the given one only on arcs without a reduced cost.
    """
    used, free = [one.used for one in arcs], _without_reduced_cost(arcs)
    pairs = [pair for pair in pairs if all(free[at] or used[at] for at in pair)]
    if (before := sum(used[a] and used[b] for a, b in pairs)) == len(pairs):
        return used
    formula = Formula()
    variables = {at: formula.new() for at in range(len(arcs)) if free[at]}
    terms: defaultdict[int, dict[int, int]] = defaultdict(dict)
    balance: defaultdict[int, int] = defaultdict(int)
    for at, variable in variables.items():
        for node, sign in ((arcs[at].tail, -1), (arcs[at].head, 1)):
            terms[node][variable] = sign
            balance[node] += sign * used[at]
    for node, own in terms.items():
        formula.bound(own, balance[node], balance[node])
    # A task has one taker, so of the pairs that join the same two tasks at most one is used.
    ways = defaultdict(list)
    for pair in pairs:
        ways[tuple(arcs[at].tail for at in pair)].append(both := formula.new())
        for at in filter(variables.__contains__, pair):
            formula.implies(both, [variables[at]])
    split = {formula.new(): own for own in ways.values()}
    for variable, whole in split.items():
        formula.one_of([variable, *whole])
    answer = formula.least(dict.fromkeys(split, 1), _SETTINGS, _LIMIT)
    if answer.verdict is not SatStatus.POSSIBLE or sum(not answer.values[key] for key in split) <= before:
        return used
    return [bool(answer.values[variables[at]]) if free[at] else one for at, one in enumerate(used)]


def _without_reduced_cost(arcs: Sequence[Arc]) -> list[bool]:
    """Bellman and Ford's method on the residual network gives each node its potential."""
    tails, heads, costs, used = np.array(arcs, dtype=np.int64).T
    starts, ends = np.where(used, heads, tails), np.where(used, tails, heads)
    lengths = np.where(used, -costs, costs)
    potentials = np.zeros(max(tails.max(), heads.max()) + 1, dtype=np.int64)
    while ((reached := potentials[starts] + lengths) < potentials[ends]).any():
        np.minimum.at(potentials, ends, reached)
    return [bool(one) for one in reached == potentials[ends]]
