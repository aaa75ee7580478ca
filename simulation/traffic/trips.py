"""The recorded trips that the clock can be fitted to.

Where records do not say who went, the base time is that from the nearest of today's stations.
While that station is busy, help often comes from farther away. The simulation sends such help
itself, so fitting to those trips would count their extra minutes twice.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from districting import Incidents, Region
from districting.arrays import Bools, Floats, Ints

FEWEST_RECORDS = 50
SHORTEST_BASE = 0.1
_PLAUSIBLE_MINUTES = (0.25, 120.0)
"""Anything quicker was reported from the scene; anything slower is a forgotten button."""
_LONGEST_RESPONSE_MINUTES = 24 * 60
_QUIET_SHARE = 1 / 3
"""At least this share of a station's trips in each hour of the day counts as quiet."""
_FEWEST_WITH_DISPATCH = 0.2
"""Of the incidents with an arrival. With fewer, the clock is fitted from the call."""


class Trips(NamedTuple):
    """Recorded minutes from dispatch to arrival, beside the base time."""

    minutes: Floats
    base: Floats
    week_hour: Ints
    priority: Ints
    cell: Ints
    turnout: Floats
    """The part of `minutes` until the vehicle was on its way; NaN where unknown."""

    def select(self, which: Bools | slice) -> "Trips":
        return Trips._make(column[which] for column in self)


def called(incidents: Incidents) -> Bools:
    """Those that have a response time, as work that a crew started itself has not."""
    own = incidents.self_initiated
    return np.ones(len(incidents), dtype=np.bool_) if own is None else ~own


def call_minutes(incidents: Incidents) -> Floats:
    """When each call came, counted from the first."""
    return (incidents.time - incidents.time[0]) / np.timedelta64(60, "s")


def plausible(minutes: Floats) -> Floats:
    """The times of trips, with NaN for absurd ones."""
    shortest, longest = _PLAUSIBLE_MINUTES
    return np.where((minutes >= shortest) & (minutes <= longest), minutes, np.nan)


def recorded_travel(incidents: Incidents) -> Floats:
    """Minutes from dispatch to first arrival; NaN where they are unknown or absurd."""
    minutes = plausible(incidents.arrival_minutes - incidents.dispatch_minutes)
    return np.where(called(incidents), minutes, np.nan)


def recorded_response(incidents: Incidents) -> Floats:
    """Minutes from the call to first arrival; NaN where they are unknown or absurd."""
    minutes = incidents.arrival_minutes
    usable = called(incidents) & (minutes > 0) & (minutes <= _LONGEST_RESPONSE_MINUTES)
    return np.where(usable, minutes, np.nan)


def fits_from_call(incidents: Incidents) -> bool:
    """Whether too few records have a dispatch time, so that handling is part of each trip."""
    travels = np.isfinite(recorded_travel(incidents)).sum()
    responses = np.isfinite(plausible(recorded_response(incidents))).sum()
    too_few = travels < FEWEST_RECORDS <= responses
    return bool(too_few or travels < _FEWEST_WITH_DISPATCH * responses)


def minutes_to_fit(incidents: Incidents) -> Floats:
    """To the first arrival: from dispatch, or failing that from the call."""
    if fits_from_call(incidents):
        return plausible(recorded_response(incidents))
    return recorded_travel(incidents)


def first_trips(region: Region, base: Floats) -> Trips:
    """A trip for each incident, also where its minutes are unknown."""
    incidents, turnout = region.incidents, np.full(len(base), np.nan)
    if (responses := incidents.responses) is not None and not fits_from_call(incidents):
        first = responses.arrival_minutes == incidents.arrival_minutes[responses.incident]
        turnouts = responses.en_route_minutes - responses.dispatch_minutes
        turnout[responses.incident[first]] = turnouts[first]
    return Trips(
        minutes=minutes_to_fit(incidents),
        base=np.maximum(base, SHORTEST_BASE),
        week_hour=incidents.week_hour,
        priority=incidents.priority,
        cell=region.incident_cells,
        turnout=turnout,
    )


def quiet_trips(region: Region, districts: Ints | None = None) -> Trips:
    """The plausible trips for which the incident's station had the fewest vehicles out.

    `districts` has each cell's position in `region.stations`; without it, the nearest.
    """
    drive = region.drive[region.station_cells]
    station = (drive.argmin(axis=0) if districts is None else districts)[region.incident_cells]
    trips = first_trips(region, drive[station, region.incident_cells])
    usable = np.isfinite(trips.minutes)
    if len(drive) == 1:
        return trips.select(usable)
    out = pd.Series(vehicles_out(region.incidents, station, 2 * trips.base)[usable])
    trips = trips.select(usable)
    alike = out.groupby(station[usable] * 24 + trips.week_hour % 24)
    return trips.select((out <= alike.transform("quantile", _QUIET_SHARE)).to_numpy())


def vehicles_out(incidents: Incidents, station: Ints, off_scene: Floats) -> Ints:
    """At each call, the vehicles that earlier incidents of the same station still hold.

    Each holds them for its time on scene and for `off_scene` minutes.
    """
    came = call_minutes(incidents)
    back = came + np.maximum(off_scene + incidents.scene_minutes, 1e-3)
    moments, stations = np.concatenate([back, came]), np.tile(station, 2)
    # Each station's changes add up to 0, so one running sum serves all, station after station.
    order = np.lexsort((moments, stations))
    out = np.empty(len(order), dtype=np.int64)
    out[order] = np.concatenate([-incidents.vehicles, incidents.vehicles])[order].cumsum()
    return out[len(came) :] - incidents.vehicles
