"""What to do to get from one plan to another, in words."""

import math
from dataclasses import dataclass

import numpy as np

from hexbeat.common.text import counted, one_line
from hexbeat.common.words import words_for
from hexbeat.model.places import corner_near
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.areas import Layer, neighbourhood_at
from hexbeat.results.comparison.wording import station_called
from hexbeat.results.plans import Districts

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_KILOMETRES_A_DEGREE = 111.2


@dataclass(frozen=True)
class Steps:
    """Sentences on stations, then on borders with the largest change first."""

    stations: tuple[str, ...] = ()
    borders: tuple[str, ...] = ()
    summary: str = ""
    """`closes Station 48`, if few enough stations change to name them."""

    def shortened(self, stations: int, borders: int) -> list[str]:
        """At most so many lines of each kind, the last of which counts those left out."""
        return [
            *_first(self.stations, stations, "more sites change"),
            *_first(self.borders, borders, "smaller changes of borders follow"),
        ]


def _first(lines: tuple[str, ...], most: int, rest: str) -> list[str]:
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"{len(lines) - most + 1} {rest}: the full report lists them."]


def steps_between(data: StudyData, before: Districts, after: Districts, layer: Layer) -> Steps:
    words = words_for(data.region)
    old, new = (
        dict(zip(each.keys.tolist(), _sites(each), strict=True)) for each in (before, after)
    )
    if words.has_stations:
        # By site, not by name: two stations that swap names have not moved.
        left = {key: site for key, site in old.items() if site[0] not in after.plan.stations}
        taken = {key: site for key, site in new.items() if site[0] not in before.plan.stations}
    else:
        left = {key: site for key, site in old.items() if key not in new}
        taken = {key: site for key, site in new.items() if key not in old}
    close, closes = ("Close", "closes") if words.has_stations else ("Dissolve", "dissolves")
    steps = []
    for key, (cell, name) in left.items():
        if key in taken:
            place = place_of(data, taken[key][0], cell, "its present site")
            steps.append((f"Move {name} to {place}.", f"moves {name}"))
        else:
            steps.append((f"{close} {name}.", f"{closes} {name}"))
    for cell, name in (site for key, site in taken.items() if key not in left):
        place = place_near(data, cell, before)
        if words.has_stations:
            steps.append((f"Open a station ({name}) at {place}.", "opens a station"))
        else:
            steps.append((f"Form a beat ({name}) around {place}.", "forms a beat"))
    summary = " and ".join(dict.fromkeys(short for _, short in steps)) if len(steps) <= 2 else ""
    return Steps(tuple(step for step, _ in steps), _handovers(data, before, after, layer), summary)


def place_near(data: StudyData, cell: int, districts: Districts) -> str:
    """Where a cell is, told from the nearest station of some plan if no street names it."""
    sites = _sites(districts)
    site, name = min(sites, key=lambda each: data.region.distance[each[0], cell])
    if not words_for(data.region).has_stations:
        name = f"the centre of {name}"
    return place_of(data, cell, site, name)


def place_of(data: StudyData, cell: int, landmark: int, landmark_name: str) -> str:
    """A street corner and neighbourhood, as far as they are known, and the way there."""
    way = f"{_way(data, landmark, cell)} of {landmark_name}"
    area = neighbourhood_at(data, cell)
    known = f"{corner_near(data, cell) or 'a site'}{f' in {area}' if area else ''}"
    return f"a site {way}" if known == "a site" else f"{one_line(known)}, {way}"


def _way(data: StudyData, start: int, end: int) -> str:
    region = data.region
    east, north = region.centres[end] - region.centres[start]
    if not region.georeferenced:
        return f"within {region.drive[start, end]:.1f} minutes' drive"
    east *= math.cos(math.radians(region.centres[start, 1]))
    point = _POINTS[round(math.degrees(math.atan2(east, north)) / 45) % len(_POINTS)]
    return f"{math.hypot(east, north) * _KILOMETRES_A_DEGREE:.1f} km {point}"


def _sites(districts: Districts) -> list[tuple[int, str]]:
    return list(
        zip(districts.plan.stations.tolist(), map(station_called, districts.names), strict=True)
    )


def _handovers(
    data: StudyData, before: Districts, after: Districts, layer: Layer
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
    givers, takers = ([name for _, name in _sites(each)] for each in (before, after))

    def sentence(at: int) -> str:
        incidents, area = handed[at].sum(), handed[at].argmax()
        is_named = layer.kind == "neighbourhood" and handed[at, area] > incidents / 2
        where = f", mostly in {layer.spoken(layer.names[area])}," if is_named else ""
        what = f"{counted(cells[at], words_for(region).cell)} with {counted(incidents, 'incident')}"
        return f"Give {what}{where} from {givers[pairs[at, 0]]} to {takers[pairs[at, 1]]}."

    return tuple(map(sentence, np.lexsort((-cells, -handed.sum(axis=1))).tolist()))
