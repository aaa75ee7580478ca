"""Stopping SCIP from another thread, even in the middle of a long linear program."""

import ctypes
from contextlib import suppress

from pyscipopt import scip as binding
from pyscipopt.scip import PY_SCIP_STAGE, Model

_pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def stop(scip: Model) -> None:
    """SCIP looks at its time limit only between linear programs, of which one can take a minute."""
    # Not `interruptSolve`, which SCIP forgets as it starts and refuses in one of its stages.
    scip.setParam("limits/time", 0.0)
    if scip.getStage() == PY_SCIP_STAGE.SOLVING:
        # PySCIPOpt does not wrap this call. Windows does not find it this way, and waits.
        with suppress(AttributeError, OSError):
            pointer = _pointer_in(scip.to_ptr(give_ownership=False), b"scip")
            ctypes.CDLL(binding.__file__).SCIPinterruptLP(ctypes.c_void_p(pointer), 1)
