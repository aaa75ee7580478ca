"""A region of H3 hexagons."""

from dataclasses import replace

import numpy as np

from districting import Incidents
from districting.geography.cells import Cells, check_cell_count, indexes_at
from districting.geography.extent import positions_of
from districting.geography.projection import LocalPlane
from districting.geography.stations import seat_stations
from districting.progress import Progress
from hexbeat.building import coverage
from hexbeat.building.ground import Ground
from hexbeat.building.inputs import Inputs
from hexbeat.building.stations import nearby_stations


def on_hexagons(
    incidents: Incidents,
    inputs: Inputs,
    resolution: int | None,
    notes: list[str],
    progress: Progress,
) -> Ground:
    points = positions_of(incidents)
    plane = LocalPlane.around(points)
    land = coverage.given_land(inputs, points, plane)
    resolution = coverage.choose_resolution(resolution, incidents, inputs, land, notes)
    homes = indexes_at(points, resolution)
    occupied = Cells(np.unique(homes), resolution, plane)

    progress(0.4, "Choosing the region's cells")
    cells = coverage.cover(occupied, inputs, land, notes)
    places, needed = inputs.stations, occupied
    if places:
        places = nearby_stations(places, cells, inputs.boundary is not None, notes)
        needed = needed.plus(indexes_at(places.points, resolution))
        cells = cells.plus(needed.indexes)
    roads = None
    if inputs.roads:
        progress(0.6, "Finding the roads that join up")
        roads = coverage.usable_roads(inputs.roads, points, plane, cells.width, notes)
        progress(0.8, "Leaving out water and wilderness")
        cells = coverage.without_wilderness(cells, needed.indexes, roads, inputs.roads, notes)
    check_cell_count(len(cells), resolution)
    ground = Ground(
        cells=cells,
        incidents=incidents,
        incident_cells=cells.positions(homes),
        roads=roads,
        resolution=resolution,
    )
    if not places:
        return ground
    seats = cells.positions(seat_stations(places.points, cells))
    return replace(ground, places=places, homes=cells.locate(places.points), seats=seats)
