"""Rows on the stations alone: p, δ, q, and "a station among these sites" from branching."""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.solver.model import Model

_LEAST_BREACH = 1e-3
_PERMANENT = -1


class StationRows(NamedTuple):
    """`matrix @ opened >= floor`. The first row counts the stations, and is an equation."""

    matrix: Floats
    floor: Floats
    dual: Floats
    supported: Ints
    """For a row of (7), its station. Such rows come and go as they are needed."""


def first_station_rows(model: Model) -> StationRows:
    """(4), and (8) where it binds."""
    ones = np.ones((1, len(model.weights)))
    rows = StationRows(ones, np.full(1, float(model.stations)), np.zeros(1), np.full(1, _PERMANENT))
    if model.moves < model.stations:
        return _extended(rows, model.today[None] - np.ones(1), -model.moves, np.full(1, _PERMANENT))
    return rows


def with_station_among(model: Model, rows: StationRows, sites: Bools) -> StationRows:
    """At least one of these sites must open, and so q more in or near them."""
    rows = _extended(rows, sites[None].astype(np.float64), 1, np.full(1, _PERMANENT))
    if not model.support:
        return rows
    around = sites | model.nearby(np.flatnonzero(sites)).any(axis=0)
    return _extended(
        rows, around[None].astype(np.float64), 1 + model.support, np.full(1, _PERMANENT)
    )


def renew_support(model: Model, rows: StationRows, opened: Floats) -> StationRows:
    """Drop the rows of (7) that no longer bind, and add those that `opened` breaks."""
    if not model.support:
        return rows
    in_use = (rows.supported == _PERMANENT) | (rows.dual > 0) | (opened[rows.supported] > 0)
    rows = StationRows(*(column[in_use] for column in rows))
    stations = np.setdiff1d(np.flatnonzero(opened > 0), rows.supported)
    matrix = model.nearby(stations).astype(np.float64)
    matrix[np.arange(len(stations)), stations] = -model.support
    broken = (matrix * opened).sum(axis=1) < -_LEAST_BREACH
    return _extended(rows, matrix[broken], 0, stations[broken])


def _extended(rows: StationRows, matrix: Floats, floor: float, supported: Ints) -> StationRows:
    added = (matrix, np.full(len(matrix), float(floor)), np.zeros(len(matrix)), supported)
    return StationRows._make(map(np.concatenate, zip(rows, added, strict=True)))
