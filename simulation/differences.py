"""How much two scenarios differ, and how surely."""

import math
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from districting import InputError
from districting.arrays import Floats
from simulation.by_days import by_days
from simulation.intervals import Estimate, Moments, Range, possible_range
from simulation.measures import MEASURES, measure_column
from simulation.outcome import Outcome, interval_table
from simulation.periods import Sampled


@dataclass(frozen=True)
class Difference(Estimate):
    """A scenario's measure less the baseline's, with its 95% interval."""

    baseline: float
    paired: bool
    """Both met the same incidents, which makes the interval narrow. Over runs, it also takes the
    same traffic."""

    @classmethod
    def between(cls, ours: Sampled, theirs: Sampled, unit: str) -> Self:
        """With an interval that covers other periods' incidents."""
        change = ours.less(theirs).estimate(_possible_change(unit, theirs.value))
        paired = np.array_equal(ours.blocks, theirs.blocks)
        return cls(change.mean, change.low, change.high, baseline=theirs.value, paired=paired)

    @property
    def is_clear(self) -> bool:
        """The interval leaves out 0."""
        return self.low > 0 or self.high < 0

    @property
    def relative(self) -> float:
        """As a share of the baseline; NaN where that is 0."""
        return self._share(self.mean)

    @property
    def relative_low(self) -> float:
        return self._share(self.low)

    @property
    def relative_high(self) -> float:
        return self._share(self.high)

    def _share(self, value: float) -> float:
        return value / self.baseline if self.baseline else math.nan


def difference(
    outcome: Outcome, baseline: Outcome, measure: str, over: Literal["runs", "days"] = "runs"
) -> Difference:
    """The change in one of `MEASURES` from the baseline to the outcome.

    Over runs, the interval is for these same incidents in other traffic. Over days it is for
    other periods' incidents too, as in a comparison, wherever both outcomes have records.
    """
    column, before = measure_column(measure), baseline.estimate(measure).mean
    unit = MEASURES[measure].unit
    if over == "days":
        ours, theirs = by_days(outcome, measure), by_days(baseline, measure)
        if ours and theirs:
            return Difference.between(ours, theirs, unit)
    mean, low, high = _intervals(outcome, baseline, slice(1), slice(1))[0, column].tolist()
    change = Difference(mean, low, high, baseline=before, paired=_are_paired(outcome, baseline))
    return change.within(_possible_change(unit, before))


def _possible_change(unit: str, baseline: float) -> Range:
    least, most = possible_range(unit)
    return least - baseline, most - baseline


def difference_table(
    outcome: Outcome, baseline: Outcome, by: Literal["priority", "hour"]
) -> pd.DataFrame:
    """The change in each measure as KEY, KEY_low and KEY_high, for each priority or hour."""
    (rows, labels), (baseline_rows, baseline_labels) = outcome.groups(by), baseline.groups(by)
    if not labels.equals(baseline_labels):
        raise InputError(
            f"The two simulations differ in what they count as a {by}. Compare them as a whole."
        )
    before = Moments.of(baseline.samples[:, baseline_rows]).mean[..., None]
    least, most = np.array([possible_range(measure.unit) for measure in MEASURES.values()]).T
    intervals = _intervals(outcome, baseline, rows, baseline_rows)
    intervals[..., 1:] = intervals[..., 1:].clip(least[:, None] - before, most[:, None] - before)
    return interval_table(intervals, labels)


def _are_paired(outcome: Outcome, baseline: Outcome) -> bool:
    ours, theirs = ((one.seed, one.runs, one.incidents_digest) for one in (outcome, baseline))
    return ours == theirs


def _intervals(outcome: Outcome, baseline: Outcome, rows: slice, baseline_rows: slice) -> Floats:
    ours, theirs = outcome.samples[:, rows], baseline.samples[:, baseline_rows]
    if _are_paired(outcome, baseline):
        return Moments.of(ours - theirs).interval()
    return Moments.of(ours).interval_less(Moments.of(theirs))
