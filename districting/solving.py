"""From a problem to a result: the best plan with its proof, or why there is none."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from districting.diagnosis import plain_faults
from districting.errors import InputError
from districting.plan import Plan
from districting.problem import Problem
from districting.remedies import Works, band_around, suggest
from districting.result import Result
from districting.unevenness import explain_unevenness

_PROOF_SECONDS = 2.0
"""A gap ends no search sooner than this: most proofs take less, and are worth the wait."""
_REMEDY_SECONDS = 20.0
"""The most that is spent on finding settings that work, and on each try, a quarter of it."""
_EVENING, _EXPLAINING = 0.65, 0.15
"""Shares of the time limit for the most even plan. The rest goes to shortening its drive."""
_MOST_EXPLAINING_SECONDS = 6.0
_NOT_IN_TIME = (
    "No plan was found before the search ended, though there may be one. Allow more time, or "
    "loosen the workload band, the longest drive (d̄) or the district shape."
)


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    gap: float = 0.0,
    start: Plan | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int = 2,
) -> Result:
    """Find the best plan for the objective, and prove it. Every plan given out has passed `check`.

    The search ends early, with its best plan, after `time_limit` seconds, once that plan's
    `Result.gap` is at most `gap` (though not in the first two seconds), or when `should_stop`
    returns true. `start` is a plan to improve on; if it breaks a limit it is at most a hint.
    `on_progress` gets the result so far about twice a second. Both functions are called in the
    caller's thread.
    """
    # Here, since numba and SCIP take a second to load and most callers need neither.
    from districting.solver import warm_up
    from districting.solver.running import optimise

    if threads < 1 or not 0 <= gap <= 1 or not (time_limit is None or time_limit > 0):
        raise InputError(
            f"Give at least one thread, a gap from 0 to 1 and a time limit above 0, not "
            f"{threads}, {gap} and {time_limit}."
        )
    warm_up()  # before the clock starts: compiling must not use up the time limit
    means = _Means(time_limit or math.inf, threads, should_stop)
    aim = problem.settings.objective
    if faults := plain_faults(problem):
        result = Result(status="infeasible", plan=None, objective=None, bound=None, seconds=0.0)
    elif aim == "balance":
        result = _most_even(problem, means, gap, start, on_progress)
    else:
        result = optimise(
            problem,
            means.stop(),
            gap=gap,
            patience=_PROOF_SECONDS,
            threads=threads,
            start=start,
            report=on_progress,
        )
    if result.status == "unknown":
        result = replace(result, message=_NOT_IN_TIME)
    if result.status == "infeasible":
        remedy, band = _remedy(problem, means)
        message = " ".join(["No plan keeps all the limits.", *faults, remedy])
        result = replace(result, message=message, narrowest_band=band)
    return replace(result, seconds=means.seconds, aim=aim)


@dataclass(frozen=True)
class _Means:
    """The time and the threads that one call may use."""

    time_limit: float
    threads: int
    should_stop: Callable[[], bool] | None
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def stop(self, after: float = math.inf) -> Callable[[], bool]:
        """True `after` so many seconds from now, at the time limit, or when the caller says."""
        end = min(self.seconds + after, self.time_limit)
        return lambda: self.seconds >= end or bool(self.should_stop and self.should_stop())

    def trials(self, seconds: float, start: Plan | None = None) -> Works:
        """Try other settings for so long in all, and each for a part of that."""
        from districting.solver.evening import with_band
        from districting.solver.running import optimise

        give_up = self.stop(seconds)

        def works(other: Problem) -> bool:
            if give_up() or plain_faults(other):
                return False
            too_long = self.stop(max(seconds / 4, min(seconds / 2, 1)))
            any_plan = with_band(other, other.settings.balance)
            found = optimise(
                any_plan,
                lambda: too_long() or give_up(),
                gap=1.0,
                threads=self.threads,
                start=start,
            )
            return found.plan is not None

        return works


def _most_even(
    problem: Problem,
    means: _Means,
    gap: float,
    start: Plan | None,
    report: Callable[[Result], None] | None,
) -> Result:
    from districting.solver.evening import Evening, with_band

    evening, late = Evening(problem, means.threads, report), means.stop(_EVENING * means.time_limit)
    evening.begin(means.stop(), start)
    evening.narrow(
        lambda: late() or (means.seconds >= _PROOF_SECONDS and (evening.result.gap or 0) <= gap)
    )
    if (plan := evening.result.plan) is None:
        return evening.result
    shortening = max(means.seconds, _PROOF_SECONDS)
    evening.shorten(
        means.stop(min(shortening, (1 - _EVENING - _EXPLAINING) * means.time_limit)), gap
    )
    result = evening.result
    works = means.trials(min(_EXPLAINING * means.time_limit, _MOST_EXPLAINING_SECONDS), plan)
    message = explain_unevenness(problem, result, lambda band: with_band(problem, band), works)
    return replace(result, message=message)


def _remedy(problem: Problem, means: _Means) -> tuple[str, float | None]:
    """Settings that work, in words, and the narrowest workload band that has a plan."""
    from districting.solver.evening import Evening, with_band

    narrowest = None
    if problem.settings.balance is not None and not plain_faults(free := with_band(problem, None)):
        evening, late = Evening(free, means.threads), means.stop(_REMEDY_SECONDS / 3)
        evening.begin(late, None)
        evening.narrow(lambda: late() or _same_percent(evening.result))
        narrowest = evening.result.objective
    band = band_around(narrowest) if narrowest is not None and narrowest <= 1 else None
    return suggest(problem, means.trials(_REMEDY_SECONDS * 2 / 3), narrowest), band


def _same_percent(result: Result) -> bool:
    return math.floor(100 * (result.bound or 0)) + 1 >= 100 * (result.objective or 0)
