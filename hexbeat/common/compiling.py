"""Compiling the kernels once on a machine, and knowing beforehand whether that is due."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

NOTICE = (
    "First start: the kernels that optimise and simulate are compiling. "
    "This takes a minute or two, and happens only once."
)
SOLVER, SIMULATION = PARTS = ("districting.solver", "simulation")
"""The modules that have a `warm_up`."""

_loaded: set[str] = set()


def _can_write(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return True
    return False


@cache
def _marker(part: str) -> Path:
    """A file that says `part` is compiled. Like numba's cache it lies beside the source, or with
    the user where the install folder is read-only, and its name changes with the source."""
    package, *inside = part.split(".")
    spec = find_spec(package)
    assert spec and spec.origin
    source = Path(spec.origin).parent.joinpath(*inside)
    files = [(str(file), file.stat().st_mtime) for file in sorted(source.rglob("*.py"))]
    stamp = hashlib.sha256(repr((files, sys.version, version("numba"))).encode()).hexdigest()[:16]
    chosen = [Path(folder)] if (folder := os.environ.get("NUMBA_CACHE_DIR")) else []
    folders = filter(_can_write, [*chosen, source / "__pycache__", user_cache_path("hexbeat")])
    return next(folders, Path(tempfile.gettempdir())) / f"{part}-{stamp}.compiled"


def is_compiled(part: str) -> bool:
    """Whether loading is all that `load_kernels` will have to do."""
    return _marker(part).exists()


def load_kernels(part: str, announce: Callable[[str], None] = lambda notice: None) -> None:
    """Get one of `PARTS` ready. If another process is compiling it, wait for that one."""
    if part in _loaded:
        return
    with ExitStack() as stack:
        if not is_compiled(part):
            announce(NOTICE)
            with suppress(OSError):
                stack.enter_context(FileLock(_marker(part).with_name(f"{part}.lock")))
        import_module(part).warm_up()
        with suppress(OSError):
            _marker(part).touch()
    _loaded.add(part)
