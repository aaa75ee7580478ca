"""Turnout and traffic from the recorded times between dispatch and first arrival.

The model is `turnout × exp(τ z) + base × (r + σ z)` for one standard normal z, so each of its
percentiles is a straight line in the base time. The median's line gives turnout and r, and the
90th percentile's gives τ and σ; a minority of wrong records hardly moves either. Without τ, the
scatter that short trips have too would be put down to driving, and blown up on long ones.
"""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtri

from districting import InputError, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.traffic.model import LARGEST_FACTOR, LONGEST_TURNOUT, Traffic
from simulation.traffic.trips import Trips, quiet_trips, recorded_travel

FEWEST_RECORDS = 50
_ENOUGH_RECORDS = 200
_MOST_RECORDS_FOR_A_LINE = 20_000
_FACTOR_RANGE = (0.1, LARGEST_FACTOR / 5)
_Z_90 = float(ndtri(0.9))
_LARGEST_SPREAD = 2
_SLOWEST_TURNOUT = 3.5
"""The most that the 90th percentile of turnout can be, as a multiple of its median."""
_PRIOR_RECORDS = 100
"""An hour with this many records goes half way from the wider estimate to its own median."""

_Range = tuple[float, float]


def obstacle_to_fitting(region: Region) -> str | None:
    """Why traffic cannot be fitted, if it cannot."""
    usable = int(np.isfinite(recorded_travel(region.incidents)).sum())
    if usable < FEWEST_RECORDS or not region.incidents.has_time_of_day:
        return (
            f"it takes {FEWEST_RECORDS} incidents with a time of day and plausible dispatch and "
            f"arrival times, and there are {usable if region.incidents.has_time_of_day else 0}"
        )
    if not region.stations:
        return "the study lacks today's stations, from which the recorded trips started"
    return None


def fit_traffic(region: Region, turnout_minutes: float | None = None) -> Traffic:
    """Fit the turnout time, unless it is given, and r and σ to the region's incidents.

    They are fitted to the most urgent incidents. Each priority then gets a factor and a turnout
    of its own, since crews leave for a lesser call later, and without lights and siren.
    """
    if obstacle := obstacle_to_fitting(region):
        raise InputError(
            f"Traffic cannot be fitted to the records: {obstacle}. Add what is missing, or "
            "choose another source of traffic."
        )
    trips = quiet_trips(region)
    last_urgent = _last_urgent_priority(trips)
    urgent = trips.select(trips.priority <= last_urgent)
    fixed = turnout_minutes is not None
    turnout = _line(urgent, 0.5, _FACTOR_RANGE)[0] if turnout_minutes is None else turnout_minutes
    factors = _fit_factors(urgent, turnout)

    trips, urgent = (t._replace(base=t.base * factors[t.week_hour]) for t in (trips, urgent))
    slow_turnouts = (turnout, turnout if fixed else turnout * _SLOWEST_TURNOUT)
    slow_turnout, slow_pace = _line(urgent, 0.9, (1, 1 + _LARGEST_SPREAD * _Z_90), slow_turnouts)
    spread = (slow_pace - 1) / _Z_90

    fits = []
    for priority in range(1, len(region.incidents.priority_names) + 1):
        own = trips.select(trips.priority == priority)
        if fixed or priority <= last_urgent or len(own.minutes) < _ENOUGH_RECORDS:
            pace = _shrunk_median(own, turnout, 1.0)
            fits.append((pace, turnout, _turnout_spread(turnout, slow_turnout)))
        else:
            fits.append(_fit_lesser_priority(own, slow_pace))
    paces, turnouts, turnout_spreads = zip(*fits, strict=True)
    implausible = int(np.isnan(recorded_travel(region.incidents)).sum())
    while_busy = len(region.incidents) - implausible - len(trips.minutes)
    note = (
        f"Driving times are fitted to {len(trips.minutes):,} recorded trips, taken to start at "
        f"the nearest of today's stations. Left out are {while_busy:,} that began while it was "
        f"busier, and {implausible:,} incidents with no plausible record. Urgent trips take "
        f"{factors.min():.2f} to {factors.max():.2f} times the base time, with a spread of "
        f"{spread:.0%}."
    )
    return Traffic(
        factors=factors,
        spreads=factors * spread,
        turnout_minutes=turnout,
        priority_factors=paces,
        priority_turnouts=turnouts,
        turnout_spreads=turnout_spreads,
        notes=(note,),
    )


def _last_urgent_priority(trips: Trips) -> int:
    """Priorities are pooled, from the most urgent on, until they have enough records."""
    return int(np.searchsorted(np.cumsum(np.bincount(trips.priority)), _ENOUGH_RECORDS))


def _line(
    trips: Trips, share: float, slopes: _Range, intercepts: _Range = (0, LONGEST_TURNOUT)
) -> tuple[float, float]:
    """The intercept and slope of the line that this share of the trips lie under."""
    sample = trips.select(slice(None, None, 1 + len(trips.minutes) // _MOST_RECORDS_FOR_A_LINE))

    def loss(intercept: float) -> float:
        above = sample.minutes - intercept - _slope(sample, intercept, share, slopes) * sample.base
        return float(np.maximum(share * above, (share - 1) * above).mean())

    best = minimize_scalar(loss, bounds=intercepts, method="bounded", options={"xatol": 1e-3})
    # The least turnout wins where the records cannot tell it from driving.
    intercept = float(best.x if best.fun < loss(intercepts[0]) - 1e-9 else intercepts[0])
    return intercept, _slope(sample, intercept, share, slopes)


def _slope(trips: Trips, intercept: float, share: float, slopes: _Range) -> float:
    ratios = (trips.minutes - intercept) / trips.base
    slope = np.quantile(ratios, share, weights=trips.base, method="inverted_cdf")
    return float(np.clip(slope, *slopes))


def _fit_factors(trips: Trips, turnout: float) -> Floats:
    """Each hour of the day leans on the whole, and each week-hour on its hour of the day."""
    overall = _slope(trips, turnout, 0.5, _FACTOR_RANGE)
    factors = np.empty(WEEK_HOURS)
    for hour in range(24):
        in_hour = trips.select(trips.week_hour % 24 == hour)
        daily = _shrunk_median(in_hour, turnout, overall)
        for week_hour in range(hour, WEEK_HOURS, 24):
            in_week_hour = in_hour.select(in_hour.week_hour == week_hour)
            factors[week_hour] = _shrunk_median(in_week_hour, turnout, daily)
    return factors


def _fit_lesser_priority(trips: Trips, slow_pace: float) -> tuple[float, float, float]:
    """Its factor, turnout and τ. Nobody drives faster to a lesser call than to an urgent one."""
    turnout, pace = _line(trips, 0.5, (1, _FACTOR_RANGE[1]))
    slow_turnout = float(np.quantile(trips.minutes - trips.base * pace * slow_pace, 0.9))
    return pace, turnout, _turnout_spread(turnout, slow_turnout)


def _turnout_spread(median: float, slow: float) -> float:
    """τ, from the median turnout and its 90th percentile."""
    return float(np.log(np.clip(slow / median, 1, _SLOWEST_TURNOUT)) / _Z_90) if median else 0.0


def _shrunk_median(trips: Trips, turnout: float, wider: float) -> float:
    if not (count := len(trips.minutes)):
        return wider
    trust = count / (count + _PRIOR_RECORDS)
    return trust * _slope(trips, turnout, 0.5, _FACTOR_RANGE) + (1 - trust) * wider
