"""Every named vehicle's way to every incident, on one clock."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from districting import Region
from districting.arrays import Bools, Floats, Ints
from simulation.records.vehicle_types import LONGEST_TAKEN, VehicleTypes, follows_up
from simulation.timeline import Timeline
from simulation.traffic.trips import Trips, called, fits_from_call, plausible


class Sent(NamedTuple):
    """An entry for each response, by vehicle and then by time."""

    vehicle: Ints
    incident: Ints
    cell: Ints
    priority: Ints
    week_hour: Ints
    start: Floats
    """When it was sent, in the timeline's minutes."""
    end: Floats
    dispatch: Floats
    """From the call; NaN where unknown, and for vehicles that were called in later."""
    minutes: Floats
    """From dispatch to arrival; NaN where that is no plausible first trip."""
    turnout: Floats
    was_there: Bools
    """It arrived, and the records say when it left."""

    def select(self, which: Bools | Ints) -> "Sent":
        return Sent._make(column[which] for column in self)

    def trips(self, base: Floats) -> Trips:
        return Trips(self.minutes, base, self.week_hour, self.priority, self.cell, self.turnout)

    @property
    def idle(self) -> Floats:
        """How long the vehicle had been free; infinite before its first incident."""
        follows = np.append(False, self.vehicle[1:] == self.vehicle[:-1])[: len(self.start)]
        return np.where(follows, self.start - np.roll(self.end, 1), np.inf)

    def firsts(self) -> Ints:
        """The position of the first to arrive at each incident."""
        known = np.flatnonzero(np.isfinite(self.minutes))
        known = known[(self.start + self.minutes)[known].argsort(kind="stable")]
        return known[~pd.Index(self.incident[known]).duplicated()]


def sent_by_type(region: Region, types: VehicleTypes) -> list[Sent]:
    incidents, responses = region.incidents, region.incidents.responses
    assert responses is not None
    at = responses.incident
    came = Timeline.of(incidents).minutes[at]
    dispatch = np.where(
        np.isnan(responses.dispatch_minutes),
        incidents.dispatch_minutes[at],
        responses.dispatch_minutes,
    )
    after_call = np.nan_to_num(dispatch).clip(0, LONGEST_TAKEN)
    over = np.fmax(responses.arrival_minutes, after_call) + incidents.scene_minutes[at]
    over = np.where(np.isnan(responses.free_minutes), over, responses.free_minutes)
    timed = called(incidents)[at] & ~follows_up(incidents, responses)
    begins = np.zeros(len(at)) if fits_from_call(incidents) else dispatch
    everyone = Sent(
        vehicle=responses.vehicle.codes,
        incident=at,
        cell=region.incident_cells[at],
        priority=incidents.priority[at],
        week_hour=incidents.week_hour[at],
        start=came + after_call,
        end=came + over.clip(after_call, after_call + LONGEST_TAKEN),
        dispatch=np.where(timed & (dispatch >= 0), dispatch, np.nan),
        minutes=np.where(timed, plausible(responses.arrival_minutes - begins), np.nan),
        turnout=responses.en_route_minutes - begins,
        was_there=responses.free_minutes >= responses.arrival_minutes,
    )
    everyone = everyone.select(np.lexsort((everyone.start, everyone.vehicle)))
    everyone = everyone.select(everyone.vehicle >= 0)
    kinds = types.of_vehicle[everyone.vehicle]
    return [everyone.select(kinds == kind) for kind in range(len(types.names))]


def by_vehicle(sent: Sent) -> list[Sent]:
    starts = np.flatnonzero(np.diff(sent.vehicle)) + 1
    rows = np.split(np.arange(len(sent.vehicle)), starts)
    return [sent.select(own) for own in rows if len(own)]
