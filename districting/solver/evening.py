"""The most even plan: narrow the workload band from above with plans, and from below with proofs
that there is none."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from districting.checker import BALANCE_TOLERANCE, check
from districting.diagnosis import least_imbalance
from districting.measures import imbalance
from districting.plan import Plan
from districting.problem import Problem
from districting.result import Result, Status
from districting.solver.heuristics.annealing import draw_borders
from districting.solver.model import build_model
from districting.solver.running import optimise

_RESOLUTION = 3 * BALANCE_TOLERANCE
"""Bands closer than this cannot be told apart."""
_FIRST_PROBE_SECONDS = 0.5
_SWEEPS = 3000
_HEAT = 0.5
_FAILURES = 3

Stop = Callable[[], bool]


def with_band(problem: Problem, band: float | None) -> Problem:
    """The shortest drive within this band, which may be wider than a planner can ask for."""
    settings = problem.settings.model_copy(update={"objective": "drive", "balance": band})
    return replace(problem, settings=settings)


class Evening:
    """The most even plan so far, and the band within which there is surely none."""

    def __init__(
        self, problem: Problem, threads: int, report: Callable[[Result], None] | None = None
    ) -> None:
        self._problem, self._threads, self._report = problem, threads, report
        self._started = time.perf_counter()
        self._plan: Plan | None = None
        self._best, self._bound = math.inf, least_imbalance(problem)
        self._seed = 0

    @property
    def result(self) -> Result:
        """The state of the search."""
        proven = self._best - self._bound <= _RESOLUTION * 1.01
        without_plan: Status = "infeasible" if self._bound == math.inf else "unknown"
        return Result(
            status="optimal" if proven else "feasible" if self._plan else without_plan,
            plan=self._plan,
            objective=self._best if self._plan else None,
            bound=self._best if proven else None if self._bound == math.inf else self._bound,
            seconds=time.perf_counter() - self._started,
            aim="balance",
        )

    def begin(self, stop: Stop, start: Plan | None) -> None:
        """Find any plan."""
        problem = with_band(self._problem, self._problem.settings.balance)
        for plan in (start, problem.current):
            if plan and len(plan.assignment) == len(problem.region) and not check(problem, plan):
                self._offer(plan)
        first = optimise(problem, stop, gap=1.0, threads=self._threads, start=start)
        self._offer(first.plan)
        if first.status == "infeasible":
            self._bound = math.inf

    def narrow(self, stop: Stop) -> None:
        """Search until the plan is proven the most even, or `stop`."""

        def done() -> bool:
            return self.result.status != "feasible" or stop()

        seconds, undecided = _FIRST_PROBE_SECONDS, math.inf
        while not done():
            self._anneal(done)
            halfway = (self._bound + min(self._best, undecided)) / 2
            if not done() and not self._probe(halfway, seconds, stop):
                undecided = halfway
                if not done() and not self._probe(self._best, seconds, stop):
                    seconds *= 1.5
            elif not done():
                self._probe(self._best, seconds / 2, stop)
            if undecided - self._bound < (self._best - self._bound) / 8:
                undecided = math.inf

    def shorten(self, stop: Stop, gap: float) -> None:
        """Look for the shortest drive among the plans that are as even."""
        found = optimise(
            with_band(self._problem, self._best),
            stop,
            gap=gap,
            threads=self._threads,
            start=self._plan,
            report=lambda _: self._tell(),
        )
        if found.plan:
            self._plan, self._best = found.plan, imbalance(self._problem, found.plan)

    def _anneal(self, done: Stop) -> None:
        """Redraw the borders for ever narrower bands, taking a smaller step after a failure."""
        model = build_model(with_band(self._problem, self._best), lambda: None)
        step, failures = 1.0, 0
        while self._plan and failures < _FAILURES and not done():
            band = self._best - max(step * (self._best - self._bound), _RESOLUTION)
            self._seed += 1
            owner = draw_borders(
                model._replace(band=max(band, self._bound)),
                self._plan.assignment.astype("int64"),
                _SWEEPS,
                seed=self._seed,
                heat=_HEAT,
            )
            if owner is None:
                step, failures = step / 2 if failures else 0.4, failures + 1
            elif not check(with_band(self._problem, None), plan := Plan(owner)):
                self._offer(plan)
            self._tell()

    def _probe(self, band: float, seconds: float, stop: Stop) -> bool:
        """Find a plan within the band, or prove that there is none. False if time ran out."""
        band, give_up = min(band, self._best - _RESOLUTION), time.perf_counter() + seconds
        found = optimise(
            with_band(self._problem, max(band, 0.0)),
            lambda: time.perf_counter() >= give_up or stop(),
            gap=1.0,
            threads=self._threads,
            start=self._plan,
            report=lambda _: self._tell(),
        )
        self._offer(found.plan)
        if found.status == "infeasible":
            self._bound = max(self._bound, band)
        return found.status != "unknown"

    def _offer(self, plan: Plan | None) -> None:
        if plan and (uneven := imbalance(self._problem, plan)) < self._best:
            self._plan, self._best = plan, uneven
            self._tell()

    def _tell(self) -> None:
        if self._report:
            self._report(self.result)
