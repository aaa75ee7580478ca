"""The single files of an instance folder, each checked as it is read."""

from pathlib import Path

import numpy as np

from districting import Incidents, InputError, Station
from districting.arrays import Bools, Floats, Ints
from districting.incidents import WEEK_HOURS
from hexbeat.reading.geodata.instances.numbers import read_numbers
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import read_table

_LAST_EPOCH = 7_258_118_400  # the year 2200
_MOST_PRIORITIES = 100
_MOST_VEHICLES = 1000


def read_matrix(path: Path, cells: int | None = None) -> Floats:
    matrix = read_numbers(path)
    size = cells or len(matrix)
    if matrix.shape != (size, size):
        raise InputError(
            f"{path.name} has {len(matrix)} rows and {matrix.shape[1]} columns. "
            f"It needs {size} of each, one for every cell."
        )
    return matrix


def read_incidents(path: Path, centres: Floats) -> tuple[Incidents, Ints]:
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


def read_sites(path: Path | None, cells: int) -> Bools:
    if path is None:
        return np.ones(cells, dtype=np.bool_)
    flags = read_numbers(path).ravel()
    if len(flags) != cells or not np.isin(flags, (0, 1)).all() or not flags.any():
        raise InputError(
            f"{path.name} must hold a 0 or a 1 for each of the {cells} cells, and at least one 1."
        )
    return flags == 1


def read_stations(path: Path | None, cells: int) -> tuple[Station, ...]:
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


def read_traffic(path: Path | None) -> Floats | None:
    if path is None:
        return None
    factor, relative_spread = _read_week(path, 2, "a factor and its relative spread").T
    if (factor == 0).any():
        raise InputError(f"{path.name} has a factor of 0. Use 1 for an hour of normal traffic.")
    return np.column_stack([factor, factor * relative_spread])


def read_capacity(path: Path, stations: int) -> Ints:
    vehicles = _read_week(path, stations, "one for each of today's stations")
    if (vehicles != np.floor(vehicles)).any() or vehicles.max() > _MOST_VEHICLES:
        raise InputError(f"{path.name} must hold whole numbers up to {_MOST_VEHICLES}.")
    return vehicles.astype(np.int64)
