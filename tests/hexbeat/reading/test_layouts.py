"""Columns are guessed right in the layouts and languages of many agencies."""

import numpy as np
import pytest

from hexbeat.reading import ColumnMapping, read_incidents
from tests.hexbeat.reading.synthetic import (
    LAYOUTS,
    PLACES,
    assert_same_calls,
    column,
    make_calls,
    read_layout,
)

# The attribute of the incidents, the field of the calls, and the value if the file has none.
DETAILS = {
    "dispatch": ("dispatch_minutes", "wait", np.nan),
    "arrival": ("arrival_minutes", "response", np.nan),
    "scene": ("scene_minutes", "stay", None),
    "paperwork": ("paperwork_minutes", "paper", 0),
    "vehicles": ("vehicles", "vehicles", 1),
    "priority": ("priority", "level", 1),
}


def read(folder, place, details, layout):
    crs = f"EPSG:{PLACES[place][3]}" if "crs" in details else None
    return read_layout(folder, layout, make_calls(place), crs=crs)


def assert_right(incidents, place, details):
    calls = make_calls(place)
    assert_same_calls(incidents, calls)
    for detail, (attribute, field, absent) in DETAILS.items():
        expected = column(calls, field) if detail in details else absent
        if expected is not None:
            found = getattr(incidents, attribute)
            np.testing.assert_allclose(found, expected, atol=0.02, err_msg=detail)


CASES = [pytest.param(*rest, id=name) for name, *rest in LAYOUTS]


@pytest.mark.parametrize(("place", "details", "layout"), CASES)
def test_layout(tmp_path, place, details, layout):
    assert_right(read(tmp_path, place, details, layout).incidents, place, details)


@pytest.mark.parametrize(("place", "details", "layout"), CASES[::8])
def test_the_saved_mapping_reads_the_file_the_same_way(tmp_path, place, details, layout):
    saved = read(tmp_path, place, details, layout).mapping.model_dump_json()
    again = read_incidents(tmp_path / "calls.csv", ColumnMapping.model_validate_json(saved))
    assert_right(again.incidents, place, details)
