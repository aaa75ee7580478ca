"""Warnings on incidents that were read without fault, but look unlike a service's calls."""

import numpy as np
import pandas as pd

from districting import Incidents
from hexbeat.common.text import counted
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.time.stamps import DAY, HOUR

_ENOUGH = 50
_LONG_PAUSE_DAYS = 90
_FAR_AHEAD = np.timedelta64(5 * 365, "D")
_WIDE_DEGREES = 6


def check_plausible(incidents: Incidents, zone: str, account: Account) -> None:
    _check_times(incidents, account)
    _check_positions(incidents, zone, account)


def _check_times(incidents: Incidents, account: Account) -> None:
    seconds = incidents.time.astype(np.int64)
    midnight = (seconds % DAY == 0).mean()
    if not incidents.has_time_of_day:
        account.warn(
            "There are dates but no times of day. Districts can be optimised for these "
            "incidents, but they cannot be simulated."
        )
    elif len(incidents) >= _ENOUGH and not (seconds % HOUR).any():
        account.warn("Times are whole hours, so a simulation will overstate waiting times.")
    elif len(incidents) >= _ENOUGH and midnight > 0.05:
        account.warn(
            f"{midnight:.0%} of the incidents are at exactly midnight, which may stand for an "
            "unknown time. A simulation will show a rush there."
        )
    if (last := incidents.time[-1].astype("datetime64[D]")) > np.datetime64("today") + _FAR_AHEAD:
        account.warn(
            f"The incidents run until {last}, years from today. Check the order of day and "
            "year, and whether the years are of another calendar."
        )
    pauses = np.diff(seconds) / DAY
    if len(pauses) >= _ENOUGH and pauses.max() > max(
        _LONG_PAUSE_DAYS, 50 * np.quantile(pauses, 0.9)
    ):
        at = int(pauses.argmax())
        last, next_ = incidents.time[at : at + 2].astype("datetime64[D]")
        account.warn(
            f"There is no incident between {last} and {next_}: {at + 1:,} come before that gap "
            f"and {len(pauses) - at:,} after. It makes demand seem lower than it is, so plan and "
            "simulate for a period without it."
        )


def _check_positions(incidents: Incidents, zone: str, account: Account) -> None:
    placed = np.isfinite(incidents.lon)
    if not placed.all():
        account.say(
            f"For {counted((~placed).sum(), 'incident')} an area is named and no position, so a "
            "study places them by the file of those areas."
        )
    if not placed.any():
        return
    lon, lat = incidents.lon[placed], incidents.lat[placed]
    if zone.startswith("Etc/"):
        account.warn("The incidents lie at sea. Check the position's columns, signs and system.")
    if np.ptp(lat) > _WIDE_DEGREES:
        account.warn("The incidents spread over more than 600 km. Check the positions on the map.")
    which, places = pd.factorize(lon + 1j * lat)
    calls = np.bincount(which)
    if len(places) < _ENOUGH:
        return
    second, most = np.sort(calls)[-2:]
    if most > 0.1 * len(lon) or most > max(0.02 * len(lon), 5 * second, _ENOUGH):
        place = places[calls.argmax()]
        account.warn(
            f"{counted(calls.max(), 'incident')} share one position (latitude {place.imag:.5f}, "
            f"longitude {place.real:.5f}). They are kept, but it may stand for an unknown address. "
            "If so, add it under “Leave out positions”."
        )
