"""Sets of H3 hexagons."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from h3.api import basic_int as h3
from shapely.geometry.base import BaseGeometry

from districting.arrays import Floats, Ints, Shapes
from districting.errors import InputError
from districting.geography.projection import LocalPlane
from districting.geography.tiling import width_of

RESOLUTIONS = range(5, 12)
MAX_CELLS = 10_000
"""A region holds two tables of cells by cells, which take 1.6 GB at this size."""
MAX_COVER = 30 * MAX_CELLS
"""The most cells of an area before its water and wilderness are left out."""


def cell_area(resolution: int) -> float:
    """Square metres of an average cell."""
    return h3.average_hexagon_area(resolution, "m^2")


def cell_width(resolution: int) -> float:
    """Metres across an average cell, which is also the step from its centre to the next."""
    return float(width_of(np.array(cell_area(resolution))))


def indexes_at(points: Floats, resolution: int) -> Ints:
    """The H3 index of each row of longitude and latitude."""
    places, place_of = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    indexes = (h3.latlng_to_cell(place.imag, place.real, resolution) for place in places.tolist())
    return np.fromiter(indexes, np.int64, len(places))[place_of]


def check_cell_count(count: float, resolution: int, limit: int = MAX_CELLS) -> None:
    """Refuse a region of too many cells, and name a resolution that fits."""
    if count <= limit:
        return
    coarser = resolution - int(np.ceil(np.log(count / MAX_CELLS) / np.log(7)))
    remedy = f"Choose resolution {coarser}, or" if coarser in RESOLUTIONS else "Please"
    raise InputError(
        f"At resolution {resolution} the region has about {count:,.0f} cells, and the limit is "
        f"{MAX_CELLS:,}. {remedy} give a boundary around a smaller area."
    )


@dataclass(frozen=True, eq=False)
class Cells:
    """A `Tiling` of hexagons of one resolution, in the order of their indexes."""

    indexes: Ints
    resolution: int
    plane: LocalPlane

    @classmethod
    def at(cls, points: Floats, resolution: int, plane: LocalPlane) -> Self:
        """The cells in which points lie."""
        return cls(np.unique(indexes_at(points, resolution)), resolution, plane)

    def __len__(self) -> int:
        return len(self.indexes)

    def only(self, indexes: Ints) -> Self:
        """These cells instead, on the same grid."""
        return type(self)(np.unique(indexes), self.resolution, self.plane)

    def plus(self, indexes: Ints) -> Self:
        return self.only(np.concatenate([self.indexes, indexes]))

    def filling(self, area: BaseGeometry) -> Self:
        """These cells, and those whose centre lies in an area given in metres."""
        check_cell_count(area.area / cell_area(self.resolution), self.resolution, MAX_COVER)
        # H3 tests every cell against every corner, so it gets a rough area that holds the true one.
        rough = area.simplify(self.width / 4).buffer(self.width, quad_segs=2)
        parts = shapely.get_parts(self.plane.unflatten(rough.segmentize(10 * self.width)))
        found = [h3.geo_to_cells(part, self.resolution) for part in parts if not part.is_empty]
        near = self.only(np.array([index for part in found for index in part], dtype=np.int64))
        return self.plus(near.indexes[shapely.contains_xy(area, *near.xy.T)])

    @property
    def width(self) -> float:
        return cell_width(self.resolution)

    @property
    def widths(self) -> Floats:
        return np.full(len(self), self.width)

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(map(h3.int_to_str, self.indexes.tolist()))

    @cached_property
    def centres(self) -> Floats:
        """Longitude and latitude of each hexagon's middle."""
        centres = [h3.cell_to_latlng(index)[::-1] for index in self.indexes.tolist()]
        return np.array(centres, dtype=np.float64).reshape(-1, 2)

    @cached_property
    def xy(self) -> Floats:
        """The same in metres."""
        return self.plane.metres(self.centres)

    @cached_property
    def shapes(self) -> Shapes:
        rings = (np.array(h3.cell_to_boundary(index))[:, ::-1] for index in self.indexes.tolist())
        # Unwrapping keeps a cell on the 180th meridian from spanning the globe.
        return np.array([shapely.Polygon(np.unwrap(ring, period=360, axis=0)) for ring in rings])

    @cached_property
    def touching(self) -> Ints:
        """Rows of two cells that share a side, each pair once."""
        sides = [
            (cell, other)
            for cell, index in enumerate(self.indexes.tolist())
            for other in h3.grid_disk(index, 1)
            if other > index
        ]
        pairs = np.array(sides, dtype=np.int64).reshape(-1, 2)
        pairs[:, 1] = self.positions(pairs[:, 1])
        return pairs[pairs[:, 1] >= 0]

    def positions(self, indexes: Ints) -> Ints:
        """Where each H3 index stands among these cells, or -1."""
        place = np.searchsorted(self.indexes, indexes).clip(max=len(self) - 1)
        return np.where(self.indexes[place] == indexes, place, -1)

    def locate(self, points: Floats) -> Ints:
        """The cell of each row of longitude and latitude, or -1."""
        return self.positions(indexes_at(points, self.resolution))

    def served_from(self, points: Floats) -> tuple[Ints, Ints]:
        homes = self.locate(points)
        return np.flatnonzero(homes >= 0), homes[homes >= 0]

    def drawn_in(self, points: Floats, cells: Ints) -> Floats:
        return points
