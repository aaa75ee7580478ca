"""Files that hold a record for each row: JSON, and the layers of GIS files."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hexbeat.common.text import counted
from hexbeat.reading.documents import json_documents, signs_of_more
from hexbeat.reading.layers import Layer, in_degrees, lacks_system
from hexbeat.reading.layers.layer import table_of_records
from hexbeat.reading.tables.loaded import table_of_frame
from hexbeat.reading.tables.source import Table

_DEEPEST = 4
_WRAPPERS = ("attributes", "properties", "fields", "record", "_source")
"""Keys under which services put a record's values, and which say nothing about them."""


def json_tables(path: Path) -> list[Table]:
    """The longest list of objects, wherever a service has put it; or one object a line."""
    documents = json_documents(path)
    lists = _lists_in(documents[0] if len(documents) == 1 else documents, _DEEPEST)
    records = [dict(_flattened(each, "", _DEEPEST)) for each in max(lists, key=len, default=[])]
    if not any(records):
        return []
    table = table_of_frame(path.name, table_of_records(records, path.name))
    is_wrapped = len(documents) == 1
    warnings = signs_of_more(path.name, documents[0], len(records)) if is_wrapped else ()
    return [replace(table, warnings=warnings)]


def _lists_in(value: Any, depth: int) -> Iterator[list[dict[str, Any]]]:
    if isinstance(value, list):
        yield [each for each in value if isinstance(each, dict)]
    elif isinstance(value, dict) and depth:
        for inner in value.values():
            yield from _lists_in(inner, depth - 1)


def _flattened(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and depth and "coordinates" not in value:
            yield from _flattened(value, "" if key in _WRAPPERS else f"{prefix}{key}.", depth - 1)
        else:
            yield prefix + key, value


def layer_table(layer: Layer, name: str) -> Table:
    """The attributes, and a point for each shape: in degrees, if the layer names its system."""
    with np.errstate(invalid="ignore", over="ignore"):
        shapes = (layer if lacks_system(layer) else in_degrees(layer)).shapes
        points = shapely.to_wkt(shapely.centroid(shapes), rounding_precision=8)
    frame = layer.table.copy()
    if any(points) or frame.empty:
        frame.insert(0, "geometry", [point or "" for point in points], allow_duplicates=True)
    extended = int(np.count_nonzero(shapely.get_dimensions(shapes) > 0))
    note = f"Lines and polygons are placed at their centres: {counted(extended, 'row')}."
    table = table_of_frame(name, frame, (*layer.notes, note) if extended else layer.notes)
    return replace(table, warnings=layer.warnings)
