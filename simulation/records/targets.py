"""What the records say of how often vehicles were not to be had."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from districting import Incidents, Plan, Region
from districting.arrays import Bools, Floats, Ints
from simulation.records.model import TypeToday
from simulation.records.sent import Sent
from simulation.traffic import Traffic
from simulation.traffic.durations import quiet_calls, recorded_dispatch
from simulation.traffic.model import padded
from simulation.traffic.trips import FEWEST_RECORDS

LEAST_WAIT = 0.5
_SURE = 4
"""In standard errors."""
_DRAWS = ndtri(np.linspace(0.002, 0.998, 250))


class Waits(NamedTuple):
    """The mean wait for a vehicle, over the incidents with a record of it."""

    incidents: Bools
    minutes: float
    matter: bool
    """Whether they are too long to be chance, or a busy call centre."""


class Help(NamedTuple):
    """How often the first of a type came from another station than it should."""

    incidents: Ints
    own_station: Ints
    share: float


def recorded_waits(
    incidents: Incidents, sent: Sent | None, clock: Traffic, longest: float
) -> Waits | None:
    """What dispatch took beyond handling: for all incidents, or for the type that was `sent`."""
    minutes = recorded_dispatch(incidents)
    if sent is not None:
        of_type = np.full(len(incidents), np.nan)
        np.fmin.at(of_type, sent.incident, sent.dispatch)
        minutes = np.where(np.isfinite(minutes), of_type, np.nan)
    known = np.isfinite(minutes)
    if not clock.handlings or known.sum() < FEWEST_RECORDS:
        return None
    minutes, level = minutes[known].clip(0, longest), incidents.priority[known] - 1
    quiet, count = quiet_calls(incidents)[known], len(incidents.priority_names)
    quiet |= np.bincount(level, quiet, count)[level] == 0
    when_quiet = np.bincount(level, minutes * quiet, count) / np.bincount(level, quiet, count).clip(
        1
    )
    beyond = minutes - when_quiet[level]
    excess, error = float(beyond.mean()), float(beyond[quiet].std() / np.sqrt(quiet.sum()))
    # Some quiet calls wait too, which the fitted handling is less misled by than their mean.
    spreads = padded(clock.handling_spreads, count)
    handling = padded(clock.handlings, count) * np.exp(np.outer(spreads, _DRAWS)).mean(axis=1)
    wait = float((minutes - handling[level]).mean())
    if excess >= max(LEAST_WAIT, _SURE * error):
        return Waits(known, min(max(wait, excess / 1.5), excess * 1.5), True)
    return Waits(known, max(excess, wait, 0) + max(2 * error, 0.1), False)


def recorded_help(
    region: Region, today: Plan, fleet: TypeToday, sent: Sent, homes: Ints, by_district: bool
) -> Help | None:
    """An incident's own station is that of its district, or the nearest that has this type."""
    assert fleet.on_duty is not None
    staffed, first = fleet.on_duty.mean(axis=0) >= 0.5, sent.firsts()
    if fleet.roams or staffed.sum() < 2 or len(first) < FEWEST_RECORDS:
        return None
    drive: Floats = np.where(staffed[:, None], region.drive[today.stations], np.inf)
    own = (today.districts if by_district else drive.argmin(axis=0))[sent.cell[first]]
    return Help(sent.incident[first], own, float((homes[first] != own).mean()))
