"""Calling a function in a process of its own, so that no upload can bring the server down."""

import json
import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from districting import InputError

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from hexbeat.common.apart import answer; answer()"
)
_TOO_MUCH = (
    "The file could not be read: it is damaged, or takes more memory than there is. Nothing was "
    "changed. Save it again, or save a smaller part of it."
)


def apart(
    function: Callable[_Arguments, _Value], *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> _Value:
    """What `function` returns. If it refuses its input or the process dies, an `InputError`."""
    path = json.dumps([str(Path(entry).absolute()) for entry in sys.path])
    ended = subprocess.run(
        [sys.executable, "-P", "-c", _BOOT, path],
        input=pickle.dumps((function, args, kwargs)),
        stdout=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if ended.returncode:
        raise InputError(_TOO_MUCH)
    outcome, value = pickle.loads(ended.stdout)
    if outcome == "refused":
        raise InputError(value)
    if outcome == "fault":
        raise RuntimeError(value)
    return value


def answer() -> None:
    """The other process's part."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library may print
    reply: tuple[str, Any]
    try:
        function, args, kwargs = pickle.loads(sys.stdin.buffer.read())
        reply = "done", function(*args, **kwargs)
    except InputError as error:
        reply = "refused", str(error)
    except MemoryError:
        reply = "refused", _TOO_MUCH
    except Exception:
        reply = "fault", traceback.format_exc()
    with answers:
        pickle.dump(reply, answers)
    os._exit(0)  # she is waiting, and unloading the libraries takes a while
