"""Vehicles, call types, work that crews start themselves, and areas."""

from datetime import timedelta

import numpy as np
import pytest

from hexbeat.reading import SettingNeeded
from tests.hexbeat.reading.synthetic import (
    KINDS,
    assert_same_calls,
    calls_of_kinds,
    column,
    make_calls,
    read_layout,
    says,
)

BARE = "Received={call} | Lat={lat} | Lon={lon}"
CALLS = calls_of_kinds()
LATER = timedelta(minutes=2)


def texts(labels):
    return [labels.names[code] if code >= 0 else None for code in labels.codes]


def with_second_rows(calls, **changes):
    """A row for each call, and another for every second one."""
    first = [call | {"nth": 1, "kind": "Engine", "home": call["small"]} for call in calls]
    return [*first, *(call | {"nth": 2} | changes for call in first[::2])]


def test_each_vehicle_has_its_own_response(tmp_path):
    rows = with_second_rows(CALLS, kind="Medic", home="")
    rows = [row | {"there": row["there"] + (row["nth"] - 1) * LATER} for row in rows]
    layout = KINDS + (
        " | Call No={id} | Unit={kind}{small} | Unit Type={kind} | Station={home}"
        " | Dispatch DtTm={sent} | Response DtTm={left} | On Scene DtTm={there}"
        " | Depart Scene={away} | Available DtTm={free}"
    )
    incidents = read_layout(tmp_path, layout, rows[::-1] + rows[:5]).incidents
    responses = incidents.responses
    rows.sort(key=lambda row: (row["row"], -row["nth"]))
    assert responses.incident.tolist() == [row["row"] - 1 for row in rows]
    assert texts(responses.vehicle) == [f"{row['kind']}{row['small']}" for row in rows]
    assert texts(responses.vehicle_type) == column(rows, "kind")
    assert texts(responses.station) == [str(row["home"]) or None for row in rows]
    assert responses.dispatch_minutes.tolist() == column(rows, "wait")
    assert (responses.en_route_minutes - 1).tolist() == column(rows, "wait")
    assert responses.arrival_minutes.tolist() == [r["response"] + 2 * r["nth"] - 2 for r in rows]
    assert responses.free_minutes.tolist() == column(rows, "total")
    assert texts(incidents.call_type) == column(CALLS, "type")


@pytest.mark.parametrize(
    ("more", "role"),
    [
        ("Unit=E{level} | Station={small}", "unit_station"),
        ("Unit=E{level} | Unit Type={type}", "unit_type"),
        ("Vehicle Type=Sedan", "unit_type"),
        ("Property Type={type}", "call_type"),
        ("Responding Unit={plate}", "unit"),
        ("Arrived={there} | Departed={away}", "en_route"),
        ("Arrived={there} | Report assigned={free}", "dispatched"),
        ("Estimated arrival={away} | Response time goal=8", "arrived"),
        ("Crash ID={id} | Number of units={vehicles}", "vehicles"),
        ("Accident No={id} | Unit=V{level}", "unit"),
    ],
)
def test_a_name_is_not_trusted_against_the_values(tmp_path, more, role):
    calls = [call | {"plate": "" if call["row"] % 5 > 1 else f"AB{call['id']}"} for call in CALLS]
    assert getattr(read_layout(tmp_path, f"{BARE} | {more}", calls).mapping, role) is None


@pytest.mark.parametrize(
    ("more", "settings", "counted"),
    [
        ("Call No={id} | Victim={nth}", {}, False),
        ("Party={nth}", {}, False),
        ("Call No={id} | Victim={nth}", {"repeated_rows": "vehicles"}, True),
        ("Mission ID={id} | Vector type={kind}", {}, True),
        ("Call No={id} | Arrived={there}", {}, True),
        ("Call No={id} | Unit=E{nth}", {"vehicles": ""}, False),
        ("Call No={id} | Unit=E{nth}", {"repeated_rows": "one-incident"}, False),
    ],
)
def test_the_rows_of_a_call_are_vehicles_only_on_evidence(tmp_path, more, settings, counted):
    rows = with_second_rows(CALLS, kind="AMB", there="")
    rows = [row | {"there": row["there"] or row["call"] + 9 * LATER} for row in rows]
    incidents = read_layout(tmp_path, f"{BARE} | {more}", rows, **settings).incidents
    assert_same_calls(incidents, CALLS)
    assert incidents.vehicles.tolist() == [1 + counted, 1] * 40


def test_rows_at_one_time_and_place_can_be_kept_apart(tmp_path):
    reading = read_layout(
        tmp_path, BARE, with_second_rows(CALLS), repeated_rows="separate-incidents"
    )
    assert len(reading.incidents) == 120


def test_a_number_for_each_row_does_not_hide_that_rows_repeat(tmp_path):
    rows, layout = with_second_rows(CALLS), BARE + " | ID={id}{nth}"
    assert says(read_layout(tmp_path, layout, rows).warnings, "of the rows repeat the time")
    assert len(read_layout(tmp_path, layout, rows, repeated_rows="vehicles").incidents) == 80


def test_rows_that_coincide_by_chance_stay_apart(tmp_path):
    random, start = np.random.default_rng(1), CALLS[0]["call"]
    times = [start + timedelta(minutes=15 * int(n)) for n in random.integers(0, 500, 900)]
    rows = [CALLS[n % 3] | {"call": time} for n, time in enumerate(times)]
    assert len(read_layout(tmp_path, BARE, rows).incidents) == 900


def test_a_count_may_be_followed_by_words(tmp_path):
    reading = read_layout(tmp_path, BARE + " | viaturas={vehicles} VIATURAS EMPREGADAS.", CALLS)
    assert reading.incidents.vehicles.tolist() == column(CALLS, "vehicles")
    assert reading.mapping.unit is None


@pytest.mark.parametrize(("name", "gap"), [("E{}", " "), ("M-1{}", ","), ("Engine {}", "; ")])
def test_a_list_of_vehicles_gives_their_number(tmp_path, name, gap):
    calls = [call | {"list": gap.join(map(name.format, range(call["vehicles"])))} for call in CALLS]
    reading = read_layout(tmp_path, BARE + " | Units={list}", calls)
    assert reading.incidents.vehicles.tolist() == column(CALLS, "vehicles")
    assert reading.mapping.unit is None


def test_a_vehicles_own_times_come_before_those_of_its_call(tmp_path):
    rows = [row | {"own": row["there"] + row["nth"] * LATER} for row in with_second_rows(CALLS)]
    layout = BARE + " | Call No={id} | Unit=E{nth} | First unit arrived={there} | Arrived={own}"
    assert read_layout(tmp_path, layout, rows).mapping.arrived == "Arrived"


def test_a_street_code_is_not_listed_as_the_call_number(tmp_path):
    calls = [call | {"street": call["row"] // 2} for call in make_calls(days=5)]
    layout = BARE + " | CADLOGA=7{street} | ID_ACIDENT=Q{id}"
    assert read_layout(tmp_path, layout, calls).mapping.call_id == "ID_ACIDENT"
    chosen = read_layout(tmp_path, layout, calls, call_id="CADLOGA")
    assert chosen.mapping.call_id is None
    assert says(chosen.warnings, "refused as the number of a call")


@pytest.mark.parametrize(
    ("name", "marks", "settings"),
    [
        ("officerinitiated", ("No", "Yes"), {}),
        ("Call Source", ("911", "ONVIEW"), {}),
        ("How", ("Phone", "Radio"), {"self_initiated": "How", "self_initiated_value": "radio"}),
    ],
)
def test_work_that_a_crew_started_has_no_response_time(tmp_path, name, marks, settings):
    own = [call["small"] < 4 for call in CALLS]
    calls = [call | {"mark": marks[each]} for call, each in zip(CALLS, own, strict=True)]
    layout = f"{BARE} | Arrived={{there}} | {name}={{mark}}"
    incidents = read_layout(tmp_path, layout, calls, **settings).incidents
    assert incidents.self_initiated.tolist() == np.isnan(incidents.arrival_minutes).tolist() == own


AREAS = [call | {"area": ("2E47", "007", "7", "1.10", "")[call["row"] % 5]} for call in CALLS]


def test_incidents_without_positions_go_by_their_area(tmp_path):
    layout = "Received={call} | District=D{level} | Reporting Area={area}"
    reading = read_layout(tmp_path, layout, AREAS, district="District")
    named = [call for call in AREAS if call["area"]]
    assert texts(reading.incidents.area) == column(named, "area")
    assert texts(reading.incidents.district) == [f"D{call['level']}" for call in named]
    assert reading.incidents.time.tolist() == column(named, "call")
    assert (reading.set_aside_counts, reading.summary()["bounds"]) == ({"No position": 16}, None)


def test_an_area_stands_in_for_a_missing_position_or_for_all(tmp_path):
    calls = [call | {"lat": 0, "lon": 0} for call in AREAS[:5]] + AREAS[5:]
    layout = BARE + " | Beat={area}"
    assert read_layout(tmp_path, layout, calls).usable == 75
    assert np.isnan(read_layout(tmp_path, layout, calls, area="Beat").incidents.lon).sum() == 4
    ignored = read_layout(tmp_path, layout, calls, area="Beat", position="")
    assert np.isnan(ignored.incidents.lon).all()
    assert ignored.mapping.position == ("",)


def test_without_positions_utc_needs_the_zone_of_the_region(tmp_path):
    layout = "Received={call_utc} | Beat=B{small}"
    with pytest.raises(SettingNeeded, match="time zone of the region"):
        read_layout(tmp_path, layout, CALLS)
    incidents = read_layout(tmp_path, layout, CALLS, region_zone="America/Chicago").incidents
    assert incidents.time.tolist() == column(CALLS, "call")
