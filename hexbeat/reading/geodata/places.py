"""Stations, a boundary and districts."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from districting import InputError
from hexbeat.common.text import one_line, quoted
from hexbeat.reading.geodata.content import Areas, Boundary, Places
from hexbeat.reading.geodata.features import LINES, POINTS, POLYGONS, choose_layer, read_layers
from hexbeat.reading.geodata.names import (
    DISTRICT,
    STATION,
    chosen_column,
    name_choices,
    name_column,
    names_from,
)
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.layers import Layer

MAX_STATIONS = 5000
_BOUNDARY = Terms("*bound* outline limit* border* city region *grenze* contour* grens*")
_SLIVER_DEGREES = 1e-5


def read_boundary(path: Path, crs: str | None = None) -> Boundary:
    """All polygons of a file as one area. A closed line counts as its polygon."""
    layers = read_layers(path, crs)
    if not any(layer.of_dimension(POLYGONS) for layer in layers):
        layers = [_enclosed(layer) for layer in layers]
    layer = choose_layer(layers, POLYGONS, _BOUNDARY, path.name)
    area = shapely.union_all(layer.shapes)
    if len(layer) == 1:
        return Boundary(name=path.name, notes=layer.notes, area=area)
    # Neighbouring polygons seldom meet exactly, and the gaps would be drawn as shores.
    closed = area.buffer(_SLIVER_DEGREES, join_style="mitre")
    closed = closed.buffer(-_SLIVER_DEGREES, join_style="mitre")
    return Boundary(name=path.name, notes=layer.notes, area=closed, as_drawn=area)


def _enclosed(layer: Layer) -> Layer:
    area = shapely.build_area(shapely.union_all(layer.of_dimension(LINES).shapes))
    if area.is_empty:
        return layer
    return replace(layer, shapes=np.array([area]), table=layer.table[:1])


def read_stations(path: Path, crs: str | None = None, name: str | None = None) -> Places:
    """Points, or the middles of buildings. The column `name` is guessed if None."""
    layers = read_layers(path, crs)
    has_points = any(layer.of_dimension(POINTS) for layer in layers)
    has_polygons = any(layer.of_dimension(POLYGONS) for layer in layers)
    dimension = POLYGONS if has_polygons and not has_points else POINTS
    layer = choose_layer(layers, dimension, STATION, path.name)
    if len(layer) > MAX_STATIONS:
        raise InputError(
            f"{path.name} has {len(layer):,} rows, and the limit is {MAX_STATIONS:,} stations. "
            "Check that it is the right file."
        )
    if dimension == POLYGONS:
        layer = layer.noting(
            f"{path.name} holds polygons, so a station stands in the middle of each."
        )
    table = layer.table
    column = name_column(table, STATION) if name is None else chosen_column(table, name, path.name)
    numbers = [str(row + 1) for row in range(len(layer))]
    return Places(
        name=path.name,
        notes=(*layer.notes, _naming_note("Stations", column, path.name)),
        names=names_from(table[column].tolist() if column else numbers, "Station"),
        name_column=column,
        name_choices=name_choices(table),
        points=shapely.get_coordinates(shapely.point_on_surface(layer.shapes)),
    )


def read_districts(path: Path, crs: str | None = None, name: str | None = None) -> Areas:
    """The column `name` is guessed if None."""
    return districts_in(read_layers(path, crs), path.name, name)


def districts_in(layers: list[Layer], file: str, name: str | None = None) -> Areas:
    """Polygons that share their name and their station are the parts of one district."""
    layer = choose_layer(layers, POLYGONS, DISTRICT, file)
    table = layer.table
    by_station = name_column(table[[name for name in table.columns if STATION(name)]], STATION)
    if "station" in table.columns:
        by_station = "station"
    column = name_column(table, DISTRICT)
    if column is None or ("cell" in table.columns and by_station):
        column = "name" if "name" in table.columns else by_station
    if name is not None:
        column = chosen_column(table, name, file)
    numbers = [str(row + 1) for row in range(len(layer))]
    names = names_from(table[column].tolist() if column else numbers, "District")
    if (column, by_station) == ("name", "station") and all(table["name"]):
        names = tuple(map(one_line, table["name"]))  # an exported plan comes back as it was
    stations = table[by_station].tolist() if by_station else [""] * len(layer)
    rows: dict[tuple[str, str], list[int]] = {}
    for row, key in enumerate(zip(names, stations, strict=True)):
        rows.setdefault(key, []).append(row)
    return Areas(
        name=file,
        notes=(*layer.notes, _naming_note("Districts", column, file)),
        names=tuple(each for each, _ in rows),
        name_column=column,
        name_choices=name_choices(table),
        stations=tuple(station for _, station in rows),
        shapes=np.array([shapely.union_all(layer.shapes[parts]) for parts in rows.values()]),
    )


def _naming_note(things: str, column: str | None, file: str) -> str:
    if column is None:
        return f"{things} are numbered in the order of {file}, since no column names them."
    return f"{things} are named by the column {quoted(column)} of {file}."
