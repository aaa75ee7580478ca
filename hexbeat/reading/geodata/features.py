"""Shapes with their attributes, from any geographic file.

A file's kind is told from its content. GeoJSON and KML are parsed here, and GDAL sees only
cleaned copies of GeoPackages and shapefiles, since several of its formats can name other files
and web addresses for it to open.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from districting import InputError
from hexbeat.reading.archives import is_zip, unpacked
from hexbeat.reading.geodata.formats import geojson, kml
from hexbeat.reading.geodata.formats.layer import Layer, in_degrees
from hexbeat.reading.incidents import positions_in
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.tables import read_table
from hexbeat.text import counted, quoted

POINTS, LINES, POLYGONS = 0, 1, 2
_NOUNS = ("points", "lines", "polygons")
_PARTS_OF_SHAPEFILE = {".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix"}
_WKT = r"(?i)(SRID=\d+;)?\s*(MULTI)?(POLYGON|LINESTRING)\b"


def head_of(path: Path) -> bytes:
    """The start of a file, with the zeros of UTF-16 text and any byte-order mark taken out."""
    with path.open("rb") as file:
        head = file.read(4096)
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return head[2:].replace(b"\0", b"")
    return head.removeprefix(b"\xef\xbb\xbf")


def osm_format(head: bytes) -> str | None:
    if head[4:15] == b"\n\tOSMHeader":
        return "pbf"
    return "osm" if re.match(rb"(?s)\s*(<[?!].*?>\s*)*<osm[\s>]", head) else None


def layers_in(files: list[Path], crs: str | None) -> list[Layer]:
    """The layers of the GIS files among these, in degrees. None if all are of other kinds."""
    return [in_degrees(layer, crs) for file in files for layer in _layers_of(file, len(files) == 1)]


def _layers_of(path: Path, alone: bool) -> list[Layer]:
    head = head_of(path)
    if head.startswith(b"SQLite format 3\0"):
        from hexbeat.reading.geodata.formats.packages import read_geopackage  # GDAL is slow to load

        return read_geopackage(path)
    if head.startswith(b"\0\0\x27\x0a") and path.suffix.lower() != ".shx":
        from hexbeat.reading.geodata.formats.packages import read_shapefile

        return [read_shapefile(path)]
    # Archives from data portals hold JSON about the data, too.
    if re.match(rb"[\s\x1e]*\{", head) and (alone or re.search(rb'"Feature|"coordinates"', head)):
        return [geojson.read_geojson(path)]
    if re.match(rb"(?s)\s*(<.*)?<((\w+:)?kml|Placemark)[\s>]", head):
        return [kml.read_kml(path)]
    return []


def read_layers(path: Path, crs: str | None) -> list[Layer]:
    """The layers of a GIS file, packed or not; or a table with positions or WKT as one layer."""
    with unpacked(path) as files:
        return layers_in(files, crs) or [table_layer(files, path, crs)]


def table_layer(files: list[Path], path: Path, crs: str | None) -> Layer:
    """`files` are what `path` unpacks to, none of them a GIS file."""
    head = head_of(files[0])
    if all(file.suffix.lower() in _PARTS_OF_SHAPEFILE for file in files):
        raise InputError(
            f"{path.name} is only part of a shapefile. Zip its .shp, .shx, .dbf and .prj together."
        )
    if osm_format(head):
        raise InputError(f"{path.name} is an OpenStreetMap extract. Give it as the roads.")
    if len(files) == 1 and not is_zip(head) and re.match(rb"\s*[<\[]|%PDF|\x89PNG|\xff\xd8", head):
        raise InputError(
            f"{path.name} is not a geographic file of a known kind. Save it as GeoJSON, "
            "GeoPackage, KML or a zipped shapefile."
        )
    return _layer_of_table(read_table(path), path.name, crs)


def wkt_column(table: pd.DataFrame) -> str | None:
    """The column that holds lines or polygons as text, as open-data portals export them."""
    return next((name for name in table.columns if table[name].str.match(_WKT).mean() > 0.5), None)


def _layer_of_table(table: pd.DataFrame, name: str, crs: str | None) -> Layer:
    table = table.reset_index(drop=True)
    if column := wkt_column(table):
        texts = table[column].str.replace(r"(?i)^SRID=\d+;", "", regex=True)
        shapes = shapely.from_wkt(texts.to_numpy(dtype=object), on_invalid="ignore")
        srid = re.match(r"(?i)SRID=(\d+);", table[column].iloc[0])
        own_crs = f"EPSG:{srid[1]}" if srid else None
        return in_degrees(Layer(name, shapes, table.drop(columns=column), own_crs), crs)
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
    chosen = max(fitting, key=lambda layer: (subject(layer.name), len(layer)))
    if len(fitting) > 1:
        chosen = chosen.noting(f"Of the layers in {file}, {quoted(chosen.name)} is read.")
    if chosen.skipped:
        chosen = chosen.noting(
            f"Left out of {file} for having no usable shape or position: "
            f"{counted(chosen.skipped, 'row')}."
        )
    return chosen
