"""What commands print: results on standard output, and all else on standard error."""

import json
import math
import os
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from districting import InputError
from hexbeat.common.compiling import NOTICE
from hexbeat.common.text import one_line

STUDY = click.argument("folder", metavar="STUDY", type=click.Path(path_type=Path))
FILE = click.Path(path_type=Path)
"""Left unchecked, as the readers say better what is wrong with a file."""

_INTERRUPTED = 130


@dataclass(frozen=True)
class Report:
    """A command's result, for a program and for a person."""

    values: dict[str, Any]
    text: str
    failure: str = ""
    """Why the command exits non-zero all the same."""


def tell(message: str) -> None:
    click.echo(one_line(message), err=True)


def tell_all(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


class Ticker:
    """Prints progress, but not more often than anyone could read it."""

    def __init__(self, seconds: float = 1.0) -> None:
        self._seconds, self._printed, self._last = seconds, time.monotonic(), ""

    def say(self, line: str) -> None:
        if line != self._last and time.monotonic() - self._printed >= self._seconds:
            tell(line)
            self._printed, self._last = time.monotonic(), line

    def __call__(self, share: float, step: str) -> None:
        if step == NOTICE:
            tell(step)
        else:
            self.say(f"{share:.0%} {step}")


def aligned(rows: Iterable[tuple[str, object]]) -> str:
    """Labels and values in two columns."""
    pairs = [(label, one_line(str(value))) for label, value in rows]
    width = max(len(label) for label, _ in pairs)
    return "\n".join(f"{label:<{width}}  {value}" for label, value in pairs)


def command(name: str) -> Callable[[Callable[..., Report]], click.Command]:
    """A command with `--json`, whose faults end in a message and not in a traceback."""

    def declare(function: Callable[..., Report]) -> click.Command:
        @wraps(function)
        def run(as_json: bool, **arguments: Any) -> None:
            code = 1
            try:
                report = function(**arguments)
            except KeyboardInterrupt:
                report, code = _failed("Interrupted. All that was finished is saved."), _INTERRUPTED
            except Exception as error:
                if isinstance(error, click.ClickException) or os.environ.get("HEXBEAT_DEBUG"):
                    raise
                report = _failed(_explain(error))
            if as_json or click.get_current_context().meta.get("json"):
                click.echo(json.dumps(_finite(report.values)))
            elif report.text:
                click.echo(report.text)
            if report.failure:
                click.echo(f"Error: {report.failure}", err=True)
                sys.exit(code)

        declared = click.command(name)(run)
        help = "Print one JSON object."
        declared.params.append(click.Option(["--json", "as_json"], is_flag=True, help=help))
        return declared

    return declare


def _failed(message: str) -> Report:
    return Report({"error": message}, "", message)


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        setting = getattr(error, "setting", "").replace("_", "-")
        return f"{error} Use --{setting}." if setting else str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'The system says'}: {error.strerror or error}."
    if isinstance(error, MemoryError):
        return "Memory ran out. Choose larger hexagons, or close other programs."
    return (
        f"Hexbeat met a fault of its own ({type(error).__name__}: {error}). "
        "To see where, run the command again with HEXBEAT_DEBUG=1 in the environment."
    )


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null."""
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
