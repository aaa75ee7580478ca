"""The region: cells, the driving times between them, and the incidents in them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, Self

import numpy as np

from districting.arrays import Bools, Floats, Ints, Shapes
from districting.errors import InputError
from districting.incidents import Incidents

DriveSource = Literal["roads", "matrix", "straight line"]
CellKind = Literal["hexagons", "areas", "blocks"]
Service = Literal["police", "patrol", "fire", "ambulance"]


@dataclass(frozen=True)
class Station:
    """A station that stands today. No two share a cell."""

    name: str
    cell: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Region:
    """Cells are numbered from 0 in arrays; people and files know them by `cell_ids`."""

    cell_ids: tuple[str, ...]
    """H3 indexes, the ids of the planner's areas, or numbers."""
    centres: Floats
    """Longitude and latitude of each cell, shape (cells, 2)."""
    shapes: Shapes
    """Each cell's polygon, in longitude and latitude."""
    drive: Floats
    """Minutes from the row's cell to the column's; finite, and not always symmetric."""
    distance: Floats
    """Straight-line distance between cells. Only its order matters: it decides the shape rules."""
    neighbours: Ints
    """Each cell's neighbours, padded at the end with -1. Symmetric. Barriers are already cut
    and islands linked, so a row may hold more than six."""
    sites: Bools
    """Cells in which a station could be built."""
    incidents: Incidents
    incident_cells: Ints
    """The cell of each incident."""
    stations: tuple[Station, ...] = ()
    drive_source: DriveSource = "matrix"
    resolution: int | None = None
    """The H3 resolution; None where the cells are not H3."""
    georeferenced: bool = True
    """False where the cells' place on Earth is unknown and the coordinates only serve drawing."""
    cell_kind: CellKind = "hexagons"
    service: Service = "police"
    """The kind of service. `police` waits at stations, as in the paper; `patrol` has beats."""

    def __len__(self) -> int:
        return len(self.cell_ids)

    @cached_property
    def _cell_by_id(self) -> dict[str, int]:
        return {cell_id: cell for cell, cell_id in enumerate(self.cell_ids)}

    def cells_of(self, cell_ids: Iterable[str]) -> Ints:
        """The positions of cells given by id."""
        wanted = list(cell_ids)
        if unknown := [cell_id for cell_id in wanted if cell_id not in self._cell_by_id]:
            more = f", nor {len(unknown) - 1:,} more of those named" if len(unknown) > 1 else ""
            raise InputError(
                f"Cell {unknown[0]!r} is not in this region{more}. "
                f"Use the region's own cell ids, such as {self.cell_ids[0]!r}."
            )
        return np.array([self._cell_by_id[cell_id] for cell_id in wanted], dtype=np.int64)

    @property
    def station_cells(self) -> Ints:
        """The cells of today's stations."""
        return np.array([station.cell for station in self.stations], dtype=np.int64)

    def during(self, start: datetime | None, end: datetime | None) -> Self:
        """The same region with only the incidents from `start` up to, not including, `end`."""
        inside = np.ones(len(self.incidents), dtype=np.bool_)
        if start is not None:
            inside &= self.incidents.time >= np.datetime64(start)
        if end is not None:
            inside &= self.incidents.time < np.datetime64(end)
        if inside.all():
            return self
        if not inside.any():
            first, last = self.incidents.time[[0, -1]].astype("datetime64[D]")
            raise InputError(
                f"No incident lies in the chosen period. Choose one between {first} and {last}."
            )
        return replace(
            self,
            incidents=self.incidents.select(inside),
            incident_cells=self.incident_cells[inside],
        )
