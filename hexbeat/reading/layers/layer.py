"""A layer of shapes with their attributes."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely
from shapely.errors import ShapelyError

from districting import InputError
from districting.arrays import Shapes
from hexbeat.reading import limits

NO_SHAPE = (
    ShapelyError,
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    OverflowError,
    StopIteration,
)
"""What making a shape of arbitrary JSON raises."""


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    shapes: Shapes
    """None where a row has no shape."""
    table: pd.DataFrame
    """The attributes as text, a row for each shape."""
    crs: str | None
    notes: tuple[str, ...] = ()
    skipped: int = 0
    """Rows without a shape that have been left out."""
    warnings: tuple[str, ...] = ()
    refusal: InputError | None = None
    """Why its shapes could not be brought into degrees, in a file with other layers."""

    def __len__(self) -> int:
        return len(self.shapes)

    def noting(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def of_dimension(self, dimension: int) -> Self:
        """The rows with points (0), lines (1) or polygons (2); polygons are made valid."""
        shapes = self.shapes.copy()
        shapes[shapely.is_empty(shapes)] = None
        missing = int(shapely.is_missing(shapes).sum())
        for row in np.flatnonzero(shapely.get_type_id(shapes) == 7):
            parts = shapely.get_parts(shapely.get_parts(shapes[row]))
            parts = parts[shapely.get_dimensions(parts) == dimension]
            multiple = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)
            shapes[row] = multiple[dimension](parts) if len(parts) else None
        kept = shapely.get_dimensions(shapes) == dimension
        if dimension == 2:
            shapes[kept] = shapely.make_valid(
                shapes[kept], method="structure", keep_collapsed=False
            )
            flat = kept & ~(shapely.area(shapes) > 0)
            kept, missing = kept & ~flat, missing + int(flat.sum())
        table = self.table[kept].reset_index(drop=True)
        return replace(self, shapes=shapes[kept], table=table, skipped=self.skipped + missing)


def as_text_table(columns: dict[str, Any], rows: int) -> pd.DataFrame:
    """Attributes as text. The number 7.0 is 7, a missing value is empty, and text stays."""
    return pd.DataFrame({name: _as_text(values) for name, values in columns.items()}, range(rows))


def _as_text(values: Any) -> Any:
    texts = [
        "" if missing else _written(value)
        for value, missing in zip(values, pd.Series(values, dtype=object).isna(), strict=True)
    ]
    return pd.array(texts, dtype="str")


def _written(value: Any) -> str:
    text = str(value)
    return text.removesuffix(".0") if isinstance(value, float | np.floating) else _printable(text)


def _printable(text: str) -> str:
    """JSON can spell half a character, which no column of text holds."""
    return (text if text.isascii() else text.encode(errors="replace").decode()).strip()


def table_of_records(records: list[dict[str, Any]], file: str) -> pd.DataFrame:
    """A column for each key. Where records share few keys, most cells are never touched."""
    given: dict[str, tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))
    for row, record in enumerate(records):
        for name, value in record.items():
            rows, values = given[name]
            rows.append(row)
            values.append(value)
        limits.check_fields(file, len(given), len(records))
    columns = {}
    for name, (rows, values) in given.items():
        place = np.full(len(records), len(values))
        place[rows] = np.arange(len(values))
        columns[_printable(name)] = _as_text([*values, None]).take(place)
    return pd.DataFrame(columns, range(len(records)))
