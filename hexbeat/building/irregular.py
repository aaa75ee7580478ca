"""A region of the planner's own areas."""

from dataclasses import replace

import numpy as np
import shapely

from districting import Incidents, InputError
from districting.arrays import Ints
from districting.geography.cells import MAX_CELLS
from districting.geography.extent import positions_of
from districting.geography.polygons import Polygons
from districting.geography.stations import seat_in_polygons
from hexbeat.building import coverage, placing
from hexbeat.building.ground import Ground
from hexbeat.building.inputs import Inputs
from hexbeat.building.stations import stations_in
from hexbeat.common.text import counted
from hexbeat.reading.geodata.content import Boundary
from hexbeat.reading.geodata.own_areas import OwnAreas

_LEAST_INSIDE = 0.1
_SLIVER_DEGREES = 1e-5
_SMALL_CELLS = 0.2  # the quantile of widths that the steps along roads must suit
_SMALLEST_METRES = 100.0


def areas_within(areas: OwnAreas, boundary: Boundary, notes: list[str]) -> OwnAreas:
    """The areas that reach well into the boundary; a file may hold those of a whole country."""
    shapely.prepare(boundary.area)
    kept = shapely.contains(boundary.area, areas.shapes)
    astride = np.flatnonzero(~kept & shapely.intersects(boundary.area, areas.shapes))
    shapes = areas.shapes[astride]
    inside = shapely.area(shapely.intersection(shapes, boundary.area))
    kept[astride] = inside >= _LEAST_INSIDE * np.minimum(shapely.area(shapes), boundary.area.area)
    if not kept.any():
        raise InputError(
            f"No area of {areas.name} lies inside {boundary.name}. Choose files of the same "
            "place, or check their coordinate systems."
        )
    if not kept.all():
        notes.append(
            f"Left out for lying outside the boundary: {np.count_nonzero(~kept):,} of the "
            f"{len(kept):,} areas of {areas.name}."
        )
    return areas.only(kept)


def outline_of(areas: OwnAreas) -> Boundary:
    """The land of all areas, with the hairline gaps between them closed."""
    drawn = shapely.union_all(areas.shapes)
    closed = drawn.buffer(_SLIVER_DEGREES, join_style="mitre")
    closed = closed.buffer(-_SLIVER_DEGREES, join_style="mitre")
    return Boundary(name=areas.name, area=closed, as_drawn=drawn)


def on_areas(incidents: Incidents, named: Ints, inputs: Inputs, notes: list[str]) -> Ground:
    """`named` holds the area that each incident names, or -1."""
    if (areas := inputs.areas) is None:
        raise InputError("There are no areas to build on. Add a file of them (--areas).")
    if len(areas.ids) > MAX_CELLS:
        raise InputError(
            f"{areas.name} has {len(areas.ids):,} areas, and the limit is {MAX_CELLS:,}. Give a "
            "boundary around fewer of them, or a column of larger units as their id (--area-id)."
        )
    cells = placing.polygons_of(areas)
    incidents, homes = placing.in_cells(incidents, named, cells, areas.name, notes)
    if not inputs.boundary and 2 * (empty := len(cells) - len(np.unique(homes))) > len(cells):
        notes.append(
            f"{empty:,} of the {counted(len(cells), 'area')} have no incident. If you serve only "
            "some of them, add a boundary."
        )
    return ground_of(cells, incidents, homes, inputs, notes)


def ground_of(
    cells: Polygons, incidents: Incidents, homes: Ints, inputs: Inputs, notes: list[str]
) -> Ground:
    """Add the roads and stations to polygons that have their incidents."""
    roads = None
    if inputs.roads:
        width = max(float(np.quantile(cells.widths, _SMALL_CELLS)), _SMALLEST_METRES)
        points = positions_of(incidents)
        roads = coverage.usable_roads(inputs.roads, points, cells.plane, width, notes)
    ground = Ground(cells=cells, incidents=incidents, incident_cells=homes, roads=roads)
    if not inputs.stations:
        return ground
    places, standing = stations_in(inputs.stations, cells, notes)
    seats = seat_in_polygons(places.points, standing, cells)
    return replace(ground, places=places, homes=standing, seats=seats)
