"""Where a site is, in words that let a chief find it."""

import math

import numpy as np
import shapely

from districting.geography.projection import LocalPlane
from hexbeat.common.text import one_line
from hexbeat.common.words import words_for
from hexbeat.model.places import corner_near
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.areas import neighbourhood_at
from hexbeat.results.comparison.wording import station_called
from hexbeat.results.plans import Districts

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_NEAR_METRES = 2000


def place_of(data: StudyData, cell: int, known: Districts, moved_from: int | None = None) -> str:
    """A street corner and neighbourhood, as far as the study has them, and the way there from
    where the station stood. Without a street, the way is from the nearest of the `known` sites."""
    region, corner, words = data.region, corner_near(data, cell), words_for(data.region)
    place = one_line(f"{corner or 'a site'}{_surroundings(data, cell)}")
    if corner and not words.has_stations:
        return place
    nearest = int(region.distance[known.plan.stations, cell].argmin())
    start, name = int(known.plan.stations[nearest]), station_called(known.names[nearest], words)
    if moved_from is not None and (corner or start == moved_from):
        start, name = moved_from, "its present site"
    way = f"{_way(data, start, cell)} of {name}" if start != cell else f"at {name}"
    return f"{place}{'' if place == 'a site' else ','} {way}"


def _surroundings(data: StudyData, cell: int) -> str:
    if area := neighbourhood_at(data, cell):
        return f" in {area}"
    if not len(towns := data.backdrop.towns):
        return ""
    plane = LocalPlane(*data.region.centres[cell])
    metres = np.hypot(*plane.metres(shapely.get_coordinates(towns)).T)
    return f" near {data.backdrop.town_names[metres.argmin()]}" * bool(metres.min() <= _NEAR_METRES)


def _way(data: StudyData, start: int, end: int) -> str:
    region = data.region
    if not region.georeferenced:
        return f"within {region.drive[start, end]:.1f} minutes' drive"
    ((east, north),) = LocalPlane(*region.centres[start]).metres(region.centres[[end]])
    point = _POINTS[round(math.degrees(math.atan2(east, north)) / 45) % len(_POINTS)]
    return f"{math.hypot(east, north) / 1000:.1f} km {point}"
