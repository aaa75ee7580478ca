"""A layer of shapes with their attributes."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely

from districting.arrays import Shapes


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

    def written(value: Any) -> str:
        return str(value).removesuffix(".0") if isinstance(value, float) else str(value)

    def text(values: Any) -> pd.Series:
        column = pd.Series(values, dtype=object).map(written, na_action="ignore").fillna("")
        return column.astype("str").str.strip()

    return pd.DataFrame({name: text(values) for name, values in columns.items()}, range(rows))


def table_of_records(records: list[dict[str, Any]]) -> pd.DataFrame:
    names = dict.fromkeys(name for record in records for name in record)
    columns = {name: [record.get(name) for record in records] for name in names}
    return as_text_table(columns, len(records))
