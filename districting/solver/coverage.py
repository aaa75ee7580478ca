"""Coverage as a cost: a fine for each incident missed, so high that no driving makes up for it."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from districting.arrays import Floats
from districting.problem import Problem

_FINEST_WEIGHT = 1000
"""Priority weights are told apart down to one part in so many of the largest."""


class Coverage(NamedTuple):
    """What plans miss is counted in steps: the largest weight that divides every incident's."""

    steps: Floats
    """For each cell."""
    minutes: float
    dearest_drive: float
    """More than the driving of any plan costs."""

    @property
    def fine(self) -> float:
        """For a step."""
        return 2 * self.dearest_drive

    def missed(self, cost: float) -> int:
        """The steps that a plan of at least this cost misses at least."""
        return max(0, math.ceil((cost - self.dearest_drive) / self.fine))

    def cost_below(self, missed: int) -> float:
        """Each plan that misses fewer steps costs less than this."""
        return (missed - 1) * self.fine + self.dearest_drive


def build_coverage(problem: Problem) -> Coverage:
    """Under another objective, nothing is ever missed."""
    settings = problem.settings
    dearest = 1 + 1.01 * float((problem.region.drive.max(axis=0) * problem.weights).sum())
    if settings.objective != "coverage" or settings.cover_minutes is None:
        return Coverage(np.zeros(len(problem.region)), math.inf, dearest)
    steps = np.round(problem.cover_weights / _step(settings.priority_weights))
    return Coverage(steps, float(settings.cover_minutes), dearest)


def _step(weights: tuple[float, ...]) -> float:
    if not any(weights):
        return 1.0
    parts = (
        Fraction(weight / max(weights)).limit_denominator(_FINEST_WEIGHT) for weight in weights
    )
    return max(weights) / min(math.lcm(*(part.denominator for part in parts)), 10 * _FINEST_WEIGHT)
