"""How many vehicles to simulate when the planner names no number."""

import math

import numpy as np
from scipy.special import pdtrc

from districting import Plan, Region
from districting.arrays import Floats, Ints
from simulation.settings import SimulationSettings, is_instance
from simulation.staffing.workload import trip_minutes, work_minutes
from simulation.timeline import Timeline
from simulation.traffic import Traffic

BUSY_SHARE = 0.65
_SELDOM_ALL_OUT = 0.1
_STAND_IN_STATIONS = 10
_STAND_IN_SITES = 400


def default_vehicles(
    region: Region, settings: SimulationSettings, traffic: Traffic | Floats | None = None
) -> int:
    """The vehicles on duty that `vehicles=None` stands for, whatever the plan."""
    from simulation.records.choice import usual_vehicles  # which builds on this package

    return usual_vehicles(region, settings, traffic)


def fleet_for(region: Region, traffic: Traffic, minimum: int) -> tuple[int, str]:
    """A number of vehicles, and where it came from.

    They are enough to be busy 65% of the time, to have a safety margin where the fleet is small,
    to give the minimum to today's stations and one more, and for each of those to be seldom empty.
    With fewer, the vehicles that a closed station sets free would decide a comparison.
    """
    incidents, timeline = region.incidents, Timeline.of(region.incidents)
    plan = nearest_stations(region)
    work = work_minutes(incidents, trip_minutes(region, plan, traffic))
    work /= 60 * max(timeline.end_hour - timeline.first_hour, 24)
    busy, stations, minimum = work.sum(), len(plan.stations), max(minimum, 1)
    these = f"today's {stations}" if region.stations else f"{stations} well-placed"
    these += " beats" if region.service == "patrol" else " stations"
    by_workload = math.ceil(max(busy / BUSY_SHARE, busy + 2 * math.sqrt(busy)))
    least = minimum * stations, f"the minimum of {minimum} for each of {these}"
    if region.service != "patrol":  # so that a plan with a new station has no more than others
        least = least[0] + minimum, f"{least[1]} and one more"
    numbers = [least, (by_workload, "chosen from the workload")]
    if not is_instance(region) and region.service != "patrol":
        loads = np.bincount(plan.districts[region.incident_cells], work, stations)
        all_out = pdtrc(np.arange(2 * by_workload)[:, None], loads) > _SELDOM_ALL_OUT
        each = np.maximum(1 + all_out.sum(axis=0), minimum)
        why = f"enough for each of {these} to have one free for nine calls in ten"
        numbers.append((int(each.sum()), why))
    return max(numbers, key=lambda number: number[0])


def nearest_stations(region: Region) -> Plan:
    """Each cell with the nearest of today's stations, so that no plan under study has a say."""
    stations = region.station_cells if region.stations else _stand_in_stations(region)
    assignment = stations[region.drive[stations].argmin(axis=0)]
    assignment[stations] = stations
    return Plan(assignment)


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
