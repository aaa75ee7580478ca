"""What a planner should know about a simulation before she trusts its numbers."""

import numpy as np

from districting import Incidents, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.engine.state import PATROL
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing
from simulation.timeline import Timeline
from simulation.traffic import Traffic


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
    if staffing.source == "table":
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
    region: Region,
    settings: SimulationSettings,
    traffic: Traffic,
    staffing: Staffing,
    state_minutes: Floats,
) -> list[str]:
    """What limits the times and their intervals."""
    notes = []
    if region.drive_source == "straight line":
        notes.append("Base driving times are straight-line estimates, not times on roads.")
    if traffic.priority_turnouts and settings.vehicles is None and staffing.source != "table":
        notes.append(
            "The fewer vehicles there are, the more trips start at a farther station. Give "
            "today's number before you set these times beside the recorded ones."
        )
    patrolled = state_minutes[..., PATROL].any()
    if settings.patrol_share and not patrolled:
        notes.append(
            f"No vehicle went on patrol: {settings.patrol_share:.0%} of a station's vehicles "
            "rounds to none, or none could be spared."
        )
    notes.append(
        f"An incident with no vehicle after {settings.unanswered_hours:g} hours is unanswered. "
        "It is left out of the times, and counts as missing the target."
    )
    if settings.runs == 1:
        notes.append("A single run gives no intervals.")
    elif traffic.spreads.any() or any(traffic.turnout_spreads) or patrolled:
        notes.append(
            "Intervals show the chance in traffic and patrols. They do not show how another "
            "period's incidents would differ."
        )
    else:
        notes.append(
            "Driving times have no spread, so all runs are alike and intervals have no width."
        )
    return notes


def _describe(incidents: Incidents) -> str:
    first, last = incidents.time[[0, -1]].astype("datetime64[D]")
    return f"the {len(incidents):,} incidents from {first} to {last}"
