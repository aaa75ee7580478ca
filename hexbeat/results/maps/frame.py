"""The extent that all maps of a region share, fitted to a size."""

from dataclasses import dataclass
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from districting import Region
from districting.arrays import Bools, Floats

_EQUATOR_METRES = 40_075_017
_WORLD_PIXELS = 512  # at zoom 0, in deck.gl
_MARGIN = 0.04
_FEW = 0.02  # of the cells
_WIDE_GAP = 0.3  # of the others' extent
_LEAST_CELLS = 20

_city_bounds: WeakKeyDictionary[Region, Floats] = WeakKeyDictionary()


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
        """The closest view that shows every cell but the `far_off` ones."""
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


def far_off(region: Region) -> Bools:
    """A few cells beyond a wide gap, which would shrink the rest on a map that showed them."""
    points, few = _mercator(region.centres), max(1, int(_FEW * len(region)))
    far = np.zeros(len(region), dtype=np.bool_)
    if len(region) < _LEAST_CELLS:
        return far
    ranked = np.sort(points, axis=0)
    wide = _WIDE_GAP * (ranked[-1 - few] - ranked[few]).max()
    for along in (*points.T, *-points.T):
        outermost = np.sort(along)[-1 - few :]
        if len(gaps := np.flatnonzero(np.diff(outermost) > wide)):
            far |= along > outermost[gaps[0]]
    # A large rural area has a distant centre, but no gap before it.
    near = shapely.box(*shapely.total_bounds(region.shapes[~far]))
    far[far] = ~shapely.intersects(near, region.shapes[far])
    return far


def city_bounds(region: Region) -> Floats:
    """West, south, east and north of all cells but the far-off ones."""
    if region not in _city_bounds:
        _city_bounds[region] = shapely.total_bounds(region.shapes[~far_off(region)])
    return _city_bounds[region]


def _corners(region: Region) -> Floats:
    return _mercator(city_bounds(region).reshape(2, 2))


def _mercator(positions: Floats) -> Floats:
    """In widths of the world, east and south of where the equator meets the prime meridian."""
    north = np.arcsinh(np.tan(np.radians(positions[:, 1]))) / (2 * np.pi)
    return np.column_stack([positions[:, 0] / 360, -north])


def _degrees(points: Floats) -> Floats:
    latitude = np.degrees(np.arctan(np.sinh(-2 * np.pi * points[:, 1])))
    return np.column_stack([360 * points[:, 0], latitude])
