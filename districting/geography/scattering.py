"""Positions for incidents of which only the area is known."""

import numpy as np
import shapely

from districting.arrays import Floats, Ints
from districting.geography.polygons import Polygons
from districting.geography.roads import Kind, Level, Roads

_STREET_SPOTS = 300_000
_SETBACK_METRES = 12.0
"""Houses stand beside a street, so a border street's incidents fall to both sides."""
_TRIES = 64


def scatter(cells: Polygons, homes: Ints, roads: Roads | None) -> Floats:
    """A point in each of `homes`: beside one of its streets, or anywhere if it has none."""
    random = np.random.default_rng(0)
    spots = np.empty((0, 2)) if roads is None else _beside_streets(cells, roads, random)
    spot_cells = cells.locate(spots)
    bare = np.setdiff1d(homes, spot_cells)
    tried = np.repeat(bare, _TRIES)
    boxes = shapely.bounds(cells.shapes)[tried]
    guesses = random.uniform(boxes[:, :2], boxes[:, 2:])
    hit = shapely.contains_xy(cells.shapes[tried], *guesses.T)
    spots = np.concatenate([spots, guesses[hit], cells.centres[bare]])
    spot_cells = np.concatenate([spot_cells, tried[hit], bare])

    order = np.argsort(spot_cells, kind="stable")
    first, last = (np.searchsorted(spot_cells[order], homes, side) for side in ("left", "right"))
    return spots[order[random.integers(first, last)]]


def _beside_streets(cells: Polygons, roads: Roads, random: np.random.Generator) -> Floats:
    west, south, east, north = shapely.total_bounds(cells.shapes)
    lon, lat = roads.points.T
    near = (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
    lived_on = (roads.kind >= Kind.MAIN) & (roads.kind <= Kind.STREET)
    metres = roads.metres * (
        lived_on & (roads.level == Level.GROUND) & near[roads.ends].any(axis=1)
    )
    if not metres.any():
        return np.empty((0, 2))
    count = int(min(_STREET_SPOTS, metres.sum() / _SETBACK_METRES + 1))
    segments = random.choice(len(roads), count, p=metres / metres.sum())
    start, end = (cells.plane.metres(roads.points[side]) for side in roads.ends[segments].T)
    xy = start + random.random((count, 1)) * (end - start)
    return cells.plane.degrees(xy + random.normal(0, _SETBACK_METRES, xy.shape))
