"""The recorded trips that traffic can be fitted to.

Records do not say where a vehicle started, so the base time is that from the nearest of today's
stations. While that station is busy, help often comes from farther away. The simulation sends such
help itself, so fitting to those trips would count their extra minutes twice.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from districting import Incidents, Region
from districting.arrays import Bools, Floats, Ints

_PLAUSIBLE_MINUTES = (0.25, 120.0)
"""Anything quicker was reported from the scene; anything slower is a forgotten button."""
_SHORTEST_BASE = 0.1
_QUIET_SHARE = 1 / 3
"""At least this share of a station's trips in each hour of the day counts as quiet."""


class Trips(NamedTuple):
    """Recorded minutes from dispatch to first arrival, beside the base time."""

    minutes: Floats
    base: Floats
    week_hour: Ints
    priority: Ints

    def select(self, which: Bools | slice) -> "Trips":
        return Trips._make(column[which] for column in self)


def recorded_travel(incidents: Incidents) -> Floats:
    """Minutes from dispatch to first arrival; NaN where they are unknown or absurd."""
    minutes = incidents.arrival_minutes - incidents.dispatch_minutes
    shortest, longest = _PLAUSIBLE_MINUTES
    return np.where((minutes >= shortest) & (minutes <= longest), minutes, np.nan)


def quiet_trips(region: Region) -> Trips:
    """The plausible trips for which the nearest station had the fewest vehicles out."""
    incidents, drive = region.incidents, region.drive[region.station_cells]
    station = drive.argmin(axis=0)[region.incident_cells]
    base = np.maximum(drive[station, region.incident_cells], _SHORTEST_BASE)
    trips = Trips(recorded_travel(incidents), base, incidents.week_hour, incidents.priority)
    plausible = np.isfinite(trips.minutes)
    trips = trips.select(plausible)
    if len(drive) == 1:
        return trips
    out = pd.Series(_vehicles_out(incidents, station, base)[plausible])
    alike = out.groupby(station[plausible] * 24 + trips.week_hour % 24)
    return trips.select((out <= alike.transform("quantile", _QUIET_SHARE)).to_numpy())


def _vehicles_out(incidents: Incidents, station: Ints, base: Floats) -> Ints:
    """At each call, the vehicles that earlier incidents nearest to the same station still hold."""
    called = (incidents.time - incidents.time[0]) / np.timedelta64(1, "m")
    back = called + 2 * base + incidents.scene_minutes
    moments, stations = np.concatenate([back, called]), np.tile(station, 2)
    # Each station's changes add up to 0, so one running sum serves all, station after station.
    order = np.lexsort((moments, stations))
    out = np.empty(len(order), dtype=np.int64)
    out[order] = np.concatenate([-incidents.vehicles, incidents.vehicles])[order].cumsum()
    return out[len(called) :] - incidents.vehicles
