"""Handling and turnout, which records give directly, as a median and a spread for each priority."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from districting import Incidents
from districting.arrays import Bools, Floats, Ints
from simulation.traffic.model import LONGEST_HANDLING, LONGEST_TURNOUT, WIDEST_SPREAD
from simulation.traffic.trips import FEWEST_RECORDS, called, fits_from_call, vehicles_out

Z_90 = float(ndtri(0.9))
ByPriority = tuple[float, ...]

_FEWEST_FOR_A_PRIORITY = 15
_QUIET_SHARES = (1.0, 0.75, 0.5, 0.25, 0.1)
"""The calls that are tried as quiet: all, and then ever fewer."""
_SURELY_LONGER = 2.5
"""In standard errors."""


def log_spread(median: float, slow: float, widest: float = WIDEST_SPREAD) -> float:
    """The spread of a log-normal time, from its median and its 90th percentile."""
    return min(float(np.log(max(slow / median, 1)) / Z_90), widest) if median > 0 else 0.0


def fit_durations(
    minutes: Floats, priority: Ints, priorities: int, widest: float = WIDEST_SPREAD
) -> tuple[ByPriority, ByPriority]:
    """Medians and spreads. A priority with few records borrows those of the nearest ones."""
    fits = []
    for level in range(1, priorities + 1):
        apart = np.abs(priority - level)
        reach = np.searchsorted(np.bincount(apart).cumsum(), _FEWEST_FOR_A_PRIORITY)
        median, slow = np.quantile(minutes[apart <= reach], [0.5, 0.9]).tolist()
        fits.append((max(median, 0.0), log_spread(median, slow, widest)))
    medians, spreads = zip(*fits, strict=True)
    return medians, spreads


def recorded_dispatch(incidents: Incidents) -> Floats:
    """Minutes from the call to the first dispatch; NaN where they are unknown or absurd."""
    minutes = incidents.dispatch_minutes
    usable = called(incidents) & (minutes >= 0) & (minutes <= LONGEST_HANDLING)
    return np.where(usable, minutes, np.nan)


def fit_handling(incidents: Incidents) -> tuple[ByPriority, ByPriority]:
    """Medians and spreads, from the calls that did not wait; empty without dispatch times."""
    minutes = recorded_dispatch(incidents)
    too_few = np.isfinite(minutes).sum() < FEWEST_RECORDS
    if too_few or not incidents.has_time_of_day or fits_from_call(incidents):
        return (), ()
    quiet = quiet_calls(incidents)
    return fit_durations(minutes[quiet], incidents.priority[quiet], len(incidents.priority_names))


def fit_turnout(incidents: Incidents) -> tuple[ByPriority, ByPriority]:
    """Medians and spreads over all vehicles; empty without en-route times."""
    if (responses := incidents.responses) is None:
        return (), ()
    minutes = responses.en_route_minutes - responses.dispatch_minutes
    timed = (minutes >= 0) & (minutes < LONGEST_TURNOUT) & called(incidents)[responses.incident]
    if timed.sum() < FEWEST_RECORDS:
        return (), ()
    priority = incidents.priority[responses.incident[timed]]
    return fit_durations(minutes[timed], priority, len(incidents.priority_names), widest=1)


def quiet_calls(incidents: Incidents) -> Bools:
    """Calls with a dispatch time that came while vehicles were free.

    Calls are ranked by the vehicles that were out or waited for, among the calls of their hour of
    the day. The busier ones are left out for as long as they took longer to dispatch.
    """
    minutes = recorded_dispatch(incidents)
    known = np.isfinite(minutes)
    until_arrival = np.nan_to_num(np.fmax(incidents.arrival_minutes, minutes))
    everywhere = np.zeros(len(incidents), dtype=np.int64)
    out = vehicles_out(incidents, everywhere, until_arrival.clip(0, LONGEST_HANDLING))
    by_hour = pd.Series(out).groupby(incidents.week_hour % 24)
    load = by_hour.rank(method="min", pct=True).to_numpy()
    quiet = known.copy()
    for level in np.unique(incidents.priority[known]):
        calls = np.flatnonzero(known & (incidents.priority == level))
        quiet[calls] = _without_waits(np.log(minutes[calls] + 0.1), load[calls])
    return quiet


def _without_waits(logs: Floats, load: Floats) -> Bools:
    """The largest share of the calls whose busier half is no slower than its quieter half."""
    for share in _QUIET_SHARES:
        most, middle = np.quantile(load, [share, share / 2])
        quieter, busier = logs[load <= middle], logs[(load > middle) & (load <= most)]
        if min(len(quieter), len(busier)) < _FEWEST_FOR_A_PRIORITY:
            break
        error = np.sqrt(quieter.var() / len(quieter) + busier.var() / len(busier))
        if busier.mean() - quieter.mean() <= _SURELY_LONGER * error:
            break
    return load <= most
