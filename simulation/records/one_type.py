"""One type of vehicle, from the responses that name its vehicles."""

from dataclasses import replace

import numpy as np

from districting import Plan, Region
from districting.arrays import Ints
from districting.incidents import WEEK_HOURS
from simulation.records.duty import count_on_duty
from simulation.records.homes import find_homes
from simulation.records.model import TypeToday
from simulation.records.sent import Sent
from simulation.staffing.moving import apportion
from simulation.timeline import Timeline
from simulation.traffic import Traffic
from simulation.traffic.fit import FROM_THE_CALL, Origin, fit_trips
from simulation.traffic.street import bases_in_beat
from simulation.traffic.trips import FEWEST_RECORDS, SHORTEST_BASE, Trips

_BACK_IN_MINUTES = 5
"""Beyond twice the base time, until a vehicle is surely at its station again."""
_STILL_THERE_MINUTES = 2
_ENOUGH_FROM_LAST_CALL = 100


def fit_type(
    region: Region,
    today: Plan,
    name: str,
    sent: Sent,
    by_district: bool,
    pooled: Traffic,
    own_clock: bool,
) -> tuple[TypeToday, Ints]:
    """The type, and the home of each response. With too few trips it has the `pooled` clock."""
    stations = len(today.stations)
    if not len(sent.vehicle):  # it is seen only outside this period
        on_duty = np.zeros((WEEK_HOURS, stations), dtype=np.int64)
        on_duty[:, np.bincount(today.districts[region.incident_cells]).argmax()] = 1
        return TypeToday(name=name, clock=pooled, on_duty=on_duty), sent.vehicle
    homes, roams = find_homes(region, today, sent, by_district)
    timeline = Timeline.of(region.incidents)
    on_duty = count_on_duty(sent, homes, stations, timeline)
    if roams:  # each station stands for the vehicles that are about in its district
        shares = np.bincount(today.districts[sent.cell], minlength=stations).astype(np.float64)
        on_duty = apportion(np.tile(shares, (WEEK_HOURS, 1)), on_duty.sum(axis=1))
    taken, clock = sent.end - sent.start, pooled
    origin: Origin = "anywhere" if roams else "station"
    if region.service != "patrol":
        trips = _from_home(region, today, sent, homes, roams)
    elif len((trips := from_last_call(region, sent)).minutes) >= _ENOUGH_FROM_LAST_CALL:
        origin = "last call"
    else:
        busy = taken.sum() / (60 * (timeline.end_hour - timeline.first_hour))
        origin, trips = "beat", _in_own_beat(region, today, sent, homes, on_duty, busy)
    if own_clock and len(trips.minutes) >= FEWEST_RECORDS:
        clock = replace(
            fit_trips(region, trips, origin),
            handlings=pooled.handlings,
            handling_spreads=pooled.handling_spreads,
            notes=tuple(note for note in pooled.notes if note == FROM_THE_CALL),
        )
    fleet = TypeToday(
        name=name,
        clock=clock,
        on_duty=on_duty,
        roams=roams,
        seen=len(np.unique(sent.vehicle)),
        taken_minutes=float(taken.mean()),
    )
    return fleet, homes


def _from_home(region: Region, today: Plan, sent: Sent, homes: Ints, roams: bool) -> Trips:
    """The trips of vehicles that had had the time to get back."""
    drive = region.drive[today.stations]
    base = drive.min(axis=0)[sent.cell] if roams else drive[homes, sent.cell]
    timed = np.isfinite(sent.minutes)
    rested = timed & (sent.idle >= _BACK_IN_MINUTES + 2 * np.roll(base, 1))
    trips = sent.trips(np.maximum(base, SHORTEST_BASE))
    return trips.select(timed if roams or rested.sum() < FEWEST_RECORDS else rested)


def from_last_call(region: Region, sent: Sent) -> Trips:
    """The trips of patrols that had just come free, which are the only ones of known origin."""
    base = region.drive[np.roll(sent.cell, 1), sent.cell]
    still_there = np.isfinite(sent.minutes) & (np.abs(sent.idle) <= _STILL_THERE_MINUTES)
    still_there &= np.roll(sent.was_there, 1)
    return sent.trips(np.maximum(base, SHORTEST_BASE)).select(still_there)


def _in_own_beat(
    region: Region, today: Plan, sent: Sent, homes: Ints, on_duty: Ints, busy: float
) -> Trips:
    """The first vehicles' trips within their own beat, unless they had just left another."""
    at_home = today.districts[sent.cell] == homes
    back = np.roll(at_home, 1) | (sent.idle >= 4 * _BACK_IN_MINUTES)
    cars = np.maximum(on_duty.mean(axis=0), 1)
    free = float(np.clip(1 - busy / on_duty.sum(axis=1).mean(), 0.05, 1))
    bases = bases_in_beat(region, today.districts, cars * free / (1 - (1 - free) ** cars))
    first = np.zeros(len(homes), dtype=np.bool_)
    first[sent.firsts()] = True
    return sent.trips(np.maximum(bases[sent.cell], SHORTEST_BASE)).select(first & at_home & back)
