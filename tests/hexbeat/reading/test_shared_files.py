"""Real agencies' files give the readings that are known to be right."""

import json

import numpy as np
import pytest

from hexbeat.reading import ColumnMapping, SettingNeeded, read_incidents
from tests.builders import SHARED_DATA, needs_shared_data
from tests.hexbeat.reading.synthetic import says

pytestmark = needs_shared_data
EXPORTS = SHARED_DATA / "exports"
EXPECTED = json.loads((EXPORTS / "expected.json").read_bytes()) if EXPORTS.is_dir() else {}


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if facts["usable"]])
def test_export_gives_the_expected_reading(name):
    expected = EXPECTED[name]
    reading = read_incidents(EXPORTS / name, ColumnMapping(crs=expected["crs"]))
    summary, mapping = reading.summary(), reading.mapping
    assert (summary["rows"], summary["usable"]) == (expected["rows"], expected["usable"])
    for end in ("first", "last"):
        assert summary[end] == expected[end].replace(" ", "T")
    np.testing.assert_allclose(summary["bounds"], expected["bbox_lonlat"], atol=1e-4)
    middle = np.median([reading.incidents.lon, reading.incidents.lat], axis=1)
    np.testing.assert_allclose(middle, expected["median_lonlat"], atol=5e-4)
    assert mapping.time == (expected["time"],)
    assert all(name in expected["position"] for name in mapping.position)
    assert (mapping.priority, mapping.vehicles) == (expected["priority"], expected.get("units"))


def test_london_needs_no_crs_since_some_rows_have_both_kinds_of_position():
    reading = read_incidents(EXPORTS / "london_fire_animal.csv")
    assert (reading.usable, reading.mapping.crs) == (2000, "EPSG:27700")


@pytest.mark.parametrize("crs", [None, "EPSG:27700"])
def test_masked_export_is_refused_with_its_cause(crs):
    with pytest.raises(SettingNeeded, match=r"masked, such as “376\*\*\*”"):
        read_incidents(EXPORTS / "avon_fire_masked.csv", ColumnMapping(crs=crs))


@pytest.mark.parametrize(
    ("name", "rows", "calls", "first"),
    [
        ("calls_2020-04.csv", 10_410, 5292, "2020-04-07T00:01:25"),
        ("calls_2018-01.csv", 10_000, 4770, "2018-01-13T00:09:05"),
    ],
)
def test_san_francisco(name, rows, calls, first):
    reading = read_incidents(SHARED_DATA / "san-francisco" / name)
    incidents = reading.incidents
    assert (reading.usable, len(incidents), str(incidents.time[0])) == (rows, calls, first)
    assert incidents.vehicles.sum() == rows
    assert incidents.priority_names == ("3", "2")
    assert says(reading.warnings, "say UTC, but are taken as local") == ("2018" in name)
    responses = incidents.responses
    assert {"ENGINE", "MEDIC"} < set(responses.vehicle_type.names)
    assert np.isfinite(responses.en_route_minutes).sum() > 0.9 * rows == 0.9 * len(responses)
    assert "Medical Incident" in incidents.call_type.names


def facts_of(reading):
    incidents = reading.incidents
    return reading.mapping.model_dump() | {
        "incidents": len(incidents),
        "dropped": len(reading.set_aside),
        "first": str(incidents.time[0]),
        "vehicles_needed": set(incidents.vehicles.tolist()),
        "scene_minutes": np.median(incidents.scene_minutes).round(1),
        "longest_response_hours": np.nan_to_num(incidents.arrival_minutes).max() // 60,
        "most_urgent": incidents.priority_names[0],
        "place": (round(incidents.lon[0], 1), round(incidents.lat[0], 1)),
        "own_work": np.sum(incidents.self_initiated),
    }


MISREAD_ONCE = {
    "call-duration-as-scene.csv": {"scene_minutes": 20},
    "../detroit/calls.csv": {
        **{"time_zone": "UTC", "scene_minutes": 27.3, "handling": "intaketime"},
        **{"own_work": 109, "unit": None, "longest_response_hours": 32},
    },
    "rows-per-victim-as-vehicles.csv": {"incidents": 20, "vehicles_needed": {1}},
    "rows-per-party-no-id.csv": {"incidents": 10, "vehicles_needed": {1}},
    "viaturas-count-as-unit.csv": {"vehicles_needed": {1, 2, 3}},
    "response-type-notify-date.csv": {"priority": "Response Type", "dispatched": "Notify Date"},
    "walk-in-most-urgent.csv": {"most_urgent": "Emergent"},
    "mission-id-t0.csv": {"incidents": 24, "call_id": "Mission ID", "time": ("T0",), "dropped": 0},
    "rejected-call-id-still-listed.csv": {"call_id": "ID_ACIDENT"},
    "local-marked-z.csv": {"first": "2024-01-03T00:35:00"},
    "../toronto/fires.parquet": {"time_zone": "local"},
    "utm-thousandths.csv": {"place": (-3.7, 40.4)},
    "split_utc.csv": {"first": "2024-05-01T03:22:17"},
}
_SETTINGS = {
    "walk-in-most-urgent.csv": ColumnMapping(priority="Response Type"),
    "utm-thousandths.csv": ColumnMapping(crs="EPSG:25830"),
}


@pytest.mark.parametrize(("name", "right"), MISREAD_ONCE.items())
def test_files_that_are_easily_misread(name, right):
    facts = facts_of(read_incidents(SHARED_DATA / "faults" / name, _SETTINGS.get(name)))
    assert {key: facts[key] for key in right} == right


@pytest.mark.parametrize(
    ("name", "cause"),
    [("all-zero-xy.csv", "“X” and “Y” is 0"), ("minguo-date.csv", "“發生時間”.*the year 113")],
)
def test_files_that_cannot_be_read_are_refused_with_the_cause(name, cause):
    with pytest.raises(SettingNeeded, match=cause):
        read_incidents(SHARED_DATA / "faults" / name)
