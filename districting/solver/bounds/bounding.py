"""Improve a relaxation for as long as that pays, and reduce its core."""

from collections.abc import Callable
from dataclasses import dataclass

from districting.solver.bounds.reduction import reduce
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.control import Control
from districting.solver.incumbent import Incumbent

_WIDEST_GAP = 0.01
_LITTLE_GAIN = 0.1
"""As a share of the gap."""
_LAG = 3
"""A bound that lags its estimate by this many little gains has not stalled, only paused."""


@dataclass
class Bounder:
    """Counts its rounds, as a measure of work that does not depend on the clock."""

    incumbent: Incumbent
    control: Control
    rounds: int = 0

    def tighten(
        self,
        relaxation: Relaxation,
        *,
        patience: int = 2,
        most: int = 40,
        on_bound: Callable[[float], None] | None = None,
    ) -> Relaxation:
        """The round with the best bound, once `patience` rounds have closed little of the gap."""
        best, bounds = relaxation, list[float]()
        while len(bounds) < most and not self.is_hopeless(best):
            self.control.pause()
            self.rounds += 1
            relaxation = relaxation.improved()
            if not bounds or relaxation.bound > best.bound:
                best = relaxation
            bounds.append(best.bound)
            if on_bound:
                on_bound(best.bound)
            little = _LITTLE_GAIN * self.gap(best)
            stalled = len(bounds) > patience and best.bound - bounds[-1 - patience] <= little
            if stalled and abs(relaxation.estimate - best.bound) <= _LAG * little:
                break
        return best

    def narrow(self, relaxation: Relaxation | None) -> Relaxation | None:
        """Tighten and reduce. None if no better plan is left."""
        return relaxation and reduce(self.tighten(relaxation), self.incumbent.cutoff)

    def gap(self, relaxation: Relaxation) -> float:
        """The yardstick of progress: the way to the best plan, or less where that is poor."""
        bound = relaxation.bound
        return min(self.incumbent.cutoff - bound, _WIDEST_GAP * abs(bound))

    def is_hopeless(self, relaxation: Relaxation) -> bool:
        """Whether the bound rules out a better plan."""
        return relaxation.bound >= self.incumbent.cutoff
