"""The synthetic city's reporting areas and neighbourhoods."""

from string import ascii_uppercase

import numpy as np
import shapely

from districting.geography.blocks import join_faces
from districting.geography.faces import faces_of
from districting.geography.roads import Roads
from districting.geography.tiling import area_of
from hexbeat.building.demo.land import PLANE, QUARTERS, Land, as_spots, as_xy, density
from hexbeat.reading.geodata.content import Areas
from hexbeat.reading.geodata.own_areas import OwnAreas

_METRES_ACROSS = (650, 1700)
_MAP_SQUARE_METRES = 4000


def reporting_areas(land: Land, roads: Roads, name: str) -> OwnAreas:
    """Areas between the streets, small where many live. `C4-07` lies in map square C4."""
    faces = faces_of(land.outline, roads, land.water, PLANE, _METRES_ACROSS[0])
    crowd = density(as_spots(shapely.centroid(faces.shapes)))
    widths = np.clip(170 / crowd**0.3, *_METRES_ACROSS)
    nobody = np.zeros(len(widths), dtype=np.int64)
    shapes = join_faces(faces, area_of(1) * widths**2, nobody[:0], nobody)
    middles = shapely.get_coordinates(shapely.centroid(shapes)) * [1, -1]
    squares = ((middles - middles.min(axis=0)) // _MAP_SQUARE_METRES).astype(np.int64)
    marks = [f"{ascii_uppercase[column]}{row + 1}" for column, row in squares]
    ids = tuple(f"{mark}-{marks[: at + 1].count(mark):02}" for at, mark in enumerate(marks))
    return OwnAreas(name=name, ids=ids, shapes=shapely.make_valid(PLANE.unflatten(shapes)))


def neighbourhoods(land: Land, name: str) -> Areas:
    """The land nearest to each quarter."""
    middles = shapely.multipoints(as_xy([quarter.middle for quarter in QUARTERS]))
    tiles = shapely.voronoi_polygons(middles, extend_to=land.outline, ordered=True)
    shapes = PLANE.unflatten(shapely.intersection(shapely.get_parts(tiles), land.outline))
    return Areas(name=name, names=tuple(quarter.name for quarter in QUARTERS), shapes=shapes)
