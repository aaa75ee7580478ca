"""How many vehicles to simulate when the planner names no number."""

import math

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from simulation.settings import SimulationSettings
from simulation.staffing.workload import trip_minutes, work_minutes
from simulation.timeline import Timeline
from simulation.traffic import Traffic, choose_traffic

BUSY_SHARE = 0.65
_STAND_IN_STATIONS = 10
_STAND_IN_SITES = 400


def default_vehicles(
    region: Region, settings: SimulationSettings, traffic: Traffic | Floats | None = None
) -> int:
    """The vehicles on duty that `vehicles=None` stands for, whatever the plan."""
    period = region.during(*settings.staffing_period)
    return fleet_for(period, choose_traffic(region, settings, traffic), settings.minimum_vehicles)


def fleet_for(region: Region, traffic: Traffic, minimum: int) -> int:
    """Enough to be busy 65% of the time, to have a safety margin where the fleet is small, and
    to give the minimum to today's stations and one more.

    Driving is reckoned from the nearest of today's stations, so that no plan under study has a
    say in the number.
    """
    incidents, timeline = region.incidents, Timeline.of(region.incidents)
    stations = region.station_cells if region.stations else _stand_in_stations(region)
    assignment = stations[region.drive[stations].argmin(axis=0)]
    assignment[stations] = stations
    work = work_minutes(incidents, trip_minutes(region, Plan(assignment), traffic)).sum()
    busy = work / (60 * max(timeline.end_hour - timeline.first_hour, 24))
    by_workload = max(busy / BUSY_SHARE, busy + 2 * math.sqrt(busy))
    return max(math.ceil(by_workload), max(minimum, 1) * (len(stations) + 1))


def _stand_in_stations(region: Region) -> Ints:
    """Up to ten well-placed stations, picked one by one, for a region that has none."""
    demand = np.bincount(region.incident_cells, minlength=len(region)) + 1e-6
    sites = np.arange(0, len(region), 1 + len(region) // _STAND_IN_SITES)
    drive = region.drive[sites]
    nearest, picked = np.full(len(region), np.inf), []
    for _ in range(min(_STAND_IN_STATIONS, 1 + len(region) // 10)):
        picked.append(int((np.minimum(drive, nearest) @ demand).argmin()))
        nearest = np.minimum(nearest, drive[picked[-1]])
    return np.unique(sites[picked])
