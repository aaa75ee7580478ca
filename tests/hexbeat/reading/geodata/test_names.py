import pytest

from districting import InputError
from hexbeat.reading.geodata.places import read_districts, read_stations
from hexbeat.studies.sources import as_path
from hexbeat.work.reducing import reduced
from tests.geography import box, point, write_geojson

POINTS = [point(0, 0), point(900, 0), point(0, 900)]
SQUARES = [box(x, 0, x + 500, 500) for x in (0, 500, 1000)]
STREETS = ["Elm Rd", "Oak St", "Ash Ave"]
PEOPLE = ["A. Able", "B. Baker", "C. Charlie"]
NUMBERS = [211, 214, 7]


@pytest.mark.parametrize(
    ("column", "columns"),
    [
        ("STATION", {"LINEAR_NAME_FULL": STREETS, "ID": [1, 2, 3], "STATION": NUMBERS}),
        ("STN_NO", {"WARD_NAME": ["N", "N", "S"], "COUNCIL_NAME": PEOPLE, "STN_NO": NUMBERS}),
        ("Precinct", {"Commander Name": PEOPLE, "Address": STREETS, "Precinct": NUMBERS}),
        ("common_name", {"facility_id": NUMBERS, "common_name": ["North", "South", "Harbour"]}),
        ("Address", {"OBJECTID": [1, 2, 3], "Address": STREETS, "Chief": PEOPLE}),
        ("FS_NUM", {"ST_NAME": STREETS, "ADDR_NUM": [10, 22, 3], "FS_NUM": NUMBERS}),
        ("Engine", {"LOCATION": [f"12 {street}" for street in STREETS], "Engine": NUMBERS}),
        ("dienststelle", {"strassenname": STREETS, "dienststelle": ["Nord", "Ost", "Hafen"]}),
        ("ID", {"GlobalID": ["{ab-1}", "{ab-2}", "{ab-3}"], "ID": NUMBERS}),
    ],
)
def test_stations_go_by_what_the_service_calls_them(tmp_path, column, columns):
    path = write_geojson(tmp_path / "stations.geojson", POINTS, **columns)
    assert read_stations(path).name_column == column


def test_precincts_do_not_go_by_their_commanders(tmp_path):
    path = write_geojson(tmp_path / "d.geojson", SQUARES, commander_name=PEOPLE, precinct=NUMBERS)
    assert read_districts(path).names == ("District 211", "District 214", "District 7")


@pytest.mark.parametrize(
    ("kind", "read", "shapes"),
    [("stations", read_stations, POINTS), ("districts", read_districts, SQUARES)],
)
def test_she_can_choose_the_column_and_later_builds_keep_it(tmp_path, kind, read, shapes):
    codes = ["007", "2E47", "1.10"]
    path = write_geojson(tmp_path / "f.geojson", shapes, name=STREETS, Code=codes, km=[1.25] * 3)
    assert read(path).name_choices == {"name": ", ".join(STREETS), "Code": "007, 2E47, 1.10"}
    names = read(path, None, "code").names
    assert [name.split()[-1] for name in names] == codes
    with as_path(reduced(kind, path, None, {f"{kind[:-1]}_name": "code"})) as kept:
        assert read(kept, None, "code").names == names
    with pytest.raises(InputError, match=r"no column “Number”\. It has “name” and “Code”"):
        read(path, None, "Number")
