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
