"""Metres instead of degrees, around one place."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely

from districting.arrays import Floats

EARTH_RADIUS = 6_371_008.8  # metres


@dataclass(frozen=True)
class LocalPlane:
    """A stereographic plane that touches the Earth at one point.

    Angles are true, and lengths are within 0.1% up to 400 km from that point.
    """

    lon: float
    lat: float

    @classmethod
    def around(cls, points: Floats) -> Self:
        """The plane at the middle of points in degrees, also across the 180th meridian."""
        lon = np.angle(np.exp(1j * np.radians(points[:, 0])).mean(), deg=True)
        return cls(float(lon), float(points[:, 1].mean()))

    def __str__(self) -> str:
        north, east = "N" if self.lat >= 0 else "S", "E" if self.lon >= 0 else "W"
        return f"{abs(self.lat):.3f}° {north}, {abs(self.lon):.3f}° {east}"

    def metres(self, points: Floats) -> Floats:
        """Rows of longitude and latitude as metres east and north."""
        lon, lat = np.radians(points[:, 0] - self.lon), np.radians(points[:, 1])
        sin_home, cos_home = np.sin(np.radians(self.lat)), np.cos(np.radians(self.lat))
        along = np.cos(lat) * np.cos(lon)
        scale = 2 * EARTH_RADIUS / np.maximum(1 + sin_home * np.sin(lat) + cos_home * along, 1e-9)
        north = cos_home * np.sin(lat) - sin_home * along
        return np.column_stack([scale * np.cos(lat) * np.sin(lon), scale * north])

    def degrees(self, points: Floats) -> Floats:
        """Rows of metres east and north as longitude and latitude."""
        x, y = points.T / (2 * EARTH_RADIUS)
        sin_home, cos_home = np.sin(np.radians(self.lat)), np.cos(np.radians(self.lat))
        rest = 1 - x * x - y * y
        lat = np.arcsin((rest * sin_home + 2 * y * cos_home) / (2 - rest))
        lon = self.lon + np.degrees(np.arctan2(2 * x, rest * cos_home - 2 * y * sin_home))
        return np.column_stack([(lon + 180) % 360 - 180, np.degrees(lat)])

    def flatten(self, shapes: Any) -> Any:
        """A geometry, or an array of them, from degrees to metres."""
        return shapely.transform(shapes, self.metres)

    def unflatten(self, shapes: Any) -> Any:
        """A geometry, or an array of them, from metres to degrees."""
        return shapely.transform(shapes, self.degrees)


def metres_between(first: Floats, second: Floats) -> Floats:
    """Great-circle distance between points in degrees, row by row."""
    (lon1, lat1), (lon2, lat2) = np.radians(first).T, np.radians(second).T
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    half_chord = np.sqrt(np.sin((lat2 - lat1) / 2) ** 2 + across)
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(half_chord, 1))
