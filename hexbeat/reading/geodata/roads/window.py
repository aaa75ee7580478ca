"""The part of a road file that a region needs."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from districting import InputError
from districting.arrays import Floats
from districting.geography.projection import EARTH_RADIUS, LocalPlane

MAX_SEGMENTS = 8_000_000
_LEAST_MARGIN_METRES = 10_000.0
_MARGIN_SHARE = 0.15


class NoRoads(InputError):
    """A sound file, with no road in or around the region."""


@dataclass(frozen=True)
class Window:
    """A box around the region, with room for routes that leave it and come back."""

    middle: LocalPlane
    half_width: float
    half_height: float

    @classmethod
    def around(cls, points: Floats) -> Self:
        middle = LocalPlane.around(points)
        width = float(abs((points[:, 0] - middle.lon + 180) % 360 - 180).max())
        height = float(abs(points[:, 1] - middle.lat).max())
        narrowing = max(float(np.cos(np.radians(middle.lat))), 0.01)
        least = float(np.degrees(_LEAST_MARGIN_METRES / EARTH_RADIUS))
        margin = max(least, 2 * _MARGIN_SHARE * max(width * narrowing, height))
        return cls(middle, width + margin / narrowing, height + margin)

    def holds(self, lon: Any, lat: Any, slack: float = 0.0) -> Any:
        """For one point or for arrays; `slack` widens the box, in degrees."""
        across = abs((lon - self.middle.lon + 180) % 360 - 180) <= self.half_width + slack
        return across & (abs(lat - self.middle.lat) <= self.half_height + slack)

    def refusal(self, file: str, elsewhere: tuple[float, float] | None) -> NoRoads:
        """For a file with no road in the box, and perhaps one `elsewhere`."""
        if elsewhere is None:
            return NoRoads(
                f"{file} holds no road that can be driven. Export the roads of the area, and for "
                "OpenStreetMap their nodes too."
            )
        return NoRoads(
            f"{file} seems to be of another place: its roads lie around {LocalPlane(*elsewhere)}, "
            f"and the region around {self.middle}. Choose a file of the same area, or check its "
            "coordinate system."
        )


WHOLE_EARTH = Window(LocalPlane(0, 0), 180, 90)


def check_segments(file: str, segments: int) -> None:
    if segments > MAX_SEGMENTS:
        raise InputError(
            f"{file} has more than the limit of {MAX_SEGMENTS:,} road segments in and around the "
            "region. Leave out the smallest roads, or give a boundary around a smaller area."
        )
