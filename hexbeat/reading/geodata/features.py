"""The layer that a planner means, in degrees, from a GIS file or a table of positions."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from districting import InputError
from hexbeat.common.text import counted, quoted
from hexbeat.reading.archives import unpacked
from hexbeat.reading.incidents import SettingNeeded, positions_in
from hexbeat.reading.incidents.place.projections import parse_crs
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.layers import (
    PARTS_OF_SHAPEFILE,
    Layer,
    head_of,
    in_degrees,
    lacks_system,
    layers_of,
)
from hexbeat.reading.tables import OtherKind, read_table

POINTS, LINES, POLYGONS = 0, 1, 2
_NOUNS = ("points", "lines", "polygons")
_WKT = r"(?i)(SRID=\d+;)?\s*(MULTI)?(POLYGON|LINESTRING)\b"


def osm_format(head: bytes) -> str | None:
    if head[4:15] == b"\n\tOSMHeader":
        return "pbf"
    return "osm" if re.match(rb"(?s)\s*(<[?!].*?>\s*)*<osm[\s>]", head[:4096]) else None


def layers_in(files: list[Path], crs: str | None) -> list[Layer]:
    """The layers of the GIS files among these, in degrees. None if all are of other kinds."""
    layers = []
    for layer in (layer for file in files for layer in layers_of(file)):
        try:
            layers.append(_placed(layer, crs))
        except InputError as refusal:  # it matters only if this is the layer that she means
            layers.append(replace(layer, refusal=refusal))
    if layers and (first := layers[0].refusal) and all(layer.refusal for layer in layers):
        raise first
    return layers


def _placed(layer: Layer, fallback_crs: str | None) -> Layer:
    if not lacks_system(layer):
        return in_degrees(layer)
    if fallback_crs is None:
        x, y = shapely.get_coordinates(layer.shapes)[0]
        raise SettingNeeded(
            f"The coordinates in {layer.name}, such as {x:.0f} and {y:.0f}, are not longitude and "
            "latitude, and it names no other coordinate system (CRS). Give its EPSG code, or zip "
            "a shapefile together with its .prj.",
            "crs",
        )
    crs = parse_crs(fallback_crs)
    note = f"{layer.name} names no coordinate system; {crs.name} is used."
    return in_degrees(layer.noting(note), crs)


def read_layers(path: Path, crs: str | None) -> list[Layer]:
    """The layers of a GIS file, packed or not; or a table with positions or WKT as one layer."""
    with unpacked(path) as files:
        return layers_in(files, crs) or [table_layer(files, path, crs)]


def table_layer(files: list[Path], path: Path, crs: str | None) -> Layer:
    """`files` are what `path` unpacks to, none of them a GIS file."""
    if all(file.suffix.lower() in PARTS_OF_SHAPEFILE for file in files):
        raise InputError(
            f"{path.name} is only part of a shapefile. Zip its .shp, .shx, .dbf and .prj together."
        )
    if osm_format(head_of(files[0])):
        raise InputError(f"{path.name} is an OpenStreetMap extract. Give it as the roads.")
    try:
        table = read_table(path)
    except OtherKind:
        raise InputError(
            f"{path.name} is not a geographic file of a known kind. Save it as GeoJSON, "
            "GeoPackage, KML, or a zipped shapefile or file geodatabase."
        ) from None
    layer = _layer_of_table(table, path.name, crs)
    return replace(layer, notes=(*table.attrs["notes"], *layer.notes))


def wkt_column(table: pd.DataFrame) -> str | None:
    """The column that holds lines or polygons as text, as open-data portals export them."""
    return next((name for name in table.columns if table[name].str.match(_WKT).mean() > 0.5), None)


def _layer_of_table(table: pd.DataFrame, name: str, crs: str | None) -> Layer:
    table = table.reset_index(drop=True)
    if column := wkt_column(table):
        texts = table[column].str.replace(r"(?i)^SRID=\d+;", "", regex=True)
        with np.errstate(all="ignore"):  # shapes that are not finite are counted later
            shapes = shapely.from_wkt(texts.to_numpy(dtype=object), on_invalid="ignore")
        srid = re.match(r"(?i)SRID=(\d+);", table[column].iloc[0])
        own_crs = f"EPSG:{srid[1]}" if srid else None
        return _placed(Layer(name, shapes, table.drop(columns=column), own_crs), crs)
    try:
        lon, lat = positions_in(table, crs)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    points = shapely.points(lon, lat)
    points[~np.isfinite(lon + lat)] = None
    return Layer(name, points, table, "EPSG:4326")


def choose_layer(layers: list[Layer], dimension: int, subject: Terms, file: str) -> Layer:
    """The shapes of one dimension, from the layer that is named for the subject or has most."""
    fitting = [found for layer in layers if len(found := layer.of_dimension(dimension))]
    if not fitting:
        held = [noun for d, noun in enumerate(_NOUNS) if any(x.of_dimension(d) for x in layers)]
        raise InputError(
            f"{file} holds {' and '.join(held) or 'no shapes'}, but {_NOUNS[dimension]} are "
            "needed. Check that it is the right file."
        )
    chosen = max(fitting, key=lambda layer: (subject(layer.name), not layer.refusal, len(layer)))
    if chosen.refusal:
        raise chosen.refusal
    chosen = replace(chosen, notes=(*chosen.warnings, *chosen.notes))
    if len(fitting) > 1:
        chosen = chosen.noting(f"Of the layers in {file}, {quoted(chosen.name)} is read.")
    if chosen.skipped:
        chosen = chosen.noting(
            f"Left out of {file} for having no usable shape or position: "
            f"{counted(chosen.skipped, 'row')}."
        )
    return chosen
