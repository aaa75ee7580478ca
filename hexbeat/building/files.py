"""Reading the geographic files of a study, the quick ones first."""

from collections.abc import Sequence
from pathlib import Path

import shapely

from districting import Incidents
from districting.geography.extent import positions_of
from districting.progress import Progress, part_of, silent
from hexbeat.building.assembly import assemble
from hexbeat.building.inputs import Inputs
from hexbeat.reading.geodata.matrix import read_matrix
from hexbeat.reading.geodata.places import read_boundary, read_districts, read_stations
from hexbeat.reading.geodata.roads import read_roads
from hexbeat.study_data import StudyData


def build_study_data(
    incidents: Incidents,
    *,
    resolution: int | None = None,
    roads: Path | str | None = None,
    boundary: Path | str | None = None,
    stations: Path | str | None = None,
    districts: Path | str | None = None,
    matrix: Path | str | None = None,
    crs: str | None = None,
    notes: Sequence[str] = (),
    progress: Progress = silent,
) -> StudyData:
    """Put incidents on H3 cells, and find driving times, neighbours and today's layout.

    Without a `resolution`, one is suggested. `matrix` holds the planner's own times, which take
    the place of those over `roads`. `crs` is for files that name no coordinate system. `notes`
    come first among those of the result, which tell all that was assumed or left out.
    """
    progress(0.0, "Reading the geographic files")
    outline = read_boundary(Path(boundary), crs) if boundary else None
    places = read_stations(Path(stations), crs) if stations else None
    areas = read_districts(Path(districts), crs) if districts else None
    times = read_matrix(Path(matrix)) if matrix else None
    road_map, read = None, 0.05
    if roads and len(incidents):
        around, read = positions_of(incidents), 0.35
        if outline and shapely.intersects_xy(outline.area, *around.T).any():
            around = shapely.get_coordinates(outline.area)
        road_map = read_roads(Path(roads), around, crs, part_of(progress, 0.05, read))
    inputs = Inputs(
        roads=road_map, boundary=outline, stations=places, districts=areas, matrix=times
    )
    return assemble(
        incidents, inputs, resolution=resolution, notes=notes, progress=part_of(progress, read, 1)
    )
