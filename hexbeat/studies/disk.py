"""Writes that happen wholly or not at all, and locks between processes."""

import json
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from filelock import FileLock, Timeout

from hexbeat.studies.errors import StudyError, reading, writing

UNFINISHED = ".unfinished"
"""Ends the name of a file or folder that is still being written."""

_LOCK_SECONDS = 60
_RETRY_SECONDS = 3
_ABANDONED_SECONDS = 24 * 3600


def new_id() -> str:
    """A file name that is safe everywhere, and sorts in the order of creation."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(3)}"


def _patiently(action: Callable[[], object]) -> None:
    """Windows refuses to replace or delete a file for as long as someone is reading it."""
    deadline = time.monotonic() + _RETRY_SECONDS
    while True:
        try:
            action()
            return
        except PermissionError:
            if os.name != "nt" or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def make_folder(folder: Path) -> None:
    """Create a folder inside one that exists, so that a late write revives no deleted study."""
    with writing(folder):
        folder.mkdir(exist_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete and on the disk."""
    unfinished = path.with_name(f".{new_id()}{UNFINISHED}")
    try:
        with writing(path):
            with unfinished.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            _patiently(lambda: unfinished.replace(path))
    finally:
        with suppress(OSError):
            unfinished.unlink()


def check_writable(folder: Path) -> None:
    """Refuse before long work whose result could not be saved. The folder need not exist yet."""
    with writing(folder):
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        probe = nearest / f".{new_id()}{UNFINISHED}"
        probe.touch()
        probe.unlink()


def remove(path: Path) -> None:
    """Delete a file, or a folder in one step as far as readers can tell."""
    with writing(path), suppress(FileNotFoundError):
        if path.is_dir():
            doomed = path.with_name(f".{new_id()}{UNFINISHED}")
            _patiently(lambda: path.rename(doomed))
            shutil.rmtree(doomed, ignore_errors=True)
        else:
            _patiently(path.unlink)


def remove_abandoned(folder: Path, pattern: str = f"**/.*{UNFINISHED}") -> None:
    """Delete what a killed process left half written. Recent files may still have a writer."""
    with suppress(OSError, StudyError):
        for path in list(folder.glob(pattern)):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                remove(path)


def write_json(path: Path, value: Any) -> None:
    """Replace a JSON file."""
    with replacing(path) as file:
        file.write(json.dumps(value, indent=1).encode())


def read_json(path: Path) -> Any:
    """The content of a JSON file."""
    with reading(path):
        return json.loads(path.read_bytes())


@contextmanager
def locked(path: Path, timeout: float = _LOCK_SECONDS) -> Iterator[None]:
    """Keep out other threads and processes. The system frees the lock if its holder dies."""
    if not path.parent.is_dir():
        raise StudyError(f"{path.parent} is missing. It may just have been deleted.")
    lock = FileLock(path, timeout=timeout)
    with writing(path):
        try:
            lock.acquire()
        except Timeout:
            raise StudyError(
                f"Someone else is still changing {path.parent}. Try again when they are done."
            ) from None
    try:
        yield
    finally:
        lock.release()


def is_locked(path: Path) -> bool:
    """Whether a living process holds the lock."""
    if not path.exists():
        return False
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False
