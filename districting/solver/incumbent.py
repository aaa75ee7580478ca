"""The best plan so far, shared by the searching threads."""

import math
import threading
from typing import NamedTuple

import numpy as np

from districting.arrays import Ints
from districting.plan import Plan
from districting.problem import Problem
from districting.solver.coverage import build_coverage

_TOLERANCE = 1e-9
"""A plan is optimal when no other is cheaper by more than this share."""
_TIES_PROVEN_UP_TO = 100
"""Cells. On more, far too many plans tie on coverage to prove which has the shortest drive."""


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
        self.coverage = coverage = build_coverage(problem)
        self._proves_ties = len(problem.region) <= _TIES_PROVEN_UP_TO or not coverage.steps.any()
        # A bound above the dearest plan imaginable proves that there is none.
        self.best = Best(None, math.inf, coverage.cost_below(int(coverage.steps.sum()) + 1))

    @property
    def cutoff(self) -> float:
        """What a plan must cost less than."""
        return self.best.cutoff

    def offer(self, owner: Ints | None) -> None:
        """Take this assignment if it is the best yet."""
        if owner is None:
            return
        plan, coverage = Plan(owner), self.coverage
        minutes = self._problem.region.drive[owner, np.arange(len(owner))]
        missed = int(coverage.steps[minutes > coverage.minutes].sum())
        driving = self._problem.cost(plan)
        cost = missed * coverage.fine + driving
        cutoff = cost - _TOLERANCE * driving if self._proves_ties else coverage.cost_below(missed)
        with self._lock:
            if cost < self.best.cost:
                self.best = Best(plan, cost, cutoff)
