"""Cells of any shape: a planner's own areas, or street blocks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from districting.arrays import Floats, Ints, Shapes
from districting.geography.borders import shared_borders
from districting.geography.projection import LocalPlane
from districting.geography.tiling import width_of

_KERB_METRES = 15.0
"""A street this near to a cell is its border, and serves both sides."""
_INSIDE_METRES = 10.0


@dataclass(frozen=True, eq=False)
class Polygons:
    """A `Tiling` of valid polygons in degrees, which may have holes and several parts."""

    ids: tuple[str, ...]
    shapes: Shapes
    plane: LocalPlane

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def flat(self) -> Shapes:
        """The shapes in metres."""
        flat = self.plane.flatten(self.shapes)
        broken = ~shapely.is_valid(flat)
        flat[broken] = shapely.make_valid(flat[broken], method="structure", keep_collapsed=False)
        return flat

    @cached_property
    def xy(self) -> Floats:
        middles = shapely.centroid(self.flat)
        outside = ~shapely.contains(self.flat, middles)
        middles[outside] = shapely.point_on_surface(self.flat[outside])
        return shapely.get_coordinates(middles)

    @cached_property
    def centres(self) -> Floats:
        return self.plane.degrees(self.xy)

    @cached_property
    def widths(self) -> Floats:
        return width_of(shapely.area(self.flat))

    @property
    def width(self) -> float:
        return float(np.median(self.widths))

    @cached_property
    def touching(self) -> Ints:
        return shared_borders(self.flat)

    def locate(self, points: Floats, reach: float = 0) -> Ints:
        """The cell that holds each point, or else the nearest within `reach` metres, or -1."""
        places, place_of = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
        spots = shapely.points(places.real, places.imag)
        cell, spot = shapely.STRtree(spots).query(self.shapes, "intersects")
        homes = np.full(len(spots), -1)
        homes[spot] = cell
        if reach and len(rest := np.flatnonzero(homes < 0)):
            spot, cell = shapely.STRtree(self.flat).query_nearest(
                self.plane.flatten(spots[rest]), reach, all_matches=False
            )
            homes[rest[spot]] = cell
        return homes[place_of]

    def metres_to(self, points: Floats, cells: Ints) -> Floats:
        """From each point to its cell; 0 inside it."""
        xy = self.plane.metres(points)
        shapely.prepare(self.flat)
        outside = ~shapely.intersects_xy(self.flat[cells], *xy.T)
        metres = np.zeros(len(points))
        metres[outside] = shapely.distance(self.flat[cells[outside]], shapely.points(xy[outside]))
        return metres

    def served_from(self, points: Floats) -> tuple[Ints, Ints]:
        spots = shapely.STRtree(shapely.points(self.plane.metres(points)))
        cell, point = spots.query(self.flat, "dwithin", _KERB_METRES)
        return point, cell

    def drawn_in(self, points: Floats, cells: Ints) -> Floats:
        cores = shapely.buffer(self.flat[cells], -_INSIDE_METRES, quad_segs=1)
        slivers = shapely.is_empty(cores)
        cores[slivers] = shapely.points(self.xy[cells[slivers]])
        ways = shapely.shortest_line(cores, shapely.points(self.plane.metres(points)))
        return self.plane.degrees(shapely.get_coordinates(ways)[::2])
