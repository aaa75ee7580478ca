"""The best plan so far, shared by the searching threads."""

import threading

import numpy as np

from districting.plan import Plan
from districting.problem import Problem
from districting.arrays import Ints

TOLERANCE = 1e-9
"""A plan is optimal when no other is cheaper by more than this share."""


class Incumbent:
    """Keeps the cheapest of the plans offered, which must keep every limit."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._lock = threading.Lock()
        self.plan: Plan | None = None
        dearest = float(problem.region.drive.max(axis=0) @ problem.weights)
        self.cutoff = 1 + dearest * 1.01
        """Only plans that cost less than this are of interest."""
        self._cost = np.inf

    def offer(self, owner: Ints | None) -> None:
        """Take this assignment if it is the best yet."""
        if owner is None:
            return
        plan = Plan(owner)
        cost = self._problem.cost(plan)
        with self._lock:
            if cost < self._cost:
                self.plan, self._cost, self.cutoff = plan, cost, cost * (1 - TOLERANCE)
