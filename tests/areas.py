"""Synthetic areas, drawn on a raster so that their true borders are known."""

import json
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import shapely

from districting.incidents import Labels
from hexbeat.building.assembly import assemble
from hexbeat.building.inputs import Inputs
from hexbeat.reading.geodata.own_areas import OwnAreas
from hexbeat.studies.choices import Choices
from tests.geography import PLANE, box, incidents_at


@dataclass
class Patchwork:
    areas: OwnAreas
    borders: set
    """The pairs of areas that share a side."""
    corners: set
    """Those that meet only at a corner."""
    xy: np.ndarray
    homes: np.ndarray


def patchwork(seed, count=12, side=9):
    """Areas with holes, slivers, several parts and corner contacts, and an island. On odd seeds
    each area's corners are off by some centimetres, as if it had been traced by itself."""
    random = np.random.default_rng(seed)
    pixels = np.indices((side, side)).reshape(2, -1).T
    seeds = pixels[random.choice(len(pixels), count - 3, replace=False)]
    away = abs(pixels[:, None] - seeds).sum(axis=2) + random.random((len(pixels), len(seeds)))
    raster = away.argmin(axis=1).reshape(side, side)
    row, column = random.integers(1, side - 1, 2)
    raster[row - 1 : row + 2, column - 1 : column + 2] = raster[row, column]
    raster[row, column] = count - 3  # in a hole
    raster[(row + 4) % side, :3] = count - 2  # a sliver
    raster[0, -1] = raster[-1, 0]  # a second part
    raster = np.pad(raster, ((0, 0), (0, 2)), constant_values=-1)
    raster[1, -1] = count - 1  # an island
    raster = np.where(raster < 0, -1, np.unique(raster, return_inverse=True)[1] - 1)

    heights, widths = random.uniform(150, 500, side), random.uniform(150, 500, side + 2)
    heights[(row + 4) % side] = 14
    ys, xs = (np.concatenate([[0], np.cumsum(steps)]) for steps in (heights, widths))
    shapes = []
    for area in range(raster.max() + 1):
        rows, columns = np.nonzero(raster == area)
        whole = shapely.union_all(shapely.box(xs[columns], ys[rows], xs[columns + 1], ys[rows + 1]))
        shift = random.uniform(-0.03, 0.03, 2) * (seed % 2)
        shapes.append(shapely.transform(whole, lambda xy, shift=shift: xy + shift))

    def pairs(*sides):
        found = (zip(a.ravel().tolist(), b.ravel().tolist(), strict=True) for a, b in sides)
        return {(min(p), max(p)) for each in found for p in each if p[0] != p[1] and min(p) >= 0}

    borders = pairs((raster[:-1], raster[1:]), (raster[:, :-1], raster[:, 1:]))
    corners = pairs((raster[:-1, :-1], raster[1:, 1:]), (raster[:-1, 1:], raster[1:, :-1]))
    rows, columns = random.choice(np.argwhere(raster >= 0), 300).T
    inside = random.uniform(0.05, 0.95, (2, len(rows)))
    xy = np.column_stack(
        [xs[columns] + inside[0] * widths[columns], ys[rows] + inside[1] * heights[rows]]
    )
    ids = tuple(f"{area}E0{area % 3}" for area in range(len(shapes)))
    areas = OwnAreas(name="areas", ids=ids, shapes=PLANE.unflatten(np.array(shapes)))
    return Patchwork(areas, borders, corners - borders, xy, raster[rows, columns])


def squares(columns, rows, size=500):
    """Row by row from the south-west."""
    corners = [(size * x, size * y) for y in range(rows) for x in range(columns)]
    return [box(x, y, x + size, y + size) for x, y in corners]


def own(shapes, ids=None):
    ids = ids or [f"{number:03}" for number in range(len(shapes))]
    return OwnAreas(name="areas", ids=tuple(ids), shapes=np.array(shapes))


def labels(texts):
    names = [*filter(None, Counter(texts))]
    return Labels(np.array([names.index(text) if text else -1 for text in texts]), tuple(names))


def on_areas(xy, areas, *, named=None, district=None, choices=None, **inputs):
    """A study on areas. Rows of `xy` may be NaN for incidents that are only `named`."""
    incidents = replace(
        incidents_at(xy), area=named and labels(named), district=district and labels(district)
    )
    return assemble(incidents, Inputs(areas=areas, **inputs), choices=Choices(**choices or {}))


def areas_geojson():
    """24 areas in two beats, over the land of `towns.incidents_csv`."""
    features = [
        {
            "type": "Feature",
            "properties": {"area": f"{column}E{row}", "beat": 1 + column // 3},
            "geometry": shapely.box(x, y, x + 0.01, y + 0.006).__geo_interface__,
        }
        for column, x in enumerate(9.97 + 0.01 * np.arange(6))
        for row, y in enumerate(53.538 + 0.006 * np.arange(4))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()
