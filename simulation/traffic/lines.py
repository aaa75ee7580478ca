"""A trip's fixed part and its pace, from trips whose base time is known.

The model is `fixed × exp(τ z) + base × (r + σ z)` for one standard normal z, so each of its
percentiles is a straight line in the base time. The median's line gives the fixed part and r, and
the 90th percentile's gives τ and σ; a minority of wrong records hardly moves either. Without τ,
the scatter that short trips have too would be put down to driving, and blown up on long ones.
"""

import numpy as np
from scipy.optimize import minimize_scalar

from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.traffic.durations import Z_90, log_spread
from simulation.traffic.model import LARGEST_FACTOR, LONGEST_TURNOUT, Traffic
from simulation.traffic.trips import Trips

PACES = (0.1, LARGEST_FACTOR / 5)
_ENOUGH_RECORDS = 200
_MOST_RECORDS_FOR_A_LINE = 20_000
_LARGEST_SPREAD = 2
_SLOWEST_FIXED = 3.5
"""The most that the fixed part's 90th percentile can be, as a multiple of its median."""
_PRIOR_RECORDS = 100
"""An hour with this many records goes half way from the wider estimate to its own median."""

_Range = tuple[float, float]


def fit_lines(trips: Trips, priorities: int, given: float | None = None) -> Traffic:
    """Traffic whose turnout is the whole fixed part, which may be `given`.

    It is fitted to the most urgent trips. Each priority then gets a factor and a fixed part of its
    own, since crews leave for a lesser call later, and without lights and siren.
    """
    last_urgent = last_urgent_priority(trips)
    urgent = trips.select(trips.priority <= last_urgent)
    fixed = _line(urgent, 0.5, PACES)[0] if given is None else given
    factors = fit_factors(urgent, fixed)

    trips, urgent = (t._replace(base=t.base * factors[t.week_hour]) for t in (trips, urgent))
    slow_range = (fixed, fixed * _SLOWEST_FIXED if given is None else fixed)
    slow_fixed, slow_pace = _line(urgent, 0.9, (1, 1 + _LARGEST_SPREAD * Z_90), slow_range)

    fits = []
    for priority in range(1, priorities + 1):
        own = trips.select(trips.priority == priority)
        if given is not None or priority <= last_urgent or len(own.minutes) < _ENOUGH_RECORDS:
            fits.append((_shrunk_median(own, fixed, 1.0), fixed, _spread(fixed, slow_fixed)))
        else:
            fits.append(_fit_lesser_priority(own, slow_pace))
    paces, fixed_parts, spreads = zip(*fits, strict=True)
    return Traffic(
        factors=factors,
        spreads=factors * (slow_pace - 1) / Z_90,
        turnout_minutes=fixed,
        priority_factors=paces,
        priority_turnouts=fixed_parts,
        turnout_spreads=spreads,
    )


def last_urgent_priority(trips: Trips) -> int:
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
    # The least fixed part wins where the records cannot tell it from driving.
    intercept = float(best.x if best.fun < loss(intercepts[0]) - 1e-9 else intercepts[0])
    return intercept, _slope(sample, intercept, share, slopes)


def _slope(trips: Trips, intercept: float, share: float, slopes: _Range) -> float:
    """The quantile of the trips' paces, each weighted by its base time."""
    ratios = (trips.minutes - intercept) / trips.base
    order = ratios.argsort()
    weights = trips.base[order].cumsum()
    slope = float(ratios[order[weights.searchsorted(share * weights[-1])]])
    return min(max(slope, slopes[0]), slopes[1])


def fit_factors(trips: Trips, fixed: float) -> Floats:
    """Each hour of the day leans on the whole, and each week-hour on its hour of the day."""
    overall = _slope(trips, fixed, 0.5, PACES)
    factors = np.empty(WEEK_HOURS)
    for hour in range(24):
        in_hour = trips.select(trips.week_hour % 24 == hour)
        daily = _shrunk_median(in_hour, fixed, overall)
        for week_hour in range(hour, WEEK_HOURS, 24):
            in_week_hour = in_hour.select(in_hour.week_hour == week_hour)
            factors[week_hour] = _shrunk_median(in_week_hour, fixed, daily)
    return factors


def _fit_lesser_priority(trips: Trips, slow_pace: float) -> tuple[float, float, float]:
    """Its factor, fixed part and τ. Nobody drives faster to a lesser call than to an urgent one."""
    fixed, pace = _line(trips, 0.5, (1, PACES[1]))
    slow_fixed = float(np.quantile(trips.minutes - trips.base * pace * slow_pace, 0.9))
    return pace, fixed, _spread(fixed, slow_fixed)


def _spread(median: float, slow: float) -> float:
    return log_spread(median, min(slow, median * _SLOWEST_FIXED))


def _shrunk_median(trips: Trips, fixed: float, wider: float) -> float:
    if not (count := len(trips.minutes)):
        return wider
    trust = count / (count + _PRIOR_RECORDS)
    return trust * _slope(trips, fixed, 0.5, PACES) + (1 - trust) * wider
