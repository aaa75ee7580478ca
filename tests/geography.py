"""A small synthetic town, laid out in metres, and the files that describe it."""

import heapq
import json

import numpy as np
import shapely

from districting.geography.projection import LocalPlane
from districting.geography.roads import Kind, Roads
from hexbeat.building.assembly import assemble
from hexbeat.building.inputs import Inputs
from hexbeat.reading.geodata.content import Places, RoadMap
from tests.builders import make_incidents

PLANE = LocalPlane(10.0, 50.0)
BLOCK = 100


def degrees(*xy):
    return PLANE.degrees(np.array(xy, dtype=float).reshape(-1, 2))


def box(west, south, east, north):
    return PLANE.unflatten(shapely.box(west, south, east, north))


def line(*xy):
    return shapely.LineString(degrees(*xy))


def point(x, y):
    return shapely.Point(degrees(x, y)[0])


def incidents_at(xy):
    lon, lat = degrees(*xy).T
    return make_incidents(np.arange(len(lon)), lon=lon, lat=lat)


def scatter(west, south, east, north, count=1500):
    return np.random.default_rng(count).uniform([west, south], [east, north], (count, 2))


def streets(west, south, east, north):
    """The segments of a street grid, as rows of two points."""
    xs, ys = range(west, east + 1, BLOCK), range(south, north + 1, BLOCK)
    along = [((x, y), (x + BLOCK, y)) for y in ys for x in xs[:-1]]
    return along + [((x, y), (x, y + BLOCK)) for x in xs for y in ys[:-1]]


def roads_of(segments, *, kmh=30.0, kind=Kind.STREET, level=0):
    xy, ends = np.unique(np.reshape(segments, (-1, 2)), axis=0, return_inverse=True)
    return Roads(
        points=degrees(*xy),
        ends=ends.reshape(-1, 2),
        kmh=np.broadcast_to(kmh, (len(segments), 2)).astype(float),
        kind=np.broadcast_to(kind, len(segments)).astype(int),
        level=np.broadcast_to(level, len(segments)).astype(int),
    )


def build(xy, roads=None, *, water=None, stations=None, resolution=9, **inputs):
    """A study from incidents and stations in metres."""
    if roads is not None:
        inputs["roads"] = RoadMap(name="roads", roads=roads, water=water)
    if stations is not None:
        points = degrees(*stations.values())
        inputs["stations"] = Places(name="stations", names=tuple(stations), points=points)
    return assemble(incidents_at(xy), Inputs(**inputs), resolution=resolution)


def cell_at(region, x, y):
    return int(np.flatnonzero(shapely.intersects(region.shapes, point(x, y)))[0])


def links(region):
    """Each cell with each of its neighbours."""
    return {(a, b) for a, row in enumerate(region.neighbours.tolist()) for b in row if b >= 0}


def is_connected(region, cells):
    left = set(map(int, cells))
    waiting = [left.pop()]
    while waiting:
        found = left & set(region.neighbours[waiting.pop()].tolist())
        left -= found
        waiting += found
    return not left


def assert_sound(data):
    """What every later stage relies on."""
    region = data.region
    assert np.isfinite(region.drive).all()
    assert (region.drive > 0).all()
    assert links(region) == {(b, a) for a, b in links(region) if a != b}
    assert is_connected(region, range(len(region)))
    assert shapely.dwithin(region.shapes, shapely.points(region.centres), 1e-7).all()
    places = shapely.points(region.incidents.lon, region.incidents.lat)
    assert shapely.dwithin(region.shapes[region.incident_cells], places, 1e-7).all()
    if region.stations:
        assert sorted(region.station_cells) == data.current.stations.tolist()


def plain_dijkstra(edges, start):
    """Least costs from `start`, given rows of a tail, a head and a cost."""
    onward = {}
    for tail, head, cost in edges:
        onward.setdefault(tail, []).append((head, cost))
    settled, waiting = {}, [(0.0, start)]
    while waiting:
        so_far, node = heapq.heappop(waiting)
        if node not in settled:
            settled[node] = so_far
            for head, cost in onward.get(node, ()):
                heapq.heappush(waiting, (so_far + cost, head))
    return settled


def told(notes, *words):
    """Whether one note has all these words."""
    return any(all(word in note for word in words) for note in notes)


def write_geojson(path, shapes, **columns):
    features = [
        {
            "type": "Feature",
            "geometry": shape and shape.__geo_interface__,
            "properties": {name: values[row] for name, values in columns.items()},
        }
        for row, shape in enumerate(shapes)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), "utf-8")
    return path
