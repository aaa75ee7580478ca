"""What a study is built on, whether it came from a planner's files, an instance or the demo."""

from dataclasses import dataclass, field

import numpy as np
from shapely.geometry.base import BaseGeometry

from districting import Plan, Region
from districting.arrays import Floats, Ints, Shapes


def _no_lines() -> Shapes:
    return np.empty(0, dtype=object)


@dataclass(frozen=True, kw_only=True, eq=False)
class Backdrop:
    """What a map shows for orientation, in longitude and latitude, thinned for drawing."""

    major_roads: Shapes = field(default_factory=_no_lines)
    minor_roads: Shapes = field(default_factory=_no_lines)
    outline: BaseGeometry | None = None
    water: BaseGeometry | None = None
    credits: tuple[str, ...] = ()
    """Lines that a published map must carry, such as OpenStreetMap's."""


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyData:
    """A region and everything that came with it."""

    region: Region
    backdrop: Backdrop = field(default_factory=Backdrop)
    current: Plan | None = None
    """Today's layout; there is one wherever the region has stations."""
    traffic: Floats | None = None
    """168 rows of a factor and its standard deviation, where the source brought them."""
    staffing: Ints | None = None
    """168 rows of vehicles on duty, a column for each of `region.stations`, where brought."""
    origin: str = "files"
    """One of `files`, `instance` and `demo`."""
    notes: tuple[str, ...] = ()
    """Everything that was assumed, moved, linked or left out, in the planner's words."""
