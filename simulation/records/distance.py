"""Whether the distance from today's stations explains the recorded times.

A fit can match every percentile with stations in the wrong places, and then it says nothing of
what moving one would gain.
"""

from typing import Literal

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from simulation.records.homes import within_priority
from simulation.traffic.lines import last_urgent_priority
from simulation.traffic.trips import quiet_trips

Finding = Literal["explains", "nothing", "unclear"]

_SHAM_LAYOUTS = 99
_SURE = 3
"""In standard errors."""
_LEAST_SLOPE = 0.1
_SLOPE_TO_BE_SEEN = 0.5
_LITTLE, _MOST = 0.1, 0.6
"""Shares of the differences between places."""


def judge_distance(region: Region, today: Plan, by_district: bool) -> Finding:
    """Times must rise with the distance. That must explain a part of how places differ, and
    unless it is most of it, more than stations in random places would."""
    districts = np.argsort(region.station_cells)[today.districts] if by_district else None
    trips = quiet_trips(region, districts)
    trips = trips.select(trips.priority <= last_urgent_priority(trips))
    scores, count = within_priority(trips.minutes, trips.priority), len(trips.minutes)
    cells, place = np.unique(trips.cell, return_inverse=True)
    counts, sums = np.bincount(place), np.bincount(place, scores).astype(np.float64)
    if np.ptp(trips.base) < 1e-6 or not scores.any():
        return "unclear"

    def correlation(base_by_cell: Floats) -> float:
        apart = base_by_cell - counts @ base_by_cell / count
        return float(apart @ sums / np.sqrt(counts @ apart**2 * (scores @ scores) + 1e-12))

    ours = correlation(np.bincount(place, trips.base) / counts)
    to_slope = (
        trips.minutes.clip(*np.quantile(trips.minutes, [0.02, 0.98])).std() / trips.base.std()
    )
    error = 1 / np.sqrt(count)
    if ours < _SURE * error or ours * to_slope < _LEAST_SLOPE:
        return "unclear" if (ours + 2 * error) * to_slope > _SLOPE_TO_BE_SEEN else "nothing"
    share = ours**2 / max(_between_places(counts, sums, scores), ours**2)
    if share >= _MOST:
        return "explains"
    shams = [correlation(region.drive[np.ix_(s, cells)].min(axis=0)) for s in _shams(region)]
    return "explains" if share >= _LITTLE and ours > np.quantile(shams, 0.97) else "nothing"


def _between_places(counts: Ints, sums: Floats, scores: Floats) -> float:
    """The share of the scatter that two trips to the same cell have in common."""
    total, between = float(scores @ scores), float((sums**2 / counts).sum())
    within = (total - between) / max(len(scores) - len(counts), 1)
    return (between - within * (len(counts) - 1)) / total


def _shams(region: Region) -> list[Ints]:
    """Layouts with as many stations, drawn more often where more happens."""
    random = np.random.default_rng(0)
    pull = np.sqrt(np.bincount(region.incident_cells, minlength=len(region))) + 0.1
    size = (len(region), len(region.stations))
    return [random.choice(*size, replace=False, p=pull / pull.sum()) for _ in range(_SHAM_LAYOUTS)]
