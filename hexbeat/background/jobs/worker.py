"""The worker process: it gets ready, does the one job that it is given, and ends."""

import os
import sys
import threading
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from districting import InputError
from hexbeat.background.jobs.job import Job, jobs_of
from hexbeat.background.jobs.reporter import Reporter, Stopped
from hexbeat.background.jobs.status import ALIVE, LOG
from hexbeat.common import compiling
from hexbeat.studies import Study, disk

_LIBRARIES = (
    "hexbeat.background.jobs.tasks",
    "hexbeat.reading",
    "hexbeat.building",
    "hexbeat.building.demo",
)


def main(parts: Sequence[str]) -> None:
    """Compile `parts`; or with none, do the job whose folder comes on standard input."""
    for part in parts:
        compiling.load_kernels(part)
    if not parts and (folder := _await_job()):
        with suppress(OSError), (folder / LOG).open("ab") as log:
            os.dup2(log.fileno(), sys.stderr.fileno())
        with disk.locked(folder / ALIVE):
            run(Job(Study(folder.parents[1]), folder))
    sys.stderr.flush()
    os._exit(0)  # a solver's or a cluster's threads must not hold up the end


def _await_job() -> Path | None:
    """Load what jobs need for as long as none has come. Input ends when the server does."""
    received: list[bytes] = []
    # On Windows, loading a library waits for as long as standard input is being read.
    orders = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    listener = threading.Thread(target=lambda: received.append(orders.read()))
    listener.start()
    listener.join(0.05)
    for name in (*_LIBRARIES, *compiling.PARTS):
        if received:
            break
        with suppress(Exception):  # the job that needs it will meet the fault, and report it
            if name in _LIBRARIES:
                import_module(name)
            elif compiling.is_compiled(name):
                compiling.load_kernels(name)
    listener.join()
    return Path(os.fsdecode(received[0])) if received[0] else None


def run(job: Job) -> None:
    """Do a job, and leave a status that says how it ended."""
    reporter = Reporter(job)
    try:
        reporter.progress(0, "Starting")
        from hexbeat.background.jobs.tasks import TASKS

        TASKS[job.kind](job, reporter)
    except Stopped:
        reporter.end("stopped")
    except InputError as error:
        reporter.end("failed", str(error))
    except MemoryError:
        reporter.end("failed", "Memory ran out. Choose larger hexagons, or close other programs.")
    except Exception as error:
        traceback.print_exc()
        reporter.end(
            "failed",
            f"Hexbeat met a fault of its own ({type(error).__name__}: {error}). The study is "
            f"unharmed. To report it, send {job.folder / LOG}.",
        )
    else:
        _dismiss_failures_before(job)
        reporter.end("done")


def _dismiss_failures_before(job: Job) -> None:
    """They are old news once the same kind of work succeeds, unless one has a plan to keep."""
    with suppress(InputError):
        for other in jobs_of(job.study):
            is_earlier = other.kind == job.kind and other.started < job.started
            if is_earlier and other.status().state == "failed" and not other.best():
                other.dismiss()
