"""A measure of one scenario, and what may be said of its change."""

import math
from dataclasses import dataclass
from typing import Literal, Self

from hexbeat.results.comparison.settings import ComparisonSettings
from simulation import Difference, Estimate
from simulation.intervals import possible_range
from simulation.periods import Sampled

Size = Literal["same", "unclear", "slight", "useful"]

_ROUNDING = 1e-6


def least_change(settings: ComparisonSettings, unit: str, baseline: float) -> float:
    """The smallest change that matters. A share changes by points, and all else in proportion."""
    if unit.startswith("share"):
        return settings.least_gain_share
    floor = {"minutes": settings.least_gain_seconds / 60, "incidents": 1.0}.get(unit, 0.0)
    return max(floor, settings.least_gain_share * baseline)


def size_of(change: Difference, least: float) -> Size:
    """A change is useful if all of its interval is large enough, and slight if it is only sure."""
    if abs(change.mean) < _ROUNDING and not change.high > _ROUNDING:
        return "same"
    if not change.is_clear:
        return "unclear"
    return "useful" if min(abs(change.low), abs(change.high)) >= least else "slight"


@dataclass(frozen=True, kw_only=True)
class Figure:
    """A measure of one scenario."""

    label: str
    unit: str
    lower_is_better: bool
    value: Estimate
    change: Difference | None = None
    """Against the baseline; None for the baseline, and where the two cannot be compared."""
    least: float = 0.0
    """The smallest change that matters."""
    in_doubt: bool = False
    """The change may be less sure than its interval says."""

    @classmethod
    def of(
        cls,
        label: str,
        unit: str,
        ours: Sampled,
        theirs: Sampled | None,
        settings: ComparisonSettings,
        *,
        lower_is_better: bool = True,
    ) -> Self:
        """With intervals that cover other periods' incidents."""
        return cls(
            label=label,
            unit=unit,
            lower_is_better=lower_is_better,
            value=ours.estimate(possible_range(unit)),
            change=Difference.between(ours, theirs, unit) if theirs else None,
            least=least_change(settings, unit, theirs.value if theirs else 0),
        )

    @property
    def verdict(self) -> str:
        """`better` or `worse` if the change is sure and matters, `slight` if it is only sure,
        else `same` or `unclear`. Empty without a change."""
        if self.change is None or math.isnan(self.change.mean):
            return ""
        size = size_of(self.change, self.least)
        if size != "useful":
            return size
        if self.in_doubt:
            return "unclear"
        return "better" if (self.change.mean < 0) == self.lower_is_better else "worse"
