"""Driving times between cells: over roads, or estimated from straight lines."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from shapely.geometry.base import BaseGeometry

from districting.arrays import Bools, Floats, Ints, Shapes
from districting.geography.extent import REMOTE_METRES
from districting.geography.neighbours import pieces_of
from districting.geography.roads import Kind, Level, Roads
from districting.geography.shortest import shortest_paths
from districting.geography.tiling import Tiling
from districting.progress import Progress, silent

ESTIMATE_KMH = 35.0
ESTIMATE_DETOUR = 1.3
"""How much longer streets are than the straight line; a square grid gives 4/π."""

_MEAN_RADIUS = 0.35  # from a hexagon's middle to a random point in it, in widths
# How much further off, in cell widths, a better node may lie and still be chosen.
_PENALTY_OF_KIND = {Kind.MAIN: 0.0, Kind.COLLECTOR: 0.1, Kind.STREET: 0.25, Kind.SERVICE: 0.6}
_PENALTY_NO_JUNCTION = 0.3
_PENALTY_NO_STOP = 10.0
_HEADINGS_TRIED = 36
_WATER_COUNTS = 20
_POINTS_FOR_HALF_TRUST = 3


@dataclass(frozen=True, eq=False)
class Anchors:
    """Where each cell joins the roads."""

    nodes: Ints
    centres: Floats
    """The node, if it lies in the cell; otherwise the cell's middle."""
    spots: Floats
    """Where trips end, in metres: the node, or the place off the road that it serves."""
    off_road: Floats
    """Metres from that spot to the node; 0 where the cell has a road."""
    sites: Bools
    """Cells with a road at which a station could stand."""

    @property
    def remote(self) -> Bools:
        return self.off_road > REMOTE_METRES


def estimate_minutes(metres: Floats) -> Floats:
    """The drive over a straight-line distance, where no road is known."""
    return metres * (ESTIMATE_DETOUR / ESTIMATE_KMH * 60 / 1000)


def at_least_across_cell(drive: Floats, cells: Tiling) -> Floats:
    """No trip is shorter than that from a cell's centre to an incident in the same cell."""
    return np.maximum(drive, estimate_minutes(_MEAN_RADIUS * cells.widths), out=drive)


def demand_spots(cells: Tiling, points: Floats, homes: Ints) -> tuple[Floats, Floats]:
    """Where in each cell its trips end, in metres, and how far that is to be trusted, from 0 to 1.

    The spot is the most central of the cell's `points`, so that in a cell which a river divides
    it lies on a bank. `homes` holds the cell of each point.
    """
    xy, counts = cells.plane.metres(points), np.bincount(homes, minlength=len(cells))
    sums = np.column_stack([np.bincount(homes, axis, len(cells)) for axis in xy.T])
    away = np.linalg.norm(xy - sums[homes] / counts[homes, None], axis=1)
    least = np.full(len(cells), np.inf)
    np.minimum.at(least, homes, away)
    central = away == least[homes]
    spots = cells.xy.copy()
    spots[homes[central]] = xy[central]
    return spots, counts / (counts + _POINTS_FOR_HALF_TRUST)


def anchor_cells(
    cells: Tiling, roads: Roads, spots: Floats, trust: Floats, water: BaseGeometry | None = None
) -> Anchors:
    """Move each cell's centre to a major junction between its middle and its spot."""
    targets = cells.xy + trust[:, None] * (spots - cells.xy)
    xy = cells.plane.metres(roads.points)
    penalty = _penalties(roads)
    usable = np.flatnonzero(np.isfinite(penalty))
    serving, home = cells.served_from(roads.points[usable])
    usable = usable[serving]
    away = np.linalg.norm(xy[usable] - targets[home], axis=1) / cells.widths[home]
    order = np.argsort(away + penalty[usable], kind="stable")
    with_road, best = np.unique(home[order], return_index=True)
    on_road = np.isin(np.arange(len(cells)), with_road)

    nodes = np.empty(len(cells), dtype=np.int64)
    nodes[on_road] = usable[order[best]]
    stops = np.flatnonzero(roads.stops) if roads.stops.any() else np.arange(len(xy))
    shores = None if water is None else cells.plane.flatten(water)
    nodes[~on_road] = stops[_nearest_over_land(spots[~on_road], xy[stops], shores)]
    spots = np.where(on_road[:, None], xy[nodes], spots)
    centres = cells.centres.copy()
    centres[with_road] = cells.drawn_in(roads.points[nodes[with_road]], with_road)
    return Anchors(
        nodes=nodes,
        centres=centres,
        spots=spots,
        off_road=np.linalg.norm(xy[nodes] - spots, axis=1),
        sites=on_road & roads.stops[nodes],
    )


def _nearest_over_land(starts: Floats, ends: Floats, water: BaseGeometry | None) -> Ints:
    """For each start the nearest end, with water counting many times over: so one on its bank."""
    tree = KDTree(ends)
    metres, nearest = tree.query(starts)
    if water is None:
        return nearest
    water = shapely.make_valid(water)
    shapely.prepare(water)

    def lines(first: Floats, second: Floats) -> Shapes:
        return shapely.linestrings(np.stack(np.broadcast_arrays(first, second), axis=1))

    for start in np.flatnonzero(shapely.intersects(water, lines(starts, ends[nearest]))):
        here, reach = starts[start], 2 * metres[start] + 2 * REMOTE_METRES
        near = np.array(tree.query_ball_point(here, reach))
        offsets = ends[near] - here
        order = np.argsort(np.linalg.norm(offsets, axis=1))
        heading = np.round(np.arctan2(*offsets[order].T) / (2 * np.pi) * _HEADINGS_TRIED)
        near = near[order[np.unique(heading, return_index=True)[1]]]
        ways = lines(here, ends[near])
        wet = shapely.length(shapely.intersection(ways, water))
        nearest[start] = near[(shapely.length(ways) + _WATER_COUNTS * wet).argmin()]
    return nearest


def _penalties(roads: Roads) -> Floats:
    """Infinite in tunnels and on ferries, which cannot be left for the cell that they pass."""
    penalty = np.full(len(roads.points), np.inf)
    penalty[roads.nodes_on((roads.level != Level.TUNNEL) & (roads.kind != Kind.FERRY))] = (
        _PENALTY_NO_STOP
    )
    for kind, amount in reversed(_PENALTY_OF_KIND.items()):
        penalty[roads.nodes_on((roads.kind == kind) & (roads.level == Level.GROUND))] = amount
    arms = np.bincount(roads.ends[roads.kind != Kind.SERVICE].ravel(), minlength=len(penalty))
    return penalty + _PENALTY_NO_JUNCTION * (arms < 3)


def road_minutes(
    cells: Tiling, roads: Roads, anchors: Anchors, pairs: Ints, progress: Progress = silent
) -> Floats:
    """The quickest drive between all centres, given rows of neighbours and strongly connected
    roads."""
    xy = cells.plane.metres(roads.points)
    drive = shortest_paths(roads.minutes_graph(), xy, anchors.nodes, progress)
    access = estimate_minutes(anchors.off_road)
    drive += access
    drive += access[:, None]
    # Cells beyond the network that hang together need not go back to it to reach each other.
    remote = np.flatnonzero(anchors.remote)
    piece = pieces_of(pairs[anchors.remote[pairs].all(axis=1)], len(cells))[remote]
    direct = estimate_minutes(cdist(cells.xy[remote], cells.xy[remote]))
    direct[piece[:, None] != piece] = np.inf
    drive[np.ix_(remote, remote)] = np.minimum(drive[np.ix_(remote, remote)], direct)
    np.fill_diagonal(drive, 0)
    return at_least_across_cell(drive, cells)
