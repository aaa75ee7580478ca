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
        longitude, latitude = _degrees(corners.mean(axis=0, keepdims=True))[0].tolist()
        return cls(width, height, longitude, latitude, float(np.log2(scale / _WORLD_PIXELS)))

    def pixels(self, positions: Floats) -> Floats:
        """Where rows of longitude and latitude lie in the frame."""
        return (_mercator(positions) - self._top_left) * self._world

    def positions(self, pixels: Floats) -> Floats:
        """The reverse of `pixels`."""
        return _degrees(pixels / self._world + self._top_left)

    @property
    def metres_a_pixel(self) -> float:
        """The scale in the middle of the frame."""
        circle = _EQUATOR_METRES * np.cos(np.radians(self.latitude))
        return float(circle / self._world)

    @property
    def _world(self) -> float:
        return _WORLD_PIXELS * 2**self.zoom

    @property
    def _top_left(self) -> Floats:
        centre = _mercator(np.array([[self.longitude, self.latitude]]))
        return centre - np.array([self.width, self.height]) / (2 * self._world)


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


def _degrees(points: Floats) -> Floats:
    latitude = np.degrees(np.arctan(np.sinh(-2 * np.pi * points[:, 1])))
    return np.column_stack([360 * points[:, 0], latitude])
