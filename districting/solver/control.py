"""How the thread that watches the clock stops those that search."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Stopped(Exception):
    """Raised in a searching thread to unwind it."""


class Control:
    """A stop signal that also reaches into SCIP."""

    def __init__(self) -> None:
        self.stopped = False
        self._lock = threading.Lock()
        self._interrupts: list[Callable[[], None]] = []

    def stop(self) -> None:
        """Ask the threads to end."""
        self.stopped = True
        with self._lock:
            for interrupt in self._interrupts:
                interrupt()

    def pause(self) -> None:
        """A point at which it is safe to stop."""
        if self.stopped:
            raise Stopped

    @contextmanager
    def interrupting(self, interrupt: Callable[[], None]) -> Iterator[None]:
        """Have `stop` call `interrupt` while the block runs."""
        with self._lock:
            self.pause()
            self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)
