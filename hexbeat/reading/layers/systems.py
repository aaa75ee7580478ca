"""A layer's coordinate system, and bringing it into longitude and latitude."""

import re
from dataclasses import replace

import numpy as np
import pyproj
import shapely
from pyproj.exceptions import ProjError

from districting import InputError
from districting.arrays import Bools, Floats
from hexbeat.reading.layers.layer import Layer

_NAMES_A_FILE = re.compile(
    r'(?i)grids\s*=\s*(?!@null\b(?!,))|\b(init|file)\s*=|PARAMETERFILE|"value"\s*:\s*"'
)

# With PROJ_NETWORK=ON, as conda sets it, PROJ would fetch grids for the region from the internet.
pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]


def check_crs_text(text: str, file: str) -> None:
    if _NAMES_A_FILE.search(text):
        raise InputError(
            f"The coordinate system of {file} refers to another file. Save it again in a "
            "standard system, such as EPSG:4326."
        )


def lacks_system(layer: Layer) -> bool:
    """Projected coordinates are often saved under no system, or a format's default of degrees."""
    xy, crs = shapely.get_coordinates(layer.shapes), _own_crs(layer)
    return bool(len(xy) and (crs is None or crs.is_geographic) and _on_earth(xy).mean() < 0.5)


def in_degrees(layer: Layer, crs: pyproj.CRS | None = None) -> Layer:
    """The layer in WGS 84, from `crs` or its own. Shapes that lie nowhere on Earth become None."""
    xy, row = shapely.get_coordinates(layer.shapes, return_index=True)
    if not len(xy):
        return layer
    try:
        if crs := crs or _own_crs(layer):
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


def _on_earth(xy: Floats) -> Bools:
    return (np.abs(xy[:, 0]) <= 180.001) & (np.abs(xy[:, 1]) <= 90)


def _own_crs(layer: Layer) -> pyproj.CRS | None:
    if not layer.crs:
        return None
    check_crs_text(layer.crs, layer.name)
    try:
        crs = pyproj.CRS.from_user_input(layer.crs)
    except (ProjError, UnicodeError):
        return None
    return crs if crs.is_geographic or crs.is_projected else None
