"""The planner's question: a region, and the limits that a plan must keep."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.errors import InputError
from districting.plan import Plan
from districting.plan_settings import PlanSettings
from districting.region import Region


@dataclass(frozen=True, eq=False)
class Problem:
    """A region and settings, with the arrays of the model derived from them."""

    region: Region
    settings: PlanSettings
    traffic_factors: Floats | None = None
    """How much longer a trip takes in each of the 168 week-hours; None for 1 throughout."""
    current: Plan | None = None
    """Today's plan, which `max_change` is measured against."""

    def __post_init__(self) -> None:
        weights, names = self.settings.priority_weights, self.region.incidents.priority_names
        if weights and len(weights) != len(names):
            raise InputError(
                f"The number of priority weights is {len(weights)}, not {len(names)}. "
                f"Give one for each of: {', '.join(names)}."
            )
        if self.settings.moves is not None and not self.region.stations:
            raise InputError(
                "Stations that may move (δ) needs today's stations, and this study has none. "
                "Add them, or let all stations move."
            )
        if self.settings.max_change is not None and self.current is None:
            raise InputError(
                "A limit on the incidents that change district needs today's districts, and "
                "this study has none. Add them or today's stations, or drop the limit."
            )
        if self.current is not None and len(self.current.assignment) != len(self.region):
            raise InputError(
                f"Today's plan has {len(self.current.assignment)} cells and the region "
                f"{len(self.region)}. Use a plan that was made for this region."
            )

    @cached_property
    def _period(self) -> Region:
        return self.region.during(self.settings.start, self.settings.end)

    def _sum_by_cell(self, values: Floats) -> Floats:
        cells = self._period.incident_cells
        return np.bincount(cells, weights=values, minlength=len(self.region)).astype(np.float64)

    @cached_property
    def counts(self) -> Floats:
        """The incidents in each cell."""
        return self._sum_by_cell(np.ones(len(self._period.incidents)))

    @cached_property
    def cover_weights(self) -> Floats:
        """What reaching each cell in time is worth: its incidents, weighted by priority."""
        if not (weights := self.settings.priority_weights):
            return self.counts
        return self._sum_by_cell(
            np.array(weights, dtype=float)[self._period.incidents.priority - 1]
        )

    @cached_property
    def demand(self) -> Floats:
        """Vehicles requested in each cell, weighted by priority and by their hour's traffic."""
        incidents = self._period.incidents
        trips = incidents.vehicles.astype(np.float64)
        if self.settings.priority_weights:
            trips *= np.array(self.settings.priority_weights)[incidents.priority - 1]
        if self.traffic_factors is not None and incidents.has_time_of_day:
            trips *= self.traffic_factors[incidents.week_hour]
        return self._sum_by_cell(trips)

    @cached_property
    def weights(self) -> Floats:
        """What a minute's drive to each cell costs, there and back: equation (1)."""
        return 2 * self.demand + self.settings.base_weight

    @cached_property
    def workload(self) -> Floats:
        """Vehicle-minutes on scene and on paperwork in each cell. Driving is left out, so that
        the total, and with it the mean that the band is set around, is the same for all plans."""
        incidents = self._period.incidents
        return self._sum_by_cell(
            incidents.vehicles * incidents.scene_minutes + incidents.paperwork_minutes
        )

    @cached_property
    def ties(self) -> Ints:
        """Rows of a cell and the station that it is tied to."""
        flat = [cell_id for pair in self.settings.tied for cell_id in pair]
        return self.region.cells_of(flat).reshape(-1, 2)

    @cached_property
    def required(self) -> Bools:
        """Cells that must hold a station: those named, and those that a cell is tied to."""
        required = np.zeros(len(self.region), dtype=np.bool_)
        required[self.region.cells_of(self.settings.required)] = True
        required[self.ties[:, 1]] = True
        return required

    @cached_property
    def candidates(self) -> Bools:
        """Cells that may hold a station. Today's and the required ones do, unless barred."""
        if self.settings.candidates is None:
            candidates = self.region.sites.copy()
        else:
            candidates = np.zeros(len(self.region), dtype=np.bool_)
            candidates[self.region.cells_of(self.settings.candidates)] = True
        candidates[self.region.station_cells] = True
        candidates |= self.required
        candidates[self.region.cells_of(self.settings.barred)] = False
        return candidates

    def cost(self, plan: Plan) -> float:
        """The objective (2): weighted minutes of driving."""
        cells = np.arange(len(self.region))
        return float(self.region.drive[plan.assignment, cells] @ self.weights)
