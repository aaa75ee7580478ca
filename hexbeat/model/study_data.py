"""What a study is built on, whether it came from a planner's files, an instance or the demo."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from shapely.geometry.base import BaseGeometry

from districting import Plan, Region
from districting.arrays import Floats, Ints, Shapes

FORMAT = 2
"""Of saved studies. It goes up with any change that an older Hexbeat would misread."""
Roster = Ints | dict[str, Ints]
"""168 rows of vehicles on duty, a column for each of today's stations; or that by vehicle type."""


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
    streets: Shapes = field(default_factory=_no_lines)
    """A line for each of `street_names`, the most important first."""
    street_names: tuple[str, ...] = ()
    towns: Shapes = field(default_factory=_no_lines)
    """A point for each of `town_names`, the largest first."""
    town_names: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """Fixed areas to report by, whatever the plan."""

    names: tuple[str, ...]
    shapes: Shapes


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyData:
    """A region and everything that came with it."""

    region: Region
    backdrop: Backdrop = field(default_factory=Backdrop)
    current: Plan | None = None
    """Today's layout; there is one wherever the region has stations."""
    traffic: Floats | None = None
    """168 rows of a factor and its standard deviation, where the source brought them."""
    staffing: Roster | None = None
    """The planner's own, where she brought or corrected one."""
    origin: str = "files"
    """One of `files`, `instance` and `demo`."""
    notes: tuple[str, ...] = ()
    """Everything that was assumed, moved, linked or left out, in the planner's words."""
    neighbourhoods: Neighbourhoods | None = None
    borders_invented: bool = False
    """Today's stations were given without their districts."""
    misplaced_share: float | None = None
    """Of the incidents, those that the cells put in another district than today's polygons do."""
    choices: Mapping[str, str | int | float | bool] = field(default_factory=dict)
    """What the planner chose for the build, which the next build starts from."""
    built_in_format: int = FORMAT
    """A build in format 1 kept no vehicles, call types or street names."""
