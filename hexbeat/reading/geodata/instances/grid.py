"""The shapes of an instance's cells: from its grid file, or laid out from its distances."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.sparse.linalg import eigsh

from districting import InputError
from districting.arrays import Floats, Ints, Shapes
from districting.geography.projection import LocalPlane
from hexbeat.reading.geodata.features import POLYGONS, choose_layer, read_layers
from hexbeat.reading.incidents import SettingNeeded
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.numbers import parse_numbers

_DRAWING_PLANE = LocalPlane(0.0, 0.0)
_DRAWN_CELL_METRES = 1000.0


def read_grid(path: Path, cells: int) -> Shapes | None:
    """The cells' polygons in order of their numbers; None if their place on Earth is unknown."""
    try:
        layers = read_layers(path, None)
    except SettingNeeded:
        return None
    grid = choose_layer(layers, POLYGONS, Terms("grid* cell* hex*"), path.name)
    ids = grid.table.rename(columns=str.lower).get("id", pd.Series(dtype="str"))
    numbers = parse_numbers(ids)
    if not np.array_equal(np.sort(numbers), np.arange(1, cells + 1)):
        raise InputError(
            f"{path.name} must hold each cell from 1 to {cells} once, with its number in `id`."
        )
    return grid.shapes[np.argsort(numbers)]


def lay_out(distance: Floats, pairs: Ints) -> Shapes:
    """Hexagons placed so that their distances are the given ones (classical scaling)."""
    xy = _positions(distance)
    steps = (xy[pairs[:, 1]] - xy[pairs[:, 0]]) @ np.array([1, 1j])
    spacing = float(np.median(abs(steps))) if len(steps) else 1.0
    # Neighbours lie at multiples of 60 degrees, so their sixth powers all point one way.
    turn = np.angle((steps**6).sum()) / 6
    centres = xy @ np.array([1, 1j]) * np.exp(-1j * turn) / (spacing or 1.0)
    corners = centres[:, None] + np.exp(1j * np.radians(np.arange(30, 390, 60))) / np.sqrt(3)
    rings = np.stack([corners.real, corners.imag], axis=-1) * _DRAWN_CELL_METRES
    return _DRAWING_PLANE.unflatten(shapely.polygons(rings))


def _positions(distance: Floats) -> Floats:
    if len(distance) < 3:
        return np.column_stack([distance[0], np.zeros(len(distance))])
    products = -((distance + distance.T) ** 2) / 8
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    start = np.random.default_rng(0).random(len(distance))
    values, vectors = eigsh(products, k=2, which="LA", v0=start)
    xy = (vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1]
    return xy * np.where(xy[0] > 0, -1, 1)
