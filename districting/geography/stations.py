"""Giving each of today's stations a cell of its own."""

import numpy as np
from h3.api import basic_int as h3

from districting.arrays import Floats, Ints
from districting.geography.cells import Cells, indexes_at

_SAME_SITE_METRES = 50.0


def seat_stations(points: Floats, cells: Cells) -> Ints:
    """The H3 index for each station, which need not be one of `cells`.

    Of several in one cell, the one nearest its middle stays, and the others move to the nearest
    free neighbour among `cells`. Stations on one site, or with no free neighbour, share an index.
    """
    homes = indexes_at(points, cells.resolution)
    xy, own = cells.plane.metres(points), cells.only(homes)
    off_centre = np.linalg.norm(xy - own.xy[own.positions(homes)], axis=1)
    seats = homes.copy()
    order = np.argsort(off_centre, kind="stable")
    for rank, station in enumerate(order):
        earlier = order[:rank]
        same_site = earlier[np.linalg.norm(xy[earlier] - xy[station], axis=1) < _SAME_SITE_METRES]
        if len(same_site):
            seats[station] = seats[same_site[0]]
        elif homes[station] in seats[earlier]:
            around = cells.positions(np.setdiff1d(h3.grid_disk(int(homes[station]), 1), seats))
            if len(free := around[around >= 0]):
                nearest = np.linalg.norm(cells.xy[free] - xy[station], axis=1).argmin()
                seats[station] = cells.indexes[free[nearest]]
    return seats
