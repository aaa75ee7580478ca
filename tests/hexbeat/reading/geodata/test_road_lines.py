import json

import numpy as np
import pytest
import shapely
from scipy.sparse import csgraph

from districting import InputError
from districting.geography.projection import LocalPlane
from districting.geography.roads import Kind
from hexbeat.reading.geodata.roads import read_roads
from tests.geography import PLANE, degrees, line, told, write_geojson

THREE = [line((0, 0), (500, 0)), line((500, 0), (900, 0)), line((900, 0), (900, 300))]


def read(tmp_path, lines, **columns):
    path = write_geojson(tmp_path / "roads.geojson", lines, **columns)
    return read_roads(path, shapely.get_coordinates(lines))


def metres_between(road_map, start, end):
    roads = road_map.roads
    a, b = (np.linalg.norm(PLANE.metres(roads.points) - xy, axis=1).argmin() for xy in (start, end))
    return csgraph.dijkstra(roads.metres_graph(), indices=a)[b]


@pytest.mark.parametrize(
    "lines",
    [
        [line((0, 0), (500, 0), (1000, 0)), line((500, -500), (500, 0), (500, 500))],
        [line((0, 0), (1000, 0)), line((500, 1), (500, 500))],
        [line((0, 0), (1000, 0)), line((500, -500), (500, 500))],
        [shapely.MultiLineString([line((0, 0), (500, 0)), line((500.01, 0), (500, 500))])],
    ],
    ids=["shared vertex", "ends short of a road", "crosses without a vertex", "rounded ends"],
)
def test_lines_join_however_they_were_drawn(tmp_path, lines):
    assert metres_between(read(tmp_path, lines), (0, 0), (500, 500)) == pytest.approx(1000, abs=2)


def test_a_motorway_is_joined_by_its_ramp_and_not_where_it_passes_over(tmp_path):
    lines = [
        line((0, 0), (500, 0), (900, 0), (2000, 0)),
        line((500, -500), (500, 0), (500, 300), (500, 500)),
        line((900, 0), (500, 300)),
    ]
    road_map = read(tmp_path, lines, MTFCC=["S1100", "S1400", "S1630"])
    assert metres_between(road_map, (0, 0), (500, 500)) == pytest.approx(900 + 500 + 200, abs=2)


@pytest.mark.parametrize(
    ("columns", "kmh"),
    [
        ({}, [35, 35, 35]),
        ({"fclass": ["primary", "residential", "footway"]}, [50, 30]),
        ({"FUNC_CLASS": ["Minor Arterial", "Local", "Major Collector"]}, [50, 30, 40]),
        ({"ST_TYPE": ["Trail", "Ave", "Walk"]}, [35, 35, 35]),
        ({"MTFCC": ["S1200", "H3010", "R1011"]}, [50]),
        ({"FEATURE_CODE_DESC": ["Major Arterial", "River", "Major Railway"]}, [50]),
        ({"highway": ["primary", "service", "path"], "speed_kph": [64, None, 20]}, [64, 15]),
        ({"speed": [70, 0, None]}, [70, 35, 35]),
        ({"SPEED_MPH": [25, 25, 50]}, [40.2336, 40.2336, 80.4672]),
        ({"maxspeed": ["30 mph", "50", "walk"]}, [48.28032, 50, 7]),
        ({"speed_class": [3, 5, 6]}, [35, 35, 35]),
    ],
)
def test_class_and_speed_columns(tmp_path, columns, kmh):
    assert read(tmp_path, THREE, **columns).roads.kmh[:, 0] == pytest.approx(kmh)


def test_speeds_without_a_unit_follow_the_countrys_signs(tmp_path):
    in_ohio = LocalPlane(-83.0, 40.0).unflatten(PLANE.flatten(np.array(THREE)))
    road_map = read(tmp_path, in_ohio, SPEED_LIMIT=[25, 25, 45])
    assert road_map.roads.kmh[0, 0] == pytest.approx(40.2336)
    assert road_map.roads.kind.tolist() == [Kind.STREET, Kind.STREET, Kind.MAIN]
    assert told(road_map.notes, "mph", "signs")


@pytest.mark.parametrize(
    ("values", "ways"),
    [
        (["FT", "TF", ""], [[1, 0], [0, 1], [1, 1]]),
        (["F", "T", "B"], [[1, 0], [0, 1], [1, 1]]),
        (["F", "T", "F"], [[1, 1], [1, 0], [1, 1]]),
        (["t", "f", None], [[1, 0], [1, 1], [1, 1]]),
        (["W", "A", "T"], [[1, 0], [0, 1], [1, 1]]),
        (["T", "W", "T"], [[1, 1], [1, 0], [1, 1]]),
        (["N", "W", "E"], [[1, 1], [1, 1], [1, 1]]),
        ([1, -1, 0], [[1, 0], [0, 1], [1, 1]]),
        ([1, 2, 3], [[1, 1], [1, 1], [1, 1]]),
        (["As digitized", "Against digitized", "Two way"], [[1, 0], [0, 1], [1, 1]]),
        (["FT", "TW", "NV"], [[1, 0], [1, 1]]),
        ([True, False, None], [[1, 0], [1, 1], [1, 1]]),
    ],
)
def test_one_way_columns(tmp_path, values, ways):
    assert (read(tmp_path, THREE, ONEWAY=values).roads.kmh > 0).tolist() == ways


@pytest.mark.parametrize("column", ["oneway", "TRAFDIR"])
def test_openstreetmaps_classes_do_not_hide_other_one_way_codes(tmp_path, column):
    columns = {"highway": ["primary"] * 3, column: ["FT", "TF", "B"], "oneway:bicycle": ["yes"] * 3}
    assert read(tmp_path, THREE, **columns).roads.kmh.tolist() == [[50, 0], [0, 50], [50, 50]]


def test_points_of_the_compass_are_part_of_an_address(tmp_path):
    assert told(read(tmp_path, THREE, PRE_DIRECTION=["N", "SW", ""]).notes, "marks no one-way")


def test_one_way_codes_that_are_not_understood_are_named(tmp_path):
    assert told(read(tmp_path, THREE, ONEWAY=["FT", "3", "B"]).notes, "Not understood", "“3”")


def test_lines_of_another_place_are_refused(tmp_path):
    with pytest.raises(InputError, match="another place"):
        read_roads(write_geojson(tmp_path / "roads.json", THREE), degrees(90_000, 0))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_road_with_a_position_that_is_no_number_is_counted(tmp_path):
    ways = [
        {"type": "way", "tags": {"highway": "primary"}, "geometry": [{"lon": 10, "lat": 50}, end]}
        for end in ({"lon": 10.01, "lat": 50}, {"lon": "nan", "lat": 50})
    ]
    files = {
        "roads.json": json.dumps({"elements": ways}),
        "roads.csv": "geometry;n\nLINESTRING (10 50, 10.01 50);A\nLINESTRING (10 50, 1e999 50);B",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
        notes = read_roads(tmp_path / name, np.array([[10.0, 50.0]])).notes
        assert f"Left out of {name} for having no usable shape or position: 1 row." in notes
