"""The faces into which streets and shores cut a piece of land, and what parts each from the next.
Everything here is in metres."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from districting.arrays import Bools, Floats, Ints, Shapes
from districting.geography.projection import LocalPlane
from districting.geography.roads import Kind, Level, Roads

_EASE_OF_KIND = {
    Kind.MOTORWAY: 0.005,
    Kind.RAMP: 0.015,
    Kind.MAIN: 0.02,
    Kind.COLLECTOR: 0.15,
    Kind.STREET: 1.0,
}
"""How readily two faces are joined across a road. Service roads and ferries part nothing."""
_EASE_OF_NO_ROAD = 4.0
_EASE_OF_WATER = 0.003
_FASTER_COUNTS = 5
"""Where a file has no classes, the speed tells the major roads: this power of it."""
_OVERSHOOT = 0.5  # so that a cut surely crosses the line that it ends on
_ON_THE_LINE = 0.01
_VERGE_METRES = 22.0
_MEDIAN_METRES = 70.0
_MOSTLY = 0.75
_RIBBON = 6  # the outline, in block sizes
_RIM = 0.17  # its breadth, in block sizes
_POND = 0.25  # of a block


@dataclass(frozen=True, eq=False)
class Faces:
    """Polygons that cover the land with no gap or overlap."""

    shapes: Shapes
    is_water: Bools
    is_verge: Bools
    """Water, a narrow rim, and the strips between carriageways: they go with the land beside."""
    pairs: Ints
    """Two faces for each straight piece of border."""
    metres: Floats
    ease: Floats
    """How readily each such piece is given up: 1 for a side street."""


def faces_of(
    land: BaseGeometry, roads: Roads, water: BaseGeometry | None, plane: LocalPlane, size: float
) -> Faces:
    """`size` is that of the blocks to come, which no strip of land or water may far outrun."""
    shapely.prepare(land)
    streets, ease = _streets(land, roads, plane)
    bodies = shapely.get_parts(shapely.Polygon() if water is None else water.intersection(land))
    wet = shapely.multipolygons(bodies[shapely.area(bodies) > _POND * size**2])
    merged = shapely.line_merge(shapely.multilinestrings(streets))
    lines = [merged, land.boundary, wet.boundary, *_cuts_to_outline(land, streets, size)]
    shapes = _enclosed([*lines, *_middle_lines(shapely.get_parts(wet), size)], land)
    faces = _described(shapes, streets, ease, wet, size)
    # A long strip between carriageways or along a bank would give a block an arm.
    outlines = shapely.length(shapes)
    is_ribbon = (outlines > _RIBBON * size) & (2 * shapely.area(shapes) / outlines < size / 3)
    strips = shapes[(is_ribbon | (faces.is_verge & (outlines > size))) & ~faces.is_water]
    if not len(strips):
        return faces
    shapes = _enclosed([*shapely.boundary(shapes), *_cuts_across(strips, size)], land)
    faces = _described(shapes, streets, ease, wet, size)
    return replace(faces, is_verge=faces.is_verge | _holds(shapely.union_all(strips), shapes))


def _described(
    shapes: Shapes, streets: Shapes, ease: Floats, water: BaseGeometry, size: float
) -> Faces:
    pairs, pieces = _shared_pieces(shapes)
    metres = np.linalg.norm(pieces[:, 0] - pieces[:, 1], axis=1)
    piece, street = shapely.STRtree(streets).query(
        shapely.points(pieces.mean(axis=1)), "dwithin", _ON_THE_LINE
    )
    piece_ease = np.full(len(pairs), _EASE_OF_NO_ROAD)
    np.minimum.at(piece_ease, piece, ease[street])
    is_water = _holds(water, shapes)
    piece_ease[is_water[pairs].any(axis=1)] = _EASE_OF_WATER

    outlines = shapely.length(shapes)
    breadth = 2 * shapely.area(shapes) / outlines
    by_major = np.bincount(pairs.ravel(), np.repeat(metres * (piece_ease < 1), 2), len(shapes))
    widest = np.where(by_major > _MOSTLY * outlines, _MEDIAN_METRES, _VERGE_METRES)
    # Or the pieces of a narrow rim would join one another, and make one long block.
    rim = np.unique(pairs[piece_ease == _EASE_OF_NO_ROAD])
    widest[rim] = np.maximum(widest[rim], _RIM * size)
    is_verge = is_water | (breadth < widest)
    # Blocks must not get round a main road by way of their verges.
    piece_ease[(piece_ease == _EASE_OF_NO_ROAD) & is_verge[pairs].all(axis=1)] = _EASE_OF_WATER
    return Faces(shapes, is_water, is_verge, pairs, metres, piece_ease)


def _streets(land: BaseGeometry, roads: Roads, plane: LocalPlane) -> tuple[Shapes, Floats]:
    ease = np.array([_EASE_OF_KIND.get(kind, 0) for kind in Kind])[roads.kind]
    usable = np.flatnonzero((ease > 0) & (roads.level != Level.TUNNEL))
    lines = shapely.linestrings(plane.metres(roads.points)[roads.ends[usable]])
    here = shapely.intersects(land, lines) & (shapely.length(lines) > 0)
    kmh, ease = roads.kmh[usable[here]].max(axis=1), ease[usable[here]]
    if len(kmh) and (ease == 1).all():
        ease = np.clip((np.median(kmh) / kmh) ** _FASTER_COUNTS, min(_EASE_OF_KIND.values()), 1)
    return lines[here], ease


def _enclosed(lines: list[BaseGeometry], land: BaseGeometry) -> Shapes:
    noded = shapely.get_parts(shapely.union_all(lines))
    shapes = shapely.get_parts(shapely.polygonize(noded))
    return shapes[_holds(land, shapes)]


def _holds(area: BaseGeometry, shapes: Shapes) -> Bools:
    shapely.prepare(area)
    return shapely.intersects(area, shapely.point_on_surface(shapes))


def _cuts_to_outline(land: BaseGeometry, streets: Shapes, size: float) -> Shapes:
    """Short lines from the outermost streets to the outline, or the rim would be one face."""
    xy = np.unique(shapely.get_coordinates(streets), axis=0)
    xy = xy[shapely.contains_xy(land, *xy.T)]
    corners, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(land)), return_index=True
    )
    sides = shapely.linestrings(np.stack([corners[:-1], corners[1:]], 1)[ring[:-1] == ring[1:]])
    (point, side), metres = shapely.STRtree(sides).query_nearest(
        shapely.points(xy), size, return_distance=True, all_matches=False
    )
    ways = shapely.shortest_line(shapely.points(xy[point]), sides[side])
    ends = shapely.get_coordinates(ways).reshape(-1, 2, 2)
    order = np.argsort(metres, kind="stable")
    order = order[metres[order] > 0]
    shortest = order[np.unique(ends[order, 1] // (size / 2), axis=0, return_index=True)[1]]
    start, end = ends[shortest, 0], ends[shortest, 1]
    beyond = end + (end - start) * (_OVERSHOOT / metres[shortest, None])
    return shapely.linestrings(np.stack([start, beyond], axis=1))


def _cuts_across(strips: Shapes, size: float) -> list[BaseGeometry]:
    cuts = []
    for strip in strips:
        west, south, east, north = strip.bounds
        if east - west > north - south:
            lines = [[(x, south), (x, north)] for x in np.arange(west, east, size / 2)[1:]]
        else:
            lines = [[(west, y), (east, y)] for y in np.arange(south, north, size / 2)[1:]]
        cuts.append(_clipped(shapely.MultiLineString(lines), strip))
    return cuts


def _middle_lines(bodies: Shapes, size: float) -> list[BaseGeometry]:
    """Lines that give each stretch of water to the bank that is nearest."""
    lines = []
    for body in bodies:
        rings, step = shapely.get_rings(body), max(body.area / body.length, size / 8)
        counts = np.ceil(shapely.length(rings) / step).astype(np.int64)
        shares = np.concatenate([np.arange(count) / count for count in counts])
        marks = shapely.line_interpolate_point(np.repeat(rings, counts), shares, normalized=True)
        sides = shapely.voronoi_polygons(
            shapely.multipoints(marks), extend_to=body, only_edges=True
        )
        lines.append(_clipped(sides, body))
    return lines


def _clipped(lines: BaseGeometry, area: BaseGeometry) -> BaseGeometry:
    parts = shapely.get_parts(lines.intersection(area.buffer(_OVERSHOOT, quad_segs=1)))
    return shapely.MultiLineString(parts[shapely.length(parts) > 0].tolist())


def _shared_pieces(shapes: Shapes) -> tuple[Ints, Floats]:
    """The two faces of each straight piece that is a side of two, and its ends."""
    rings, face = shapely.get_rings(shapes, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    corner = np.unique(xy @ [1, 1j], return_inverse=True)[1]
    starts = np.flatnonzero(ring[:-1] == ring[1:])
    ends = np.sort([corner[starts], corner[starts + 1]], axis=0)
    order = np.lexsort(ends)
    twice = np.flatnonzero((ends[:, order[:-1]] == ends[:, order[1:]]).all(axis=0))
    first, second = starts[order[twice]], starts[order[twice + 1]]
    pairs = np.column_stack([face[ring[first]], face[ring[second]]])
    return pairs, np.stack([xy[first], xy[first + 1]], axis=1)
