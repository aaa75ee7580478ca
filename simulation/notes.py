"""What a planner should know about a simulation before she trusts its numbers."""

import numpy as np

from districting import Incidents, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.engine.state import PATROL
from simulation.service import Service
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing
from simulation.timeline import Timeline


def period_notes(
    region: Region, timeline: Timeline, settings: SimulationSettings, staffing: Staffing
) -> list[str]:
    """Which incidents were simulated, and which were staffed for."""
    simulated = region.during(settings.start, settings.end).incidents
    notes = [f"Each run replays {_describe(simulated)}."]
    if timeline.skipped_weeks:
        notes.append(
            f"{timeline.skipped_weeks:,} weeks without any incident are taken for a break in "
            "the records and left out."
        )
    if staffing.source not in ("heuristic", "program"):
        return notes
    staffed = region.during(*settings.staffing_period).incidents
    if settings.staffing_period == (settings.start, settings.end):
        notes.append("Staffing is derived from these same incidents, so with hindsight.")
    else:
        notes.append(f"Staffing is derived from {_describe(staffed)}.")
    if staffed.time[-1] - staffed.time[0] < np.timedelta64(2 * WEEK_HOURS - 24, "h"):
        notes.append(
            "That is under two weeks, so the workload's variation from week to week is partly "
            "assumed to be that of random arrivals."
        )
    return notes


def rule_notes(
    period: Region, settings: SimulationSettings, service: Service, state_minutes: Floats
) -> list[str]:
    """What limits the times and their intervals."""
    notes = _service_notes(period, settings, service)
    if period.drive_source == "straight line":
        notes.append("Base driving times are straight-line estimates, not times on roads.")
    patrolled = state_minutes[..., PATROL].any()
    if settings.patrol_share and not patrolled:
        notes.append(
            f"No vehicle went on patrol: {settings.patrol_share:.0%} of a station's vehicles "
            "rounds to none, or none could be spared. For one-car beats, let vehicles start from "
            "their beat."
        )
    notes.append(
        f"An incident with no vehicle after {settings.unanswered_hours:g} hours is unanswered. "
        "It is left out of the times, and counts as missing the target."
    )
    if settings.runs == 1:
        notes.append("A single run gives no intervals.")
    elif patrolled or _has_chance(service):
        notes.append(
            "Intervals show the chance in traffic and patrols. They do not show how another "
            "period's incidents would differ; those of a comparison do."
        )
    else:
        notes.append(
            "Driving times have no spread, so all runs are alike and intervals have no width."
        )
    return notes


def _service_notes(period: Region, settings: SimulationSettings, service: Service) -> list[str]:
    notes, fleets = [], service.fleets
    roaming = [f.name for f in fleets if (f.start_from or settings.start_from) == "beat"]
    if roaming:
        who = "Vehicles" if len(roaming) == len(fleets) else f"Those of type {', '.join(roaming)}"
        notes.append(
            f"{who} start on the street with no turnout: anywhere in their own area, most often "
            "where most happens."
        )
    if settings.free_from == "scene":
        notes.append("Vehicles are free on the spot, and can be sent on their way back.")
    if len(fleets) > 1:
        notes.append(
            "Each type of vehicle is a fleet of its own, and none stands in for another. An "
            "incident is reached when the first of any type arrives."
        )
    if (own_work := period.incidents.self_initiated) is not None and own_work.any():
        notes.append(
            f"Work that crews started themselves ({own_work.sum():,} incidents) takes a vehicle, "
            "but has no response time."
        )
    factors = {"Time on scene": settings.scene_factor, "Driving": settings.drive_factor}
    return notes + [f"{what} is multiplied by {by:g}." for what, by in factors.items() if by != 1]


def _has_chance(service: Service) -> bool:
    return any(service.traffic.handling_spreads) or any(
        fleet.other_duties_share
        or fleet.traffic.spreads.any()
        or any((*fleet.traffic.turnout_spreads, *fleet.traffic.start_up_spreads))
        for fleet in service.fleets
    )


def _describe(incidents: Incidents) -> str:
    first, last = incidents.time[[0, -1]].astype("datetime64[D]")
    return f"the {len(incidents):,} incidents from {first} to {last}"
