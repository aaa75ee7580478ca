"""The steps from incidents and geography to a region with today's layout."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from districting import Incidents, InputError, Region
from districting.geography.driving import anchor_cells, demand_spots
from districting.geography.extent import positions_of
from districting.progress import Progress, part_of, silent
from districting.region import CellKind, Service
from hexbeat.building import coverage, irregular, placing, today
from hexbeat.building.backdrop import backdrop_of
from hexbeat.building.ground import Ground
from hexbeat.building.hexagons import on_hexagons
from hexbeat.building.inputs import Inputs
from hexbeat.building.stations import seated
from hexbeat.building.street_blocks import on_blocks
from hexbeat.building.travel import find_travel
from hexbeat.common.text import counted
from hexbeat.model.study_data import Neighbourhoods, StudyData
from hexbeat.studies.choices import Choices


def assemble(
    incidents: Incidents,
    inputs: Inputs,
    *,
    resolution: int | None = None,
    choices: Choices | None = None,
    notes: Sequence[str] = (),
    progress: Progress = silent,
) -> StudyData:
    """Build a study's data from geography that is already in memory."""
    if not len(incidents):
        raise InputError("There is no incident to build a region on. Add a file that has some.")
    choices, told = choices or Choices(), [*notes, *inputs.notes]
    kind = choices.kind_of_cell(has_areas=inputs.areas is not None, resolution=resolution)
    has_districts = today.has_districts(inputs, incidents.district)
    if choices.service == "patrol" and inputs.stations and has_districts:
        told.append(f"Beats have no stations, so {inputs.stations.name} is not used.")
        inputs = replace(inputs, stations=None)

    progress(0.0, "Placing incidents in cells")
    if inputs.areas and inputs.boundary:
        inputs = replace(inputs, areas=irregular.areas_within(inputs.areas, inputs.boundary, told))
    incidents, named = placing.with_positions(incidents, inputs.areas, inputs.roads, told)
    ground = irregular.on_areas(incidents, named, inputs, told) if kind == "areas" else None
    if inputs.areas and not inputs.boundary:
        inputs = replace(inputs, boundary=irregular.outline_of(inputs.areas))
    if ground is None:
        if inputs.boundary:
            incidents = coverage.within_boundary(incidents, inputs.boundary, told)
        cutting = part_of(progress, 0, 0.2)
        if kind == "blocks":
            ground = on_blocks(incidents, inputs, choices.block_metres, told, cutting)
        else:
            ground = on_hexagons(incidents, inputs, resolution, told, cutting)
    region = _region(ground, inputs, kind, choices.service, told, part_of(progress, 0.2, 0.9))

    progress(0.9, "Drawing today's districts and the map")
    data = today.with_todays_layout(region, inputs, told)
    fixed = inputs.neighbourhoods
    data = replace(
        data,
        backdrop=backdrop_of(inputs, ground.cells),
        neighbourhoods=Neighbourhoods(fixed.names, fixed.shapes) if fixed else None,
        choices=choices.stored(),
        notes=tuple(told),
    )
    progress(1.0, "The region is built")
    return data


def _region(
    ground: Ground,
    inputs: Inputs,
    kind: CellKind,
    service: Service,
    notes: list[str],
    progress: Progress,
) -> Region:
    cells, places = ground.cells, ground.places
    spots, trust = demand_spots(cells, positions_of(ground.incidents), ground.incident_cells)
    stations = seated(places, ground.homes, ground.seats, notes) if places else ()
    if places:
        spots[ground.seats], trust[ground.seats] = cells.plane.metres(places.points), 1
    anchors = None
    if ground.roads and inputs.roads:
        progress(0.0, "Moving the cells' centres to junctions")
        anchors = anchor_cells(cells, ground.roads, spots, trust, inputs.roads.water)
    distance = cdist(cells.xy, cells.xy)
    finding = part_of(progress, 0.07, 1)
    travel = find_travel(cells, distance, ground.roads, anchors, inputs, notes, finding)
    sites = travel.sites if service != "patrol" else np.ones(len(cells), dtype=np.bool_)
    if barred := int(np.count_nonzero(~sites)):
        notes.append(f"No site for a new station, for lack of a street: {counted(barred, 'cell')}.")
    return Region(
        cell_ids=cells.ids,
        centres=travel.centres,
        shapes=cells.shapes,
        drive=travel.drive,
        distance=distance,
        neighbours=travel.neighbours,
        sites=sites,
        incidents=ground.incidents,
        incident_cells=ground.incident_cells,
        stations=stations,
        drive_source=travel.source,
        resolution=ground.resolution,
        cell_kind=kind,
        service=service,
    )
