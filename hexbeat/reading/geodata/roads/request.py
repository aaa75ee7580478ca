"""All that leaves the machine when a planner asks for roads from OpenStreetMap."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit

import numpy as np

from districting import InputError
from districting.arrays import Floats
from districting.geography.projection import EARTH_RADIUS, LocalPlane
from hexbeat.common.text import quoted, shorten
from hexbeat.reading.geodata.roads.classes import OSM_CLASSES
from hexbeat.reading.geodata.roads.osm_tags import PATHS

PUBLIC_SERVER = "https://overpass-api.de/api/interpreter"
SERVER_VARIABLE = "HEXBEAT_OVERPASS"
SECONDS_ALLOWED = 180
MAX_SQUARE_KM = 20_000
EXTRACTS = "You can also give a regional extract (.osm.pbf), such as one from Geofabrik."

_KM_A_DEGREE = math.radians(EARTH_RADIUS) / 1000
_MARGIN_KM = 3.0
_A_PATH = f'way[highway~"^({"|".join(sorted(PATHS))})$"]'
_WANTED = (
    f'way[highway~"^({"|".join(OSM_CLASSES)})$"]',
    *(f"{_A_PATH}[{key}]" for key in ("motorcar", "motor_vehicle", "emergency", "service")),
    "way[highway=track][tracktype=grade1]",
    "way[route=ferry]",
    'way[waterway~"^(river|riverbank)$"]',
    "way[natural=water]",
    "relation[natural=water]",
    "relation[waterway=riverbank]",
)
"""All that `osm_tags` may take for a road or for water."""


def usual_server() -> str:
    return os.environ.get(SERVER_VARIABLE) or PUBLIC_SERVER


@dataclass(frozen=True)
class RoadRequest:
    """A server, and a rectangle in degrees. Across the 180th meridian, west is above east."""

    server: str
    south: float
    west: float
    north: float
    east: float

    def __post_init__(self) -> None:
        if not self.host:
            raise InputError(
                f"{quoted(shorten(self.server, 80))} is no address of a server. Give one such as "
                f"{PUBLIC_SERVER}"
            )
        if (area := math.prod(self.kilometres)) > MAX_SQUARE_KM:
            raise InputError(
                f"The region spans {area:,.0f} km², and a server is asked for no more than "
                f"{MAX_SQUARE_KM:,} km². Give a boundary around a smaller area. {EXTRACTS}"
            )

    @classmethod
    def around(cls, points: Floats, server: str | None = None) -> Self:
        """With room for routes that leave the region, and rounded to give no point away."""
        middle = LocalPlane.around(points)
        lon = (points[:, 0] - middle.lon + 180) % 360 - 180 + middle.lon
        down = _MARGIN_KM / _KM_A_DEGREE
        across = down / max(math.cos(math.radians(middle.lat)), 0.01)
        south, west = np.floor(100 * np.array([points[:, 1].min() - down, lon.min() - across]))
        north, east = np.ceil(100 * np.array([points[:, 1].max() + down, lon.max() + across]))
        west, east = ((each + 18_000) % 36_000 - 18_000 for each in (west, east))
        edges = (float(each) / 100 for each in (max(south, -9000), west, min(north, 9000), east))
        return cls(usual_server() if server is None else server.strip(), *edges)

    @property
    def host(self) -> str:
        """Empty unless the address is a plain one of the web."""
        with suppress(ValueError):
            parts = urlsplit(self.server)
            is_plain = self.server.isascii() and " " not in self.server and "@" not in parts.netloc
            if parts.scheme in ("http", "https") and is_plain and parts.port != 0:
                return parts.hostname or ""
        return ""

    @property
    def corners(self) -> Floats:
        return np.array([[self.west, self.south], [self.east, self.north]])

    @property
    def kilometres(self) -> tuple[float, float]:
        """Width and height."""
        narrowing = math.cos(math.radians((self.south + self.north) / 2))
        width = (self.east - self.west) % 360 * narrowing
        return width * _KM_A_DEGREE, (self.north - self.south) * _KM_A_DEGREE

    @property
    def query(self) -> str:
        """In Overpass QL."""
        box = f"({self.south:.2f},{self.west:.2f},{self.north:.2f},{self.east:.2f})"
        wanted = "".join(f"  {each}{box};\n" for each in _WANTED)
        return f"[out:xml][timeout:{SECONDS_ALLOWED}];\n(\n{wanted});\n(._;>;);\nout;"

    @property
    def disclosure(self) -> str:
        """What is sent, and to whom."""
        width, height = self.kilometres
        return (
            f"This asks {self.host} for the roads and waters in a rectangle of {width:.0f} by "
            f"{height:.0f} km: latitude {self.south:.2f} to {self.north:.2f}, longitude "
            f"{self.west:.2f} to {self.east:.2f}. That server learns the rectangle, your "
            "network's address and that Hexbeat asks. No incident or station is sent."
        )
