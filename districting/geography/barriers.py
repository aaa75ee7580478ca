"""Where cells touch but a river or railway parts them, and where a bridge joins distant ones."""

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph
from shapely.geometry.base import BaseGeometry

from districting.arrays import Bools, Floats, Ints
from districting.geography.driving import Anchors
from districting.geography.roads import Roads
from districting.geography.tiling import Tiling
from districting.progress import Progress

DETOUR_FACTOR = 3.0
DETOUR_METRES = 1500.0
"""A detour is long if it is both that many times the direct way, and that much longer."""

_WIDE_WATER_METRES = 100.0
_WATER_DETOUR_CELLS = 0.8
_WATER_DETOUR_METRES = 300.0
_DETOUR_MINUTES = 3.0
_PAIRS_AT_ONCE = 32


def parted_by_road(
    cells: Tiling, roads: Roads, anchors: Anchors, water: BaseGeometry | None, progress: Progress
) -> Bools:
    """For each touching pair, whether the way by road is a long detour.

    Lengths count, in either direction, so that a one-way or slow street is no barrier. Across
    wide water the bridge must lie about between the two.
    """
    pairs = cells.touching
    nodes = anchors.nodes[pairs]
    xy = cells.plane.metres(roads.points)
    width = cells.widths[pairs].mean(axis=1)
    direct = np.maximum(np.linalg.norm(xy[nodes[:, 0]] - xy[nodes[:, 1]], axis=1), width)
    allowed = np.maximum(DETOUR_FACTOR * direct, direct + DETOUR_METRES)
    wet_metres = _metres_of_water(anchors.spots[pairs], cells, water)
    wide = wet_metres >= _WIDE_WATER_METRES
    allowed[wide] = (direct + np.maximum(_WATER_DETOUR_CELLS * width, _WATER_DETOUR_METRES))[wide]

    graph = roads.metres_graph()
    # Beyond the network only water is known to be a barrier.
    by_road = np.where(wet_metres > 0, np.inf, 0)
    known = np.flatnonzero(~anchors.remote[pairs].any(axis=1))
    for start in range(0, len(known), _PAIRS_AT_ONCE):
        progress(start / len(known), "Finding barriers")
        batch = known[start : start + _PAIRS_AT_ONCE]
        sources, source_of = np.unique(nodes[batch, 0], return_inverse=True)
        reached = csgraph.dijkstra(graph, indices=sources, limit=allowed[batch].max())
        by_road[batch] = reached[source_of, nodes[batch, 1]]
    return by_road > allowed


def _metres_of_water(steps: Floats, cells: Tiling, water: BaseGeometry | None) -> Floats:
    """How much of each straight line between two points lies on water."""
    if water is None:
        return np.zeros(len(steps))
    lines = shapely.linestrings(steps)
    bodies = shapely.get_parts(shapely.make_valid(cells.plane.flatten(water)))
    body, line = shapely.STRtree(lines).query(bodies, "intersects")
    wet = shapely.length(shapely.intersection(lines[line], bodies[body]))
    return np.bincount(line, wet, len(lines)).astype(np.float64)


def parted_by_time(cells: Tiling, drive: Floats) -> Bools:
    """For each touching pair, whether even its quicker direction is far slower than is usual."""
    if not len(pairs := cells.touching):
        return np.zeros(0, dtype=np.bool_)
    minutes = np.minimum(drive[pairs[:, 0], pairs[:, 1]], drive[pairs[:, 1], pairs[:, 0]])
    width = cells.widths[pairs].mean(axis=1)
    usual = np.median(minutes / width) * width
    return minutes > np.maximum(DETOUR_FACTOR * usual, usual + _DETOUR_MINUTES)


def joined_by_street(cells: Tiling, roads: Roads) -> Bools:
    """For each touching pair, whether some place on an ordinary street serves both."""
    stop, cell = cells.served_from(roads.points[roads.stops])
    serves = sparse.csr_array((np.ones(len(cell)), (cell, stop)), (len(cells), len(roads.points)))
    first, second = cells.touching.T
    return np.asarray(serves[first].multiply(serves[second]).sum(axis=1) > 0)


def crossings(cells: Tiling, roads: Roads, anchors: Anchors, pairs: Ints) -> Ints:
    """Links for the bridges and tunnels that no pair of neighbours stands for.

    Two cells are linked where a road leads from one to the other, and the way from neighbour to
    neighbour would be a long detour. `pairs` must connect all cells.
    """
    steps = np.linalg.norm(cells.xy[pairs[:, 0]] - cells.xy[pairs[:, 1]], axis=1)
    graph = sparse.csr_array((steps, tuple(pairs.T)), shape=(len(cells),) * 2)
    graph = graph + graph.T
    linked = {frozenset(pair) for pair in pairs.tolist()}
    links, widths = [], cells.widths
    for metres, first, second in _next_along_roads(roads, anchors):
        if frozenset((first, second)) in linked:
            continue
        linked.add(frozenset((first, second)))
        around = 2 * (widths[first] + widths[second])
        allowed = max(DETOUR_FACTOR * metres, metres + DETOUR_METRES, around)
        if np.isinf(csgraph.dijkstra(graph, indices=first, limit=allowed)[second]):
            links.append((first, second))
            link = ([metres] * 2, ([first, second], [second, first]))
            graph = graph + sparse.csr_array(link, shape=graph.shape)
    return np.array(links, dtype=np.int64).reshape(-1, 2)


def _next_along_roads(roads: Roads, anchors: Anchors) -> list[tuple[float, int, int]]:
    """Metres between cells that follow one another on a road, and those cells; shortest first."""
    on_road = np.flatnonzero(anchors.off_road == 0)
    if not len(on_road):
        return []
    metres, _, source = csgraph.dijkstra(
        roads.metres_graph(),
        indices=anchors.nodes[on_road],
        min_only=True,
        return_predecessors=True,
    )
    cell_of = np.full(len(roads.points), -1)
    cell_of[anchors.nodes[on_road]] = on_road
    first, second = cell_of[source[roads.ends]].T
    length = metres[roads.ends].sum(axis=1) + roads.metres
    border = first != second
    return sorted(zip(*(part[border].tolist() for part in (length, first, second)), strict=True))
