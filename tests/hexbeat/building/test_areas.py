import numpy as np
import pytest
import shapely

from districting import InputError, PlanSettings, Problem, check, solve
from districting.geography.borders import shared_borders
from districting.incidents import Labels
from districting.plain import solve_plainly
from hexbeat.reading.geodata.content import Areas, Boundary, Places, RoadMap
from hexbeat.reading.geodata.ids import find_ids
from hexbeat.reading.geodata.own_areas import read_own_areas
from hexbeat.results.plans import district_shapes
from tests.areas import on_areas, own, patchwork, squares
from tests.builders import nearest_plan
from tests.geography import (
    assert_sound,
    box,
    build,
    degrees,
    links,
    roads_of,
    scatter,
    streets,
    told,
    write_geojson,
)

NOWHERE = (np.nan, np.nan)
TOWN = scatter(0, 0, 2000, 1000, 200)


@pytest.mark.parametrize("seed", range(12))
def test_neighbours_share_a_side_and_incidents_lie_in_their_areas(seed):
    drawn = patchwork(seed)
    data = on_areas(drawn.xy, drawn.areas)
    assert_sound(data)
    region, island = data.region, len(data.region) - 1
    assert region.incident_cells.tolist() == drawn.homes.tolist()
    assert {(a, b) for a, b in links(region) if a < b != island} == drawn.borders
    assert (region.neighbours[island] >= 0).sum() == 1
    assert shapely.contains_xy(region.shapes, *region.centres.T).all()


def test_the_patchworks_have_every_trap():
    drawn = [patchwork(seed) for seed in range(4)]
    parts = [shapely.get_parts(each.areas.shapes) for each in drawn]
    assert any(each.corners for each in drawn)
    assert any(shapely.get_num_interior_rings(each).any() for each in parts)
    assert any(len(each) > len(d.areas.ids) for each, d in zip(parts, drawn, strict=True))


@pytest.mark.parametrize("shape", ["C0", "C1", "C2", "C3"])
@pytest.mark.parametrize("seed", range(3))
def test_the_solver_agrees_with_the_plain_model_on_irregular_areas(seed, shape, monkeypatch):
    monkeypatch.setattr("districting.solving.suggest", lambda problem, works: "")
    drawn = patchwork(seed + 10 * int(shape[1]), count=15)
    region = on_areas(drawn.xy, drawn.areas).region
    limits = [{}, {"balance": 0.25}, {"support": 1, "support_minutes": 2.0}][seed]
    problem = Problem(region, PlanSettings(stations=2 + seed % 2, constraints=shape, **limits))
    expected, result = solve_plainly(problem), solve(problem, threads=1)
    assert result.status == expected.status == "optimal"
    assert result.objective == pytest.approx(expected.objective, rel=1e-8)
    assert check(problem, result.plan) == []


def test_a_border_of_a_few_metres_is_a_corner_and_a_street_left_out_is_no_gap():
    offset = shapely.box([0, 100], [0, 97], [100, 200], [100, 200])
    assert len(shared_borders(offset)) == 0
    kerbs = shapely.box([0, 125, 125], [0, 0, 125], [100, 225, 225], [100, 100, 225])
    assert sorted(shared_borders(kerbs).tolist()) == [[0, 1], [1, 2]]


def test_a_river_parts_areas_except_at_its_bridge():
    banks = streets(0, 0, 4000, 400) + streets(0, 600, 4000, 1000)
    roads = RoadMap(name="roads", roads=roads_of([*banks, ((200, 400), (200, 600))]))
    region = on_areas(scatter(0, 0, 4000, 1000), own(squares(8, 2)), roads=roads).region
    across = [column for column in range(8) if (column, column + 8) in links(region)]
    assert across[0] == 0
    assert across[-1] <= 2
    assert region.drive[7, 15] > 10 * region.drive[7, 7]


def test_hairlines_between_areas_are_not_drawn_as_borders():
    shapes = [box(0, 0, 499.9, 500), box(500, 0, 1000, 500), box(0, 500, 1000, 1000)]
    shapes.append(box(0, -500, 1000, 0))
    shapes[0] = shapes[0].union(box(0, 0, 500.1, 5)).union(box(0, 495, 500.1, 500))
    region = on_areas([(100, 100)], own(shapes)).region
    (whole,) = district_shapes(region, nearest_plan(region, [0]))
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)


def test_ids_are_found_after_a_spreadsheet_unless_that_is_in_doubt():
    ids = ["2E47", "007", "a1", "01", "1", "060750101001000"]
    texts = ["2.00E+47", "7", "A1", "01", "1", "1.0", "60750101001000", "8", ""]
    assert find_ids(texts, ids).tolist() == [0, 1, 2, 3, 4, -1, 5, -1, -1]


def test_a_named_area_counts_before_the_position_and_nothing_is_dropped_in_silence():
    xy = [NOWHERE, NOWHERE, NOWHERE, (501, 100), (700, 100), (1200, 100), (9000, 0), (100, 100)]
    named = ["000", "1", "nowhere", "000", "other", "", "", "000"]
    data = on_areas(xy, own(squares(2, 1)), named=named)
    assert data.region.incident_cells.tolist() == [0, 1, 0, 1, 1, 0]
    assert data.region.incidents.lon[1] > degrees(500, 0)[0, 0]
    assert told(data.notes, "lacks: 2 incidents", "nowhere", "other")
    assert told(data.notes, "Left out", "no position", "1 of 8")
    assert told(data.notes, "Left out", "outside", "1 of 7")
    assert told(data.notes, "nearest", "200 m", "1 incident")


def test_names_of_other_areas_do_not_override_positions():
    data = on_areas([(100, 100), (1400, 100)], own(squares(3, 1)), named=["002", "000"])
    assert data.region.incident_cells.tolist() == [0, 2]
    assert told(data.notes, "positions count instead")


def test_incidents_without_a_position_need_areas_with_their_ids():
    with pytest.raises(InputError, match="--areas"):
        on_areas([NOWHERE], None, named=["A"])
    with pytest.raises(InputError, match=r"2 of 3 incidents.*“A”.*“000”.*--area-id"):
        on_areas([NOWHERE] * 3, own(squares(2, 1)), named=["A", "A", "000"])


def test_repeated_and_overlapping_areas_are_counted_and_settled(tmp_path):
    a, b, c = squares(3, 1)
    shapes = [a, c, b, box(400, 0, 600, 100), box(0, 500, 500, 900), box(0, 500, 500, 900)]
    path = write_geojson(tmp_path / "a.geojson", shapes, ra=["A", "A", "B", "C", "D", "E"])
    areas = read_own_areas(path)
    assert areas.ids == ("A", "B", "C", "D")
    assert shapely.area(areas.shapes).sum() == pytest.approx(shapely.union_all(shapes).area, 1e-4)
    assert areas.find(("E", "C", "F")).tolist() == [3, 2, -1]
    assert told(areas.notes, "same id", "1 id", "A")
    assert told(areas.notes, "overlap", "3 pairs")
    assert told(areas.notes, "Covered altogether", "1 area", "E")


def test_a_point_among_the_areas_is_counted(tmp_path):
    shapes = [*squares(2, 1), box(0, 600, 10, 610).centroid]
    areas = read_own_areas(write_geojson(tmp_path / "a.geojson", shapes, ra=["A", "B", "C"]))
    assert areas.ids == ("A", "B")
    assert told(areas.notes, "point or a line", "1 row")


def test_the_columns_of_ids_and_beats_are_guessed_or_given(tmp_path):
    columns = {
        "OBJECTID": range(8),
        "Code": [f"C{n}" for n in range(8)],
        "Ref": [f"{n}E4" for n in range(8)],
        "Council District": [1, 2, 3, 4] * 2,
        "BEAT": [1, 1, 2, 2] * 2,
    }
    path = write_geojson(tmp_path / "a.geojson", squares(4, 2), **columns)
    guessed = read_own_areas(path)
    assert (guessed.ids[0], guessed.districts[:4]) == ("C0", ("1", "1", "2", "2"))
    assert read_own_areas(path, named=Labels(np.arange(2), ("2E4", "3E4"))).ids[2] == "2E4"
    given = read_own_areas(path, area_id="ref", district="")
    assert (given.ids[2], given.districts) == ("2E4", ())
    with pytest.raises(InputError, match=r"no column “Grid”.*“Code”"):
        read_own_areas(path, area_id="Grid")


def test_the_id_that_people_say_comes_before_a_databases_key(tmp_path):
    keys, short = range(2510220, 2510224), ["114", "111", "212", "213"]
    for columns in {"centroid_n": keys, "name": short}, {"AREA_ID": keys, "AREA_CODE": short}:
        path = write_geojson(tmp_path / "a.geojson", squares(2, 2), **columns)
        assert list(read_own_areas(path).ids) == short


def test_two_stations_in_an_area_stay_two_only_if_the_next_is_close():
    def names(*xy):
        places = Places(name="stations", names=("A", "B"), points=degrees(*xy))
        data = on_areas(TOWN, own(squares(2, 1, size=3000)), stations=places)
        assert_sound(data)
        return [station.name for station in data.region.stations]

    assert names((1500, 1500), (2900, 1500)) == ["A", "B"]
    assert names((1500, 1500), (500, 1500)) == ["A / B"]


def test_a_boundary_picks_the_areas():
    boundary = Boundary(name="city", area=box(0, 0, 1010, 1000))
    data = on_areas(scatter(0, 0, 1000, 1000, 50), own(squares(4, 2)), boundary=boundary)
    assert data.region.cell_ids == ("000", "001", "004", "005")
    assert told(data.notes, "outside the boundary", "4 of the 8")


def test_the_incidents_districts_become_todays_by_majority():
    texts = ["7" if x < 1000 else "8" for x, _ in TOWN]
    texts[:4] = ["8" if text == "7" else "7" for text in texts[:4]]
    data = on_areas(TOWN, own(squares(4, 2)), district=texts, choices={"service": "patrol"})
    names = [data.current.names[station] for station in data.current.assignment]
    assert names == ["Beat 7", "Beat 7", "Beat 8", "Beat 8"] * 2
    assert (data.misplaced_share, data.borders_invented) == (4 / 200, False)


def test_districts_shape_the_region_and_what_hexagons_misplace_is_counted():
    halves = np.array([box(0, 0, 1000, 4000), box(1000, 0, 2000, 1000), box(9e3, 0, 1e4, 1e3)])
    data = build(TOWN, districts=Areas(name="districts", names=("W", "E", "Far"), shapes=halves))
    region, plan = data.region, data.current
    assert shapely.union_all(region.shapes).contains(box(300, 300, 700, 3700))
    assert not shapely.intersects(region.shapes, halves[2]).any()
    in_west = np.array([plan.names[at] == "W" for at in plan.assignment])[region.incident_cells]
    assert 0 < data.misplaced_share == np.mean(in_west != (TOWN[:, 0] < 1000))
    assert build(TOWN, stations={"A": (100, 100)}).borders_invented
