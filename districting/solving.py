"""From a problem to a result: the best plan with its proof, or why there is none."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from districting.diagnosis import plain_faults
from districting.errors import InputError
from districting.plan import Plan
from districting.problem import Problem
from districting.remedies import suggest
from districting.result import Result

_PROOF_SECONDS = 2.0
"""A gap ends no search sooner than this: most proofs take less, and are worth the wait."""
_REMEDY_SECONDS = 20.0
"""The most that is spent on finding settings that work, and on each try, a quarter of it."""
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
    """Find the plan of least cost, and prove it. Every plan given out has passed `check`.

    The search ends early, with its best plan, after `time_limit` seconds, once that plan is
    proven within the share `gap` of the best (though not in the first two seconds), or when
    `should_stop` returns true. `start` is a plan to improve on; it is ignored if it breaks a
    limit. `on_progress` gets the result so far about twice a second. Both functions are called
    in the caller's thread.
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
    started = time.perf_counter()
    deadline = started + (time_limit or math.inf)

    def stop_at(moment: float) -> Callable[[], bool]:
        return lambda: time.perf_counter() >= moment or bool(should_stop and should_stop())

    def works(looser: Problem) -> bool:
        stop = stop_at(min(give_up, time.perf_counter() + _REMEDY_SECONDS / 4))
        if stop() or plain_faults(looser):
            return False
        return optimise(looser, stop, gap=1.0, threads=threads).plan is not None

    if faults := plain_faults(problem):
        result = Result(status="infeasible", plan=None, objective=None, bound=None, seconds=0.0)
    else:
        result = optimise(
            problem,
            stop_at(deadline),
            gap=gap,
            patience=_PROOF_SECONDS,
            threads=threads,
            start=start,
            report=on_progress,
        )
    message = _NOT_IN_TIME if result.status == "unknown" else ""
    if result.status == "infeasible":
        give_up = min(deadline, time.perf_counter() + _REMEDY_SECONDS)
        message = " ".join(["No plan keeps all the limits.", *faults, suggest(problem, works)])
    return replace(result, message=message, seconds=time.perf_counter() - started)
