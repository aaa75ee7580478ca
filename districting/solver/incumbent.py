"""The best plan so far, shared by the searching threads."""

import math
import threading
from typing import NamedTuple

from districting.arrays import Ints
from districting.plan import Plan
from districting.problem import Problem

_TOLERANCE = 1e-9
"""A plan is optimal when no other is cheaper by more than this share."""


class Best(NamedTuple):
    """Only plans that cost less than `cutoff` are still of interest."""

    plan: Plan | None
    cost: float
    cutoff: float


class Incumbent:
    """Keeps the cheapest of the plans offered, which must keep every limit."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._lock = threading.Lock()
        # A bound above the dearest plan imaginable proves that there is none.
        dearest = float((problem.region.drive.max(axis=0) * problem.weights).sum())
        self.best = Best(None, math.inf, 1 + 1.01 * dearest)

    @property
    def cutoff(self) -> float:
        """What a plan must cost less than."""
        return self.best.cutoff

    def offer(self, owner: Ints | None) -> None:
        """Take this assignment if it is the best yet."""
        if owner is None:
            return
        plan = Plan(owner)
        cost = self._problem.cost(plan)
        with self._lock:
            if cost < self.best.cost:
                self.best = Best(plan, cost, cost * (1 - _TOLERANCE))
