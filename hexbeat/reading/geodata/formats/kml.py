"""KML placemarks, from all folders. Links to other files are not followed."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from districting import InputError
from hexbeat.reading.geodata.formats.geojson import read_bytes
from hexbeat.reading.geodata.formats.layer import Layer, table_of_records


def read_kml(path: Path) -> Layer:
    raw = read_bytes(path).lstrip()
    if b"<!ENTITY" in raw.replace(b"\0", b""):
        raise InputError(f"{path.name} defines XML entities, which KML never needs. Save it again.")
    try:
        root = ElementTree.fromstring(raw)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(
            f"{path.name} is cut off or damaged ({error}). Export or download it again."
        ) from None
    marks = root.findall(".//{*}Placemark")
    if not marks and root.find(".//{*}NetworkLink") is not None:
        raise InputError(
            f"{path.name} only links to a map elsewhere, and links are not followed. Export it "
            "with the shapes themselves."
        )
    shapes = np.array([_shape(mark) for mark in marks], dtype=object)
    return Layer(path.name, shapes, table_of_records([_record(mark) for mark in marks]), None)


def _record(mark: Element) -> dict[str, str | None]:
    record = {"name": mark.findtext("{*}name")}
    for data in mark.iterfind(".//{*}Data"):
        record[data.get("name", "")] = data.findtext("{*}value")
    for data in mark.iterfind(".//{*}SimpleData"):
        record[data.get("name", "")] = data.text
    return record


def _shape(mark: Element) -> BaseGeometry | None:
    try:
        parts = [
            *(shapely.Point(_path(point)[0]) for point in mark.iterfind(".//{*}Point")),
            *(shapely.LineString(_path(line)) for line in mark.iterfind(".//{*}LineString")),
            *(_polygon(polygon) for polygon in mark.iterfind(".//{*}Polygon")),
        ]
    except (ShapelyError, ValueError, IndexError):
        return None
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _polygon(polygon: Element) -> BaseGeometry:
    outer = polygon.findall("{*}outerBoundaryIs")[0]
    holes = polygon.iterfind("{*}innerBoundaryIs/{*}LinearRing")
    return shapely.Polygon(_path(outer), [_path(hole) for hole in holes])


def _path(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "")
    return [(float(x), float(y)) for x, y, *_ in (point.split(",") for point in text.split())]
