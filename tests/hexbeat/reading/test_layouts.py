"""Columns are guessed right in the layouts and languages of many agencies."""

import numpy as np
import pytest

from hexbeat.reading import ColumnMapping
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


@pytest.mark.parametrize(
    ("place", "details", "layout"), [pytest.param(*rest, id=name) for name, *rest in LAYOUTS]
)
def test_layout_is_read_right_and_its_mapping_reads_it_again(tmp_path, place, details, layout):
    calls = make_calls(place)
    crs = f"EPSG:{PLACES[place][3]}" if "crs" in details else None
    guessed = read_layout(tmp_path, layout, calls, crs=crs)
    saved = ColumnMapping.model_validate_json(guessed.mapping.model_dump_json())
    for reading in (guessed, read_layout(tmp_path, layout, calls, **dict(saved))):
        assert_same_calls(reading.incidents, calls)
        for detail, (attribute, field, absent) in DETAILS.items():
            expected = column(calls, field) if detail in details else absent
            if expected is not None:
                found = getattr(reading.incidents, attribute)
                np.testing.assert_allclose(found, expected, atol=0.02, err_msg=detail)
