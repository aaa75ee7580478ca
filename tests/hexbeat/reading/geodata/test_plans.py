import numpy as np
import pandas as pd
import pytest
import shapely

from districting import InputError, PlanSettings, Problem
from hexbeat.reading.geodata import read_candidates, read_instance, read_plan
from hexbeat.reading.geodata.content import Areas
from hexbeat.reading.geodata.places import read_districts
from tests.builders import SHARED_DATA, hex_region, nearest_plan, needs_shared_data
from tests.geography import assert_sound, box, build, cell_at, point, scatter, told, write_geojson

TOWN = scatter(0, 0, 4000, 3000)
WEST, EAST = box(-500, -500, 1200, 3500), box(1200, -500, 4500, 3500)
STATIONS = {"Station 1": (500, 1500), "Station 2": (3500, 1500)}


def today(stations, **shapes):
    areas = Areas(name="districts", names=tuple(shapes), shapes=np.array(list(shapes.values())))
    data = build(TOWN, stations=stations, districts=areas)
    assert_sound(data)
    return data


def server(data, x, y):
    return data.current.names[data.current.assignment[cell_at(data.region, x, y)]]


@pytest.fixture(scope="module")
def region():
    return build(TOWN, stations=STATIONS).region


def test_districts_overrule_the_nearest_station():
    assert server(today(STATIONS, West=WEST, East=EAST), 1550, 1500) == "Station 2"


def test_a_station_beyond_its_border_is_paired_by_name():
    stations = {"Station 1": (1500, 200), "Station 2": (3500, 800), "Station 3": (3500, 2500)}
    data = today(stations, D1=WEST, D2=box(1200, -500, 4500, 1500), D3=box(1200, 1500, 4500, 3500))
    assert (server(data, 300, 2800), server(data, 2000, 700)) == ("Station 1", "Station 2")


def test_numbers_that_disagree_with_the_map_do_not_pair():
    assert server(today(STATIONS, D2=WEST, D1=EAST), 300, 300) == "Station 1"


def test_a_district_without_a_station_goes_whole_to_a_neighbour():
    middle = box(1200, -500, 2400, 3500)
    data = today(STATIONS, West=WEST, Middle=middle, East=EAST.difference(middle))
    assert server(data, 1500, 1500) == server(data, 2150, 1500) == "Station 1"
    assert told(data.notes, "without a station", "Middle")


def test_a_district_with_two_stations_is_divided():
    data = today(STATIONS, All=WEST.union(EAST))
    assert (server(data, 1500, 1500), server(data, 2500, 1500)) == ("Station 1", "Station 2")
    assert told(data.notes, "Divided", "All")


def test_parts_are_kept_and_cells_in_no_district_are_given_away():
    exclave = box(2000, 2000, 2800, 2800)
    east = box(1800, -500, 4500, 3500).difference(exclave)
    data = today(STATIONS, West=WEST.union(exclave), East=east, Away=box(9000, 0, 9900, 900))
    assert server(data, 2400, 2400) == server(data, 1500, 500) == "Station 1"
    assert told(data.notes, "several parts", "Station 1")
    assert told(data.notes, "Outside the region", "Away")


def test_districts_without_stations_get_assumed_ones():
    data = today(None, West=WEST, East=EAST)
    assert [station.name for station in data.region.stations] == ["West", "East"]
    assert told(data.notes, "no station known")


def test_districts_of_another_place_are_refused():
    with pytest.raises(InputError, match="overlaps the region"):
        today(STATIONS, Away=box(9000, 0, 9900, 900))


def test_polygons_import_with_todays_stations_or_a_new_one(region, tmp_path):
    middle = box(1200, -500, 2400, 3500)
    shapes = [WEST, middle, EAST.difference(middle)]
    imported = read_plan(write_geojson(tmp_path / "p.geojson", shapes, name="ABC"), region)
    names = {name: cell for cell, name in imported.plan.names.items()}
    assert [names["A"], names["C"]] == region.station_cells.tolist()
    assert middle.contains(region.shapes[names["B"]])
    assert told(imported.notes, "no station known", "B")


def test_beats_that_name_the_same_station_are_one_district(region, tmp_path):
    middle = box(1200, -500, 2400, 3500)
    shapes = [WEST, middle, EAST.difference(middle)]
    path = write_geojson(tmp_path / "beats.geojson", shapes, beat="ABC", station=[1, 2, 2])
    plan = read_plan(path, region).plan
    assert plan.stations.tolist() == sorted(region.station_cells)
    assert plan.assignment[cell_at(region, 1550, 1500)] == region.station_cells[1]
    data = build(TOWN, stations=STATIONS, districts=read_districts(path))
    assert np.array_equal(data.current.assignment, read_plan(path, data.region).plan.assignment)


@pytest.mark.parametrize("header", ["index,location\n", "Zelle;Wache\n", ""])
def test_tables_of_numbered_cells(tmp_path, header):
    region = hex_region()
    plan = nearest_plan(region, [7, 28])
    mark = ";" if ";" in header else ","
    rows = [f"{cell + 1}.0{mark}{station + 1}.0\n" for cell, station in enumerate(plan.assignment)]
    (tmp_path / "plan.csv").write_text(header + "".join(rows), "utf-8")
    imported = read_plan(tmp_path / "plan.csv", region)
    assert imported.plan.assignment.tolist() == plan.assignment.tolist()
    assert imported.notes == ()


def test_a_table_may_name_stations_and_leave_cells_out(region, tmp_path):
    plan = nearest_plan(region, region.station_cells)
    names = {station.cell: station.name for station in region.stations}
    table = pd.DataFrame({"hex": region.cell_ids, "station": map(names.get, plan.assignment)})
    table[1:].to_csv(tmp_path / "plan.csv", index=False)
    imported = read_plan(tmp_path / "plan.csv", region)
    assert imported.plan.assignment.tolist() == plan.assignment.tolist()
    assert told(imported.notes, "In no district", "1 cell")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cell,station\n1,1\n999,1\n", "not in this region"),
        ("cell,station\n1,1\n2,2\n1,2\n", "more than one station"),
        ("a,b,c\n1,2,3\n", "not a plan"),
    ],
)
def test_bad_tables_are_refused(tmp_path, text, message):
    (tmp_path / "plan.csv").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path / "plan.csv", hex_region())


@needs_shared_data
def test_a_published_layout_has_its_published_cost():
    region = read_instance(SHARED_DATA / "hamburg" / "0510").region
    path = SHARED_DATA / "hamburg" / "published" / "district_layout_0510_ten_locations_C0.csv"
    problem = Problem(region, PlanSettings(stations=10, base_weight=1))
    assert problem.cost(read_plan(path, region).plan) == pytest.approx(861_160.90, abs=0.01)


@pytest.mark.parametrize("text", ["3\n12\n", "cell\r\n3\r\n\r\n12\r\n3", "3.0\n12.0", "3,12"])
def test_candidates_by_number(tmp_path, text):
    (tmp_path / "sites.txt").write_text(text, "utf-8")
    assert read_candidates(tmp_path / "sites.txt", hex_region()).cell_ids == ("3", "12")


def test_candidates_by_h3_index_position_and_area(region, tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text("\n".join(region.cell_ids[:2]).upper(), "utf-8")
    assert read_candidates(path, region).cell_ids == region.cell_ids[:2]
    path.write_text("name,lon,lat\nA,{},{}\n".format(*region.centres[5]), "utf-8")
    assert read_candidates(path, region).cell_ids == (region.cell_ids[5],)

    shapes = [WEST, point(3000, 500), box(3000, 2500, 3002, 2502), point(9000, 0)]
    found = read_candidates(write_geojson(tmp_path / "sites.json", shapes), region)
    in_west = np.flatnonzero(shapely.contains_xy(WEST, *region.centres.T))
    expected = {*in_west, cell_at(region, 3000, 500), cell_at(region, 3001, 2501)}
    assert set(region.cells_of(found.cell_ids)) == expected
    assert told(found.notes, "Outside the region", "1 site")


def test_unknown_candidates_are_refused(tmp_path):
    (tmp_path / "sites.txt").write_text("3\n999\n", "utf-8")
    with pytest.raises(InputError, match="'999'"):
        read_candidates(tmp_path / "sites.txt", hex_region())
