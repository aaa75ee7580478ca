"""Run the search in threads, and watch the gap and the user from the caller's."""

import threading
import time
from collections.abc import Callable

from districting.checker import check
from districting.plan import Plan
from districting.problem import Problem
from districting.result import Result, Status
from districting.solver.control import Control, Stopped
from districting.solver.incumbent import Incumbent
from districting.solver.model import build_model
from districting.solver.search import Search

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
            if run.seconds >= patience and run.is_within(gap):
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
        self._error: Exception | None = None
        self._checked: Plan | None = None
        if start and len(start.assignment) == len(problem.region) and not check(problem, start):
            self._incumbent.offer(start.assignment.astype("int64"))
        self._threads: list[threading.Thread] = []
        self._spawn(lambda: self._lead(threads))

    def _spawn(self, task: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                task()
            except Stopped:
                pass
            except Exception as error:  # raised again in the caller's thread
                self._error = error
            self.ended.set()

        thread = threading.Thread(target=guarded, name="hexbeat-search")
        thread.start()
        self._threads.append(thread)

    def _lead(self, threads: int) -> None:
        model = build_model(self._problem, self._control.pause)
        self._search = search = Search(model, self._incumbent, self._control)
        search.begin()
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
        return self._search.bound if self._search else 0.0

    def is_within(self, gap: float) -> bool:
        """Whether there is a plan that is proven to be within `gap` of the best."""
        return gap > 0 and self.has_plan and self._bound >= self._incumbent.best.cost * (1 - gap)

    def result(self) -> Result:
        """The state of the search, its plan verified by the checker."""
        bound = self._bound  # first: it holds beside any later plan, but not an earlier one
        plan, cost, cutoff = self._incumbent.best
        proven = bound >= cutoff
        status: Status = "infeasible" if proven else "unknown"
        if plan is not None:
            self._verify(plan)
            status, bound = ("optimal", cost) if proven else ("feasible", bound)
        return Result(
            status=status,
            plan=plan,
            objective=None if plan is None else cost,
            bound=None if status == "infeasible" else bound,
            seconds=self.seconds,
        )

    def _verify(self, plan: Plan) -> None:
        if plan is not self._checked and (violations := check(self._problem, plan)):
            raise RuntimeError(
                f"The optimiser made a plan that fails the check: {violations[0].message} "
                "This is a fault in Hexbeat; please report it."
            )
        self._checked = plan
