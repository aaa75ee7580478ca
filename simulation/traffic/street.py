"""Trips that began on the street, at a place that is in no record."""

from dataclasses import replace

import numpy as np

from districting import Region
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.traffic.durations import fit_durations
from simulation.traffic.lines import PACES, fit_factors
from simulation.traffic.model import LONGEST_TURNOUT, Traffic
from simulation.traffic.trips import Trips

ROAM = (
    "go all over the region, and the records do not say from where, so their drives stay as long "
    "as recorded in each place and hardly change when a station moves."
)
_USUAL_PACE, _DOUBT_IN_PACE = 1.0, 0.5
_DOUBT_BETWEEN_PRIORITIES = 0.15
_FIRST_SPREADS = 0.2, 0.3
"""Of the pace and of the start-up, until a simulation has matched them to the records."""
_KEPT_SHARE = 0.995


def bases_in_beat(region: Region, districts: Ints, free: Floats) -> Floats:
    """For each cell, the mean base time of the nearest of its beat's `free` vehicles, which are
    spread over the beat as its incidents are."""
    demand = np.bincount(region.incident_cells, minlength=len(region)) + 1e-9
    bases = np.empty(len(region))
    for beat in np.unique(districts):
        cells = np.flatnonzero(districts == beat)
        drive = region.drive[np.ix_(cells, cells)]
        order = drive.argsort(axis=0)
        beyond = (1 - demand[cells][order].cumsum(axis=0) / demand[cells].sum()).clip(0)
        chances = -np.diff(beyond ** free[beat], axis=0, prepend=1)
        bases[cells] = (chances * np.take_along_axis(drive, order, axis=0)).sum(axis=0)
    return bases


def fit_in_beats(trips: Trips, priorities: int) -> Traffic:
    """Start-up and pace, where only the mean of each trip's base time is known.

    Means lie on the same line as the trips themselves, though medians do not, so this is a fit by
    least squares. Where beats are too alike to show a pace, it leans on the base times.
    """
    levels = [trips.select(trips.priority == level) for level in range(1, priorities + 1)]
    usual = _pace(levels, _USUAL_PACE, _DOUBT_IN_PACE)
    paces = [_pace([own], usual, _DOUBT_BETWEEN_PRIORITIES * usual) for own in levels]
    rest = trips.minutes - np.array(paces)[trips.priority - 1] * trips.base
    start_ups = np.clip(fit_durations(rest, trips.priority, priorities)[0], 0, LONGEST_TURNOUT)
    driving = (trips.minutes - start_ups[trips.priority - 1]) / np.array(paces)[trips.priority - 1]
    by_hour = fit_factors(trips._replace(minutes=driving), 0)
    factors = paces[0] * by_hour / by_hour[trips.week_hour].mean()
    return Traffic(
        factors=factors,
        spreads=factors * _FIRST_SPREADS[0],
        priority_factors=tuple(min(pace / paces[0], PACES[1]) for pace in paces),
        start_ups=tuple(start_ups.tolist()),
        start_up_spreads=(_FIRST_SPREADS[1],) * priorities,
    )


def _pace(groups: list[Trips], prior: float, doubt: float) -> float:
    """The slope that the groups share, each with its own intercept, weighed against a prior."""
    evidence, precision = prior / doubt**2, 1 / doubt**2
    for trips in groups:
        if len(trips.minutes) > 9:
            minutes = trips.minutes.clip(None, np.quantile(trips.minutes, _KEPT_SHARE))
            apart, scatter = trips.base - trips.base.mean(), max(float(minutes.var()), 1e-6)
            evidence += apart @ minutes / scatter
            precision += apart @ apart / scatter
    return float(np.clip(evidence / precision, *PACES))


def fit_without_origin(trips: Trips, priorities: int) -> Traffic:
    """For vehicles that roam the whole region: the drive is nearly all start-up, so that no
    station gets the credit for it."""
    least = Traffic(factors=np.full(WEEK_HOURS, PACES[0]), spreads=np.zeros(WEEK_HOURS))
    rest = trips.minutes - PACES[0] * trips.base
    start_ups, spreads = fit_durations(rest, trips.priority, priorities)
    start_ups = tuple(min(minutes, LONGEST_TURNOUT) for minutes in start_ups)
    return replace(least, start_ups=start_ups, start_up_spreads=spreads)
