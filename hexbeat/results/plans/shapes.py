"""Cells joined into districts, without the slivers that rounded corners leave between them."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from districting import Plan, Region
from districting.arrays import Bools, Ints, Shapes

_SAME_CORNER = 0.01  # of a cell's width
_HAIRLINE_DEGREES = 2e-5


@dataclass(frozen=True)
class _Tiling:
    shapes: Shapes
    """The cells, with the corners that they share made exactly equal."""
    touching: Ints
    """Two rows: the pairs of cells that share a corner."""


_tilings: WeakKeyDictionary[Region, _Tiling] = WeakKeyDictionary()


def joined(region: Region, cells: Bools) -> BaseGeometry:
    """The area that some cells cover."""
    shapes = _tiling(region).shapes[cells]
    try:
        area = shapely.coverage_union_all(shapes)
    except shapely.errors.GEOSException:
        area = None
    # The quick union needs cells that do not overlap, which a planner's own grid may break.
    if area is None or not area.is_valid:
        return shapely.union_all(shapely.make_valid(shapes, method="structure"))
    return area


def district_shapes(region: Region, plan: Plan) -> list[BaseGeometry]:
    """Each district's polygon or polygons, in longitude and latitude."""
    return [joined(region, plan.assignment == station) for station in plan.stations]


def exact_shapes(region: Region, plan: Plan) -> list[BaseGeometry]:
    """The same for another system to load: a planner's areas keep every corner as she drew it."""
    if region.cell_kind != "areas":
        return district_shapes(region, plan)
    return [shapely.union_all(region.shapes[plan.assignment == each]) for each in plan.stations]


def bordering(region: Region, plan: Plan) -> Bools:
    """Which districts meet: on the map, even across a river, or by a link to an island."""
    cell, slot = np.nonzero(region.neighbours >= 0)
    pairs = np.hstack([_tiling(region).touching, [cell, region.neighbours[cell, slot]]])
    meet = np.zeros((len(plan.stations),) * 2, dtype=np.bool_)
    meet[plan.districts[pairs[0]], plan.districts[pairs[1]]] = True
    np.fill_diagonal(meet, False)
    return meet


def _tiling(region: Region) -> _Tiling:
    if region not in _tilings:
        _tilings[region] = (_weld if region.cell_kind == "hexagons" else _clean)(region.shapes)
    return _tilings[region]


def _weld(shapes: Shapes) -> _Tiling:
    points, cells = shapely.get_coordinates(shapes, return_index=True)
    reach = _SAME_CORNER * np.sqrt(np.median(shapely.area(shapes)))
    close = KDTree(points).query_pairs(reach, output_type="ndarray").T
    links = sparse.coo_array((np.ones(close.shape[1]), tuple(close)), shape=(len(points),) * 2)
    corners = csgraph.connected_components(links, directed=False)[1]
    first_of_corner = np.unique(corners, return_index=True)[1]
    has_corner = sparse.csr_array((np.ones(len(points)), (cells, corners)))
    return _Tiling(
        shapes=shapely.set_coordinates(shapes.copy(), points[first_of_corner[corners]]),
        touching=np.array((has_corner @ has_corner.T).nonzero(), dtype=np.int64),
    )


def _clean(shapes: Shapes) -> _Tiling:
    """Irregular cells have corners close together, which welding would run into one."""
    if not shapely.coverage_is_valid(shapes):
        cleaned = shapely.coverage_clean(shapes, gap_width=_HAIRLINE_DEGREES)
        shapes = np.where(shapely.is_empty(cleaned), shapes, cleaned)
    return _Tiling(shapes, shapely.STRtree(shapes).query(shapes, "intersects"))
