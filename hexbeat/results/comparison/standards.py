"""Whether a simulated plan meets the planner's standards."""

import math
from dataclasses import dataclass

import numpy as np

from districting import InputError
from hexbeat.common.text import listed, quoted
from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.settings import ComparisonSettings, Standard
from simulation import Outcome
from simulation.periods import Sampled, blocks_of, mean_of, ratio_of

_ROUNDING_MINUTES = 1e-4  # the records have single precision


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
        return None if math.isnan(value) else self._keeps(value)

    @property
    def status(self) -> str:
        """`met` or `missed`, and `narrowly` so if another period could well go the other way."""
        if self.met is None:
            return "not known"
        ends = (self.figure.value.low, self.figure.value.high)
        is_sure = all(not math.isnan(end) and self._keeps(end) == self.met for end in ends)
        return ("" if is_sure else "narrowly ") + ("met" if self.met else "missed")

    def _keeps(self, value: float) -> bool:
        share = self.standard.share
        return value <= self.standard.minutes if share is None else value >= share - 1e-9


def check_priorities(standards: tuple[Standard, ...], names: tuple[str, ...]) -> None:
    for standard in standards:
        if standard.priority not in (None, *names):
            raise InputError(
                f"A standard is for priority {quoted(str(standard.priority))}, which these "
                f"incidents do not have. Choose from {listed([quoted(name) for name in names])}."
            )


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
    its = np.ones(len(records.day), dtype=np.bool_)
    if standard.priority is not None:
        its = records.priority == outcome.priority_names.index(standard.priority) + 1
    blocks = blocks_of(records.day)[its]
    if (standard.clock, standard.until) == ("call", "first"):
        # These two are known from all runs, and must agree with the same figures elsewhere.
        if standard.share is None:
            return mean_of(records.response_minutes[its], blocks)
        if standard.minutes == outcome.target_minutes:
            return mean_of(records.within_target_share[its], blocks)
    start = {"dispatch": records.dispatch, "en-route": records.en_route}.get(standard.clock, 0)
    minutes = ((records.all_arrived if standard.until == "all" else records.arrival) - start)[
        :, its
    ]
    if standard.share is None:
        return ratio_of(np.nansum(minutes, axis=0), np.isfinite(minutes).sum(axis=0), blocks)
    return mean_of((minutes <= standard.minutes + _ROUNDING_MINUTES).mean(axis=0), blocks)
