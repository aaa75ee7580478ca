"""Today's stations, in their cells."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from districting import Station
from districting.arrays import Bools, Floats, Ints
from districting.geography.cells import Cells
from districting.geography.polygons import Polygons
from districting.geography.projection import LocalPlane
from hexbeat.building.coverage import another_place
from hexbeat.common.text import listed, quoted
from hexbeat.reading.geodata.content import Places
from hexbeat.reading.geodata.names import some_of

_BEYOND_BOUNDARY_METRES = 2000.0
_BEYOND_INCIDENTS_METRES = 10_000.0
_BESIDE_METRES = 50.0


def nearby_stations(places: Places, cells: Cells, bounded: bool, notes: list[str]) -> Places:
    """The stations in or near the cells; a file may list those of a whole country."""
    reach = (_BEYOND_BOUNDARY_METRES if bounded else _BEYOND_INCIDENTS_METRES) + cells.width
    near = KDTree(cells.xy).query(cells.plane.metres(places.points))[0] <= reach
    return _only(places, near, reach, cells.centres, notes)


def stations_in(places: Places, cells: Polygons, notes: list[str]) -> tuple[Places, Ints]:
    """The stations in or near the polygons, and the one that each stands in or is nearest to."""
    homes = cells.locate(places.points, _BEYOND_BOUNDARY_METRES)
    near = _only(places, homes >= 0, _BEYOND_BOUNDARY_METRES, cells.centres, notes)
    homes = homes[homes >= 0]
    outside = cells.metres_to(near.points, homes) > _BESIDE_METRES
    if names := [name for name, is_out in zip(near.names, outside, strict=True) if is_out]:
        notes.append(f"Outside the region, and counted in its nearest cell: {some_of(names)}.")
    return near, homes


def _only(places: Places, near: Bools, reach: float, region: Floats, notes: list[str]) -> Places:
    if not near.any():
        cause = "No station in it is near the region"
        raise another_place(places.name, cause, LocalPlane.around(places.points), region)
    names = np.array(places.names, dtype=object)
    if not near.all():
        notes.append(
            f"Left out for standing more than {reach / 1000:.0f} km outside the region: "
            f"{some_of(names[~near].tolist())}."
        )
    return replace(places, names=tuple(names[near]), points=places.points[near])


def seated(places: Places, homes: Ints, seats: Ints, notes: list[str]) -> tuple[Station, ...]:
    """One station for each of the cells in `seats`, in the order of the file."""
    sharing: dict[int, list[str]] = {}
    for name, cell in zip(places.names, seats.tolist(), strict=True):
        sharing.setdefault(cell, []).append(name)
    notes += [
        f"{listed([quoted(name) for name in names])} share a site or a cell, and so count "
        "as one station."
        for names in sharing.values()
        if len(names) > 1
    ]
    if names := [name for name, moved in zip(places.names, seats != homes, strict=True) if moved]:
        notes.append(
            f"Counted in the next cell, since a cell holds one station: {some_of(names)}. "
            "Smaller cells avoid this."
        )
    return tuple(Station(" / ".join(dict.fromkeys(names)), cell) for cell, names in sharing.items())
