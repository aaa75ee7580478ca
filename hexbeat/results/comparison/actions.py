"""What to do to get from one plan to another, in words."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from districting import Region
from districting.arrays import Bools, Ints
from districting.geography.projection import LocalPlane
from hexbeat.common.text import counted, listed
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.areas import Layer
from hexbeat.results.comparison.places import place_of
from hexbeat.results.comparison.wording import district_called, station_called
from hexbeat.results.plans import Districts

_MOST_NAMED = 3


@dataclass(frozen=True)
class Steps:
    """Sentences on stations, then on borders: first those that follow from the stations."""

    stations: tuple[str, ...] = ()
    borders: tuple[str, ...] = ()
    summary: str = ""
    """`closes Station 48 and moves 5 stations`. Empty if nothing changes."""

    def shortened(self, stations: int, borders: int) -> list[str]:
        """At most so many lines of each kind, the last of which counts those left out."""
        return [
            *_first(self.stations, stations, "more steps of this kind"),
            *_first(self.borders, borders, "more changes of borders"),
        ]


def _first(lines: tuple[str, ...], most: int, rest: str) -> list[str]:
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"The full report lists {len(lines) - most + 1} {rest}."]


def steps_between(data: StudyData, before: Districts, after: Districts, layer: Layer) -> Steps:
    words = words_for(data.region)
    if words.has_stations:
        # By site, not by name: two stations that swap names have not moved.
        left = ~np.isin(before.plan.stations, after.plan.stations)
        taken = ~np.isin(after.plan.stations, before.plan.stations)
    else:
        left, taken = ~np.isin(before.keys, after.keys), ~np.isin(after.keys, before.keys)
    of_site = station_called if words.has_stations else district_called
    old = _sites(before, [of_site(name, words) for name in before.names], left)
    new = _sites(after, _names(data, after), taken)
    close, noun = ("Close", "station") if words.has_stations else ("Dissolve", words.district)
    closed = [name for key, (_, name) in old.items() if key not in new]
    moved = [(name, cell, new[key][0]) for key, (cell, name) in old.items() if key in new]
    opened = [site for key, site in new.items() if key not in old]
    opening = "Open a station ({}) at {}." if words.has_stations else "Form {} around {}."
    stations = (
        *(f"{close} {name}." for name in closed),
        *(f"Move {name} to {place_of(data, to, before, cell)}." for name, cell, to in moved),
        *(opening.format(name, place_of(data, cell, before)) for cell, name in opened),
    )
    done = [
        f"{verb} {listed(names) if len(names) <= _MOST_NAMED else counted(len(names), noun)}"
        for verb, names in ((f"{close.lower()}s", closed), ("moves", [m[0] for m in moved]))
        if names
    ]
    if opened:
        done.append(f"{'opens' if words.has_stations else 'forms'} {counted(len(opened), noun)}")
    borders = _handovers(data, before, after, layer, left, taken)
    return Steps(stations, borders, listed(done) or ("only redraws borders" if borders else ""))


def _sites(districts: Districts, names: list[str], which: Bools) -> dict[int, tuple[int, str]]:
    """The cell and name of some districts' stations, by their keys."""
    cells = districts.plan.stations.tolist()
    return {int(districts.keys[at]): (cells[at], names[at]) for at in districts.order if which[at]}


def _names(data: StudyData, districts: Districts) -> list[str]:
    return [district_called(name, words_for(data.region)) for name in districts.names]


def _handovers(
    data: StudyData, before: Districts, after: Districts, layer: Layer, left: Bools, taken: Bools
) -> tuple[str, ...]:
    region, changed = data.region, after.changed_from(before)
    ways = np.column_stack([before.plan.districts, after.plan.districts])[changed]
    pairs, pair, cells = np.unique(ways, axis=0, return_inverse=True, return_counts=True)
    way_of_cell = np.full(len(region), len(pairs))
    way_of_cell[changed] = pair.ravel()
    shape = (len(pairs) + 1, len(layer.names))
    ways_and_areas = np.ravel_multi_index(
        (way_of_cell[region.incident_cells], layer.of_incident), shape
    )
    handed = np.bincount(ways_and_areas, minlength=math.prod(shape)).reshape(shape)[:-1]
    givers, takers = _names(data, before), _names(data, after)

    def sentence(at: int) -> str:
        incidents, area = handed[at].sum(), handed[at].argmax()
        is_named = layer.kind == "neighbourhood" and handed[at, area] > incidents / 2
        where = f", mostly in {layer.spoken(layer.names[area])}," if is_named else ""
        ground = _ground(region, np.flatnonzero(way_of_cell == at))
        what = f"{ground} with {counted(incidents, 'incident')}"
        return f"Give {what}{where} from {givers[pairs[at, 0]]} to {takers[pairs[at, 1]]}."

    follows = left[pairs[:, 0]] | taken[pairs[:, 1]]
    return tuple(map(sentence, np.lexsort((-cells, -handed.sum(axis=1), ~follows)).tolist()))


def _ground(region: Region, cells: Ints) -> str:
    """A chief knows her areas and blocks, but not our hexagons."""
    if region.cell_kind != "hexagons" or not region.georeferenced:
        return counted(len(cells), words_for(region).cell)
    plane = LocalPlane(*region.centres[cells[0]])
    size = shapely.area(plane.flatten(region.shapes[cells])).sum() / 1e6
    return f"{size:,.{0 if size >= 10 else 1 if size >= 0.1 else 2}f} square km"
