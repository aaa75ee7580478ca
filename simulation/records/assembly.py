"""Today's service with rosters and a period's incidents, as the engine takes it."""

from collections.abc import Sequence

from simulation.records.model import Today
from simulation.records.vehicle_types import Demand
from simulation.service import Fleet, Service
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing
from simulation.traffic.by_hand import as_set


def assemble(
    today: Today,
    staffings: Sequence[Staffing],
    demands: Sequence[Demand],
    settings: SimulationSettings,
    priorities: int,
) -> Service:
    """With what the settings give in place of what was fitted."""
    duties = settings.other_duties_share
    fleets = tuple(
        Fleet(
            name=fleet.name,
            staffing=staffing,
            traffic=as_set(fleet.clock, settings, priorities),
            other_duties_share=fleet.other_duties_share if duties is None else duties,
            **demand._asdict(),
        )
        for fleet, staffing, demand in zip(today.fleets, staffings, demands, strict=True)
    )
    return Service(traffic=fleets[0].traffic, fleets=fleets)
