"""Today's stations, in their cells."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from districting import Station
from districting.arrays import Ints
from districting.geography.cells import Cells, indexes_at
from districting.geography.projection import LocalPlane
from hexbeat.building.coverage import another_place
from hexbeat.reading.geodata.content import Places
from hexbeat.reading.geodata.names import some_of
from hexbeat.text import listed, quoted

_BEYOND_BOUNDARY_METRES = 2000.0
_BEYOND_INCIDENTS_METRES = 10_000.0


def nearby_stations(places: Places, cells: Cells, bounded: bool, notes: list[str]) -> Places:
    """The stations in or near the cells; a file may list those of a whole country."""
    reach = (_BEYOND_BOUNDARY_METRES if bounded else _BEYOND_INCIDENTS_METRES) + cells.width
    near = KDTree(cells.xy).query(cells.plane.metres(places.points))[0] <= reach
    if not near.any():
        cause = "No station in it is near the region"
        raise another_place(places.name, cause, LocalPlane.around(places.points), cells.centres)
    names = np.array(places.names, dtype=object)
    if not near.all():
        notes.append(
            f"Left out for standing more than {reach / 1000:.0f} km outside the region: "
            f"{some_of(names[~near].tolist())}."
        )
    return replace(places, names=tuple(names[near]), points=places.points[near])


def seated(places: Places, seats: Ints, cells: Cells, notes: list[str]) -> tuple[Station, ...]:
    """One station for each of the H3 indexes in `seats`, in the order of the file."""
    sharing: dict[int, list[str]] = {}
    for name, cell in zip(places.names, cells.positions(seats).tolist(), strict=True):
        sharing.setdefault(cell, []).append(name)
    notes += [
        f"{listed([quoted(name) for name in names])} stand so close together that they count "
        "as one station."
        for names in sharing.values()
        if len(names) > 1
    ]
    moved = seats != indexes_at(places.points, cells.resolution)
    if names := [name for name, was_moved in zip(places.names, moved, strict=True) if was_moved]:
        notes.append(
            f"Counted in the next cell, since a cell holds one station: {some_of(names)}. "
            "Smaller cells avoid this."
        )
    return tuple(Station(" / ".join(dict.fromkeys(names)), cell) for cell, names in sharing.items())
