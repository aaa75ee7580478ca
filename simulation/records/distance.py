"""Whether the distance from today's stations explains the recorded times.

A fit can match every percentile with stations in the wrong places, and then it says nothing of
what moving one would gain.
"""

from typing import Literal

import numpy as np
from scipy.special import rel_entr

from districting import Plan, Region
from districting.arrays import Floats, Ints
from simulation.records.homes import correlations, within_priority
from simulation.records.one_type import from_last_call
from simulation.records.sent import Sent, sent_by_type
from simulation.records.vehicle_types import types_of
from simulation.traffic.lines import last_urgent_priority
from simulation.traffic.trips import FEWEST_RECORDS, Trips, quiet_trips

Finding = Literal["explains", "unclear", "nothing"]

_SHAM_LAYOUTS = 99
_BEATS_NEARLY_ALL, _BEATS_MOST = 0.98, 0.75
"""Shares of the sham layouts."""
_LITTLE, _MOST = 0.1, 0.6
"""Shares of the differences between places."""
_PLACES_ON_THE_STREET = 400
_SURE = 3
"""In standard errors."""
_SLOPE_TO_BE_SEEN = 0.5


def judge_distance(region: Region, today: Plan, by_district: bool) -> Finding:
    """By all trips or by the urgent ones, as lesser calls may get vehicles that roam."""
    drive = region.drive[today.stations]
    districts = today.districts if by_district else drive.argmin(axis=0)
    trips = quiet_trips(region, np.argsort(region.station_cells)[districts])
    layouts = [(today.stations, districts)]
    layouts += [(sham, region.drive[sham].argmin(axis=0)) for sham in _sham_stations(region)]
    if region.service == "patrol" and (types := types_of(region)):
        cars = max(sent_by_type(region, types), key=lambda sent: len(sent.cell))
        if _keep_to_beats(cars, [beats for _, beats in layouts]) and _further_is_later(
            region, cars
        ):
            return "explains"
    bases = np.array([bases_of_cells(region, *layout) for layout in layouts])
    urgent = trips.select(trips.priority <= last_urgent_priority(trips))
    findings = _judge(trips, bases), _judge(urgent, bases)
    return "explains" if "explains" in findings else findings[0]


def _judge(trips: Trips, bases: Floats) -> Finding:
    """Times must rise with the distance. That must explain a part of how places differ, and more
    than it would from stations in random places. `bases` has today's layout and then those."""
    # Logarithms, so that the long trips of help from afar do not drown the others.
    scores = within_priority(np.log1p(trips.minutes), trips.priority)
    cells, place = np.unique(trips.cell, return_inverse=True)
    bases, counts, sums = bases[:, cells], np.bincount(place), np.bincount(place, scores)
    if np.ptp(bases[0]) < 1e-6 or not scores.any():
        return "unclear"
    apart = np.log(bases + 2)
    apart -= np.average(apart, axis=1, weights=counts)[:, None]
    ours, *shams = apart @ sums / np.sqrt(apart**2 @ counts * (scores @ scores) + 1e-12)

    error = 1 / np.sqrt(len(scores))
    if ours < _SURE * error:
        scatter = trips.minutes.clip(*np.quantile(trips.minutes, [0.02, 0.98])).std()
        steepest = (ours + error) * scatter / bases[0, place].std()
        return "unclear" if steepest > _SLOPE_TO_BE_SEEN else "nothing"
    share = ours**2 / max(_between_places(counts, sums.astype(np.float64), scores), ours**2)
    beaten = np.mean(np.array(shams) <= ours + 1e-9)
    if share >= _LITTLE and beaten >= (_BEATS_NEARLY_ALL if share >= _MOST else 1):
        return "explains"
    is_close = share >= _MOST or ours + error >= max(shams)
    return "unclear" if is_close and beaten >= _BEATS_MOST else "nothing"


def _keep_to_beats(cars: Sent, layouts: list[Ints]) -> bool:
    """Today's beats, which come first, tell who takes a call better than all the others do.

    Within a beat all places are about equally far from its car, so times alone say little.
    """

    def information(beats: Ints) -> float:
        shares = np.zeros((cars.vehicle.max() + 1, beats.max() + 1))
        np.add.at(shares, (cars.vehicle, beats[cars.cell]), 1 / len(cars.cell))
        return float(rel_entr(shares, np.outer(shares.sum(axis=1), shares.sum(axis=0))).sum())

    ours, *shams = map(information, layouts)
    return ours > max(shams)


def _further_is_later(region: Region, cars: Sent) -> bool:
    trips = from_last_call(region, cars)
    if len(trips.minutes) < FEWEST_RECORDS:
        return False
    scores = within_priority(trips.minutes, trips.priority)
    return bool(correlations(trips.base[None], scores)[0] > _SURE / np.sqrt(len(scores)))


def bases_of_cells(region: Region, stations: Ints, districts: Ints) -> Floats:
    """To each cell from its station; for a patrol, from the places of its beat's incidents."""
    from_station = region.drive[stations[districts], np.arange(len(region))]
    if region.service != "patrol":
        return from_station
    places = region.incident_cells[:: 1 + len(region.incidents) // _PLACES_ON_THE_STREET]
    in_beat = districts[places, None] == districts
    return (from_station + region.drive[places].sum(axis=0, where=in_beat)) / (1 + in_beat.sum(0))


def _between_places(counts: Ints, sums: Floats, scores: Floats) -> float:
    """The share of the scatter that two trips to the same cell have in common."""
    total, between = float(scores @ scores), float((sums**2 / counts).sum())
    within = (total - between) / max(len(scores) - len(counts), 1)
    return (between - within * (len(counts) - 1)) / total


def _sham_stations(region: Region) -> list[Ints]:
    """Layouts with as many stations, drawn more often where more happens."""
    random = np.random.default_rng(0)
    pull = np.sqrt(np.bincount(region.incident_cells, minlength=len(region))) + 0.1
    size = (len(region), len(region.stations))
    return [random.choice(*size, replace=False, p=pull / pull.sum()) for _ in range(_SHAM_LAYOUTS)]
