"""Where the names of towns and main streets go on a printed map, clear of all else on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from hexbeat.common.text import shorten
from hexbeat.model.study_data import Backdrop
from hexbeat.results.exports.paper import text_width
from hexbeat.results.maps.frame import Frame

_TOWN_SIZE, _STREET_SIZE = 7.0, 5.2
_AREA_FOR_A_NAME = 9000  # square points
_STREETS_TRIED = 150
_MOST_TOWNS = 8
_MOST_BEND = 1.5  # points off the street
_PLACES_ALONG = (0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95)
_LONGEST_NAME = 32


@dataclass(frozen=True)
class PlaceName:
    """A name whose middle is at a point of the frame."""

    text: str
    x: float
    y: float
    size: float
    degrees: float = 0.0
    """Anticlockwise."""
    is_town: bool = False

    @property
    def box(self) -> BaseGeometry:
        across, up = text_width(self.text, self.size) / 2 + 2, self.size / 2 + 2
        upright = shapely.box(self.x - across, self.y - up, self.x + across, self.y + up)
        return rotate(upright, -self.degrees)


def place_names(backdrop: Backdrop, frame: Frame, taken: Sequence[BaseGeometry]) -> list[PlaceName]:
    """The largest towns, then the most important streets, as many as leave the map clear."""
    sheet, placed = shapely.box(0, 0, frame.width, frame.height), list[PlaceName]()
    boxes = list(taken)
    for choices in (*_towns(backdrop, frame, sheet), *_streets(backdrop, frame, sheet)):
        if len(placed) >= sheet.area / _AREA_FOR_A_NAME:
            break
        for name in choices:
            # Upright, since names that cross or crowd each other are hard to read.
            room = name.box.envelope
            if sheet.contains(room) and not shapely.intersects(boxes, room).any():
                placed.append(name)
                boxes.append(room)
                break
    return placed


def _towns(backdrop: Backdrop, frame: Frame, sheet: BaseGeometry) -> list[Iterator[PlaceName]]:
    def around(name: str, point: shapely.Point) -> Iterator[PlaceName]:
        aside = text_width(name, _TOWN_SIZE) / 3  # any further, and it names another place
        for right, down in product((0, -aside, aside), (0, 12, -12, 6, -6)):
            yield PlaceName(name, point.x + right, point.y + down, _TOWN_SIZE, is_town=True)

    points = shapely.transform(backdrop.towns, frame.pixels)
    shown = np.flatnonzero(shapely.contains(sheet, points))[:_MOST_TOWNS]
    return [around(shorten(backdrop.town_names[at], _LONGEST_NAME), points[at]) for at in shown]


def _streets(backdrop: Backdrop, frame: Frame, sheet: BaseGeometry) -> list[Iterator[PlaceName]]:
    lines = shapely.clip_by_rect(shapely.transform(backdrop.streets, frame.pixels), *sheet.bounds)
    shown = np.flatnonzero(~shapely.is_empty(lines))[:_STREETS_TRIED]
    return [_along(shorten(backdrop.street_names[at], _LONGEST_NAME), lines[at]) for at in shown]


def _along(name: str, street: BaseGeometry) -> Iterator[PlaceName]:
    """Stretches that are long and straight enough for the name."""
    width = text_width(name, _STREET_SIZE)
    for part in sorted(shapely.get_parts(street), key=lambda part: -part.length)[:3]:
        for share in _PLACES_ALONG if part.length > width else ():
            distances = share * (part.length - width) + np.linspace(0, width, 5)
            points = shapely.get_coordinates(shapely.line_interpolate_point(part, distances))
            straight = np.linspace(points[0], points[-1], len(points))
            if np.abs(points - straight).max() <= _MOST_BEND:
                right, down = points[-1] - points[0]
                degrees = (np.degrees(np.arctan2(-down, right)) + 90) % 180 - 90
                x, y = straight[2].tolist()
                yield PlaceName(name, x, y, _STREET_SIZE, float(degrees))
