"""Run the search in threads, and watch the gap and the user from the caller's."""

import threading
import time
from collections.abc import Callable

from districting.arrays import Ints
from districting.checker import check
from districting.measures import objective_value
from districting.plan import Plan
from districting.problem import Problem
from districting.result import Result, Status
from districting.solver.control import Control, Stopped
from districting.solver.covering.guide import Guide
from districting.solver.incumbent import Incumbent
from districting.solver.model import build_model
from districting.solver.search import Search

_MENDABLE = {"connected", "shape", "balance", "max_change"}
_POLL_SECONDS = 0.02
_REPORT_SECONDS = 0.5
_GRACE_SECONDS = 1.0
"""How long a stopped search is waited for. After that it ends by itself, in the background."""


def optimise(
    problem: Problem,
    should_stop: Callable[[], bool],
    *,
    gap: float,
    patience: float = 0.0,
    threads: int,
    start: Plan | None = None,
    report: Callable[[Result], None] | None = None,
) -> Result:
    """Search until the best plan is proven, or `should_stop`, or it is within `gap` and
    `patience` seconds have passed."""
    run = _Run(problem, start, threads)
    last_report, plan_reported = 0.0, False
    try:
        while not (run.ended.wait(_POLL_SECONDS) or should_stop()):
            if run.is_proven or (run.seconds >= patience and run.is_within(gap)):
                break
            first_plan = run.has_plan and not plan_reported
            if report and (first_plan or time.perf_counter() >= last_report + _REPORT_SECONDS):
                progress = run.result()
                report(progress)
                last_report, plan_reported = time.perf_counter(), progress.plan is not None
    finally:
        run.stop()
    return run.result()


class _Run:
    """One search, started at once in threads of its own."""

    def __init__(self, problem: Problem, start: Plan | None, threads: int) -> None:
        self.ended = threading.Event()
        self._started = time.perf_counter()
        self._problem, self._control, self._incumbent = problem, Control(), Incumbent(problem)
        self._search: Search | None = None
        self._guide: Guide | None = None
        self._error: Exception | None = None
        self._checked: Plan | None = None
        self._drafts: list[Ints] = []
        limits_change = problem.settings.max_change is not None
        for plan in (start, problem.current if limits_change else None):
            if plan and len(plan.assignment) == len(problem.region):
                self._start_from(plan)
        self._threads: list[threading.Thread] = []
        self._spawn(lambda: self._lead(threads))

    def _start_from(self, plan: Plan) -> None:
        broken = {violation.rule for violation in check(self._problem, plan)}
        owner = plan.assignment.astype("int64")
        if not broken:
            self._incumbent.offer(owner)
        if broken <= _MENDABLE:
            self._drafts.append(owner)

    def _spawn(self, task: Callable[[], None], *, ends_run: bool = True) -> None:
        def guarded() -> None:
            try:
                task()
            except Stopped:
                pass
            except Exception as error:  # raised again in the caller's thread
                self._error = error
            if ends_run or self._error:
                self.ended.set()

        thread = threading.Thread(target=guarded, name="hexbeat-search")
        thread.start()
        self._threads.append(thread)

    def _lead(self, threads: int) -> None:
        model = build_model(self._problem, self._control.pause)
        self._search = search = Search(model, self._incumbent, self._control)
        if (steps := self._incumbent.coverage.steps).any():
            self._guide = guide = Guide(model, steps, self._control, search.try_stations)
            if guide.sees_every_limit:
                guide.run(threads)
            else:
                self._spawn(lambda: guide.run(1), ends_run=False)
        if self.is_proven:
            return
        search.begin(self._drafts)
        for _ in range(threads - 1):
            self._spawn(search.work)
        search.work()

    def stop(self) -> None:
        """End the threads, and raise what went wrong in them."""
        self._control.stop()
        give_up = time.perf_counter() + _GRACE_SECONDS
        for thread in self._threads:
            thread.join(max(0.0, give_up - time.perf_counter()))
        if self._error:
            raise self._error

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def has_plan(self) -> bool:
        return self._incumbent.best.plan is not None

    @property
    def _bound(self) -> float:
        missed = self._guide.least_missed if self._guide else 0
        return max(
            self._search.bound if self._search else 0.0, missed * self._incumbent.coverage.fine
        )

    @property
    def is_proven(self) -> bool:
        return self._bound >= self._incumbent.cutoff

    def is_within(self, gap: float) -> bool:
        """Whether there is a plan that is proven to be within `gap` of the best."""
        bound, (plan, cost, _) = self._bound, self._incumbent.best
        if not gap or plan is None:
            return False
        if self._problem.settings.objective == "coverage":
            return self._in_own_terms(cost) - self._in_own_terms(bound) <= gap
        return bound >= cost * (1 - gap)

    def _in_own_terms(self, cost: float) -> float:
        """The search's cost as the objective that was asked for."""
        coverage = self._incumbent.coverage
        if self._problem.settings.objective != "coverage":
            return cost
        steps = float(coverage.steps.sum())
        return coverage.missed(min(cost, steps * coverage.fine)) / max(steps, 1)

    def result(self) -> Result:
        """The state of the search, its plan verified by the checker."""
        bound = self._bound  # first: it holds beside any later plan, but not an earlier one
        plan, _, cutoff = self._incumbent.best
        proven = bound >= cutoff
        status: Status = "infeasible" if proven else "unknown"
        objective, bound = None, self._in_own_terms(bound)
        if plan is not None:
            self._verify(plan)
            objective = objective_value(self._problem, plan)
            proven |= bound >= objective - 1e-12 and self._problem.settings.objective == "coverage"
            status, bound = ("optimal", objective) if proven else ("feasible", bound)
        return Result(
            status=status,
            plan=plan,
            objective=objective,
            bound=None if status == "infeasible" else bound,
            seconds=self.seconds,
            aim=self._problem.settings.objective,
        )

    def _verify(self, plan: Plan) -> None:
        if plan is not self._checked and (violations := check(self._problem, plan)):
            raise RuntimeError(
                f"The optimiser made a plan that fails the check: {violations[0].message} "
                "This is a fault in Hexbeat; please report it."
            )
        self._checked = plan
