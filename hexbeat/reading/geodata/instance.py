"""An instance folder: the format of the benchmark that comes with Vlćek et al. (2024)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from districting import Incidents, InputError, Region, Station
from districting.arrays import Bools, Floats, Ints
from districting.geography.layout import nearest_station_plan
from districting.geography.neighbours import link_islands, neighbour_table
from districting.incidents import WEEK_HOURS
from hexbeat.reading.geodata.instance_grid import lay_out, read_grid
from hexbeat.reading.geodata.numbers import read_numbers
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import read_table
from hexbeat.study_data import StudyData

_ADJACENT_WITHIN = 1.5  # times the smallest distance
_LAST_EPOCH = 7_258_118_400  # the year 2200
_MOST_PRIORITIES = 100
_MOST_VEHICLES = 1000


def read_instance(folder: Path | str) -> StudyData:
    """Read incidents, driving times and distances, and whichever optional files there are."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the instance.")
    drive = _read_matrix(_required(folder, "drivingtimes"))
    distance = _read_matrix(_required(folder, "airdistances"), len(drive))
    cells, notes = len(drive), []

    touching = _touching(distance)
    pairs = touching
    if adjacency := _find(folder, "adjacency"):
        pairs = np.argwhere((_read_matrix(adjacency, cells) > 0) & ~np.eye(cells, dtype=np.bool_))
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

    incidents, incident_cells = _read_incidents(_required(folder, "incidents"), centres)
    region = Region(
        cell_ids=tuple(str(cell + 1) for cell in range(cells)),
        centres=centres,
        shapes=shapes,
        drive=drive,
        distance=distance,
        neighbours=neighbour_table(pairs, cells),
        sites=_read_sites(_find(folder, "potential_locations"), cells),
        incidents=incidents,
        incident_cells=incident_cells,
        stations=_read_stations(_find(folder, "current_departments"), cells),
        georeferenced=georeferenced,
    )
    traffic = _read_traffic(_find(folder, "traffic_flow"))
    data = StudyData(region=region, traffic=traffic, origin="instance", notes=tuple(notes))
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


def _read_matrix(path: Path, cells: int | None = None) -> Floats:
    matrix = read_numbers(path)
    size = cells or len(matrix)
    if matrix.shape != (size, size):
        raise InputError(
            f"{path.name} has {len(matrix)} rows and {matrix.shape[1]} columns. "
            f"It needs {size} of each, one for every cell."
        )
    return matrix


def _touching(distance: Floats) -> Ints:
    apart = distance > 0
    np.fill_diagonal(apart, False)
    smallest = distance[apart].min(initial=np.inf)
    return np.argwhere(apart & (distance <= _ADJACENT_WITHIN * smallest))


def _read_incidents(path: Path, centres: Floats) -> tuple[Incidents, Ints]:
    table = read_table(path).rename(columns=str.lower)

    def column(name: str, least: float, most: float, *, whole: bool = False) -> Floats:
        if name not in table:
            raise InputError(
                f"{path.name} has no column {name!r}. It needs priority, cars, length, backlog, "
                "location and epoch."
            )
        values = parse_numbers(table[name], in_doubt="decimal")
        good = (values >= least) & (values <= most) & ((values == np.floor(values)) | (not whole))
        if not good.all():
            row = int(np.argmin(good))
            raise InputError(
                f"Row {table.index[row]} of {path.name} has {table[name].iloc[row]!r} as {name}. "
                f"It must be a {'whole ' if whole else ''}number from {least:,} to {most:,}."
            )
        return values

    epoch = column("epoch", 0, _LAST_EPOCH).astype(np.int64)
    if not len(epoch):
        raise InputError(f"{path.name} holds no incident. Add a row for each.")
    order = np.argsort(epoch, kind="stable")
    cells = column("location", 1, len(centres), whole=True).astype(np.int64)[order] - 1
    priority = column("priority", 1, _MOST_PRIORITIES, whole=True).astype(np.int64)[order]
    incidents = Incidents(
        time=epoch[order].astype("datetime64[s]"),
        lon=centres[cells, 0],
        lat=centres[cells, 1],
        priority=priority,
        vehicles=column("cars", 1, _MOST_VEHICLES, whole=True).astype(np.int64)[order],
        scene_minutes=column("length", 0, 1_000_000)[order],
        paperwork_minutes=column("backlog", 0, 1_000_000)[order],
        dispatch_minutes=np.full(len(cells), np.nan),
        arrival_minutes=np.full(len(cells), np.nan),
        priority_names=tuple(str(level + 1) for level in range(priority.max())),
    )
    return incidents, cells


def _read_sites(path: Path | None, cells: int) -> Bools:
    if path is None:
        return np.ones(cells, dtype=np.bool_)
    flags = read_numbers(path).ravel()
    if len(flags) != cells or not np.isin(flags, (0, 1)).all() or not flags.any():
        raise InputError(
            f"{path.name} must hold a 0 or a 1 for each of the {cells} cells, and at least one 1."
        )
    return flags == 1


def _read_stations(path: Path | None, cells: int) -> tuple[Station, ...]:
    if path is None:
        return ()
    numbers = read_numbers(path).ravel()
    if not np.isin(numbers, np.arange(1, cells + 1)).all() or len(set(numbers)) < len(numbers):
        raise InputError(f"{path.name} must list cell numbers from 1 to {cells}, each only once.")
    return tuple(Station(f"Station {int(number)}", int(number) - 1) for number in numbers)


def _read_week(path: Path, columns: int, meaning: str) -> Floats:
    table = read_numbers(path)
    if table.shape != (WEEK_HOURS, columns):
        raise InputError(
            f"{path.name} has {len(table)} rows and {table.shape[1]} columns. It needs "
            f"{WEEK_HOURS} rows, one for each hour of the week, and {columns} columns: {meaning}."
        )
    return table


def _read_traffic(path: Path | None) -> Floats | None:
    if path is None:
        return None
    factor, relative_spread = _read_week(path, 2, "a factor and its relative spread").T
    if (factor == 0).any():
        raise InputError(f"{path.name} has a factor of 0. Use 1 for an hour of normal traffic.")
    return np.column_stack([factor, factor * relative_spread])


def _with_todays_layout(data: StudyData, capacity: Path | None) -> StudyData:
    stations = data.region.stations
    if not stations:
        if capacity is None:
            return data
        note = f"{capacity.name} was not used: no current_departments file names its stations."
        return replace(data, notes=(*data.notes, note))
    staffing = None
    if capacity is not None:
        vehicles = _read_week(capacity, len(stations), "one for each of today's stations")
        if (vehicles != np.floor(vehicles)).any() or vehicles.max() > _MOST_VEHICLES:
            raise InputError(f"{capacity.name} must hold whole numbers up to {_MOST_VEHICLES}.")
        staffing = vehicles.astype(np.int64)
    note = "Today's districts are not given, so each cell goes to the nearest station."
    current = nearest_station_plan(data.region)
    return replace(data, current=current, staffing=staffing, notes=(*data.notes, note))
