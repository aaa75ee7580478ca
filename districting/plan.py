"""A plan: where the stations are and which cells each one serves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from districting.arrays import Ints
from districting.errors import InputError


@dataclass(frozen=True, eq=False)
class Plan:
    """The same thing whether it was optimised, imported or edited."""

    assignment: Ints
    """For each cell, the cell of its station. A station serves its own cell."""
    names: Mapping[int, str] = field(default_factory=dict)
    """Names by station cell, where the planner or her file gave any."""

    def __post_init__(self) -> None:
        cells = len(self.assignment)
        if ((self.assignment < 0) | (self.assignment >= cells)).any():
            raise InputError("A plan must give every cell to a station inside the region.")
        if (self.assignment[self.stations] != self.stations).any():
            raise InputError("In a plan, each station must serve the cell that it stands in.")

    @cached_property
    def stations(self) -> Ints:
        """The stations' cells, ascending. Every per-district array follows this order."""
        return np.unique(self.assignment)

    @cached_property
    def districts(self) -> Ints:
        """For each cell, the position of its station in `stations`."""
        return np.searchsorted(self.stations, self.assignment)
