"""Plans and candidate sites that were made elsewhere."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from districting import InputError, Plan, Region
from districting.arrays import Ints, Shapes
from districting.geography.layout import UNASSIGNED
from hexbeat.common.text import counted, quoted
from hexbeat.common.words import words_for
from hexbeat.reading.archives import unpacked
from hexbeat.reading.geodata import features
from hexbeat.reading.geodata.ids import find_ids
from hexbeat.reading.geodata.layouts import plan_of_districts
from hexbeat.reading.geodata.names import DISTRICT, NAME, STATION, names_from, tidy_name
from hexbeat.reading.geodata.overlay import by_station, label_cells
from hexbeat.reading.geodata.places import districts_in
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.layers import Layer
from hexbeat.reading.tables import open_tables, read_table

_CELL = Terms("cell* hex* h_3 index zelle")
_SERVED_FROM = Terms("location centre center")
_SITES = Terms("candidate* site* station* *standort*")


@dataclass(frozen=True, eq=False)
class ImportedPlan:
    plan: Plan
    notes: tuple[str, ...]
    """All that the file left open, and how it was settled."""


@dataclass(frozen=True)
class Candidates:
    cell_ids: tuple[str, ...]
    notes: tuple[str, ...]


def read_plan(path: Path | str, region: Region, *, crs: str | None = None) -> ImportedPlan:
    """A plan from polygons of districts, or from a table of cells and their stations."""
    path, notes = Path(path), list[str]()
    with unpacked(path) as files:
        layers = features.layers_in(files, crs)
    if not layers:
        tables = _tables(path)
        for table in tables:
            if columns := _plan_columns(table, region):
                return ImportedPlan(_from_table(table, *columns, region, notes), tuple(notes))
        if not any(map(features.wkt_column, tables)):
            raise InputError(
                f"{path.name} is not a plan. Give polygons of districts, or a table with the "
                "columns cell and station."
            )
        layers = features.read_layers(path, crs)
    _check_georeferenced(region, path)
    areas = by_station(districts_in(layers, path.name), region)
    notes += areas.notes
    labels = label_cells(areas, region, notes)
    points = np.concatenate([layer.of_dimension(features.POINTS).shapes for layer in layers])
    standing = dict.fromkeys(_cells_at(points, region).tolist(), "") or _todays(region)
    plan = plan_of_districts(labels, areas.names, areas.stations, standing, region, notes)
    return ImportedPlan(plan, tuple(notes))


def _tables(path: Path) -> list[pd.DataFrame]:
    with open_tables(path) as tables:
        return [table.read(table.columns).frame() for table in tables]


def _todays(region: Region) -> dict[int, str]:
    return {station.cell: station.name for station in region.stations}


def _plan_columns(table: pd.DataFrame, region: Region) -> tuple[str, str] | None:
    """The columns of the cell and of its station: by their names, or else the only two."""
    names = list(table.columns)
    if not len(table) or features.wkt_column(table):
        return None
    cell = (
        "cell"
        if "cell" in names
        else next(filter(lambda n: _CELL(n) and not STATION(n), names), None)
    )
    if cell != "cell" and region.cell_kind != "hexagons":
        # Her own table is headed as she likes, so its ids tell.
        found = {n: len(set(find_ids(table[n].unique(), region.cell_ids)) - {-1}) for n in names}
        cell = max(found, key=found.__getitem__) if 2 * max(found.values()) > len(table) else cell
    others = [name for name in names if name != cell]
    stations = [
        name for terms in (STATION, _SERVED_FROM, DISTRICT) for name in filter(terms, others)
    ]
    if cell and stations:
        return cell, stations[0]
    if len(names) != 2:
        return None
    return (cell, others[0]) if cell and region.cell_kind != "hexagons" else (names[0], names[1])


def _as_ids(values: pd.Series, region: Region) -> pd.Series:
    """Cell ids as the region writes them: `97.0` is 97, and H3 indexes are in lower case."""
    cells = find_ids(values, region.cell_ids)
    return values.mask(cells >= 0, np.array(region.cell_ids, dtype=object)[cells])


def _names_cells(cells: pd.Series, stations: pd.Series, region: Region) -> bool:
    """Whether stations are given by their cell. Beats numbered 1, 2, 3 may look like areas' ids,
    but those areas seldom lie in those beats."""
    given = stations[stations != ""].unique()
    if not set(given) <= set(region.cell_ids):
        return False
    station_of = dict(zip(cells, stations, strict=True))
    at_home = np.array([station_of.get(each, each) == each for each in given])
    return region.cell_kind == "hexagons" or 2 * int(at_home.sum()) > len(given)


def _from_table(
    table: pd.DataFrame, cell: str, station: str, region: Region, notes: list[str]
) -> Plan:
    served_from = table[station].str.replace(r"^0*(\d+)([.,]0*)?$", r"\1", regex=True)
    rows = table.assign(**{cell: _as_ids(table[cell], region), station: served_from})
    if _names_cells(rows[cell], homes := _as_ids(table[station], region), region):
        rows[station] = homes
    rows = rows[(rows[cell] != "") & (rows[station] != "")].drop_duplicates([cell, station])
    if not len(rows):
        raise InputError(f"No row has both a {quoted(cell)} and a {quoted(station)}. Fill them in.")
    if (twice := rows[cell].duplicated()).any():
        raise InputError(
            f"Cell {quoted(rows[cell][twice].iloc[0])} is given to more than one station, the "
            f"second time in row {rows.index[twice][0]}. Keep one row for each cell."
        )
    cells = region.cells_of(rows[cell])
    district, stations = pd.factorize(rows[station])
    labels = np.full(len(region), UNASSIGNED)
    labels[cells] = district

    names = [""] * len(stations)
    name = next((n for n in table.columns if NAME(n) and n not in (cell, station)), None)
    if name:
        names = [tidy_name(text) for text in rows[name].groupby(district).first()]
    if _names_cells(rows[cell], rows[station], region):
        own = region.cells_of(stations)
        # A table may leave out the stations' own cells.
        unlisted = labels[own] == UNASSIGNED
        labels[own[unlisted]] = np.flatnonzero(unlisted)
    elif not name:
        names = list(names_from(stations.tolist(), words_for(region).district.title()))
    return plan_of_districts(labels, names, stations.tolist(), _todays(region), region, notes)


def read_candidates(path: Path | str, region: Region, *, crs: str | None = None) -> Candidates:
    """Cells by id, one a line; or those with a point or line, or with their centre in a polygon."""
    path = Path(path)
    with unpacked(path) as files:
        layers = features.layers_in(files, crs)
    if not layers:
        if ids := _listed_ids(path, region):
            region.cells_of(ids)
            return Candidates(tuple(dict.fromkeys(ids)), ())
        layers = features.read_layers(path, crs)
    _check_georeferenced(region, path)
    layer = max(layers, key=lambda each: (_SITES(each.name), len(each)))
    return _candidates_in(layer, path.name, len(layers) > 1, region)


def _listed_ids(path: Path, region: Region) -> list[str]:
    """Nothing, if the file is a table of positions instead."""
    table = read_table(path, has_header=False)
    like_id = r"\d+" if region.resolution is None else r"8[0-9a-f]{14}"
    known = set(region.cell_ids)
    if len(table) == 1:
        table = table.T
    for column in table.columns:
        ids = [text for text in _as_ids(table[column], region) if text]
        heading = (
            ids.pop(0) if ids and ids[0] not in known and not re.fullmatch(like_id, ids[0]) else ""
        )
        hexagons = ids and region.resolution and re.fullmatch(like_id, ids[0])
        areas = set(ids) <= known and not all(map(str.isdecimal, ids))
        if table.shape[1] == 1 or _CELL(heading) or hexagons or areas:
            return ids or [heading]
    return []


def _candidates_in(layer: Layer, file: str, of_several: bool, region: Region) -> Candidates:
    notes = list(layer.notes)
    if of_several:
        notes.append(f"Of the layers in {file}, {quoted(layer.name)} is read.")
    centres, hexagons = (
        shapely.STRtree(shapely.points(region.centres)),
        shapely.STRtree(region.shapes),
    )
    polygons = layer.of_dimension(features.POLYGONS).shapes
    holder, held = centres.query(polygons, "intersects")
    # A plot of land is smaller than a cell, and holds no centre.
    plots = shapely.point_on_surface(np.delete(polygons, holder))
    marks = np.concatenate([plots, *(layer.of_dimension(d).shapes for d in (0, 1))])
    mark, marked = hexagons.query(marks, "intersects")
    cells = np.union1d(held, marked)
    if not len(cells):
        raise InputError(
            f"Nothing in {file} lies in the region. Choose a file of the same area, or check its "
            "coordinate system."
        )
    if unused := len(layer) - len(set(holder)) - len(set(mark)):
        notes.append(f"Outside the region, or without a position: {counted(unused, 'site')}.")
    return Candidates(tuple(region.cell_ids[cell] for cell in cells), tuple(notes))


def _cells_at(points: Shapes, region: Region) -> Ints:
    return shapely.STRtree(region.shapes).query(points, "intersects")[1]


def _check_georeferenced(region: Region, path: Path) -> None:
    if not region.georeferenced:
        raise InputError(
            f"This study's cells have no place on Earth, so {path.name} cannot be laid over them. "
            "Give a table of cell ids instead."
        )
