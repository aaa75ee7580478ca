"""The synthetic city's land: its outline, river and population. Places are x + iy, in metres."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from shapely.geometry.base import BaseGeometry

from districting.arrays import Floats
from districting.geography.projection import LocalPlane

Spots = NDArray[np.complex128]

PLANE = LocalPlane(-106.35, 50.05)
"""Open prairie, so that no real town is mistaken for the demo; and clocks there never change."""
CENTRE = -600 + 1500j
RADIUS = 12_000.0
RIVER_WIDTH = 380.0

_RIVER_EAST_KM = (-19, -13, -8.5, -4.5, -0.5, 3.5, 7.5, 12, 19)
_RIVER_NORTH_KM = (2.6, 1.6, -1.6, -1.9, -0.2, -1.8, -1.2, 2.2, 3.4)


@dataclass(frozen=True)
class Quarter:
    """A bell-shaped share of the population."""

    name: str
    middle: complex
    spread: float
    share: float
    has_station: bool = True


QUARTERS = (
    Quarter("Old Town", CENTRE, 2300, 0.25),
    Quarter("West End", -4700 + 1500j, 1700, 0.10),
    Quarter("University", 2900 + 2700j, 1600, 0.11),
    Quarter("Northfield", -1500 + 6500j, 1700, 0.09),
    Quarter("Southbank", -300 - 2700j, 1800, 0.14),
    Quarter("Harbour", -5600 - 4000j, 1400, 0.06),
    Quarter("Millbrook", 4200 + 7000j, 1300, 0.04),
    Quarter("Oak Hill", -8800 + 4300j, 1200, 0.03),
    # Built after the stations, which is what makes today's layout dated.
    Quarter("Newlands", 6800 - 5000j, 1700, 0.12, has_station=False),
    Quarter("Eastgate", 9000 + 2900j, 1200, 0.04, has_station=False),
    Quarter("Heathside", 300 - 8300j, 1100, 0.02, has_station=False),
)


@dataclass(frozen=True, eq=False)
class Land:
    outline: BaseGeometry
    river: BaseGeometry
    """Its middle line."""
    water: BaseGeometry


def as_xy(spots: Any) -> Floats:
    return np.column_stack([np.real(spots), np.imag(spots)])


def as_spots(shapes: Any) -> Spots:
    return shapely.get_coordinates(shapes) @ np.array([1, 1j])


def wobble(random: np.random.Generator, angles: Floats, amount: float, waves: int) -> Floats:
    """A smooth factor around 1, which closes on itself after a full turn."""
    orders = np.arange(2, 2 + waves)
    phases = random.uniform(0, 2 * np.pi, waves)
    return 1 + amount * (np.sin(np.outer(angles, orders) + phases) / orders).sum(axis=1)


def make_land(random: np.random.Generator) -> Land:
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    rim = (
        RADIUS * wobble(random, angles, 0.11, 24) * (1.08 * np.cos(angles) + 0.9j * np.sin(angles))
    )
    east = np.linspace(_RIVER_EAST_KM[0], _RIVER_EAST_KM[-1], 200)
    north = CubicSpline(
        _RIVER_EAST_KM, _RIVER_NORTH_KM + random.normal(0, 0.12, len(_RIVER_NORTH_KM))
    )
    # It runs on well beyond the city, so that it leaves the frame of any map.
    course = [
        (-35, north(east[0]) - 2),
        *zip(east, north(east), strict=True),
        (35, north(east[-1]) + 2),
    ]
    river = shapely.LineString(1000 * np.array(course))
    return Land(shapely.Polygon(as_xy(rim)), river, river.buffer(RIVER_WIDTH / 2))


def density(spots: Spots) -> Floats:
    """Share of the population on a square kilometre."""
    bells = (
        quarter.share
        / (2 * np.pi * (quarter.spread / 1000) ** 2)
        * np.exp(-((abs(spots - quarter.middle) / quarter.spread) ** 2) / 2)
        for quarter in QUARTERS
    )
    return sum(bells, np.full(len(spots), 1.5e-4))
