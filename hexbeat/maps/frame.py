"""The extent that all maps of a region share, fitted to a size."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from districting import Region
from districting.arrays import Floats

_EQUATOR_METRES = 40_075_017
_WORLD_PIXELS = 512  # at zoom 0, in deck.gl
_MARGIN = 0.04


@dataclass(frozen=True)
class Frame:
    """A Web Mercator view. Pixels count from its top left corner."""

    width: float
    height: float
    longitude: float
    latitude: float
    zoom: float

    @classmethod
    def around(cls, region: Region, width: float, height: float) -> Self:
        """The closest view that shows every cell."""
        corners = _corners(region)
        scale = (np.array([width, height]) / np.ptp(corners, axis=0)).min() * (1 - 2 * _MARGIN)
        x, y = corners.mean(axis=0)
        latitude = np.degrees(np.arctan(np.sinh(-2 * np.pi * y)))
        zoom = np.log2(scale / _WORLD_PIXELS)
        return cls(width, height, float(x * 360), float(latitude), float(zoom))

    def pixels(self, positions: Floats) -> Floats:
        """Where rows of longitude and latitude lie in the frame."""
        centre = _mercator(np.array([[self.longitude, self.latitude]]))
        offsets = (_mercator(positions) - centre) * _WORLD_PIXELS * 2**self.zoom
        return offsets + np.array([self.width, self.height]) / 2

    @property
    def metres_a_pixel(self) -> float:
        """The scale in the middle of the frame."""
        circle = _EQUATOR_METRES * np.cos(np.radians(self.latitude))
        return float(circle / (_WORLD_PIXELS * 2**self.zoom))


def aspect(region: Region) -> float:
    """The height of the region on a map, over its width."""
    width, height = np.ptp(_corners(region), axis=0)
    return float(height / width)


def _corners(region: Region) -> Floats:
    return _mercator(shapely.total_bounds(region.shapes).reshape(2, 2))


def _mercator(positions: Floats) -> Floats:
    """In widths of the world, east and south of where the equator meets the prime meridian."""
    north = np.arcsinh(np.tan(np.radians(positions[:, 1]))) / (2 * np.pi)
    return np.column_stack([positions[:, 0] / 360, -north])
