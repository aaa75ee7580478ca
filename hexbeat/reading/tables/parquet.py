"""Parquet files, with their typed columns written out as text."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet
import shapely

from districting import InputError
from hexbeat.reading import limits
from hexbeat.reading.layers import Layer, in_degrees, lacks_system
from hexbeat.reading.tables.header import unique_names
from hexbeat.reading.tables.source import Batch, Table
from hexbeat.reading.text import Text, as_text

_BATCH_ROWS = 50_000
_SKIMMED_ROWS = 1000


def parquet_table(path: Path) -> Table:
    with _opened(path) as file:
        limits.check_rows(path.name, file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        limits.check_unpacked(path.name, sum(group.total_byte_size for group in groups))
        names = file.schema_arrow.empty_table().flatten().column_names
    limits.check_columns(path.name, len(names))
    return Table(path.name, unique_names(names, len(names)), partial(_batches, path))


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        with pyarrow.parquet.ParquetFile(path) as file:
            yield file
    except MemoryError:
        raise InputError(
            f"{path.name} unpacks to more than the memory holds. Leave out its longest texts."
        ) from None
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(
            f"{path.name} is a Parquet file that is cut off or damaged ({error}). "
            "Export or download it again."
        ) from None


def _batches(path: Path, skim: bool) -> Iterator[Batch]:
    with _opened(path) as file:
        done, total = 0, max(file.metadata.num_rows, 1)
        systems = _stated_systems(file)
        for rows in file.iter_batches(_BATCH_ROWS):
            part = rows[:_SKIMMED_ROWS] if skim and total > _BATCH_ROWS else rows
            part.validate(full=True)
            flat = pa.table(part).flatten()
            cells = [
                _points(column, path.name, systems[name]) if name in systems else _as_text(column)
                for name, column in zip(flat.column_names, flat.columns, strict=True)
            ]
            yield Batch(cells, np.arange(len(part)) + done + 1, min(1, (done + len(rows)) / total))
            done += len(rows)


def _stated_systems(file: Any) -> dict[str, str]:
    """The coordinate system of each of GeoParquet's columns of shapes that names one."""
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {
            name: column["crs"] if isinstance(column["crs"], str) else json.dumps(column["crs"])
            for name, column in json.loads(file.metadata.metadata[b"geo"])["columns"].items()
            if column.get("crs") and column["encoding"] == "WKB"
        }
    return {}


def _as_text(column: Any) -> Text:
    column = column.combine_chunks()
    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    if pa.types.is_duration(column.type):
        seconds = column.cast(pa.duration("s"), safe=False).cast(pa.int64()).cast(pa.string())
        return as_text(pc.binary_join_element_wise(seconds, "s", " "))
    try:
        if pa.types.is_list(column.type) or pa.types.is_fixed_size_list(column.type):
            return as_text(pc.binary_join(column.cast(pa.list_(pa.string())), ", "))
        return as_text(column)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return _points(column) if "binary" in str(column.type) else as_text([""] * len(column))


def _points(column: Any, file: str = "", crs: str | None = None) -> Text:
    """GeoParquet's well-known binary as well-known text: in degrees, if its system is known."""
    blobs = [blob if isinstance(blob, bytes) else None for blob in column.to_pylist()]
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(np.array(blobs, dtype=object), on_invalid="ignore")
        if crs and not lacks_system(layer := Layer(file, shapes, pd.DataFrame(), crs)):
            shapes = in_degrees(layer).shapes
        return as_text(pa.array(shapely.to_wkt(shapes, rounding_precision=8), pa.string()))
