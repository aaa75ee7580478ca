"""Keeping and leaving out rows, and grouping call types into priorities."""

import json
from collections import Counter

import pytest
from click.testing import CliRunner

from districting import InputError
from hexbeat.cli import main
from hexbeat.reading import ColumnMapping, SettingNeeded, read_incidents
from tests.hexbeat.reading.synthetic import (
    KINDS,
    assert_same_calls,
    calls_of_kinds,
    column,
    read_layout,
    says,
    table_of,
    write_csv,
)

CALLS = calls_of_kinds()


@pytest.mark.parametrize(
    ("choice", "is_kept"),
    [
        ({"only": ["call type=FIRE", "Call Type=Fall, a=b"]}, lambda call: call["type"] != "Alarm"),
        ({"without": {"Outcome": ["Cancelled", ""]}}, lambda call: call["outcome"] == "Done"),
        (
            {"only": {"Call Type": "Fire", "Priority": "2.0"}, "without": "Outcome=Done"},
            lambda call: (call["type"], call["level"]) == ("Fire", 2) and call["outcome"] != "Done",
        ),
    ],
)
def test_rows_are_chosen_by_any_column_and_counted(tmp_path, choice, is_kept):
    reading, kept = read_layout(tmp_path, KINDS, CALLS, **choice), list(filter(is_kept, CALLS))
    assert_same_calls(reading.incidents, kept)
    assert reading.set_aside_counts == {"Left out by choice": len(CALLS) - len(kept)}
    assert reading.counts["Call Type"] == Counter(column(CALLS, "type"))
    assert reading.tally.rows[reading.tally.kept(reading.mapping)].sum() == len(kept)
    assert not says(reading.warnings, "set aside")
    assert set(reading.choices) < set(reading.notes)


@pytest.mark.parametrize(
    ("choice", "setting", "cause"),
    [
        ({"only": "Agency=Police"}, "only", "no column “Agency”"),
        ({"only": "Call Type=Fires"}, "only", "no row remains.*rows with “Fire”"),
        ({"count": "Agency"}, "count", "no column “Agency”"),
        ({"type_priority": "Fire=1", "call_type": ""}, "call_type", "no column of call types"),
    ],
)
def test_a_choice_that_cannot_be_honoured_is_refused(tmp_path, choice, setting, cause):
    with pytest.raises(SettingNeeded, match=cause) as asked:
        read_layout(tmp_path, KINDS, CALLS, **choice)
    assert (asked.value.setting, asked.value.columns[0]) == (setting, "Received")


@pytest.mark.parametrize(
    "choice", [{"only": "Fire"}, {"type_priority": "Fire="}, {"without_position": "41.8"}]
)
def test_a_choice_in_the_wrong_form_says_how_to_write_it(choice):
    with pytest.raises(InputError, match="Write each as"):
        ColumnMapping(**choice)


def test_a_value_that_no_row_has_is_pointed_out(tmp_path):
    reading = read_layout(tmp_path, KINDS, CALLS, without="Outcome=Canceled")
    assert says(reading.warnings, "the value “Canceled”. There are rows with “Cancelled”")


def test_a_choice_must_hold_for_every_file(tmp_path):
    files = [
        write_csv(tmp_path / f"{number}.csv", table_of(KINDS.replace("Outcome", name), part))
        for number, (name, part) in enumerate(
            [("Outcome", CALLS[:40]), ("OUTCOME", CALLS[40:]), ("Other", CALLS)]
        )
    ]
    mapping = ColumnMapping(only="Outcome=Done")
    done = [call for call in CALLS if call["outcome"] == "Done"]
    assert_same_calls(read_incidents(files[:2], mapping).incidents, done)
    with pytest.raises(SettingNeeded, match=r"2\.csv: There is no column “Outcome”"):
        read_incidents(files, mapping)


def test_the_calls_that_are_left_out_still_witness_the_time_zone(tmp_path):
    calls = [call | {"night": call["call"].hour < 6} for call in calls_of_kinds(count=600)]
    layout = "time={call:%Y-%m-%dT%H:%M:%SZ} | Lat={lat} | Lon={lon} | Night={night}"
    incidents = read_layout(tmp_path, layout, calls, only="Night=true").incidents
    assert_same_calls(incidents, [call for call in calls if call["night"]])


def test_a_crowded_position_is_pointed_out_and_can_be_left_out(tmp_path):
    calls = [*(call | {"lat": 41.850004, "lon": -87.7} for call in CALLS[:15]), *CALLS[15:]]
    reading = read_layout(tmp_path, KINDS, calls)
    assert says(reading.warnings, "15 incidents share one position (latitude 41.85000, longitude")
    assert reading.tally.counts("") == {"41.85000,-87.70000": 15}
    without = read_layout(tmp_path, KINDS, calls, without_position="41.85, -87.7")
    assert_same_calls(without.incidents, CALLS[15:])
    assert says(without.choices, "removes 15 of 80 rows")


@pytest.mark.parametrize("priority", ["", "Priority"])
def test_call_types_are_grouped_into_priorities(tmp_path, priority):
    groups = {"fire": "1", "Fall, a=b": "3"}
    incidents = read_layout(
        tmp_path, KINDS, CALLS, type_priority=groups, priority=priority
    ).incidents
    expected = [
        {"Fire": "1", "Fall, a=b": "3"}.get(
            call["type"], str(call["level"]) if priority else "Not given"
        )
        for call in CALLS
    ]
    assert [incidents.priority_names[level - 1] for level in incidents.priority] == expected
    assert incidents.priority_names[0] == "1"


def test_unused_columns_that_look_useful_are_listed(tmp_path):
    layout = KINDS + " | Beat=B{small} | Remarks=Call {id}"
    assert read_layout(tmp_path, layout, CALLS).unused == {
        "Outcome": "to choose calls by",
        "Beat": "as today's district or the area",
    }


def test_the_command_counts_values_and_saves_the_choice_with_the_mapping(tmp_path):
    file, saved = write_csv(tmp_path / "calls.csv", table_of(KINDS, CALLS)), tmp_path / "m.json"
    flags = ["--without", "Call Type=Fall, a=b", "--count", "outcome", "--save-mapping", str(saved)]
    shown = CliRunner().invoke(main, ["inspect", str(file), *flags]).stdout
    kept = [call for call in CALLS if call["type"] != "Fall, a=b"]
    assert f"Done       40 ({column(kept, 'outcome').count('Done')} kept)" in shown
    again = CliRunner().invoke(main, ["inspect", str(file), "--mapping", str(saved), "--json"])
    assert json.loads(again.stdout)["incidents"] == len(kept)
