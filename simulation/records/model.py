"""Today's service, as far as records and tables tell."""

from dataclasses import dataclass
from typing import Literal

from districting import Plan
from districting.arrays import Floats, Ints
from simulation.records.vehicle_types import VehicleTypes
from simulation.service import OwnStaffing
from simulation.traffic import Traffic

TrafficTable = Traffic | Floats | None
StaffingTable = OwnStaffing | None


@dataclass(frozen=True, kw_only=True, eq=False)
class TypeToday:
    """The vehicles of one type."""

    name: str
    clock: Traffic
    on_duty: Ints | None = None
    """By week-hour and by position in today's `Plan.stations`; None where the fleet is unknown."""
    roams: bool = False
    """They go all over the region, and no station's distance explains their times."""
    other_duties_share: float = 0.0
    seen: int = 0
    """How many the records name."""
    added: float = 0.0
    """The mean of `on_duty` beyond what was counted, with which calls wait as recorded."""
    taken_minutes: float = float("nan")
    """The mean from dispatch until free."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Today:
    """It depends on no plan under study, and on no setting that tries a what-if."""

    plan: Plan
    fleets: tuple[TypeToday, ...]
    types: VehicleTypes | None = None
    """None for one pool that takes each incident as it stands."""
    source: Literal["table", "recorded"] | None = None
    """Of the rosters, where there are any."""
    matched_vehicles: int | None = None
    """For an unknown fleet, the number that gives the recorded waits."""
    is_fitted: bool = False
    """Whether the clocks are."""
    notes: tuple[str, ...] = ()
