"""KML placemarks, from all folders. Links to other files are not followed."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from districting import InputError
from hexbeat.reading.documents import xml_root
from hexbeat.reading.layers.layer import Layer, table_of_records


def read_kml(path: Path) -> Layer:
    root = xml_root(path)
    marks = root.findall(".//{*}Placemark")
    if not marks and root.find(".//{*}NetworkLink") is not None:
        raise InputError(
            f"{path.name} only links to a map elsewhere, and links are not followed. Export it "
            "with the shapes themselves."
        )
    if any(mark.find(".//{*}Placemark") is not None for mark in marks):
        raise InputError(f"{path.name} has placemarks within placemarks. Export it again.")
    table = table_of_records(list(map(_record, marks)), path.name)
    return Layer(path.name, np.array([_shape(mark) for mark in marks], dtype=object), table, None)


def _record(mark: Element) -> dict[str, str | None]:
    record = {"name": mark.findtext("{*}name")}
    if when := mark.findtext("{*}TimeStamp/{*}when"):
        record["when"] = when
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
