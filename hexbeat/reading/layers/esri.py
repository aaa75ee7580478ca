"""Esri JSON, in which ArcGIS servers answer queries."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from districting import InputError
from hexbeat.reading.documents import json_documents, signs_of_more
from hexbeat.reading.layers.layer import NO_SHAPE, Layer, table_of_records

_GEOMETRY = re.compile(
    rb'"esriGeometry(Point|Multipoint|Polyline|Polygon)"'
    rb'|"geometry"\s*:\s*\{\s*"(x|rings|paths|points|curveRings|curvePaths|hasZ|hasM)"'
)
_FIRST_OF_ESRI = 37_000  # lower numbers are EPSG's


def is_esri_json(head: bytes) -> bool:
    is_listed = b'"features"' in head or b'"esriFieldType' in head
    return is_listed and b'"FeatureCollection"' not in head and bool(_GEOMETRY.search(head))


def read_esri_json(path: Path) -> Layer:
    """One answer, or the pages of several one after another."""
    documents = json_documents(path)
    pages = [page for each in documents for page in (each if isinstance(each, list) else [each])]
    pages = [page for page in pages if isinstance(_part(page, "features"), list)]
    if not pages:
        raise InputError(f"{path.name} describes a layer, but has none of its rows. Query it.")
    features = [feature for page in pages for feature in page["features"]]
    geometries = [_part(feature, "geometry") for feature in features]
    records = [_part(feature, "attributes") for feature in features]
    table = table_of_records([r if isinstance(r, dict) else {} for r in records], path.name)
    stated = (_part(each, "spatialReference") for each in (pages[0], *geometries))
    return Layer(
        path.name,
        np.array([_shape(geometry) for geometry in geometries], dtype=object),
        table,
        _system(next(filter(None, stated), None)),
        warnings=signs_of_more(path.name, pages[-1], len(features)),
    )


def _part(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None


def _system(reference: Any) -> str | None:
    code = _part(reference, "latestWkid") or _part(reference, "wkid")
    if isinstance(code, int):
        return f"{'ESRI' if code >= _FIRST_OF_ESRI else 'EPSG'}:{code}"
    text = _part(reference, "wkt2") or _part(reference, "wkt")
    return text if isinstance(text, str) else None


def _shape(geometry: Any) -> BaseGeometry | None:
    try:
        with np.errstate(all="ignore"):
            if "x" in geometry:
                x, y = float(geometry["x"]), float(geometry["y"])
                return shapely.Point(x, y) if np.isfinite(x + y) else None
            if "points" in geometry:
                return shapely.MultiPoint(_points(geometry["points"]))
            if paths := geometry.get("paths") or geometry.get("curvePaths"):
                return shapely.MultiLineString([_points(path) for path in paths])
            rings = geometry.get("rings") or geometry["curveRings"]
            # Holes should run anticlockwise, but writers differ: a ring within another is one.
            areas = shapely.make_valid([shapely.Polygon(_points(ring)) for ring in rings])
            return areas[0] if len(areas) == 1 else _odd_parts(areas)
    except NO_SHAPE:
        return None


def _odd_parts(areas: np.ndarray) -> BaseGeometry:
    """What an odd number of the areas cover. Halving keeps a coast of many islands quick."""
    if len(areas) == 1:
        return areas[0]
    return _odd_parts(areas[::2]).symmetric_difference(_odd_parts(areas[1::2]))


def _points(path: Any) -> list[tuple[float, float]]:
    """A curve, such as {"c": [end, middle]}, is cut short to its end."""
    points = (next(iter(point.values()))[0] if isinstance(point, dict) else point for point in path)
    return [(float(x), float(y)) for x, y, *_ in points]
