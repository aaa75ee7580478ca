"""The ways that numba kernels are declared.

Kernels stay serial: numba's default threading layer aborts when two threads enter parallel code.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_SUMS_IN_ANY_ORDER = {"reassoc", "contract", "nsz"}


def kernel(function: Function) -> Function:
    """Compile once per machine, and release the GIL so that threads can share the work."""
    return _compiled(function, cache=True, nogil=True)


def inner(function: Function) -> Function:
    """A part of a kernel. It allocates nothing, and Python cannot call it.

    In return it counts no references, compiles sooner, and sums with vector instructions.
    """
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, fastmath=_SUMS_IN_ANY_ORDER)


def _compiled(function: Function, **options: Any) -> Function:
    compile_it = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)
    return cast(Function, compile_it(function))
