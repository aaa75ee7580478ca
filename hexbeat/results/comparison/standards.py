"""Whether a simulated plan meets the planner's standards."""

import math
from dataclasses import dataclass

import numpy as np

from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.settings import ComparisonSettings
from simulation import Outcome
from simulation.periods import Sampled, blocks_of, mean_of, ratio_of
from simulation.standard import Standard


@dataclass(frozen=True)
class Attainment:
    """How a scenario does against a standard."""

    standard: Standard
    figure: Figure
    """The share reached in time, or the mean minutes."""

    @property
    def met(self) -> bool | None:
        """None where no incident counts, or the outcome has no records."""
        value = self.figure.value.mean
        return None if math.isnan(value) else self.standard.is_kept_by(value)

    @property
    def status(self) -> str:
        """`met` or `missed`, and `narrowly` so if another period could well go the other way."""
        if self.met is None:
            return "not known"
        ends = (self.figure.value.low, self.figure.value.high)
        keeps = self.standard.is_kept_by
        is_sure = all(not math.isnan(end) and keeps(end) == self.met for end in ends)
        return ("" if is_sure else "narrowly ") + ("met" if self.met else "missed")


def attainments(
    outcome: Outcome, baseline: Outcome | None, settings: ComparisonSettings
) -> tuple[Attainment, ...]:
    def attainment(standard: Standard) -> Attainment:
        is_mean = standard.share is None
        figure = Figure.of(
            standard.label,
            "minutes" if is_mean else "share",
            _reached(outcome, standard),
            _reached(baseline, standard) if baseline else None,
            settings,
            lower_is_better=is_mean,
        )
        return Attainment(standard, figure)

    return tuple(map(attainment, settings.standards))


def _reached(outcome: Outcome, standard: Standard) -> Sampled:
    """An incident that is never reached misses the limit, and is left out of a mean."""
    records = outcome.records
    if records is None or standard.priority not in (None, *outcome.priority_names):
        return mean_of(np.zeros(0), np.zeros(0, dtype=np.int64))
    its = standard.concerns(outcome)
    blocks = blocks_of(records.day)[its]
    if standard.share is not None:
        return mean_of(standard.in_time(outcome)[its], blocks)
    if (standard.clock, standard.until) == ("call", "first"):
        return mean_of(records.response_minutes[its], blocks)  # from all runs, as everywhere else
    minutes = standard.clocked(records)[:, its]
    return ratio_of(np.nansum(minutes, axis=0), np.isfinite(minutes).sum(axis=0), blocks)
