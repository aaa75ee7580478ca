"""The ways that numba kernels are declared.

Kernels stay serial: numba's default threading layer aborts when two threads enter parallel code.
"""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
_SUMS_IN_ANY_ORDER = {"reassoc", "contract", "nsz"}

as_int = cast(Callable[[Any], int], np.int64)
"""In a kernel, `int` keeps a narrow type, and what it is passed to would compile again for it."""


def kernel(function: Function) -> Function:
    """Compile once per machine, and release the GIL so that threads can share the work."""
    compiled = _compiled(function, cache=True, nogil=True)
    # numba renews its cache when the kernel's own file changes, but not for a part in another
    # file, so an update would go on running old rules. It has no public way to say more.
    with suppress(AttributeError):
        compiled._cache._cache_file._source_stamp = _digest(_subpackage(function))
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A part of a kernel. It allocates nothing, and Python cannot call it.

    In return it counts no references, compiles sooner, and sums with vector instructions.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "fastmath": _SUMS_IN_ANY_ORDER}
    return cast(Function, _compiled(function, **options))


def _compiled(function: Function, **options: Any) -> Any:
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    return numba.njit(**options)(function)


def _subpackage(function: Function) -> Path:
    """Such as `districting/solver`; for a function above that level, its own folder."""
    deeper = max(0, function.__module__.count(".") - 2)
    return Path(inspect.getfile(function)).parents[deeper]


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(sources)).hexdigest()
