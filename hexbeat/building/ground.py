"""A region before it has driving times, whatever its kind of cell."""

from dataclasses import dataclass, field

import numpy as np

from districting import Incidents
from districting.arrays import Ints
from districting.geography.roads import Roads
from districting.geography.tiling import Tiling
from hexbeat.reading.geodata.content import Places


@dataclass(frozen=True, kw_only=True, eq=False)
class Ground:
    """Cells, with the incidents and stations in them."""

    cells: Tiling
    incidents: Incidents
    incident_cells: Ints
    roads: Roads | None
    """The part of the network that can be used."""
    places: Places | None = None
    """The stations that belong to the region."""
    homes: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    """The cell that each stands in."""
    seats: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    """The cell that each counts for."""
    resolution: int | None = None
