"""When each vehicle is on duty.

Records show a vehicle only when it is sent. It counts as off duty where it goes unseen for far
longer than its own pace of work makes likely: at the same hours each day or week, or for one long
stretch. Time is measured in the calls that were to be had, so a quiet night is no absence.
"""

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.records.sent import Sent, by_vehicle
from simulation.staffing.moving import apportion
from simulation.timeline import Timeline

_SELDOM = 0.25
"""An hour with less than this share of the vehicle's usual work may be outside its shift."""
_ABSENCE_IN_PAUSES = 7
_SHORTEST_ABSENCE_HOURS = 4
_ALWAYS = 0.9
_WEEKS_TO_TELL_DAYS_APART = 3


def count_on_duty(sent: Sent, homes: Ints, stations: int, timeline: Timeline) -> Ints:
    """Whole vehicles by week-hour and station."""
    hours = np.arange(timeline.first_hour, timeline.end_hour)
    period = WEEK_HOURS if len(hours) >= _WEEKS_TO_TELL_DAYS_APART * WEEK_HOURS else 24
    seen = np.bincount(hours % period, minlength=period)
    calls = np.bincount((sent.start // 60).astype(np.int64) % period, minlength=period)
    daily = calls.reshape(-1, 24).sum(axis=0) / seen.reshape(-1, 24).sum(axis=0).clip(1)
    calls = (calls + 2 * np.resize(daily, period)) / (seen + 2)
    chances = np.maximum(calls / calls.mean(), 0.05)[hours % period]
    pauses = sent.idle[np.isfinite(sent.idle)].clip(0) / 60
    usual_pause = float(np.median(pauses)) if len(pauses) else 1.0

    mean = np.zeros((period, stations))
    firsts = np.flatnonzero(np.diff(sent.vehicle, prepend=-1))
    for own, home in zip(by_vehicle(sent), homes[firsts], strict=True):
        possible = _in_shift(own, hours, chances, 24)
        if period > 24:
            possible &= _in_shift(own, hours, chances * possible, period)
        present = possible & ~_absent(own, hours, chances * possible, usual_pause)
        present = possible if present.sum() >= _ALWAYS * possible.sum() else present
        mean[:, home] += np.bincount(hours[present] % period, minlength=period)
    mean /= seen.clip(1)[:, None]
    mean[seen == 0] = mean[seen > 0].mean(axis=0)
    # Whoever was sent in an hour was on duty in it.
    totals = np.maximum(mean.sum(axis=1).round(), np.resize(daily > 0, period))
    mean += 1e-6 * np.bincount(homes, minlength=stations) / len(homes)
    on_duty = apportion(mean, totals.astype(np.int64), staffed=mean >= 0.5)
    return np.tile(on_duty, (WEEK_HOURS // period, 1))


def _in_shift(own: Sent, hours: Ints, chances: Floats, period: int) -> Bools:
    """For each hour, whether the vehicle ever works at that time of the day or of the week."""
    calls = np.bincount((own.start // 60).astype(np.int64) % period, minlength=period)
    chance = np.bincount(hours % period, chances, period)
    rates = calls / np.maximum(chance, 1e-9) * (chance > 0)
    worked = (rates > 0) & (rates >= _SELDOM * np.median(np.repeat(rates, calls)))
    if not worked.any():
        return np.ones(len(hours), dtype=np.bool_)
    # Idle hours in a row share a number, also across the end of the period.
    stretch = worked.cumsum() % worked.sum()
    expected = np.bincount(stretch, chance * ~worked) * calls.sum() / chance[worked].sum()
    off = ~worked & (expected[stretch] >= 4 + np.log(worked.sum()))
    return ~off[hours % period]


def _absent(own: Sent, hours: Ints, chances: Floats, usual_pause: float) -> Bools:
    """For each hour, whether it lies in a pause that is too long to be one between calls."""
    edges, elapsed = np.append(hours, hours[-1] + 1), np.append(0, chances.cumsum())
    starts = np.append(np.interp(own.start / 60, edges, elapsed), elapsed[-1])
    ends = np.append(0, np.interp(np.maximum.accumulate(own.end) / 60, edges, elapsed))
    pauses = (starts - ends).clip(0)
    # The type's usual pause speaks for a vehicle that was seen once or twice.
    known = np.append(pauses[1:-1], [usual_pause] * 2)
    pause = float(np.median(known)) / np.log(2)
    for _ in range(3):
        longest = max(_ABSENCE_IN_PAUSES * pause, _SHORTEST_ABSENCE_HOURS)
        pause = float(known[known <= longest].mean())
    # A shift starts one pause before its first call, on average, and ends one after its last.
    away = pauses > longest
    bounds = np.column_stack([ends[away] + pause, starts[away] - pause])
    bounds[ends[away] == 0, 0], bounds[starts[away] == elapsed[-1], 1] = -np.inf, np.inf
    return bounds.ravel().searchsorted((elapsed[:-1] + elapsed[1:]) / 2) % 2 == 1
