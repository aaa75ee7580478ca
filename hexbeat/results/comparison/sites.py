"""Whether other periods' incidents would choose the same sites."""

from dataclasses import dataclass
from typing import Self

import numpy as np

import districting
from districting import Region
from districting.arrays import Ints
from districting.progress import Progress
from hexbeat.common.compiling import SOLVER, load_kernels
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.alternatives import repeated
from hexbeat.studies.inputs import Inputs
from simulation.periods import days_of

_SECONDS_EACH = 5.0
_GAP = 0.0005


@dataclass(frozen=True)
class SiteChoices:
    """The stations' cells, each time that a plan was optimised again on a sample of the days."""

    plans: tuple[tuple[int, ...], ...]
    unproven: int
    """How many searches ran out of time. They favour the plan that they started from."""

    def counts(self, cells: int) -> Ints:
        """How often each cell was chosen."""
        return np.bincount([cell for plan in self.plans for cell in plan], minlength=cells)

    def times_any(self, cells: set[int]) -> int:
        """How often at least one of these cells was."""
        return sum(not cells.isdisjoint(plan) for plan in self.plans)

    @classmethod
    def of(cls, data: StudyData, scenario: Scenario, samples: int, progress: Progress) -> Self:
        """A sample on which no plan keeps the limits is left out."""
        settings = scenario.settings
        assert settings is not None
        load_kernels(SOLVER, lambda notice: progress(0, notice))
        region, random = data.region.during(settings.start, settings.end), np.random.default_rng(1)
        plans, unproven = [], 0
        for number in range(samples):
            progress(number / samples, f"Optimising on sample {number + 1} of {samples}")
            inputs = Inputs(
                region=_resampled(region, random),
                region_fingerprint="",
                traffic=data.traffic,
                staffing=None,
                current=data.current,
            )
            result = districting.solve(
                inputs.problem(settings), time_limit=_SECONDS_EACH, gap=_GAP, start=scenario.plan
            )
            if result.plan:
                plans.append(tuple(result.plan.stations.tolist()))
                unproven += result.status != "optimal" and (result.gap or 1) > _GAP
        return cls(tuple(plans), unproven)


def can_resample(region: Region, scenario: Scenario) -> bool:
    """It takes a plan with stations that the optimiser made, and several days."""
    if scenario.settings is None or scenario.origin != "optimised" or scenario.stale_plan:
        return False
    if not words_for(region).has_stations:
        return False
    period = region.during(scenario.settings.start, scenario.settings.end)
    return bool(np.ptp(days_of(period.incidents.time[[0, -1]])))


def _resampled(region: Region, random: np.random.Generator) -> Region:
    """As many days as there are, drawn with replacement."""
    days, day = np.unique(days_of(region.incidents.time), return_inverse=True)
    draws = np.bincount(random.integers(len(days), size=len(days)), minlength=len(days))
    return repeated(region, np.repeat(np.arange(len(day)), draws[day]))
