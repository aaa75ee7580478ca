"""GeoJSON: a collection, one feature or geometry, or a feature on each line."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from districting import InputError
from hexbeat.reading.documents import json_documents, signs_of_more
from hexbeat.reading.layers.layer import NO_SHAPE, Layer, as_text_table, table_of_records

_OF_GEOSERVER = r"[A-Za-z]\w{2,}\.(\d+|fid-.*)"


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
    records = [feature.get("properties") for feature in features]
    table = table_of_records(
        [record if isinstance(record, dict) else {} for record in records], path.name
    )
    table = _with_ids(table, [feature.get("id") for feature in features])
    shapes = np.array([_shape(feature.get("geometry")) for feature in features], dtype=object)
    code = re.search(r"(?i)(EPSG|ESRI)(?:[:/][\d.]*)?\D+?(\d{4,6})\b", str(documents[0].get("crs")))
    crs = f"{code[1]}:{code[2]}" if code else None
    warnings = signs_of_more(path.name, documents[-1], len(features))
    return Layer(path.name, shapes, table, crs, warnings=warnings)


def _with_ids(table: pd.DataFrame, given: list[Any]) -> pd.DataFrame:
    """A feature may have an id beside its properties. Most writers only count the rows there."""
    if "id" in map(str.lower, table.columns) or all(each is None for each in given):
        return table
    ids = as_text_table({"id": given}, len(given))["id"]
    counting = (pd.Series(np.arange(len(ids)) + first).astype("str") for first in (0, 1))
    is_known = any(map(ids.equals, [*counting, *(values for _, values in table.items())]))
    return table if is_known or ids.str.fullmatch(_OF_GEOSERVER).all() else table.assign(id=ids)


def _shape(geometry: Any) -> BaseGeometry | None:
    # Shapely takes no measures (M), nor heights that only some points have.
    for prepare in (lambda given: given, _flat):
        with suppress(*NO_SHAPE), np.errstate(invalid="ignore"):
            return shape(prepare(geometry))
    return None


def _flat(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _flat(inner) for key, inner in value.items()}
    if not isinstance(value, list):
        return value
    return value[:2] if value and isinstance(value[0], int | float) else list(map(_flat, value))
