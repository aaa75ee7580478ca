"""Giving each of today's stations a cell of its own."""

from collections.abc import Callable

import numpy as np
from h3.api import basic_int as h3

from districting.arrays import Floats, Ints
from districting.geography.cells import Cells, indexes_at
from districting.geography.polygons import Polygons

_SAME_SITE_METRES = 50.0
_NEXT_DOOR_METRES = 500.0


def seat_stations(points: Floats, cells: Cells) -> Ints:
    """The H3 index for each station, which need not be one of `cells`.

    Of several in one cell, the one nearest its middle stays, and the others move to the nearest
    free neighbour among `cells`. Stations on one site, or with no free neighbour, share an index.
    """
    homes = indexes_at(points, cells.resolution)
    xy, own = cells.plane.metres(points), cells.only(homes)
    off_centre = np.linalg.norm(xy - own.xy[own.positions(homes)], axis=1)

    def next_door(station: int, seats: Ints) -> int | None:
        around = cells.positions(np.setdiff1d(h3.grid_disk(int(homes[station]), 1), seats))
        if not len(free := around[around >= 0]):
            return None
        nearest = np.linalg.norm(cells.xy[free] - xy[station], axis=1).argmin()
        return int(cells.indexes[free[nearest]])

    return _seats(xy, homes, off_centre, next_door)


def seat_in_polygons(points: Floats, homes: Ints, cells: Polygons) -> Ints:
    """The cell for each station, as for hexagons. An area may be a whole town, so a station
    moves only to a neighbour that is close by."""
    xy, pairs = cells.plane.metres(points), cells.touching

    def next_door(station: int, seats: Ints) -> int | None:
        free = np.setdiff1d(pairs[(pairs == homes[station]).any(axis=1)], seats)
        metres = cells.metres_to(points[[station] * len(free)], free)
        return int(free[metres.argmin()]) if (metres <= _NEXT_DOOR_METRES).any() else None

    return _seats(xy, homes, np.linalg.norm(xy - cells.xy[homes], axis=1), next_door)


def _seats(
    xy: Floats, homes: Ints, off_centre: Floats, next_door: Callable[[int, Ints], int | None]
) -> Ints:
    seats = homes.copy()
    order = np.argsort(off_centre, kind="stable")
    for rank, station in enumerate(order):
        earlier = order[:rank]
        same_site = earlier[np.linalg.norm(xy[earlier] - xy[station], axis=1) < _SAME_SITE_METRES]
        if len(same_site):
            seats[station] = seats[same_site[0]]
        elif homes[station] in seats[earlier] and (free := next_door(station, seats)) is not None:
            seats[station] = free
    return seats
