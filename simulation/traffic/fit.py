"""Turnout and traffic from the recorded times between dispatch and first arrival.

The model is `turnout + base × N(r, σ)`. Records do not say where a vehicle started, so the base
time is that from the nearest of today's stations. Everything is fitted by medians and
percentiles, which a minority of wrong records hardly moves.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from districting import Incidents, InputError, Region
from districting.arrays import Bools, Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.traffic.model import LARGEST_FACTOR, Traffic

FEWEST_RECORDS = 50
_ENOUGH_URGENT_RECORDS = 200
_MOST_RECORDS_FOR_TURNOUT = 20_000
_PLAUSIBLE_MINUTES = (0.25, 120.0)
"""Anything quicker was reported from the scene; anything slower is a forgotten button."""
_FACTOR_RANGE = (0.1, LARGEST_FACTOR / 5)
_SHORTEST_BASE = 0.1
_PRIOR_RECORDS = 100
"""An hour with this many records goes half way from the wider estimate to its own median."""


class _Trips(NamedTuple):
    minutes: Floats
    base: Floats
    week_hour: Ints
    priority: Ints

    def select(self, which: Bools | slice) -> "_Trips":
        return _Trips(
            self.minutes[which], self.base[which], self.week_hour[which], self.priority[which]
        )


def recorded_travel(incidents: Incidents) -> Floats:
    """Minutes from dispatch to first arrival; NaN where they are unknown or absurd."""
    minutes = incidents.arrival_minutes - incidents.dispatch_minutes
    shortest, longest = _PLAUSIBLE_MINUTES
    return np.where((minutes >= shortest) & (minutes <= longest), minutes, np.nan)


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

    They are fitted to the most urgent incidents. Each priority then gets a factor of its own,
    since vehicles drive to a lesser call without lights and siren.
    """
    if obstacle := obstacle_to_fitting(region):
        raise InputError(
            f"Traffic cannot be fitted to the records: {obstacle}. Add what is missing, or "
            "choose another source of traffic."
        )
    trips = _usable_trips(region)
    urgent = trips.select(trips.priority <= _last_urgent_priority(trips))
    turnout = _fit_turnout(urgent) if turnout_minutes is None else turnout_minutes
    factors = _fit_factors(urgent, turnout)
    ratios = (trips.minutes - turnout) / (trips.base * factors[trips.week_hour])
    priorities = range(1, len(region.incidents.priority_names) + 1)
    paces = [_shrunk_median(ratios, trips.base, trips.priority == p, 1.0) for p in priorities]
    spread = _fit_spread(urgent, turnout, factors)
    note = (
        f"Driving times are fitted to {len(trips.minutes):,} recorded trips, taken to start at "
        f"the nearest of today's stations; {len(region.incidents) - len(trips.minutes):,} "
        f"incidents have no plausible record. Urgent trips take {factors.min():.2f} to "
        f"{factors.max():.2f} times the base time, with a spread of {spread:.0%}."
    )
    return Traffic(
        factors=factors,
        spreads=factors * spread,
        turnout_minutes=turnout,
        priority_factors=tuple(paces),
        notes=(note,),
    )


def _usable_trips(region: Region) -> _Trips:
    incidents = region.incidents
    nearest = np.maximum(region.drive[region.station_cells].min(axis=0), _SHORTEST_BASE)
    minutes = recorded_travel(incidents)
    trips = _Trips(minutes, nearest[region.incident_cells], incidents.week_hour, incidents.priority)
    return trips.select(np.isfinite(minutes))


def _last_urgent_priority(trips: _Trips) -> int:
    """Priorities are pooled, from the most urgent on, until they have enough records."""
    return int(np.searchsorted(np.cumsum(np.bincount(trips.priority)), _ENOUGH_URGENT_RECORDS))


def _fit_turnout(trips: _Trips) -> float:
    """The intercept of the line with the least absolute deviations, to 1/200 of the median."""
    sample = trips.select(slice(None, None, 1 + len(trips.minutes) // _MOST_RECORDS_FOR_TURNOUT))

    def deviation(turnout: float) -> float:
        factor = _median((sample.minutes - turnout) / sample.base, sample.base)
        # Rounded, so that no turnout wins where the records cannot tell it from driving.
        return round(np.abs(sample.minutes - turnout - factor * sample.base).mean(), 9)

    longest = min(float(np.median(sample.minutes)), 60)
    return float(min(np.linspace(0, longest, 201), key=deviation))


def _fit_factors(trips: _Trips, turnout: float) -> Floats:
    """Each hour of the day leans on the whole, and each week-hour on its hour of the day."""
    ratios = (trips.minutes - turnout) / trips.base
    overall = _median(ratios, trips.base)
    hour = trips.week_hour % 24
    daily = [_shrunk_median(ratios, trips.base, hour == h, overall) for h in range(24)]
    return np.array(
        [
            _shrunk_median(ratios, trips.base, trips.week_hour == h, daily[h % 24])
            for h in range(WEEK_HOURS)
        ]
    )


def _fit_spread(trips: _Trips, turnout: float, factors: Floats) -> float:
    """σ as a share of r, such that nine records in ten are under the model's 90th percentile."""
    ratios = (trips.minutes - turnout) / (trips.base * factors[trips.week_hour])
    return float(np.clip((np.quantile(ratios, 0.9) - 1) / ndtri(0.9), 0, 2))


def _median(ratios: Floats, weights: Floats) -> float:
    median = np.quantile(ratios, 0.5, weights=weights, method="inverted_cdf")
    return float(np.clip(median, *_FACTOR_RANGE))


def _shrunk_median(ratios: Floats, weights: Floats, which: Bools, wider: float) -> float:
    if not (count := int(which.sum())):
        return wider
    trust = count / (count + _PRIOR_RECORDS)
    return trust * _median(ratios[which], weights[which]) + (1 - trust) * wider
