"""How long work reports where it is."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done, from 0 to 1, and the current step. It may raise to cancel."""


def silent(share: float, step: str) -> None:
    """Report nothing."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Map a step's own 0 to 1 onto its part of the whole."""
    return lambda share, step: progress(start + share * (end - start), step)
