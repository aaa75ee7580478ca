"""The steps from incidents and geography to a region with today's layout."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from districting import Incidents, InputError, Plan, Region, Station
from districting.geography.cells import Cells, check_cell_count, indexes_at
from districting.geography.driving import anchor_cells, demand_spots
from districting.geography.extent import positions_of
from districting.geography.layout import nearest_station_plan
from districting.geography.projection import LocalPlane
from districting.geography.stations import seat_stations
from districting.progress import Progress, part_of, silent
from hexbeat.building import coverage
from hexbeat.building.backdrop import backdrop_of
from hexbeat.building.inputs import Inputs
from hexbeat.building.stations import nearby_stations, seated
from hexbeat.building.travel import find_travel
from hexbeat.reading.geodata.layouts import todays_plan
from hexbeat.study_data import StudyData


def assemble(
    incidents: Incidents,
    inputs: Inputs,
    *,
    resolution: int | None = None,
    notes: Sequence[str] = (),
    progress: Progress = silent,
) -> StudyData:
    """Build a study's data from geography that is already in memory."""
    if not len(incidents):
        raise InputError("There is no incident to build a region on. Add a file that has some.")
    told = [*notes, *inputs.notes]
    progress(0.0, "Placing incidents in cells")
    if inputs.boundary:
        incidents = coverage.within_boundary(incidents, inputs.boundary, told)
    points = positions_of(incidents)
    plane = LocalPlane.around(points)
    resolution = coverage.choose_resolution(resolution, incidents, inputs, plane, told)
    homes = indexes_at(points, resolution)
    occupied = Cells(np.unique(homes), resolution, plane)

    progress(0.1, "Choosing the region's cells")
    cells = coverage.cover(occupied, inputs, told)
    places, needed = inputs.stations, occupied
    if places:
        places = nearby_stations(places, cells, inputs.boundary is not None, told)
        needed = needed.plus(indexes_at(places.points, resolution))
        cells = cells.plus(needed.indexes)
    roads = None
    if inputs.roads:
        progress(0.12, "Finding the roads that join up")
        roads = coverage.usable_roads(inputs.roads, points, cells, told)
        progress(0.16, "Leaving out water and wilderness")
        cells = coverage.without_wilderness(cells, needed.indexes, roads, inputs.roads, told)
    check_cell_count(len(cells), resolution)

    incident_cells = cells.positions(homes)
    spots, trust = demand_spots(cells, points, incident_cells)
    stations: tuple[Station, ...] = ()
    if places:
        seats = seat_stations(places.points, cells)
        stations = seated(places, seats, cells, told)
        taken = cells.positions(seats)
        spots[taken], trust[taken] = plane.metres(places.points), 1
    anchors = None
    if roads and inputs.roads:
        progress(0.2, "Moving the cells' centres to junctions")
        anchors = anchor_cells(cells, roads, spots, trust, inputs.roads.water)
    distance = cdist(cells.xy, cells.xy)
    travel = find_travel(
        cells, distance, roads, anchors, inputs, told, part_of(progress, 0.25, 0.9)
    )
    region = Region(
        cell_ids=cells.ids,
        centres=travel.centres,
        shapes=cells.shapes,
        drive=travel.drive,
        distance=distance,
        neighbours=travel.neighbours,
        sites=travel.sites,
        incidents=incidents,
        incident_cells=incident_cells,
        stations=stations,
        drive_source=travel.source,
        resolution=resolution,
    )

    progress(0.9, "Drawing today's districts and the map")
    region, current = _with_todays_layout(region, inputs, told)
    backdrop = backdrop_of(inputs, cells)
    progress(1.0, "The region is built")
    return StudyData(region=region, backdrop=backdrop, current=current, notes=tuple(told))


def _with_todays_layout(
    region: Region, inputs: Inputs, notes: list[str]
) -> tuple[Region, Plan | None]:
    if inputs.districts:
        plan = todays_plan(inputs.districts, region, notes)
        stations = region.stations or tuple(Station(n, cell) for cell, n in plan.names.items())
        return replace(region, stations=stations), plan
    if not region.stations:
        return region, None
    notes.append(
        "Today's districts are not given, so each cell goes to the station that reaches it "
        "soonest, with every district in one piece."
    )
    return region, nearest_station_plan(region)
