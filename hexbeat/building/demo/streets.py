"""The synthetic city's roads: avenues, rings, a motorway, a few bridges, and street grids."""

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from districting.geography.roads import Kind, Level, Roads
from hexbeat.building.demo.land import (
    CENTRE,
    PLANE,
    RADIUS,
    RIVER_WIDTH,
    Land,
    as_spots,
    as_xy,
    density,
    wobble,
)

_KMH = {Kind.MOTORWAY: 90.0, Kind.MAIN: 55.0, Kind.COLLECTOR: 45.0, Kind.STREET: 30.0}
_AVENUES = 11
_PARKS = 0.07
_OVERSHOOT = 2.0  # metres, so that a street surely crosses the road that it ends on


def make_roads(land: Land, random: np.random.Generator) -> Roads:
    """Roads are drawn one over the other, and then joined wherever they cross."""
    quays = land.river.buffer(RIVER_WIDTH / 2 + 110)
    dry = land.outline.buffer(300).difference(quays.buffer(-_OVERSHOOT))
    inner, middle, motorway = (_ring(random, radius) for radius in (2600, 5600, 9000))
    main = shapely.union_all([*_avenues(random), inner, middle]).intersection(dry)
    # The motorway bridges the river twice; the other roads only here.
    crossings = shapely.get_parts(middle.intersection(land.river))
    western = crossings[shapely.get_x(crossings).argmin()]
    bridges = [_bridge(land, spot) for spot in (western, shapely.Point(CENTRE.real, 0))]
    drawn = {
        Kind.MOTORWAY: motorway.intersection(land.outline.buffer(1500)),
        Kind.MAIN: shapely.union_all([main, quays.boundary.intersection(dry), *bridges]),
    }
    neighbourhoods = _neighbourhoods(land, random)
    drawn[Kind.COLLECTOR] = shapely.union_all(shapely.boundary(neighbourhoods)).intersection(dry)
    built = shapely.intersection(shapely.buffer(neighbourhoods, _OVERSHOOT, quad_segs=1), dry)
    grids = [_grid(area, random) for area in built if area.area and random.random() > _PARKS]
    drawn[Kind.STREET] = shapely.multilinestrings(_lines_in(np.array(grids)))
    return _joined(drawn, land)


def _lines_in(shapes: np.ndarray) -> np.ndarray:
    parts = shapely.get_parts(shapes)
    return parts[shapely.length(parts) > 0]


def _avenues(random: np.random.Generator) -> list[BaseGeometry]:
    reach = np.linspace(0, 1.5 * RADIUS, 50)
    headings = (np.arange(_AVENUES) + random.uniform(-0.25, 0.25, _AVENUES)) * 2 * np.pi / _AVENUES
    avenues = []
    for number, heading in enumerate(headings):
        bend = 0.07 * np.sin(reach / random.uniform(1500, 3000) + random.uniform(0, 6))
        course = CENTRE + reach * np.exp(1j * (heading + bend))
        # Only every other avenue runs into the middle.
        avenues.append(shapely.LineString(as_xy(course[6 * (number % 2) :])))
    return avenues


def _ring(random: np.random.Generator, radius: float) -> BaseGeometry:
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    middle = CENTRE * (1 - radius / RADIUS)
    course = (
        radius * wobble(random, angles, 0.1, 4) * (1.08 * np.cos(angles) + 0.92j * np.sin(angles))
    )
    return shapely.LineString(as_xy(middle + np.append(course, course[0])))


def _bridge(land: Land, near: BaseGeometry) -> BaseGeometry:
    here, ahead = as_spots(land.river.interpolate(land.river.project(near) + np.array([0, 50])))
    across = 1j * (ahead - here) / abs(ahead - here) * (RIVER_WIDTH / 2 + 125)
    return shapely.LineString(as_xy([here - across, here + across]))


def _neighbourhoods(land: Land, random: np.random.Generator) -> np.ndarray:
    """Polygons that are small where many live."""
    spots = 1.4 * RADIUS * (random.uniform(-1, 1, (6000, 2)) @ np.array([1, 1j]))
    room = np.clip(330 / density(spots) ** 0.22, 1000, 2100)
    seeds: list[complex] = []
    for spot, gap in zip(spots, room, strict=True):
        if not seeds or abs(np.array(seeds) - spot).min() > gap:
            seeds.append(spot)
    tiles = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(as_xy(seeds))))
    return tiles[shapely.intersects(tiles, land.outline)]


def _grid(area: BaseGeometry, random: np.random.Generator) -> BaseGeometry:
    """Streets at an angle of their own, closer together where more live."""
    middle = area.centroid
    block = float(np.clip(13 / density(as_spots(middle))[0] ** 0.48, 150, 950))
    reach = shapely.hausdorff_distance(middle, area) + block
    lines = []
    for turn, gap in (1, block), (1j, 1.4 * block):
        offsets = np.arange(-reach, reach, gap)
        offsets += random.normal(0, 0.08 * gap, len(offsets))
        lines += [as_xy(turn * (offset + np.array([-1j, 1j]) * reach)) for offset in offsets]
    grid = affinity.rotate(shapely.MultiLineString(lines), random.uniform(0, 90), origin=(0, 0))
    return affinity.translate(grid, middle.x, middle.y).intersection(area)


def _joined(drawn: dict[Kind, BaseGeometry], land: Land) -> Roads:
    pieces = shapely.get_parts(shapely.union_all(list(drawn.values())))
    pieces = pieces[shapely.length(pieces) > 0]
    xy, piece = shapely.get_coordinates(pieces, return_index=True)
    spots, node = np.unique(xy @ np.array([1, 1j]), return_inverse=True)
    ends = np.column_stack([node[:-1], node[1:]])[piece[:-1] == piece[1:]]
    arms = np.bincount(ends.ravel())
    stub = (arms[ends] == 1).any(axis=1) & (abs(np.diff(spots[ends])[:, 0]) < 20)
    ends = ends[~stub]
    middles = shapely.points(as_xy(spots[ends].mean(axis=1)))
    kind, kmh = np.full(len(ends), Kind.STREET), np.full(len(ends), _KMH[Kind.STREET])
    for each in Kind.COLLECTOR, Kind.MAIN, Kind.MOTORWAY:
        shapely.prepare(drawn[each])
        on_it = shapely.dwithin(drawn[each], middles, 1e-4)
        kind[on_it], kmh[on_it] = each, _KMH[each]
    # The middle of the city is slow.
    kmh *= 1 - 0.3 * np.exp(-((abs(spots[ends[:, 0]] - CENTRE) / 3500) ** 2))
    shapely.prepare(land.water)
    level = np.where(shapely.intersects(land.water, middles), Level.BRIDGE, Level.GROUND)
    return Roads(
        points=PLANE.degrees(as_xy(spots)),
        ends=ends,
        kmh=np.column_stack([kmh, kmh]),
        kind=kind,
        level=level,
    )
