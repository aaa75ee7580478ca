"""Starting worker processes, and telling whether one is still there."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from hexbeat.common import compiling

Worker = subprocess.Popen[bytes]
Identity = tuple[int, float]
"""A process id with its time of birth, since ids are used again."""

_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from hexbeat.background.jobs.worker import main; main(sys.argv[2:])"
)
_SAME_BIRTH_SECONDS = 2

_lock = threading.Lock()
_standby: list[Worker] = []
_compilers: dict[str, Worker] = {}
_keep_ready = threading.Event()


def _spawn(*arguments: str) -> Worker:
    """A worker that outlives this process, so that a restarted server finds its job running."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    path = json.dumps([str(Path(entry).absolute()) for entry in sys.path])
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOT, path, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **apart,
    )


def keep_worker_ready() -> None:
    """From now on have a worker wait with its libraries loaded, so that a job starts at once.
    On a first start, also begin to compile the kernels."""
    with _lock:
        if _keep_ready.is_set():
            return
        _keep_ready.set()
        for part in compiling.PARTS:
            if not compiling.is_compiled(part):
                _compilers[part] = _spawn(part)
    _fill_standby()


def _fill_standby() -> None:
    with _lock:
        if _keep_ready.is_set() and not _standby:
            _standby.append(_spawn())


def is_compiling() -> bool:
    """Whether the first start's compiling is still going on."""
    return any(compiler.poll() is None for compiler in _compilers.values())


def take_worker() -> Worker:
    """The waiting worker, or a new one."""
    with _lock:
        worker = _standby.pop() if _standby else None
    return worker if worker and worker.poll() is None else _spawn()


def hand_over(worker: Worker, folder: Path | None) -> None:
    """Tell a worker its job's folder; None sends it away."""
    assert worker.stdin
    with suppress(OSError), worker.stdin:  # a worker that has died shows as a failed job
        worker.stdin.write(os.fsencode(folder or ""))

    def replace_it() -> None:
        # Only afterwards, since loading the next worker would take a core from this one.
        worker.wait()
        _fill_standby()

    threading.Thread(target=replace_it, daemon=True).start()


def identity_of(worker: Worker) -> Identity:
    with suppress(psutil.Error):
        return worker.pid, psutil.Process(worker.pid).create_time()
    return worker.pid, 0.0


def find(identity: Identity) -> psutil.Process | None:
    """The process, if it is alive."""
    with suppress(psutil.Error):
        process = psutil.Process(identity[0])
        is_same = abs(process.create_time() - identity[1]) < _SAME_BIRTH_SECONDS
        if is_same and process.status() != psutil.STATUS_ZOMBIE:
            return process
    return None


def kill(identity: Identity) -> None:
    """End a worker and the processes that it started."""
    if process := find(identity):
        with suppress(psutil.Error):
            # The id comes from a file, so it is not enough to go by.
            is_worker = _BOOT in process.cmdline()
            for each in (process, *process.children(recursive=True)) if is_worker else ():
                with suppress(psutil.Error):
                    each.kill()
