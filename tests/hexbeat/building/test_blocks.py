import numpy as np
import pytest
import shapely

from districting import InputError
from districting.geography.roads import Kind
from hexbeat.reading.geodata.content import Boundary, Places, RoadMap
from tests.areas import on_areas
from tests.geography import PLANE, assert_sound, box, degrees, roads_of, scatter, streets, told

LAND = (-80, -80, 3080, 2080)
TOWN = scatter(0, 0, 3000, 2000, 400)
GRID = streets(0, 0, 3000, 2000)


def on_blocks(segments, metres=500, *, water=None, outline=LAND, stations=None, **kinds):
    data = on_areas(
        TOWN,
        None,
        choices={"cells": "blocks", "block_metres": metres},
        roads=RoadMap(name="roads", roads=roads_of(segments, **kinds), water=water),
        boundary=outline and Boundary(name="city", area=box(*outline)),
        stations=stations,
    )
    assert_sound(data)
    return data, PLANE.flatten(data.region.shapes)


def astride(blocks, first, second):
    """How many blocks reach into both boxes."""
    return sum(
        each.intersects(shapely.box(*first)) & each.intersects(shapely.box(*second))
        for each in blocks
    )


@pytest.mark.parametrize("metres", [300, 700])
def test_blocks_of_about_the_size_cover_the_land_and_are_parted_by_streets(metres):
    data, blocks = on_blocks(GRID, metres)
    assert shapely.coverage_is_valid(data.region.shapes)
    assert shapely.area(blocks).sum() == pytest.approx(shapely.box(*LAND).area)
    assert shapely.area(blocks).mean() == pytest.approx(0.866 * metres**2, rel=0.25)
    inner = shapely.union_all(shapely.boundary(blocks)).intersection(shapely.box(0, 0, 3000, 2000))
    assert inner.difference(shapely.multilinestrings(GRID).buffer(0.1)).length < 1


@pytest.mark.parametrize("by", ["kind", "kmh"])
def test_a_main_road_stays_a_border(by):
    is_main = np.array([a[0] == b[0] == 1300 for a, b in GRID])
    rank = {"kind": np.where(is_main, Kind.MAIN, Kind.STREET), "kmh": 30 + 30 * is_main[:, None]}
    _, blocks = on_blocks(GRID, **{by: rank[by]})
    assert astride(blocks, (0, 1, 1299, 1999), (1301, 1, 3000, 1999)) == 0


def test_a_river_is_a_border_and_neither_it_nor_a_median_makes_a_long_block():
    banks = streets(0, 0, 3000, 800) + streets(0, 1200, 3000, 2000)
    bridges = [((x, 800), (x, 1200)) for x in (500, 2500)]
    carriageway = [((0, 400), (10, 415)), ((10, 415), (2990, 415)), ((2990, 415), (3000, 400))]
    _, blocks = on_blocks(banks + bridges + carriageway, water=box(-900, 880, 4000, 1120))
    assert shapely.area(blocks).sum() == pytest.approx(shapely.box(*LAND).area)
    assert astride(blocks, (0, 0, 3000, 870), (0, 1130, 3000, 2000)) == 0
    west, _, east, _ = shapely.bounds(blocks).T
    assert (east - west).max() < 1600


def test_without_a_boundary_every_incident_has_a_block_and_stations_keep_apart():
    places = Places(name="stations", names=("A", "B"), points=degrees((1050, 950), (1150, 950)))
    data, _ = on_blocks(GRID, outline=None, stations=places)
    assert len(data.region.incidents) == len(TOWN)
    assert shapely.contains_xy(
        data.region.shapes[data.region.station_cells], *places.points.T
    ).all()
    assert told(data.notes, "no boundary")


def test_blocks_need_roads_and_a_size_that_fits():
    with pytest.raises(InputError, match="--roads"):
        on_areas(TOWN, None, choices={"cells": "blocks"})
    with pytest.raises(InputError, match=r"limit is 10,000. Choose 110 m or more"):
        on_blocks(GRID, 50, outline=(0, 0, 10_000, 10_000))
    with pytest.raises(InputError, match="only one block"):
        on_blocks(GRID, 9000)
