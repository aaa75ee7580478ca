"""A layer of shapes, and bringing it into longitude and latitude."""

import re
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import pyproj
import shapely
from pyproj.exceptions import ProjError

from districting import InputError
from districting.arrays import Shapes
from hexbeat.reading.incidents import SettingNeeded
from hexbeat.reading.incidents.projections import parse_crs

_NAMES_A_FILE = re.compile(r"(?i)grids\s*=\s*(?!@null\b(?!,))|\b(init|file)\s*=|PARAMETERFILE")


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
    """Attributes as text, in which 7.0 is 7 and a missing value is empty."""

    def text(values: Any) -> pd.Series:
        column = pd.Series(values, dtype=object).map(str, na_action="ignore").fillna("")
        return column.astype("str").str.strip().str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)

    return pd.DataFrame({name: text(values) for name, values in columns.items()}, range(rows))


def table_of_records(records: list[dict[str, Any]]) -> pd.DataFrame:
    names = dict.fromkeys(name for record in records for name in record)
    columns = {name: [record.get(name) for record in records] for name in names}
    return as_text_table(columns, len(records))


def check_crs_text(text: str, file: str) -> None:
    if _NAMES_A_FILE.search(text):
        raise InputError(
            f"The coordinate system of {file} refers to another file. Save it again in a "
            "standard system, such as EPSG:4326."
        )


def in_degrees(layer: Layer, fallback_crs: str | None) -> Layer:
    """The layer in WGS 84. Shapes that then lie nowhere on Earth become None."""
    xy, row = shapely.get_coordinates(layer.shapes, return_index=True)
    if not len(xy):
        return layer
    crs = _own_crs(layer)
    # Projected coordinates are often saved under a format's default of degrees.
    if (crs is None or crs.is_geographic) and _on_earth(xy).mean() < 0.5:
        if fallback_crs is None:
            raise SettingNeeded(
                f"The coordinates in {layer.name}, such as {xy[0, 0]:.0f} and {xy[0, 1]:.0f}, "
                "are not longitude and latitude, and it names no other coordinate system (CRS). "
                "Give its EPSG code, or zip a shapefile together with its .prj.",
                "crs",
            )
        crs = parse_crs(fallback_crs)
        layer = layer.noting(f"{layer.name} names no coordinate system; {crs.name} is used.")
    try:
        if crs is not None:
            transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
            xy = np.column_stack(transformer.transform(*xy.T))
    except ProjError:
        xy = np.full_like(xy, np.nan)
    good = _on_earth(xy)
    if not good.any():
        raise InputError(f"The shapes in {layer.name} lie nowhere on Earth. Check its CRS.")
    shapes = shapely.set_coordinates(shapely.force_2d(layer.shapes), np.where(good[:, None], xy, 0))
    shapes[row[~good]] = None
    return replace(layer, shapes=shapes, crs="EPSG:4326")


def _on_earth(xy: Any) -> Any:
    return (np.abs(xy) <= (180.001, 90)).all(axis=1)


def _own_crs(layer: Layer) -> pyproj.CRS | None:
    if not layer.crs:
        return None
    check_crs_text(layer.crs, layer.name)
    try:
        crs = pyproj.CRS.from_user_input(layer.crs)
    except (ProjError, UnicodeError):
        return None
    return crs if crs.is_geographic or crs.is_projected else None
