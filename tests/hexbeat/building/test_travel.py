import numpy as np
import pytest
import shapely

from districting import InputError
from districting.geography.roads import Kind, Level
from hexbeat.reading.geodata.content import Boundary
from tests.geography import (
    BLOCK,
    PLANE,
    assert_sound,
    box,
    build,
    cell_at,
    links,
    plain_dijkstra,
    point,
    roads_of,
    scatter,
    streets,
    told,
)


def river_town(width, bridges, *, water=None, extra=()):
    """Two banks, 6 km long, with a river from y = 0 to `width`."""
    banks = streets(0, -1000, 6000, 0) + streets(0, width, 6000, width + 1000)
    spans = [((x, 0), (x, width)) for x in bridges]
    roads = roads_of(banks + spans, level=[Level.GROUND] * len(banks) + [Level.BRIDGE] * len(spans))
    xy = [*scatter(0, -1000, 6000, 0), *scatter(0, width, 6000, width + 1000), *extra]
    outline = Boundary(name="outline", area=box(0, -1000, 6000, width + 1000))
    return build(xy, roads, boundary=outline, water=water)


def crossings_at(region, y):
    """How far east each link between neighbours crosses the line."""
    xy = PLANE.metres(region.centres)
    return np.array([xy[[a, b], 0].mean() for a, b in links(region) if xy[a, 1] < y < xy[b, 1]])


def test_times_equal_plain_dijkstra_over_uneven_one_way_streets():
    segments, random = streets(0, 0, 2500, 2500), np.random.default_rng(0)
    kmh = random.choice([15.0, 30, 50], (len(segments), 2))
    kmh[random.random(len(segments)) < 0.2, 1] = 0
    data = build(scatter(0, 0, 2500, 2500), roads_of(segments, kmh=kmh), resolution=8)
    region = data.region
    assert_sound(data)
    assert region.drive_source == "roads"

    edges = [
        (*ends[::way], BLOCK / speed * 60 / 1000)
        for ends, speeds in zip(segments, kmh, strict=True)
        for way, speed in zip((1, -1), speeds, strict=True)
        if speed
    ]
    cells = np.flatnonzero(region.sites)
    junctions = [tuple(xy) for xy in PLANE.metres(region.centres[cells]).round().astype(int)]
    assert len(cells) > 10
    for cell, start in zip(cells, junctions, strict=True):
        expected = plain_dijkstra(edges, start)
        within = region.drive[cell, cell]
        minutes = [max(expected[end], within) for end in junctions]
        assert region.drive[cell, cells] == pytest.approx(minutes, rel=1e-4)
    assert not np.allclose(region.drive, region.drive.T)


def test_centres_move_to_junctions_of_main_roads():
    segments = streets(0, 0, 3000, 3000)
    kind = [Kind.MAIN if a[1] == b[1] and a[1] % 400 == 0 else Kind.STREET for a, b in segments]
    region = build(scatter(0, 0, 3000, 3000), roads_of(segments, kind=kind), resolution=8).region
    inner = shapely.within(region.shapes, box(0, 0, 3000, 3000))
    assert inner.sum() >= 4
    assert (PLANE.metres(region.centres[inner]).round() % [100, 400] == 0).all()


def test_one_way_streets_and_a_park_are_no_barriers():
    def outside_park(xy):
        return not (1200 < xy[0] < 1700 and 1200 < xy[1] < 1700)

    segments = [ends for ends in streets(0, 0, 3000, 3000) if all(map(outside_park, ends))]
    odd = [(a[1] if a[1] == b[1] else a[0]) // BLOCK % 2 for a, b in segments]
    kmh = [[30, 0] if is_odd else [0, 30] for is_odd in odd]
    data = build([*filter(outside_park, scatter(0, 0, 3000, 3000))], roads_of(segments, kmh=kmh))
    assert not told(data.notes, "long detour")
    assert not shapely.union_all(data.region.shapes).interiors


@pytest.mark.parametrize(("water", "reach"), [(None, 1100), (box(-900, 20, 7000, 180), 450)])
def test_a_narrow_river_is_crossed_only_at_its_bridge(water, reach):
    data = river_town(200, [1000], water=water)
    region = data.region
    assert_sound(data)
    assert abs(crossings_at(region, 100) - 1000).max() < reach
    assert told(data.notes, "long detour")
    south, north = cell_at(region, 5500, -500), cell_at(region, 5500, 700)
    assert region.drive[south, north] == pytest.approx(10.2 / 30 * 60, rel=0.1)


def test_a_wide_river_is_left_out_and_each_bridge_links_its_banks():
    data = river_town(1500, [500, 5500])
    region = data.region
    assert_sound(data)
    assert not shapely.intersects(region.shapes, point(3000, 750)).any()
    assert sorted(crossings_at(region, 750)) == pytest.approx([500, 5500], abs=350)
    assert told(data.notes, "water or wilderness")


def test_an_incident_on_a_bridge_is_reached_over_it_but_gives_no_site():
    region = river_town(1500, [500], extra=[(500, 750)]).region
    on_bridge = cell_at(region, 500, 750)
    assert PLANE.metres(region.centres)[on_bridge, 0] == pytest.approx(500, abs=1)
    assert not region.sites[on_bridge]


def test_a_cell_off_the_road_is_reached_from_its_own_bank():
    segments = [*streets(0, 0, 4000, 500), ((0, 0), (0, -1200)), *streets(0, -1500, 4000, -1200)]
    xy = [*scatter(0, 0, 4000, 500), (3800, -450)]
    region = build(xy, roads_of(segments), water=box(-900, -300, 5000, -100)).region
    assert region.drive[cell_at(region, 3800, 300), cell_at(region, 3800, -450)] > 15


def test_incidents_beyond_the_roads_get_an_estimate_and_stay_in_one_piece():
    xy = [*scatter(0, 0, 3000, 2000), *scatter(3000, 0, 6000, 2000, 150)]
    data = build(xy, roads_of(streets(0, 0, 3000, 2000)))
    region = data.region
    assert_sound(data)
    assert told(data.notes, "straight-line estimate from the nearest road")
    assert not told(data.notes, "detached")
    assert region.drive[cell_at(region, 5300, 700), cell_at(region, 5300, 1300)] < 2.5


def test_roads_that_miss_the_incidents_or_do_not_join_are_refused():
    with pytest.raises(InputError, match="another place"):
        build(scatter(0, 0, 2000, 2000), roads_of(streets(6000, 0, 7000, 1000)))
    with pytest.raises(InputError, match="do not join up"):
        build(scatter(0, 0, 500, 500), roads_of(streets(0, 0, 500, 500), kmh=[30, 0]))
