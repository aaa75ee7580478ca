"""What the synthetic city's dispatch system would have recorded.

Its dispatcher is a simple one that shares no code with the simulation: calls are served in order,
by the own station, else by the nearest with an idle crew, else by the first vehicle back.
"""

from dataclasses import replace
from heapq import heapreplace

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from hexbeat.building.demo.calls import around, bell

_HANDLING_MINUTES = np.array([0.9, 1.6, 3.0])
_TURNOUT_MINUTES = 0.8
_VEHICLES_A_STATION = 3
"""The busiest has one more."""

_Fleet = list[tuple[float, float]]
"""A station's vehicles as a heap: when each is back, and when its crew has done the paperwork."""


def with_recorded_times(region: Region, plan: Plan, random: np.random.Generator) -> Region:
    """Add dispatch and arrival times under a plan, with rush hours and busy stations."""
    incidents, cells = region.incidents, region.incident_cells
    day, hour = np.divmod(incidents.week_hour, 24)
    rush = (day < 5) * (bell(hour + 0.5, 8, 1.2) + bell(hour + 0.5, 17, 1.6))
    traffic = around(0.9 + 0.12 * bell(hour + 0.5, 14, 5) + 0.22 * rush, 0.15, random)
    handling = around(_HANDLING_MINUTES[incidents.priority - 1], 0.5, random)
    turnout = around(np.full(len(cells), _TURNOUT_MINUTES), 0.3, random)
    station, waiting = _dispatch(region, plan, traffic)
    dispatch = handling + waiting
    arrival = dispatch + turnout + region.drive[plan.stations[station], cells] * traffic
    dispatch, arrival = (np.round(minutes * 60) / 60 for minutes in (dispatch, arrival))
    recorded = replace(incidents, dispatch_minutes=dispatch, arrival_minutes=arrival)
    return replace(region, incidents=recorded)


def _dispatch(region: Region, plan: Plan, traffic: Floats) -> tuple[Ints, Floats]:
    """The station that sends each incident's first vehicle, and the minutes until it can."""
    incidents, cells = region.incidents, region.incident_cells
    drive = region.drive[plan.stations].T
    minutes, nearest_first = drive.tolist(), np.argsort(drive).tolist()
    vehicles = np.full(len(plan.stations), _VEHICLES_A_STATION)
    vehicles[np.bincount(plan.districts[cells]).argmax()] += 1
    fleets = [[(0.0, 0.0)] * count for count in vehicles]

    columns = (
        (incidents.time - incidents.time[0]) / np.timedelta64(1, "m"),
        cells,
        plan.districts[cells],
        incidents.vehicles,
        incidents.scene_minutes,
        incidents.paperwork_minutes,
        traffic,
    )
    stations, waiting = [], []
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for now, cell, own, needed, scene, paperwork, pace in rows:
        for vehicle in range(needed):
            station = own if fleets[own][0][0] <= now else _helper(fleets, nearest_first[cell], now)
            leaves = max(now, fleets[station][0][0])
            back = leaves + _TURNOUT_MINUTES + 2 * minutes[cell][station] * pace + scene
            heapreplace(fleets[station], (back, back + paperwork * (vehicle == 0)))
            if vehicle == 0:
                stations.append(station)
                waiting.append(leaves - now)
    return np.array(stations), np.array(waiting)


def _helper(fleets: list[_Fleet], nearest_first: list[int], now: float) -> int:
    for station in nearest_first:
        if fleets[station][0][1] <= now:
            return station
    return min(nearest_first, key=lambda station: max(now, fleets[station][0][0]))
