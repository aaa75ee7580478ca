"""How many vehicles each station's incidents keep busy in each hour of the week."""

from dataclasses import dataclass

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.timeline import Timeline
from simulation.traffic import Traffic


@dataclass(frozen=True, eq=False)
class Workload:
    """Vehicles busy, by week-hour and station, over all weeks, empty ones included."""

    mean: Floats
    deviation: Floats


def trip_minutes(region: Region, plan: Plan, traffic: Traffic) -> Floats:
    """How long each incident keeps a vehicle of its own station away."""
    incidents, cells = region.incidents, region.incident_cells
    all_cells = np.arange(len(region))
    paces = traffic.paces(len(incidents.priority_names))[incidents.priority - 1]
    outward = region.drive[plan.assignment, all_cells][cells] * paces
    homeward = region.drive[all_cells, plan.assignment][cells]
    driving = (outward + homeward) * traffic.factors[incidents.week_hour]
    return traffic.turnout_minutes + driving + incidents.scene_minutes


def measure_workload(region: Region, plan: Plan, traffic: Traffic) -> Workload:
    """Work counts in the hours in which it would be done if no incident had to wait."""
    incidents, timeline = region.incidents, Timeline.of(region.incidents)
    stations = plan.districts[region.incident_cells]
    called = timeline.minutes
    back = called + trip_minutes(region, plan, traffic)
    written_up = back + incidents.paperwork_minutes

    weeks = -(-timeline.end_hour // WEEK_HOURS)
    busy = np.zeros((weeks * WEEK_HOURS + 2, len(plan.stations)))
    vehicles = incidents.vehicles
    for moment, change in ((called, vehicles), (back, 1 - vehicles), (written_up, -1)):
        _add_step(busy, np.minimum(moment / 60, timeline.end_hour), stations, change)
    busy = np.maximum(busy.cumsum(axis=0), 0)[: weeks * WEEK_HOURS]
    busy[: timeline.first_hour] = busy[timeline.end_hour :] = np.nan
    return _over_weeks(busy.reshape(weeks, WEEK_HOURS, -1), timeline.times_seen)


def _add_step(steps: Floats, hours: Floats, stations: Ints, change: Ints | int) -> None:
    """A change within an hour counts in part for that hour, and in full from the next."""
    into_hour, hour = np.modf(hours)
    position = hour.astype(np.int64) * steps.shape[1] + stations
    for offset, share in ((0, 1 - into_hour), (steps.shape[1], into_hour)):
        added = np.bincount(position + offset, weights=change * share, minlength=steps.size)
        steps += added.reshape(steps.shape)


def _over_weeks(busy: Floats, times_seen: Ints) -> Workload:
    seen = times_seen[:, None]
    totals = np.nansum(busy, axis=0)
    # A week-hour that the period lacks is like that hour on other days, or else like any hour.
    day_seen = np.tile(seen.reshape(7, 24, 1).sum(axis=0), (7, 1))
    day_totals = np.tile(totals.reshape(7, 24, -1).sum(axis=0), (7, 1))
    mean = np.where(day_seen, day_totals / np.maximum(day_seen, 1), totals.sum(axis=0) / seen.sum())
    mean = np.where(seen, totals / np.maximum(seen, 1), mean)
    variance = np.nansum((busy - mean) ** 2, axis=0) / np.maximum(seen - 1, 1)
    # One week shows no variation; that of random arrivals equals their mean.
    return Workload(mean, np.sqrt(np.where(seen > 1, variance, mean)))
