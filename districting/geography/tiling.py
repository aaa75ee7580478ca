"""What driving times and neighbours need to know of cells, whatever their shape."""

from typing import Protocol

import numpy as np

from districting.arrays import Floats, Ints, Shapes
from districting.geography.projection import LocalPlane


class Tiling(Protocol):
    """Hexagons, or polygons of any shape. Points are rows of longitude and latitude."""

    def __len__(self) -> int: ...

    @property
    def plane(self) -> LocalPlane: ...

    @property
    def ids(self) -> tuple[str, ...]: ...

    @property
    def shapes(self) -> Shapes: ...

    @property
    def centres(self) -> Floats:
        """A point in the middle of each cell."""

    @property
    def xy(self) -> Floats:
        """The same in metres."""

    @property
    def width(self) -> float:
        """Metres across a usual cell."""

    @property
    def widths(self) -> Floats:
        """Metres across each cell."""

    @property
    def touching(self) -> Ints:
        """Rows of two cells that share a border, each pair once."""

    def served_from(self, points: Floats) -> tuple[Ints, Ints]:
        """Pairs of a point on a road and a cell that can be entered from it."""

    def drawn_in(self, points: Floats, cells: Ints) -> Floats:
        """Each point, or a place beside it that lies clearly in its cell."""


def width_of(square_metres: Floats) -> Floats:
    """Metres across a hexagon of this area."""
    return np.sqrt(2 * square_metres / np.sqrt(3))


def area_of(width: float) -> float:
    """Square metres of a hexagon that is so far across."""
    return float(np.sqrt(3) / 2 * width**2)
