"""Run the search in threads, and watch the clock, the gap and the user from the caller's."""

import math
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

_POLL_SECONDS = 0.05
_REPORT_SECONDS = 0.5
_GRACE_SECONDS = 1.0
"""How long a stopped search is waited for. After that it ends on its own, in the background."""


def optimise(
    problem: Problem,
    *,
    time_limit: float | None,
    gap: float,
    start: Plan | None,
    on_progress: Callable[[Result], None] | None,
    should_stop: Callable[[], bool] | None,
    threads: int,
) -> Result:
    """Search until the best plan is proven, or a limit or the user says stop."""
    run = _Run(problem, start, threads)
    deadline = run.started + (math.inf if time_limit is None else time_limit)
    next_report = 0.0
    try:
        while not run.ended.wait(_POLL_SECONDS):
            now = time.perf_counter()
            if now >= deadline or (should_stop and should_stop()) or run.is_within(gap):
                break
            if on_progress and now >= next_report:
                progress = run.result()
                on_progress(progress)
                next_report = now + (_REPORT_SECONDS if progress.plan else 2 * _POLL_SECONDS)
    finally:
        run.stop()
    return run.result()


class _Run:
    """One search, started at once in threads of its own."""

    def __init__(self, problem: Problem, start: Plan | None, threads: int) -> None:
        self.started = time.perf_counter()
        self.ended = threading.Event()
        self._problem, self._control, self._incumbent = problem, Control(), Incumbent(problem)
        self._search: Search | None = None
        self._error: BaseException | None = None
        self._checked: Plan | None = None
        if start and len(start.assignment) == len(problem.region) and not check(problem, start):
            self._incumbent.offer(start.assignment)
        self._threads: list[threading.Thread] = []
        self._spawn(lambda: self._lead(threads))

    def _spawn(self, task: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                task()
            except Stopped:
                pass
            except BaseException as error:  # raised again in the caller's thread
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
        give_up = time.perf_counter() + _GRACE_SECONDS
        for thread in self._threads:
            while thread.is_alive() and time.perf_counter() < give_up:
                self._control.stop()
                thread.join(0.01)
        if self._error:
            raise self._error

    def is_within(self, gap: float) -> bool:
        """Whether there is a plan that is proven to be within `gap` of the best."""
        if not (gap and self._search and self._incumbent.plan):
            return False
        return self._search.bound >= self._incumbent.cutoff * (1 - gap) * (1 + 2e-9)

    def result(self) -> Result:
        """The state of the search, its plan verified by the checker."""
        # The bound first: it holds for any later plan, but not for an earlier one.
        bound = self._search.bound if self._search else 0.0
        plan, objective = self._incumbent.plan, None
        proven = bound >= self._incumbent.cutoff
        status: Status = "infeasible" if proven else "unknown"
        if plan is not None:
            self._verify(plan)
            objective = self._problem.cost(plan)
            status, bound = ("optimal", objective) if proven else ("feasible", bound)
        return Result(
            status=status,
            plan=plan,
            objective=objective,
            bound=None if status == "infeasible" else bound,
            seconds=time.perf_counter() - self.started,
        )

    def _verify(self, plan: Plan) -> None:
        if plan is not self._checked and (violations := check(self._problem, plan)):
            raise RuntimeError(
                f"The optimiser made a plan that fails the check: {violations[0].message} "
                "This is a fault in Hexbeat; please report it."
            )
        self._checked = plan
