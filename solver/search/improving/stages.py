"""How heat and stress fall in the course of one round of annealing."""

from typing import NamedTuple

import numpy as np

from solver.search.core.score import IncrementalScore

SLIGHT_SHARE = 0.05
"""Faults that are lighter than a slight one make up at most this share of the cost."""
CALM_FROM = 0.9
"""From this share of a round on there is no stress, so that it ends on the true costs."""


class FaultWeights(NamedTuple):
    """What one fault costs in a timetable: a usual one, and a slight one."""

    usual: float
    slight: float


def fault_weights(score: IncrementalScore, minor: bool) -> FaultWeights:
    """They are taken from the faults that there are, so that a wish which is easily met has no say."""
    costs, weights = score.faults(minor)
    if not len(costs):
        return FaultWeights(1.0, 1.0)
    if minor:  # The lighter aims are many, but must not set the pace for the gaps.
        return FaultWeights(float(weights.max()), float(weights.max()))
    usual = float(np.exp(np.average(np.log(weights), weights=costs / np.sqrt(weights))))
    order = np.argsort(weights)
    slight = weights[order][np.searchsorted(np.cumsum(costs[order]), SLIGHT_SHARE * costs.sum())]
    return FaultWeights(usual, min(usual, float(slight)))


class Stage(NamedTuple):
    """The settings for annealing the wishes, or else the `minor` aims."""

    hot: float
    """The first temperature, in the cost of a usual fault."""
    cold: float
    """The last, in that of a slight one."""
    stress: float
    stress_pace: float
    violating_share: float
    """See `Improver`."""
    minor: bool = False

    def temperature(self, faults: FaultWeights, done: float) -> float:
        hot, cold = self.hot * faults.usual, self.cold * faults.slight
        return float(hot * (cold / hot) ** done)

    def stress_at(self, done: float) -> float:
        return self.stress * max(0.0, 1 - done / CALM_FROM) ** 2

    def cooled(self) -> "Stage":
        return self._replace(hot=self.cold, stress=0.0)


STYLES = (
    Stage(hot=0.4, cold=0.15, stress=10.0, stress_pace=0.05, violating_share=0.5),
    Stage(hot=0.7, cold=0.2, stress=3.0, stress_pace=0.05, violating_share=0.5),
    Stage(hot=0.2, cold=0.12, stress=25.0, stress_pace=0.02, violating_share=0.5),
)
"""The stages for the wishes. Some schools need heat and others stress, so each worker takes the next."""
AIMS = Stage(hot=0.7, cold=0.14, stress=0.0, stress_pace=0.05, violating_share=0.4, minor=True)
