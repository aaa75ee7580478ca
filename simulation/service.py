"""A service as the engine takes it: its fleets, and what each incident asks of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from districting.arrays import Bools, Floats, Ints
from simulation.settings import StartFrom
from simulation.staffing.model import Staffing
from simulation.traffic.model import Traffic

Assumption = Literal["fleet", "scene", "driving"]
OwnStaffing = Staffing | Ints | Mapping[str, Ints]
"""A planner's roster for today's stations, or one for each type of vehicle."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Fleet:
    """The vehicles of one type. Its arrays have an entry for each incident that is simulated."""

    name: str
    staffing: Staffing
    traffic: Traffic
    """Its turnout and driving. Handling is the service's."""
    vehicles: Ints
    """How many of them the incident needs, which may be none."""
    scene_minutes: Floats
    """From the first arrival of this type until its vehicles are free, hospital included."""
    paperwork_minutes: Floats
    turned_back: Bools | None = None
    """They were sent but never arrived: taken for `scene_minutes` from their dispatch."""
    start_from: StartFrom | None = None
    """Without it, as the settings say."""
    other_duties_share: float = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Service:
    """All that was fitted, given or assumed for one plan."""

    traffic: Traffic
    """It has the handling of calls, and stands for all fleets in an outcome."""
    fleets: tuple[Fleet, ...]
    notes: tuple[str, ...] = ()
    assumed: tuple[Assumption, ...] = ()
    """What is a guess, neither recorded nor given."""

    @property
    def staffing(self) -> Staffing:
        """The vehicles of all types together."""
        on_duty = sum(fleet.staffing.on_duty for fleet in self.fleets[1:])
        first = self.fleets[0].staffing
        return replace(first, on_duty=first.on_duty + on_duty)
