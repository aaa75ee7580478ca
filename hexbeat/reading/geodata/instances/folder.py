"""An instance folder: the format of the benchmark that comes with Vlćek et al. (2024)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from districting import InputError, Region
from districting.arrays import Floats, Ints
from districting.geography.layout import nearest_station_plan
from districting.geography.neighbours import link_islands, neighbour_table
from hexbeat.model.places import with_towns
from hexbeat.model.study_data import Backdrop, StudyData
from hexbeat.reading.geodata.instances import files
from hexbeat.reading.geodata.instances.grid import lay_out, read_grid

_ADJACENT_WITHIN = 1.5  # times the smallest distance


def read_instance(folder: Path | str) -> StudyData:
    """Read incidents, driving times and distances, and whichever optional files there are."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the instance.")
    drive = files.read_matrix(_required(folder, "drivingtimes"))
    distance = files.read_matrix(_required(folder, "airdistances"), len(drive))
    cells, notes = len(drive), []

    touching = _touching(distance)
    pairs = touching
    if adjacency := _find(folder, "adjacency"):
        pairs = np.argwhere(
            (files.read_matrix(adjacency, cells) > 0) & ~np.eye(cells, dtype=np.bool_)
        )
    pairs, islands = link_islands(pairs, drive)
    notes += [
        f"Cell {island.landing + 1} lies in a detached piece, so it was linked to cell "
        f"{island.shore + 1}, from which it is reached soonest."
        for island in islands
    ]

    grid = _find(folder, "grid", (".shp", ".gpkg", ".geojson", ".zip"))
    shapes = read_grid(grid, cells) if grid else None
    georeferenced = shapes is not None
    if shapes is None:
        shapes = lay_out(distance, touching)
        notes.append("The cells' place on Earth is unknown, so maps show only how they lie.")
    centres = shapely.get_coordinates(shapely.centroid(shapes))

    incidents, incident_cells = files.read_incidents(_required(folder, "incidents"), centres)
    region = Region(
        cell_ids=tuple(str(cell + 1) for cell in range(cells)),
        centres=centres,
        shapes=shapes,
        drive=drive,
        distance=distance,
        neighbours=neighbour_table(pairs, cells),
        sites=files.read_sites(_find(folder, "potential_locations"), cells),
        incidents=incidents,
        incident_cells=incident_cells,
        stations=files.read_stations(_find(folder, "current_departments"), cells),
        georeferenced=georeferenced,
    )
    traffic = files.read_traffic(_find(folder, "traffic_flow"))
    backdrop = with_towns(Backdrop(), centres) if georeferenced else Backdrop()
    data = StudyData(
        region=region, backdrop=backdrop, traffic=traffic, origin="instance", notes=tuple(notes)
    )
    return _with_todays_layout(data, _find(folder, "capacity"))


def _find(
    folder: Path, stem: str, suffixes: tuple[str, ...] = (".csv", ".tsv", ".txt")
) -> Path | None:
    for suffix in suffixes:
        found = [
            path
            for path in sorted(folder.iterdir())
            if path.name.lower().startswith(stem) and path.suffix.lower() == suffix
        ]
        if len(found) > 1:
            raise InputError(
                f"{folder.name} holds both {found[0].name} and {found[1].name}. "
                "Keep one instance in each folder."
            )
        if found:
            return found[0]
    return None


def _required(folder: Path, stem: str) -> Path:
    if path := _find(folder, stem):
        return path
    raise InputError(
        f"{folder.name} has no file {stem}_*.csv. An instance folder needs incidents_*.csv, "
        "drivingtimes_*.csv and airdistances_*.csv."
    )


def _touching(distance: Floats) -> Ints:
    apart = distance > 0
    np.fill_diagonal(apart, False)
    smallest = distance[apart].min(initial=np.inf)
    return np.argwhere(apart & (distance <= _ADJACENT_WITHIN * smallest))


def _with_todays_layout(data: StudyData, capacity: Path | None) -> StudyData:
    stations = data.region.stations
    if not stations:
        if capacity is None:
            return data
        note = f"{capacity.name} was not used: no current_departments file names its stations."
        return replace(data, notes=(*data.notes, note))
    staffing = files.read_capacity(capacity, len(stations)) if capacity else None
    note = "Today's districts are not given, so each cell goes to the nearest station."
    current = nearest_station_plan(data.region)
    notes = (*data.notes, note)
    return replace(data, current=current, staffing=staffing, borders_invented=True, notes=notes)
