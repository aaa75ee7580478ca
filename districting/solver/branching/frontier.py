"""The parts of the problem that are still to be searched, shared by the threads."""

import heapq
import math
import threading
from dataclasses import dataclass

from districting.solver.bounds.relaxation import Relaxation
from districting.solver.control import Control

_MOST_BYTES = 600e6
"""Beyond this, the search goes depth first, which adds no further parts to speak of."""
_BYTES_A_PAIR = 12
_BYTES_A_CELL = 250


@dataclass(eq=False)
class Part:
    """No plan in the part costs less than `bound`."""

    bound: float
    relaxation: Relaxation
    effort: int = 1
    """How hard SCIP tries, should it come to that."""

    def __lt__(self, other: "Part") -> bool:
        return self.bound < other.bound

    @property
    def size(self) -> int:
        """Roughly, in bytes."""
        core = self.relaxation.core
        return _BYTES_A_PAIR * len(core.cell) + _BYTES_A_CELL * len(core.first)

    def raise_bound(self, bound: float) -> None:
        """Keep the better of two bounds."""
        self.bound = max(self.bound, bound)


class Frontier:
    """Every plan that could beat the best one lies in a part that is waiting or in hand."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._waiting: list[Part] = []
        self._newest_last: dict[Part, None] = {}
        self._bytes = 0
        self._in_hand: set[Part] = set()
        self._changed = threading.Condition()

    @property
    def bound(self) -> float:
        """The least bound of all parts; infinite when none is left."""
        with self._changed:
            parts = [*self._in_hand, *self._waiting[:1]]
            return min((part.bound for part in parts), default=math.inf)

    def take(self) -> Part | None:
        """The waiting part with the least bound. None when the search is over."""
        with self._changed:
            while not self._waiting and self._in_hand:
                self._control.pause()
                self._changed.wait(0.05)
            if not self._waiting:
                return None
            if self._bytes < _MOST_BYTES:
                part = heapq.heappop(self._waiting)
            else:
                part = next(reversed(self._newest_last))
                self._waiting.remove(part)
                heapq.heapify(self._waiting)
            del self._newest_last[part]
            self._bytes -= part.size
            self._in_hand.add(part)
            return part

    def replace(self, done: Part | None, waiting: list[Part], kept: Part | None = None) -> None:
        """Exchange a part for what is left of it. The caller goes on with `kept`."""
        with self._changed:
            for part in reversed(waiting):
                heapq.heappush(self._waiting, part)
                self._newest_last[part] = None
                self._bytes += part.size
            self._in_hand = (self._in_hand - {done}) | ({kept} if kept else set())
            self._changed.notify_all()
