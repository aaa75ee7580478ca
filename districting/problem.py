"""The planner's question: a region, and the limits that a plan must keep."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from districting.arrays import Bools, Floats, Ints
from districting.errors import InputError
from districting.plan import Plan
from districting.region import Region
from districting.settings import Settings, setting

Constraints = Literal["C0", "C1", "C2", "C3"]


class PlanSettings(Settings):
    """What a plan must be like. Cells go by id, so that settings outlive a rebuilt region."""

    stations: int = setting(
        label="Number of stations (p)", help="Each station gets one district.", ge=1
    )
    constraints: Constraints = setting(
        "C2",
        label="District shape (C0 to C3)",
        help="C0: any shape. C1: in one piece. C2: compact. C3: very compact.",
    )
    moves: int | None = setting(
        None,
        label="Stations that may move (δ)",
        help="The most stations that may stand where none stands today. 0 redraws borders only; "
        "each added station counts as one. Without it, all may move.",
        ge=0,
    )
    support: int = setting(
        0,
        label="Stations nearby (q)",
        help="Every station has at least this many others close enough to help.",
        ge=0,
    )
    support_minutes: float | None = setting(
        None,
        label="Nearby means within",
        unit="minutes",
        help="The longest drive from a station to another that counts as nearby.",
        gt=0,
    )
    max_drive: float | None = setting(
        None,
        label="Longest drive (d̄)",
        unit="minutes",
        help="No cell is further than this from its station.",
        gt=0,
    )
    balance: float | None = setting(
        None,
        label="Workload band",
        unit="share",
        help="Each district's workload stays within this share of the mean: 0.1 allows 10% "
        "more or less.",
        ge=0,
        le=1,
    )
    priority_weights: tuple[Annotated[float, Field(ge=0, le=1e6)], ...] = setting(
        (),
        label="Priority weights",
        help="How much an incident of each priority counts, the most urgent first. "
        "Without them, all count alike.",
    )
    base_weight: float = setting(
        0.001,
        label="Base weight",
        help="What a cell counts even without incidents, so that it goes to a near station.",
        ge=0,
        le=1e6,
    )
    candidates: tuple[str, ...] | None = setting(
        None,
        label="Candidate sites",
        help="The cells in which a station may be built. Without them, every suitable cell.",
    )
    required: tuple[str, ...] = setting(
        (), label="Stations that must stay or open", help="Cells that get a station in any case."
    )
    barred: tuple[str, ...] = setting((), label="Barred sites", help="Cells that get no station.")
    tied: tuple[tuple[str, str], ...] = setting(
        (),
        label="Cells tied to a station",
        help="Pairs of a cell and the cell of the station that must serve it.",
    )
    start: datetime | None = setting(
        None, label="Plan for incidents from", help="Leave out earlier incidents."
    )
    end: datetime | None = setting(
        None, label="Plan for incidents before", help="Leave out incidents from this moment on."
    )

    @model_validator(mode="after")
    def _support_needs_minutes(self) -> Self:
        if self.support and self.support_minutes is None:
            raise ValueError("Stations nearby (q) needs a time: say how many minutes is nearby.")
        return self


@dataclass(frozen=True, eq=False)
class Problem:
    """A region and settings, with the arrays of the model derived from them."""

    region: Region
    settings: PlanSettings
    traffic_factors: Floats | None = None
    """How much longer a trip takes in each of the 168 week-hours; None for 1 throughout."""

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

    @cached_property
    def _period(self) -> Region:
        return self.region.during(self.settings.start, self.settings.end)

    def _sum_by_cell(self, values: Floats) -> Floats:
        cells = self._period.incident_cells
        return np.bincount(cells, weights=values, minlength=len(self.region)).astype(np.float64)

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
