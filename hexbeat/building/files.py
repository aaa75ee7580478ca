"""Reading the geographic files of a study, the quick ones first."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from districting import Incidents
from districting.arrays import Floats
from districting.geography.extent import positions_of
from districting.progress import Progress, part_of, silent
from hexbeat.building.assembly import assemble
from hexbeat.building.inputs import Inputs
from hexbeat.model.study_data import StudyData
from hexbeat.reading.geodata.matrix import read_matrix
from hexbeat.reading.geodata.neighbourhoods import read_neighbourhoods
from hexbeat.reading.geodata.overlay import label_points
from hexbeat.reading.geodata.own_areas import read_own_areas
from hexbeat.reading.geodata.places import read_boundary, read_districts, read_stations
from hexbeat.reading.geodata.roads import read_roads
from hexbeat.studies.choices import Choices


def build_study_data(
    incidents: Incidents,
    *,
    resolution: int | None = None,
    roads: Path | str | None = None,
    boundary: Path | str | None = None,
    stations: Path | str | None = None,
    districts: Path | str | None = None,
    matrix: Path | str | None = None,
    areas: Path | str | None = None,
    neighbourhoods: Path | str | None = None,
    choices: Choices | None = None,
    crs: str | None = None,
    notes: Sequence[str] = (),
    progress: Progress = silent,
) -> StudyData:
    """Put incidents in cells, and find driving times, neighbours and today's layout.

    The cells are the `areas`, or else H3 hexagons, unless the `choices` say otherwise. Without a
    `resolution`, one is suggested. `matrix` holds the planner's own times, which take the place
    of those over `roads`. `crs` is for files that name no coordinate system. `notes` come first
    among those of the result, which tell all that was assumed or left out.
    """
    progress(0.0, "Reading the geographic files")
    choices, own = choices or Choices(), None
    if choices.area_id and not areas:
        notes = (*notes, "With no file of areas (--areas), the column of their ids is not used.")
    if areas:
        # A column that she chose for the incidents comes before a guess among those of the areas.
        guess = None if districts is None and incidents.district is None else ""
        column = guess if choices.area_district is None or districts else choices.area_district
        own = read_own_areas(
            Path(areas), crs, area_id=choices.area_id, district=column, named=incidents.area
        )
    on_areas = choices.kind_of_cell(has_areas=bool(own), resolution=resolution) == "areas"
    inputs = Inputs(
        areas=own,
        boundary=read_boundary(Path(boundary), crs) if boundary else None,
        stations=read_stations(Path(stations), crs, choices.station_name) if stations else None,
        districts=read_districts(Path(districts), crs, choices.district_name)
        if districts
        else None,
        neighbourhoods=read_neighbourhoods(Path(neighbourhoods), crs) if neighbourhoods else None,
        matrix=read_matrix(Path(matrix), own.ids if own and on_areas else ()) if matrix else None,
    )
    read = 0.05
    if roads and len(around := _extent(incidents, inputs)):
        read = 0.35
        road_map = read_roads(Path(roads), around, crs, part_of(progress, 0.05, read))
        inputs = replace(inputs, roads=road_map)
    rest = part_of(progress, read, 1)
    return assemble(
        incidents, inputs, resolution=resolution, choices=choices, notes=notes, progress=rest
    )


def _extent(incidents: Incidents, inputs: Inputs) -> Floats:
    """Points around which roads are needed."""
    points = positions_of(incidents)
    points = points[~np.isnan(points[:, 0])]
    outline = inputs.boundary
    if outline and (not len(points) or shapely.intersects_xy(outline.area, *points.T).any()):
        return shapely.get_coordinates(outline.area)
    if inputs.areas:
        return shapely.get_coordinates(shapely.envelope(inputs.areas.shapes))
    if inputs.districts:
        busy = np.setdiff1d(label_points(inputs.districts, points), [-1])
        return np.concatenate([points, shapely.get_coordinates(inputs.districts.shapes[busy])])
    return points
