"""GeoJSON: a collection, one feature or geometry, or a feature on each line."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from districting import InputError
from hexbeat.reading.documents import json_documents
from hexbeat.reading.layers.layer import Layer, table_of_records


def read_geojson(path: Path) -> Layer:
    documents = json_documents(path)
    features: list[Any] = []
    for document in documents:
        if not isinstance(document, dict) or document.get("type") in (None, "Topology"):
            raise InputError(f"{path.name} is JSON, but not GeoJSON. Export it as GeoJSON.")
        if isinstance(document.get("features"), list):
            features += [feature for feature in document["features"] if isinstance(feature, dict)]
        else:
            features.append(document if "geometry" in document else {"geometry": document})
    shapes = np.array([_shape(feature.get("geometry")) for feature in features], dtype=object)
    records = [feature.get("properties") for feature in features]
    table = table_of_records([record if isinstance(record, dict) else {} for record in records])
    code = re.search(r"(?i)(EPSG|ESRI)(?:[:/][\d.]*)?\D+?(\d{4,6})\b", str(documents[0].get("crs")))
    return Layer(path.name, shapes, table, f"{code[1]}:{code[2]}" if code else None)


def _shape(geometry: Any) -> BaseGeometry | None:
    try:
        with np.errstate(invalid="ignore"):
            return shape(geometry)
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
        return None
