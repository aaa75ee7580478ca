"""Telling a GIS file's kind from its content.

JSON and KML are parsed here, and GDAL sees only cleaned copies of databases and shapefiles,
since several of its formats can name other files and web addresses for it to open.
"""

import re
from pathlib import Path

from hexbeat.reading.archives import GEODATABASE_CATALOGUE
from hexbeat.reading.layers.esri import is_esri_json, read_esri_json
from hexbeat.reading.layers.geojson import read_geojson
from hexbeat.reading.layers.kml import read_kml
from hexbeat.reading.layers.layer import Layer

PARTS_OF_SHAPEFILE = frozenset({".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix"})
"""What lies beside a .shp file."""

_GEOJSON = re.compile(
    rb'"type"\s*:\s*"(Feature|FeatureCollection|Topology)"'
    rb'|^\s*\{\s*"(coordinates"|geometries"|type"\s*:\s*"((Multi)?(Point|LineS|Polygon)|GeometryC))'
    rb'|"features"\s*:\s*\[[^\[]*"(coordinates|bbox)"'  # sorted keys put "type" last
)
_HEAD_BYTES = 1 << 16


def head_of(path: Path) -> bytes:
    """The start of a file, with the zeros of UTF-16 text and any byte-order mark taken out."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return head[2:].replace(b"\0", b"")
    return head.removeprefix(b"\xef\xbb\xbf")


def layers_of(path: Path) -> list[Layer]:
    """The layers of a GIS file, each in its own coordinate system. None for any other file."""
    head = head_of(path)
    if head.startswith(b"SQLite format 3\0"):
        from hexbeat.reading.layers.packages import read_geopackage  # GDAL is slow to load

        return read_geopackage(path)
    if head.startswith(b"\0\0\x27\x0a") and path.suffix.lower() != ".shx":
        from hexbeat.reading.layers.packages import read_shapefile

        return [read_shapefile(path)]
    if path.name.lower() == GEODATABASE_CATALOGUE:
        from hexbeat.reading.layers.packages import read_geodatabase

        return read_geodatabase(path.parent)
    if re.match(rb"[\s\[]*\{", head) and is_esri_json(head):
        return [read_esri_json(path)]
    if re.match(rb"[\s\x1e]*\{", head) and (_GEOJSON.search(head) or path.suffix == ".geojson"):
        return [read_geojson(path)]
    if re.match(rb"(?s)\s*(<.*)?<((\w+:)?kml|Placemark)[\s>]", head[:4096]):
        return [read_kml(path)]
    return []
