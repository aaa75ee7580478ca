"""Which polygons share a border, and who keeps the land that several claim."""

import numpy as np
import shapely

from districting.arrays import Bools, Ints, Shapes
from districting.geography.neighbours import pieces_of

_GAPS_METRES = (1.5, 10.0, 40.0)
"""Borders that were traced twice seldom meet exactly, and some files leave out the streets."""
_CORNER_GAPS = 5
"""A border no longer than so many times the gap is only a corner."""
_SHORT_SIDE = 0.15  # of a polygon's outline: a border, however short
_HAIRLINE = 0.005  # of the smaller polygon


def shared_borders(flat: Shapes) -> Ints:
    """Rows of two polygons in metres that lie side by side, not just corner to corner.

    A wider gap is bridged only between pieces that no narrower one has joined.
    """
    rough = shapely.simplify(flat, _GAPS_METRES[0] / 5)
    tree, pairs = shapely.STRtree(rough), np.empty((0, 2), dtype=np.int64)
    for gap in _GAPS_METRES:
        piece = pieces_of(pairs, len(flat))
        if not piece.any():
            break
        near = tree.query(rough, "dwithin", gap).T
        near = near[(near[:, 0] < near[:, 1]) & (piece[near[:, 0]] != piece[near[:, 1]])]
        pairs = np.concatenate([pairs, near[_side_by_side(rough, near, gap)]])
    return pairs


def _side_by_side(flat: Shapes, pairs: Ints, gap: float) -> Bools:
    outlines = shapely.length(flat)
    shorter, longer = np.take_along_axis(pairs, np.argsort(outlines[pairs], axis=1), axis=1).T
    widened, which = np.unique(longer, return_inverse=True)
    reach = shapely.buffer(flat[widened], gap, quad_segs=2)[which]
    shared = shapely.length(shapely.intersection(shapely.boundary(flat)[shorter], reach))
    side = np.maximum(_SHORT_SIDE * outlines[shorter], 2.5 * gap)
    enclosed = shared >= 0.45 * outlines[shorter]
    return enclosed | (shared > np.minimum(_CORNER_GAPS * gap, side))


def without_overlaps(shapes: Shapes) -> tuple[Shapes, Ints]:
    """The polygons with each overlap left to the smaller, and the pairs that overlapped, the
    loser first. Hairlines stay as drawn. A polygon that others cover altogether ends up empty."""
    areas = shapely.area(shapes)
    rank = np.argsort(np.argsort(areas, kind="stable"))
    pairs = shapely.STRtree(shapes).query(shapes, "intersects").T
    pairs = pairs[rank[pairs[:, 0]] > rank[pairs[:, 1]]]
    pairs = pairs[~shapely.touches(*shapes[pairs.T])]
    common = shapely.area(shapely.intersection(*shapes[pairs.T]))
    pairs = pairs[common > _HAIRLINE * areas[pairs[:, 1]]]
    cut = shapes.copy()
    for loser, winner in pairs:
        cut[loser] = cut[loser].difference(shapes[winner])
    cut[shapely.area(cut) <= _HAIRLINE * areas] = shapely.Polygon()
    return cut, pairs
