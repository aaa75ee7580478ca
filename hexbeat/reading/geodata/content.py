"""What geographic files hold, once they are read. All is in longitude and latitude."""

from dataclasses import dataclass, field

from shapely.geometry.base import BaseGeometry

from districting.arrays import Floats, Ints, Shapes
from districting.geography.roads import Roads


@dataclass(frozen=True, kw_only=True, eq=False)
class Source:
    name: str
    """The file's, for messages."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Boundary(Source):
    area: BaseGeometry
    as_drawn: BaseGeometry | None = None
    """Before the hairline gaps between its polygons were closed, if there were several."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Named(Source):
    names: tuple[str, ...]
    name_column: str | None = None
    name_choices: dict[str, str] = field(default_factory=dict)
    """The columns that could give the names, each with some of its values."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Places(Named):
    """Stations."""

    points: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Areas(Named):
    """Districts."""

    shapes: Shapes
    stations: tuple[str, ...] = ()
    """What the file says of each one's station, if anything: a cell id, a name or a number."""


@dataclass(frozen=True, kw_only=True, eq=False)
class RoadMap(Source):
    roads: Roads
    water: BaseGeometry | None = None
    credits: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Matrix(Source):
    """The planner's own driving times."""

    minutes: Floats
    indexes: Ints | None
    """The H3 index of each row and column, ascending; None where the file names no cells."""
