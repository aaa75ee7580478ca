"""Which cells make up a region, and how large they should be."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from districting.arrays import Bools, Floats
from districting.geography.cells import RESOLUTIONS, Cells, cell_area
from districting.geography.projection import LocalPlane
from districting.incidents import Incidents

_IDEAL_CELLS = 700
_FEWEST_IDEAL_CELLS = 100
_INCIDENTS_A_CELL = 4
_FINEST_SUGGESTION = 10
_SAMPLE = 20_000
_GAP_CELLS = (4.1, 15.0)
"""The least and the most that a gap between incidents may span and still be filled."""
_ROADSIDE_METRES = 200.0
REMOTE_METRES = 1000.0
"""Further from every road than this, a cell is beyond the network."""


def positions_of(incidents: Incidents) -> Floats:
    return np.column_stack([incidents.lon, incidents.lat])


def footprint(cells: Cells) -> BaseGeometry:
    """The area between cells, in metres, but not the gaps that are wide for their density."""
    if len(cells) < 4:
        return shapely.Polygon()
    third_nearest = KDTree(cells.xy).query(cells.xy, 4)[0][:, -1] / cells.width
    widest = np.clip(2.5 * np.quantile(third_nearest, 0.9), *_GAP_CELLS) * cells.width
    triangles = shapely.get_parts(shapely.delaunay_triangles(shapely.multipoints(cells.xy)))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
    narrow = np.linalg.norm(np.diff(corners, axis=1), axis=2).max(axis=1) <= widest
    return shapely.coverage_union_all(triangles[narrow]).buffer(cells.width / 4, quad_segs=2)


def estimate_cells(incidents: Incidents, resolution: int) -> int:
    """About how many cells the incidents span."""
    points = positions_of(incidents)[:: len(incidents) // _SAMPLE + 1]
    cells = Cells.at(points, resolution, LocalPlane.around(points))
    area = footprint(cells)
    outside = np.count_nonzero(~shapely.contains_xy(area, *cells.xy.T))
    return max(len(cells), round(area.area / cell_area(resolution)) + int(outside))


def ideal_cells(incidents: int) -> float:
    """700, or fewer where incidents are few."""
    return float(np.clip(incidents / _INCIDENTS_A_CELL, _FEWEST_IDEAL_CELLS, _IDEAL_CELLS))


def suggest_resolution(incidents: Incidents, *, square_metres: float | None = None) -> int:
    """The resolution that comes nearest to the ideal number of cells.

    `square_metres` is the area of the region, where a boundary gives it.
    """
    ideal = ideal_cells(len(incidents))
    for resolution in range(RESOLUTIONS[0], _FINEST_SUGGESTION):
        if square_metres is None:
            cells = float(estimate_cells(incidents, resolution))
        else:
            cells = square_metres / cell_area(resolution)
        # The next resolution has seven times as many.
        if cells * np.sqrt(7) >= ideal:
            return resolution
    return _FINEST_SUGGESTION


def inhabited(cells: Cells, needed: Bools, stops: Floats, water: BaseGeometry | None) -> Bools:
    """False for cells of water or wilderness: not `needed`, and with nowhere to stop a vehicle.

    A dry cell stays if it is just beside a road, or a lone park or large block, or between needed
    cells that lie beyond the roads, where a lack of them says nothing about the land.
    """
    kept = needed.copy()
    with_stop = cells.locate(stops)
    kept[with_stop[with_stop >= 0]] = True
    dry = np.ones(len(cells), dtype=np.bool_)
    if water is not None:
        dry = ~shapely.contains_xy(water, *cells.centres.T)
    to_road = KDTree(cells.plane.metres(stops)).query(cells.xy)[0]
    unmapped = footprint(cells.only(cells.indexes[needed & (to_road > REMOTE_METRES)]))
    kept |= dry & ((to_road <= _ROADSIDE_METRES) | shapely.contains_xy(unmapped, *cells.xy.T))
    around = np.bincount(cells.touching.ravel(), kept[cells.touching[:, ::-1]].ravel(), len(cells))
    return kept | (dry & (around >= 5))
