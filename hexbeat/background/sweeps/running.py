"""Running a sweep on local processes or on a Dask cluster."""

import multiprocessing
import os
import pickle
import queue
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import closing
from typing import Any

from districting import InputError, Plan, PlanSettings, check
from districting.progress import Progress, silent
from hexbeat.background.sweeps.cases import Answer, Case, run_case
from hexbeat.background.sweeps.storage import read_answer, save_answer, save_sweep
from hexbeat.background.sweeps.sweep import Sweep
from hexbeat.common import compiling
from hexbeat.studies import Study
from hexbeat.studies.inputs import Inputs

Answers = Generator[tuple[Case, Answer] | str, None, None]
"""Cases as they end. While none does, a remark or an empty one, as a chance to stop."""

_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10
_MOST_PROCESSES = 8
_ATTEMPTS = 3
_RESUME = "The finished cases are saved: run the same sweep again to resume."


def run_sweep(
    study: Study,
    sweep: Sweep,
    *,
    scheduler: str | None = None,
    processes: int | None = None,
    progress: Progress = silent,
) -> None:
    """Run the cases that have no fresh answer yet; `sweep_table` then has them all.

    `scheduler` is the address of a Dask scheduler, which is sent the region and its incidents.
    """
    save_sweep(study, sweep)
    inputs, everything, plans = study.inputs, sweep.cases(), study.plans()
    known = (read_answer(study, sweep, settings, inputs) for settings in everything)
    cases = [
        Case(
            settings,
            sweep.effort,
            sweep.simulation,
            _start(settings, plans, inputs),
            sweep.standard,
        )
        for settings, answer in zip(everything, known, strict=True)
        if not answer or answer.stale or answer.result.status == "unknown"
    ]
    total, done = len(everything), len(everything) - len(cases)
    if not cases:
        return
    if not scheduler:
        for part in compiling.PARTS if sweep.simulation else [compiling.SOLVER]:
            if not compiling.is_compiled(part):
                compiling.load_kernels(part, lambda notice: progress(0, notice))
    answers = (
        _on_cluster(inputs, cases, scheduler) if scheduler else _here(inputs, cases, processes)
    )
    with closing(answers):
        for ended in answers:
            if isinstance(ended, tuple):
                save_answer(study, sweep, ended[0].settings, ended[1], inputs)
                done += 1
            remark = ended if isinstance(ended, str) else ""
            progress(done / total, f"{done} of {total} cases done{remark}")


def _start(settings: PlanSettings, plans: Sequence[Plan], inputs: Inputs) -> Plan | None:
    """Within narrow limits any plan is hard to find, and the study may have one already."""
    if settings.balance is None and settings.max_change is None:
        return None
    problem = inputs.problem(settings)
    sized = (plan for plan in plans if len(plan.stations) == settings.stations)
    return min((each for each in sized if not check(problem, each)), key=problem.cost, default=None)


def _as_they_end(submit: Callable[..., Any], inputs: Any, cases: Sequence[Case]) -> Answers:
    """`Answers` from futures of either kind."""
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    futures = {submit(_run_packed, inputs, pickle.dumps(case)): case for case in cases}
    for future in futures:
        future.add_done_callback(ended.put)
    while futures:
        try:
            future = ended.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            yield ""
        else:
            yield futures.pop(future), future.result()


def _here(inputs: Inputs, cases: list[Case], processes: int | None) -> Answers:
    waiting = list(cases)
    count = min(processes or min(os.cpu_count() or 1, _MOST_PROCESSES), len(cases))
    for _ in range(_ATTEMPTS):
        others = set(multiprocessing.active_children())
        pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
        try:
            for ended in _as_they_end(pool.submit, inputs, waiting):
                if isinstance(ended, tuple):
                    waiting.remove(ended[0])
                yield ended
            return
        except BrokenExecutor:
            count = max(1, count // 2)  # the usual cause is a lack of memory
        finally:
            for process in set(multiprocessing.active_children()) - others:
                process.kill()
            pool.shutdown(cancel_futures=True)
    raise InputError(f"The sweep's processes keep ending, perhaps for lack of memory. {_RESUME}")


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(inputs: Inputs, cases: list[Case], scheduler: str) -> Answers:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A sweep on a cluster needs Dask. Install Hexbeat with its extra: "
            'pip install ".[cluster]".'
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler} ({error}). Start one there, or leave the "
            "address out to use this machine."
        ) from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # As a task and not scattered, so that the scheduler can restore it when a worker dies.
        shared = client.submit(pickle.loads, pickle.dumps(inputs), pure=False)
        try:
            for ended in _as_they_end(client.submit, shared, cases):
                yield ended or ("" if client.nthreads() else "; the cluster has no worker")
        except (
            distributed.KilledWorker,
            distributed.CancelledError,
            ImportError,
            OSError,
        ) as error:
            raise InputError(
                f"The cluster could not finish the sweep ({error}). Check that it is running, "
                f"with this version of Hexbeat on every worker. {_RESUME}"
            ) from None


def _run_packed(inputs: Inputs, case: bytes) -> Answer:
    """Dask would take a dataclass in the arguments apart."""
    return run_case(inputs, pickle.loads(case))
