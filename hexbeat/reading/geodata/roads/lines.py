"""A road network from the lines of a GIS file, however they were split."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from districting.arrays import Bools, Floats, Ints
from districting.geography.neighbours import pieces_of
from districting.geography.projection import LocalPlane
from districting.geography.roads import Kind, Level, Roads
from hexbeat.reading.geodata.content import RoadMap
from hexbeat.reading.geodata.features import LINES, choose_layer
from hexbeat.reading.geodata.roads.columns import read_attributes
from hexbeat.reading.geodata.roads.osm_columns import class_column, is_from_osm, read_tags
from hexbeat.reading.geodata.roads.osm_tags import CREDIT
from hexbeat.reading.geodata.roads.street_names import names_in, with_names
from hexbeat.reading.geodata.roads.window import WHOLE_EARTH, Window, check_segments
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.layers import Layer

ROADS = Terms("*road* *street* highway* centerline* centreline* *strasse* route* voie* *wegen")
_SAME_POINT_METRES = 0.05
_SHORT_OF_ROAD_METRES = 2.0
_WELL_JOINED = 0.8  # of the length, in one piece


def roads_from_lines(layers: list[Layer], file: str, window: Window) -> RoadMap:
    """Lines join at every vertex that they share, and where one ends on another."""
    layer = choose_layer(layers, LINES, ROADS, file)
    if window is WHOLE_EARTH:
        window = Window.around(shapely.get_coordinates(layer.shapes))
    notes = list(layer.notes)
    if highway := class_column(layer.table):
        kmh, kind, level = read_tags(layer, highway, file, window.middle, notes)
    else:
        kmh, kind, level = read_attributes(layer.table, file, window.middle, notes)
    parts, row = shapely.get_parts(layer.shapes, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    near = np.bincount(part, window.holds(*points.T), len(parts)).astype(np.bool_)
    wanted = (near & (kmh[row].max(axis=1) > 0))[part]
    if not wanted.any():
        raise window.refusal(file, None if near.any() else (points[0, 0], points[0, 1]))
    points, part = points[wanted], part[wanted]
    check_segments(file, len(points))

    plane, line = window.middle, row[part]
    first, node = _nodes(plane.metres(points), part, kind[line], level[line])
    step = np.flatnonzero((part[:-1] == part[1:]) & (node[:-1] != node[1:]))
    if not len(step):
        raise window.refusal(file, None)
    roads = Roads(
        points=points[first],
        ends=np.column_stack([node[step], node[step + 1]]),
        kmh=kmh[line[step]],
        kind=kind[line[step]],
        level=level[line[step]],
    )
    roads = _join_loose_ends(with_names(roads, names_in(layer.table), line[step]), plane)
    piece = pieces_of(roads.ends, len(roads.points))[roads.ends[:, 0]]
    if np.bincount(piece, roads.metres).max() < _WELL_JOINED * roads.metres.sum():
        joined = _join_crossings(roads, plane)
        if len(joined) > len(roads):
            roads = joined
            notes.append(
                f"Many lines of {file} share no vertex, so they are joined where they cross."
            )
    credits = (CREDIT,) if is_from_osm(layer.table) else ()
    return RoadMap(name=file, notes=tuple(notes), roads=roads, credits=credits)


def _raised(kind: Ints, level: Ints) -> Bools:
    """Roads that pass over or under others without meeting them."""
    return (kind == Kind.MOTORWAY) | (kind == Kind.FERRY) | (level != Level.GROUND)


def _nodes(xy: Floats, part: Ints, kind: Ints, level: Ints) -> tuple[Ints, Ints]:
    """A vertex for each node, and the node of each vertex."""
    same = KDTree(xy).query_pairs(_SAME_POINT_METRES, output_type="ndarray")
    place = pieces_of(same, len(xy))
    # Many files give an overpass a vertex where it crosses a street. It can be joined only
    # where a line ends or a ramp meets it.
    ends_line = (np.diff(part, prepend=-1) != 0) | (np.diff(part, append=-1) != 0)
    is_open = np.bincount(place, ends_line | (kind == Kind.RAMP)) > 0
    above = _raised(kind, level) & ~is_open[place]
    _, first, node = np.unique(2 * place + above, return_index=True, return_inverse=True)
    return first, node


def _join_loose_ends(roads: Roads, plane: LocalPlane) -> Roads:
    """Lead each road through the dead ends that lie on it or just short of it."""
    xy = plane.metres(roads.points)
    loose = np.flatnonzero(np.bincount(roads.ends.ravel(), minlength=len(xy)) == 1)
    lines, tips = shapely.linestrings(xy[roads.ends]), shapely.points(xy[loose])
    tip, segment = shapely.STRtree(lines).query(tips, "dwithin", _SHORT_OF_ROAD_METRES)
    other = (roads.ends[segment] != loose[tip, None]).all(axis=1)
    tip, segment = tip[other], segment[other]
    shares = shapely.line_locate_point(lines[segment], tips[tip], normalized=True)
    return roads.cut(segment, shares, loose[tip], np.empty((0, 2)))


def _join_crossings(roads: Roads, plane: LocalPlane) -> Roads:
    lines = shapely.linestrings(plane.metres(roads.points)[roads.ends])
    first, second = shapely.STRtree(lines).query(lines, "intersects")
    grounded, ramp = ~_raised(roads.kind, roads.level), roads.kind == Kind.RAMP
    meet = (grounded[first] & grounded[second]) | ramp[first] | ramp[second]
    apart = (roads.ends[first][:, :, None] != roads.ends[second][:, None, :]).all(axis=(1, 2))
    first, second = (side[meet & apart & (first < second)] for side in (first, second))
    crossings = shapely.centroid(shapely.intersection(lines[first], lines[second]))
    found = ~shapely.is_empty(crossings)
    segments, crossings = np.concatenate([first[found], second[found]]), crossings[found]
    shares = shapely.line_locate_point(lines[segments], np.tile(crossings, 2), normalized=True)
    nodes = np.tile(len(roads.points) + np.arange(len(crossings)), 2)
    return roads.cut(segments, shares, nodes, plane.degrees(shapely.get_coordinates(crossings)))
