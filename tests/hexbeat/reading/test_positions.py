import numpy as np
import pandas as pd
import pytest

from hexbeat.reading import SettingNeeded, positions_in
from hexbeat.reading.incidents.place.strays import find_strays
from tests.hexbeat.reading.synthetic import (
    assert_same_calls,
    make_calls,
    read_layout,
    read_rows,
    says,
    table_of,
)


@pytest.mark.parametrize(
    ("place", "columns"),
    [
        ("melbourne", "where=({lon}, {lat})"),
        ("milan", "where=({lon}, {lat})"),
        ("milan", "where=({lat}, {lon})"),
        ("chicago", "where={lon};{lat}"),
        ("chicago", "cell={h3_number}"),
        ("hamburg", "lon_lat={lon} {lat}"),
        ("hamburg", "Koordinaten={lat_comma}; {lon_comma}"),
        ("london", "shape=POINT Z ({lon} {lat} 0)"),
        ("hamburg", "geom=SRID=25832;POINT({x} {y})"),
        ("chicago", "where={{'latitude': '{lat}', 'longitude': '{lon}'}}"),
        ("sao paulo", "lat={lat_size}°S | lon={lon_size}°W"),
        ("chicago", "Latitude={lon} | Longitude={lat}"),
        ("melbourne", "X={lat} | Y={lon}"),
    ],
)
def test_spellings_of_a_position(tmp_path, place, columns):
    calls = make_calls(place)
    assert_same_calls(read_layout(tmp_path, "time={call} | " + columns, calls).incidents, calls)


def test_a_pair_that_is_on_land_either_way_is_pointed_out_and_can_be_turned(tmp_path):
    calls, layout = make_calls("ankara"), "time={call} | where=({lon}, {lat})"
    assert says(read_layout(tmp_path, layout, calls).warnings, "Istanbul (latitude 39.93")
    assert_same_calls(read_layout(tmp_path, layout, calls, axis_order="lon-lat").incidents, calls)


def test_longitudes_that_lost_their_sign_are_pointed_out_and_can_be_set(tmp_path):
    calls, layout = make_calls(), "time={call:%m/%d/%Y %H:%M} | lat={lat} | lon={lon_size}"
    assert says(read_layout(tmp_path, layout, calls).warnings, "lost their minus")
    assert_same_calls(read_layout(tmp_path, layout, calls, longitude_side="west").incidents, calls)


def test_a_grid_needs_its_crs(tmp_path):
    calls, layout = make_calls("warsaw"), "time={call} | x={x} | y={y}"
    for crs, message in [(None, "not in degrees"), ("EPSG:99", "not a known coordinate system")]:
        with pytest.raises(SettingNeeded, match=message) as asked:
            read_layout(tmp_path, layout, calls, crs=crs)
        assert asked.value.setting == "crs"
    assert_same_calls(read_layout(tmp_path, layout, calls, crs="2180").incidents, calls)


def test_a_surveyors_x_is_the_northing_and_a_wrong_crs_is_noticed(tmp_path):
    calls, layout = make_calls("uppsala"), "time={call} | x={y} | y={x}"
    assert_same_calls(read_layout(tmp_path, layout, calls, crs="EPSG:3006").incidents, calls)
    assert says(read_layout(tmp_path, layout, calls, crs="EPSG:27700").warnings, "outside the area")


def test_degrees_on_another_datum_are_shifted(tmp_path):
    calls = make_calls("tokyo")
    reading = read_layout(tmp_path, "time={call} | lat={lat} | lon={lon}", calls, crs="EPSG:4301")
    # The Tokyo datum is about 12 seconds of arc off, either way.
    assert (reading.incidents.lat[0] - calls[0]["lat"]) * 3600 == pytest.approx(11.7, abs=0.5)


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
def test_the_more_complete_grid_is_used_in_the_system_that_the_degrees_show(tmp_path, crs):
    calls = make_calls("utrecht")
    rows = table_of("time={call} | x={x} | y={y} | lat={lat} | lon={lon}", calls)
    for row in rows[1::2]:
        row[3:] = "", ""
    assert_same_calls(read_rows(tmp_path, rows, crs=crs).incidents, calls)


def test_placeholders_and_strays_are_set_aside_and_do_not_stretch_the_bounds(tmp_path):
    rows = table_of("time={call} | lat={lat} | lon={lon}", make_calls())
    odd = [("0", "0"), ("-1", "-1"), ("41.9", "0"), ("", ""), ("x", "y"), ("36.62", "-91.69")]
    for row, position in zip(rows[1:], odd, strict=False):
        row[1:] = position
    reading = read_rows(tmp_path, rows)
    assert reading.set_aside["Reason"].tolist() == [
        *["Placeholder for a position"] * 3,
        *("No position", "Position not readable", "Far from all other incidents"),
    ]
    np.testing.assert_allclose(reading.summary()["bounds"], [-87.72, 41.85] * 2, atol=0.08)
    assert read_rows(tmp_path, rows, keep_strays=True).usable == reading.usable + 1


def test_placeholders_may_be_most_of_a_file(tmp_path):
    rows = table_of("time={call} | lat={lat} | lon={lon}", make_calls())
    for row in rows[1:61]:
        row[1:] = "0.0", "0.0"
    reading = read_rows(tmp_path, rows)
    assert_same_calls(reading.incidents, make_calls()[60:])
    assert says(reading.warnings, "75% of the rows are set aside")


def test_longitude_zero_is_a_place_in_london(tmp_path):
    rows = table_of("time={call} | lat={lat} | lon={lon}", make_calls("london"))
    rows[1][2] = "0"
    assert read_rows(tmp_path, rows).set_aside.empty


def test_a_village_is_no_stray_but_a_geocoders_fallback_is():
    random = np.random.default_rng(0)
    town, village = random.normal([10, 53], 0.03, (500, 2)), random.normal([11, 53], 0.005, (8, 2))
    strays = find_strays(*np.concatenate([town, village, [[10.45, 51.16]] * 200]).T)
    assert strays.tolist() == [False] * 508 + [True] * 200


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("X=376*** | Y=165***", "masked"),
        ("lat= | lon=", "empty"),
        ("lat=0 | lon=0", "a placeholder"),
        ("Address={row} Main Street", "have to be geocoded"),
    ],
)
def test_a_file_without_positions_is_refused_with_the_cause(tmp_path, columns, cause):
    with pytest.raises(SettingNeeded, match=cause) as asked:
        read_layout(tmp_path, "time={call} | " + columns, make_calls())
    assert asked.value.setting == "position"


def test_positions_in_another_table():
    table = pd.DataFrame({"Name": ["A", "B"], "Breite": ["53,5", ""], "Länge": ["10,25", ""]})
    np.testing.assert_equal(positions_in(table), ([10.25, np.nan], [53.5, np.nan]))


def test_thousandths_of_a_metre_without_their_mark(tmp_path):
    calls = make_calls("madrid")
    marked = [c | {a: f"{c[a] * 1000:,.0f}".replace(",", ".") for a in "xy"} for c in calls]
    layout = "fecha={call} | coordenada_x_utm={x} | coordenada_y_utm={y}"
    assert_same_calls(read_layout(tmp_path, layout, marked, crs="EPSG:25830").incidents, calls)


def test_a_grid_that_is_all_zeros_is_named_as_the_cause(tmp_path):
    with pytest.raises(SettingNeeded, match="every one in “X” and “Y” is 0"):
        read_layout(tmp_path, "time={call} | X=0 | Y=0 | Beat={small}", make_calls())
