import gzip
from functools import cache
from xml.etree import ElementTree

import geopandas
import h3
import numpy as np
import pytest
import shapely

from districting.geography.projection import LocalPlane
from hexbeat.building import build_study_data
from hexbeat.building.assembly import assemble
from hexbeat.building.inputs import Inputs
from hexbeat.reading import read_incidents
from hexbeat.reading.geodata.roads import read_roads
from tests.builders import SHARED_DATA, make_incidents, needs_shared_data
from tests.geography import assert_sound, links, plain_dijkstra, told

pytestmark = needs_shared_data
SAN_FRANCISCO = SHARED_DATA / "san-francisco"
KREMS = "krems.osm.gz", [(15.5996, 48.3874), (15.6711, 48.4142)]


@pytest.fixture(scope="module")
def calls():
    return read_incidents(SAN_FRANCISCO / "calls_2020-04.csv").incidents


def test_san_francisco_keeps_everything_and_reaches_treasure_island(calls):
    data = build_study_data(
        calls,
        roads=SAN_FRANCISCO / "roads_tiger2017.zip",
        boundary=SAN_FRANCISCO / "neighborhoods.geojson",
        stations=SAN_FRANCISCO / "fire_stations.geojson",
        districts=SAN_FRANCISCO / "station_areas_derived.geojson",
    )
    region, plan = data.region, data.current
    assert_sound(data)
    assert (region.resolution, len(region.incidents), len(plan.stations)) == (9, 5292, 42)

    places = [(37.8235, -122.3710), (37.7870, -122.3915), (37.8060, -122.4100)]
    island, at_bridge, wharf = region.cells_of(h3.latlng_to_cell(*place, 9) for place in places)
    on_island = plan.assignment[region.centres[:, 1] > 37.815]
    assert plan.names[np.bincount(on_island).argmax()] == "Fire Station #48"
    assert 4 < region.drive[at_bridge, island] < 9
    assert region.drive[wharf, island] > region.drive[at_bridge, island] + 3
    outline = geopandas.read_file(SAN_FRANCISCO / "neighborhoods.geojson").geometry
    inside = np.any([shapely.intersects_xy(part, calls.lon, calls.lat) for part in outline], axis=0)
    assert told(data.notes, f"outside the boundary by up to 3 m: {(~inside).sum()} incidents")
    assert told(data.notes, "detached piece", "37.82")
    assert told(data.notes, "without a station", "District 35")


def test_san_francisco_keeps_42_stations_where_two_share_a_cell(calls):
    stations = SAN_FRANCISCO / "fire_stations.geojson"
    data = build_study_data(calls, resolution=8, stations=stations)
    assert len(data.current.stations) == 42
    assert told(data.notes, "next cell")


@cache
def roads_of(file, *corners):
    return read_roads(SHARED_DATA / "roads" / file, np.array(corners))


def study_along(file, corners, resolution):
    """Synthetic incidents along a real file's streets."""
    road_map = roads_of(file, *corners)
    stops = road_map.roads.points[road_map.roads.stops]
    stops = stops[((stops > corners[0]) & (stops < corners[1])).all(axis=1)]
    lon, lat = np.random.default_rng(0).permutation(stops)[:3000].T
    incidents = make_incidents(np.arange(len(lon)), lon=lon, lat=lat)
    return assemble(incidents, Inputs(roads=road_map), resolution=resolution), road_map


@pytest.mark.parametrize(
    ("file", "corners", "resolution"),
    [
        (*KREMS, 9),
        ("monaco.osm.pbf", [(7.40, 43.72), (7.44, 43.755)], 9),
        ("liechtenstein-latest.osm.pbf", [(9.47, 47.04), (9.64, 47.28)], 8),
        ("manhattan.osm.gz", [(-74.02, 40.70), (-73.93, 40.80)], 8),
    ],
)
def test_road_files_give_plausible_times_that_plain_dijkstra_confirms(file, corners, resolution):
    data, road_map = study_along(file, corners, resolution)
    region, roads = data.region, road_map.roads
    assert_sound(data)
    far = region.distance > 1500
    kmh = region.distance[far] / region.drive[far] * 60 / 1000
    assert 12 < np.median(kmh) < 45
    assert np.quantile(kmh, 0.99) < 80
    assert "OpenStreetMap" in data.backdrop.credits[0]

    edges = [
        (*ends[::way], metres / speed * 60 / 1000)
        for ends, metres, speeds in zip(
            *map(np.ndarray.tolist, (roads.ends, roads.metres, roads.kmh)), strict=True
        )
        for way, speed in zip((1, -1), speeds, strict=True)
        if speed
    ]
    node_at = {tuple(place): node for node, place in enumerate(roads.points.tolist())}
    nodes = {
        c: node_at[p] for c, p in enumerate(map(tuple, region.centres.tolist())) if p in node_at
    }
    start = next(iter(nodes))
    expected = plain_dijkstra(edges, nodes[start])
    minutes = [max(expected[node], region.drive[start, start]) for node in nodes.values()]
    assert region.drive[start, list(nodes)] == pytest.approx(minutes, rel=1e-4)


@cache
def danube_and_bridges():
    """Straight from the XML, in metres."""
    root = ElementTree.fromstring(gzip.decompress((SHARED_DATA / "roads" / KREMS[0]).read_bytes()))
    places = {n.get("id"): (float(n.get("lon")), float(n.get("lat"))) for n in root.iter("node")}
    river, bridges = [], []
    for way in root.iter("way"):
        tags = {tag.get("k"): tag.get("v") for tag in way.iter("tag")}
        course = [places[ref] for nd in way.iter("nd") if (ref := nd.get("ref")) in places]
        if tags.get("waterway") == "river" and "Donau" in tags.get("name", ""):
            river.append(course)
        if tags.get("bridge") and tags.get("highway"):
            bridges.append(course)
    return shapely.MultiLineString(river), shapely.MultiLineString(bridges)


@pytest.mark.parametrize(("resolution", "reach"), [(8, 500), (9, 250), (10, 150)])
def test_in_krems_neighbours_cross_the_danube_only_at_the_bridge(resolution, reach):
    region, plane = study_along(*KREMS, resolution)[0].region, LocalPlane(15.63, 48.40)
    river, bridges = (plane.flatten(lines) for lines in danube_and_bridges())
    steps = shapely.linestrings(plane.metres(region.centres)[np.array(sorted(links(region)))])
    across = steps[shapely.intersects(steps, river)]
    assert len(across)
    assert shapely.distance(across, bridges.intersection(river)).max() < reach
