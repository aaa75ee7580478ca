"""GeoJSON: a collection, one feature or geometry, or a feature on each line."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from districting import InputError
from hexbeat.reading.geodata.formats.layer import Layer, table_of_records

MAX_TEXT_BYTES = 512 * 1024**2
"""GeoJSON and KML take several times their size in memory."""


def read_bytes(path: Path) -> bytes:
    if path.stat().st_size > MAX_TEXT_BYTES:
        raise InputError(
            f"{path.name} is larger than the limit of {MAX_TEXT_BYTES // 1024**2} MB for GeoJSON "
            "and KML. Save it as a GeoPackage, or cut it to the region."
        )
    return path.read_bytes()


def read_geojson(path: Path) -> Layer:
    documents = _documents(path)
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


def _documents(path: Path) -> list[Any]:
    raw = read_bytes(path)
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    decoder, start = json.JSONDecoder(strict=False), re.compile(r"[^\s\x1a\x1e]")
    documents, position = [], 0
    try:
        while found := start.search(text, position):
            document, position = decoder.raw_decode(text, found.start())
            documents.append(document)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path.name} is cut off or damaged ({error}). Export or download it again."
        ) from None
    return documents or [None]


def _shape(geometry: Any) -> BaseGeometry | None:
    try:
        with np.errstate(invalid="ignore"):
            return shape(geometry)
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
        return None
