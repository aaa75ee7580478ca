"""What the benchmarks share: Markdown tables, and runs in a process of their own."""

import multiprocessing
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import psutil


class Isolated(NamedTuple):
    value: Any
    """None if the cap was reached first."""
    peak_gigabytes: float


def isolated(function: Callable[..., Any], *arguments: Any, cap: float = float("inf")) -> Isolated:
    """Call `function` in a fresh process, watch its memory, and end it after `cap` seconds."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        worker = psutil.Process(pool.apply(_process_id))
        pending, deadline, peak = pool.apply_async(function, arguments), time.monotonic() + cap, 0
        while not pending.ready() and time.monotonic() < deadline:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, worker.memory_info().rss)
            pending.wait(0.02)
        return Isolated(pending.get() if pending.ready() else None, peak / 1e9)


def _process_id() -> int:
    return psutil.Process().pid


def print_header(*columns: str) -> None:
    """Start a table whose first column is text and whose others are figures."""
    print(f"\n| {' | '.join(columns)} |\n|---|{'---:|' * (len(columns) - 1)}")


def print_row(cells: Iterable[object]) -> None:
    """Add a row, at once: the next may take minutes."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
