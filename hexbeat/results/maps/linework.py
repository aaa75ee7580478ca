"""Borders and roads as plain lines."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from districting import Plan, Region
from districting.arrays import Floats, Shapes
from hexbeat.model.study_data import Backdrop
from hexbeat.results.maps.content import Map
from hexbeat.results.maps.frame import Frame
from hexbeat.results.plans import district_shapes

_SCREEN_POINTS = 30_000  # more would slow a browser that has no graphics card
_SCREEN_DETAIL = 1 / 5000  # of the roads' extent

_screen_roads: WeakKeyDictionary[Backdrop, tuple[Shapes, Shapes]] = WeakKeyDictionary()


def lines_of(shapes: Shapes | BaseGeometry | list[BaseGeometry] | None) -> list[Floats]:
    """The points of every line and ring."""
    parts = parts_of(shapes)
    is_line = shapely.get_dimensions(parts) == 1
    lines = np.concatenate([parts[is_line], shapely.get_rings(parts[~is_line])])
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.split(points, np.flatnonzero(np.diff(line)) + 1) if len(points) else []


def parts_of(shapes: Shapes | BaseGeometry | list[BaseGeometry] | None) -> Shapes:
    """Single lines and polygons, also from inside a collection."""
    parts = shapely.get_parts(shapely.get_parts(np.atleast_1d(np.asarray(shapes, dtype=object))))
    return parts[~shapely.is_empty(parts)]


def borders(region: Region, plan: Plan) -> list[Floats]:
    """The outline of every district, with each shared stretch only once."""
    outlines = shapely.boundary(np.asarray(district_shapes(region, plan), dtype=object))
    return lines_of(shapely.line_merge(shapely.union_all(outlines)))


def move_arrows(shown: Map, frame: Frame, head: float) -> list[Floats]:
    """A line along each station's move, with an arrowhead of `head` pixels at its middle."""
    lines = []
    for sites in shown.former_sites:
        if sites[1] is None:
            continue
        ends = shown.data.region.centres[np.array(sites)]
        start, end = frame.pixels(ends) @ [1, 1j]
        lines.append(ends)
        if abs(end - start) > 4 * head:
            barbs = head * (start - end) / abs(end - start) * np.exp([0.5j, -0.5j])
            points = (start + end) / 2 + np.array([barbs[0], 0, barbs[1]])
            lines.append(frame.positions(np.column_stack([points.real, points.imag])))
    return lines


def screen_roads(backdrop: Backdrop) -> tuple[Shapes, Shapes]:
    """Major and minor roads, thinned to what redraws quickly: the longest stay."""
    if backdrop not in _screen_roads:
        major, minor = parts_of(backdrop.major_roads), parts_of(backdrop.minor_roads)
        if len(major) or len(minor):
            west, south, east, north = shapely.total_bounds(np.concatenate([major, minor]))
            tolerance = _SCREEN_DETAIL * max(east - west, north - south)
            major = thin(major, tolerance, _SCREEN_POINTS)
            left = _SCREEN_POINTS - int(shapely.get_num_coordinates(major).sum())
            minor = thin(minor, tolerance, left)
        _screen_roads[backdrop] = major, minor
    return _screen_roads[backdrop]


def thin(lines: Shapes, tolerance: float, points: int) -> Shapes:
    """The longest of the lines, simplified, with at most so many points in all."""
    if not len(lines):
        return lines
    merged = parts_of(shapely.line_merge(shapely.multilinestrings(lines)))
    simple = shapely.simplify(merged, tolerance, preserve_topology=False)
    simple = simple[np.argsort(-shapely.length(simple), kind="stable")]
    return simple[np.cumsum(shapely.get_num_coordinates(simple)) <= points]
