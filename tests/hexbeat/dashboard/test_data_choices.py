"""Choosing calls on the Data page."""

import pytest

from hexbeat import work
from hexbeat.reading import ColumnMapping, SettingNeeded
from tests.hexbeat.reading.synthetic import KINDS, calls_of_kinds, table_of, write_csv


@pytest.fixture
def uploaded(library, tmp_path):
    study = library.create("Kinds")
    file = write_csv(tmp_path / "calls.csv", table_of(KINDS, calls_of_kinds()))
    study.draft.put("incidents", [file])
    return study


def test_counts_follow_her_choice_and_the_study_keeps_it(screen, uploaded, orders):
    work.read_draft(uploaded)
    page = screen("data", uploaded)
    page.set("Leave out", ["Alarm"])
    assert "Rows kept: **53** of 80" in page.text
    page.set("Priority 1", ["Fire"])
    page.set("By the column", "Outcome")
    page.press("Count its values")
    ((mapping,),) = orders
    assert (mapping.without, mapping.type_priority) == (("Call Type=Alarm",), ("Fire=1",))

    work.read_draft(uploaded, mapping)
    page = screen("data", uploaded)
    assert page.widget("Keep only").options[0] == "Done (40)"
    work.build_draft(uploaded, 7)
    sentence = "Rows where “Call Type” is “Alarm” are left out, which removes 27 of 80 rows."
    assert sentence == uploaded.reading.choices[0]
    assert sentence in uploaded.data.notes


def test_a_choice_that_stops_the_reading_can_be_taken_back(screen, uploaded, orders):
    with pytest.raises(SettingNeeded):
        work.read_draft(uploaded, ColumnMapping(only="Agency=Police"))
    page = screen("data", uploaded)
    page.set("Keep only", [])
    page.press("Confirm columns and priorities")
    assert [mapping.only for (mapping,) in orders] == [()]
