"""From rows to incidents: merging, priorities, and what is derived or assumed."""

import numpy as np
import pytest

from hexbeat.reading import SettingNeeded, read_incidents
from tests.hexbeat.reading.synthetic import (
    assert_same_calls,
    column,
    make_calls,
    read_layout,
    read_rows,
    says,
    table_of,
    write_csv,
)

BARE = "Received={call} | Lat={lat} | Lon={lon}"
UNITS = [
    line.split(",")
    for line in (
        "Call No,Unit,Received,Dispatched,On Scene,Available,Priority,Lat,Lon",
        "7,E1,2024-05-03 10:05,2024-05-03 10:07,2024-05-03 10:13,2024-05-03 10:33,2,41.85,-87.72",
        "8,E2,2024-05-03 11:05,2024-05-03 11:06,2024-05-03 11:12,2024-05-03 11:22,2,41.86,-87.73",
        "7,M4,2024-05-03 10:05,2024-05-03 10:06,2024-05-03 10:15,2024-05-03 10:55,1,41.85,-87.72",
    )
]


@pytest.mark.parametrize("number", ["7", "7.0", "", "NULL"])
def test_the_rows_of_a_call_make_one_incident(tmp_path, number):
    incidents = read_rows(tmp_path, [*UNITS[:3], [number, *UNITS[3][1:]]]).incidents
    assert incidents.vehicles.tolist() == [2, 1]
    assert incidents.priority.tolist() == [1, 2]
    assert incidents.dispatch_minutes.tolist() == [1, 1]
    assert incidents.arrival_minutes.tolist() == [8, 7]
    assert incidents.scene_minutes.tolist() == [30, 10]


def test_vehicles_at_one_time_and_place_are_one_call_without_a_number(tmp_path):
    assert read_rows(tmp_path, [row[1:] for row in UNITS]).incidents.vehicles.tolist() == [2, 1]


def test_files_that_overlap_add_no_calls_and_no_vehicles(tmp_path):
    files = [write_csv(tmp_path / name, UNITS) for name in ("a.csv", "b.csv")]
    assert read_incidents(files).incidents.vehicles.tolist() == [2, 1]


def test_numbers_that_start_again_are_different_calls(tmp_path):
    next_year = [cell.replace("2024", "2025") for cell in UNITS[1]]
    assert len(read_rows(tmp_path, [*UNITS, next_year]).incidents) == 3


def test_a_code_that_many_calls_share_merges_none(tmp_path):
    calls = make_calls()
    reading = read_layout(tmp_path, "Call Code=10{small} | " + BARE, calls, call_id="Call Code")
    assert_same_calls(reading.incidents, calls)


def test_what_the_file_lacks_is_assumed_visibly(tmp_path):
    reading = read_layout(
        tmp_path, BARE, make_calls(), assumed_scene_minutes=42, assumed_vehicles=2
    )
    assert set(reading.incidents.scene_minutes) == {42}
    assert set(reading.incidents.vehicles) == {2}
    for assumed in ("assumed to be 42 minutes", "assumed to need 2 vehicles", "equally urgent"):
        assert says(reading.assumptions, assumed)


def test_absurd_stays_become_the_median_of_the_others(tmp_path):
    rows = table_of("Minutes on scene={stay} | " + BARE, make_calls())
    rows[1][0], rows[2][0] = "-5", "99999"
    reading = read_rows(tmp_path, rows)
    usual = np.median(column(make_calls()[2:], "stay"))
    assert reading.incidents.scene_minutes[:2].tolist() == [usual, usual]
    assert says(reading.assumptions, "For 2 incidents")


@pytest.mark.parametrize(
    "template", ["{stay}", "{stay_s}", "{stay_hms}", "0 days {stay_hms}", "{stay} min", "PT{stay}M"]
)
def test_spellings_of_a_duration(tmp_path, template):
    incidents = read_layout(tmp_path, f"Duration={template} | {BARE}", make_calls()).incidents
    np.testing.assert_allclose(incidents.scene_minutes, column(make_calls(), "stay"))


def test_a_case_that_is_closed_days_later_is_not_the_end_of_the_call(tmp_path):
    assert read_layout(tmp_path, "Closed={edit} | " + BARE, make_calls()).mapping.cleared is None


def test_later_times_under_unknown_names_are_pointed_out_and_can_be_chosen(tmp_path):
    layout, calls = "T4={there} | " + BARE, make_calls()
    assert says(read_layout(tmp_path, layout, calls).warnings, "“T4” come soon after the call")
    incidents = read_layout(tmp_path, layout, calls, arrived="t4").incidents
    assert incidents.arrival_minutes.tolist() == column(calls, "response")


@pytest.mark.parametrize(
    "order",
    [
        ("P1", "P2", "P10"),
        ("0", "1A", "1B", "2"),
        ("Emergency", "Urgent", "Non-urgent"),
        ("Very high", "High", "Medium", "Low"),
        ("hoch", "mittel", "niedrig"),
        ("Echo", "Delta", "Charlie", "Bravo", "Alpha", "Omega"),
    ],
)
def test_priorities_are_put_in_order_for_the_planner_to_confirm(tmp_path, order):
    rows = table_of("Priority= | " + BARE, make_calls())
    for number, row in enumerate(rows[1:]):
        row[0] = order[-number % len(order)]
    reading = read_rows(tmp_path, rows)
    assert reading.incidents.priority_names == order
    assert [order[level - 1] for level in reading.incidents.priority] == [r[0] for r in rows[1:]]
    assert says(reading.warnings, "Confirm the priority order")


def test_higher_numbers_come_first_where_they_are_reached_sooner(tmp_path):
    calls = [call | {"response": 20 - 5 * call["level"]} for call in make_calls(count=600)]
    layout = "Priority={level} | Response minutes={response} | " + BARE
    assert read_layout(tmp_path, layout, calls).incidents.priority_names == ("3", "2", "1")
    confirmed = read_layout(tmp_path, layout, calls, priority_order=("2", "9", "1", "3"))
    assert confirmed.incidents.priority_names == ("2", "1", "3")
    assert confirmed.mapping.priority_order == ("2", "9", "1", "3")
    assert confirmed.warnings == ()


def test_spellings_of_one_priority_are_one_and_none_ranks_last(tmp_path):
    rows = table_of("Priority=High | " + BARE, make_calls())
    rows[1][0], rows[2][0], rows[3][0] = "HIGH", " High.", ""
    assert read_rows(tmp_path, rows).summary()["priorities"] == {"High": 79, "Not given": 1}


def test_a_guess_can_be_switched_off_and_a_slip_is_not_guessed_over(tmp_path):
    assert read_rows(tmp_path, UNITS, priority="").incidents.priority_names == ("All",)
    with pytest.raises(SettingNeeded, match="no column “Urgency”") as asked:
        read_rows(tmp_path, UNITS, priority="Urgency")
    assert (asked.value.setting, asked.value.columns) == ("priority", tuple(UNITS[0]))


def test_rows_set_aside_download_without_formulas(tmp_path):
    rows = [*table_of(BARE, make_calls()), ["=1+1", "41.85", "-87.72"]]
    lines = read_rows(tmp_path, rows).set_aside_csv().decode("utf-8-sig").splitlines()
    assert lines[1] == "calls.csv,82,Time not readable,'=1+1,-87.72,41.85"


def test_walk_ins_are_not_urgent_for_being_reached_at_once(tmp_path):
    kinds = ("No response (walk-in)", "Non-emergent", "Emergent")
    calls = [call | {"kind": kinds[call["level"] - 1]} for call in make_calls(count=200)]
    calls = [call | {"there": call["call"]} if call["level"] == 1 else call for call in calls]
    layout = "Response Type={kind} | Notify Date={sent} | Arrival Date={there} | " + BARE
    reading = read_layout(tmp_path, layout, calls)
    assert reading.incidents.priority_names == kinds[::-1]
    assert reading.incidents.dispatch_minutes.tolist() == column(calls, "wait")
