"""Durations agree with the time stamps and with each other, or the planner hears of it."""

from datetime import timedelta

import numpy as np
import pytest

from districting import InputError
from hexbeat.reading import SettingNeeded
from tests.hexbeat.reading.synthetic import column, make_calls, read_layout, says

BARE = "Received={call} | Lat={lat} | Lon={lon} | "
CALLS = make_calls()


@pytest.mark.parametrize("span", ["{total}", "{total_s}", "{busy}"])
def test_a_duration_that_starts_before_the_arrival_is_no_time_on_scene(tmp_path, span):
    calls = [call | {"busy": call["total"] - call["wait"]} for call in CALLS]
    layout = BARE + "Dispatched={sent} | Arrived={there} | Closed={free} | Call duration=" + span
    reading = read_layout(tmp_path, layout, calls)
    assert reading.incidents.scene_minutes.tolist() == column(CALLS, "stay")
    assert reading.mapping.scene is None


def test_a_chosen_time_on_scene_is_used_though_the_stamps_contradict_it(tmp_path):
    layout = BARE + "Arrived={there} | Closed={free} | Duration={total}"
    reading = read_layout(tmp_path, layout, CALLS, scene="Duration")
    assert reading.incidents.scene_minutes.tolist() == column(CALLS, "total")
    assert says(reading.warnings, "from arrival to the end in only 0% of the rows")


def test_stages_that_add_up_share_a_unit_however_long_the_wait(tmp_path):
    calls = [call | {"queue": 40 * call["wait"] + 0.3} for call in CALLS]
    calls = [call | {"all": round(1.6 + call["queue"] + call["drive"], 1)} for call in calls]
    stages = "intaketime=1.6 | dispatchtime={queue} | traveltime={drive} | totalresponsetime={all}"
    incidents = read_layout(tmp_path, BARE + stages + " | time_on_scene={stay}", calls).incidents
    np.testing.assert_allclose(incidents.arrival_minutes, column(calls, "all"))
    drives = incidents.arrival_minutes - incidents.dispatch_minutes
    np.testing.assert_allclose(drives, column(calls, "drive"))


def test_call_taking_that_is_part_of_the_wait_is_not_added_to_it(tmp_path):
    stages = "Intake time=1 | Dispatch time={wait} | Travel time={drive} | Response time={response}"
    incidents = read_layout(tmp_path, BARE + stages, CALLS).incidents
    assert incidents.dispatch_minutes.tolist() == column(CALLS, "wait")


def test_a_file_may_have_seconds_beside_minutes(tmp_path):
    calls = [call | {"quick": call["response_s"] // 4} for call in CALLS]
    layout = BARE + "Response time={quick} | Time on scene={stay}"
    incidents = read_layout(tmp_path, layout, calls).incidents
    np.testing.assert_allclose(incidents.arrival_minutes * 4, column(CALLS, "response"))
    assert incidents.scene_minutes.tolist() == column(CALLS, "stay")


def test_turnout_and_drive_follow_the_dispatch(tmp_path):
    layout = BARE + "Dispatched={sent} | Turnout seconds=30 | Travel seconds={drive_s}"
    responses = read_layout(tmp_path, layout, CALLS).incidents.responses
    np.testing.assert_allclose(responses.en_route_minutes - 0.5, column(CALLS, "wait"))
    np.testing.assert_allclose(responses.arrival_minutes - 0.5, column(CALLS, "response"))


def test_an_arrival_before_the_dispatch_is_pointed_out(tmp_path):
    layout = BARE + "Dispatched={free} | Response minutes={drive}"
    reading = read_layout(tmp_path, layout, CALLS, arrived="Response minutes")
    assert says(reading.warnings, "comes before “Dispatched” in")


def test_a_unit_that_nothing_settles_is_asked_for(tmp_path):
    layout = BARE + "Response time=7{small}"
    with pytest.raises(SettingNeeded, match=r"could be (minutes|seconds) or") as asked:
        read_layout(tmp_path, layout, CALLS)
    assert asked.value.setting == "duration_unit"
    incidents = read_layout(tmp_path, layout, CALLS, duration_unit="minutes").incidents
    assert incidents.arrival_minutes[0] == 70 + CALLS[0]["small"]


@pytest.mark.parametrize("setting", ["vehicles", "arrived", "scene", "self_initiated"])
def test_a_chosen_column_that_gives_nothing_is_refused(tmp_path, setting):
    with pytest.raises(SettingNeeded, match="“Word”") as asked:
        read_layout(tmp_path, BARE + "Word={word}", CALLS, **{setting: "Word"})
    assert asked.value.setting.startswith(setting)


def test_settings_without_a_bearing_are_not_passed_over_in_silence(tmp_path):
    settings = {"duration_unit": "hours", "priority_order": ["1"], "axis_order": "lon-lat"}
    warnings = read_layout(tmp_path, BARE + "Scene minutes={stay}", CALLS, **settings).warnings
    assert sum("is not used" in warning for warning in warnings) == len(settings)


def test_an_assumed_time_on_scene_also_fills_the_gaps(tmp_path):
    calls = [CALLS[0] | {"stay": ""}, *CALLS[1:]]
    reading = read_layout(tmp_path, BARE + "Scene minutes={stay}", calls, assumed_scene_minutes=99)
    assert reading.incidents.scene_minutes[:2].tolist() == [99, CALLS[1]["stay"]]


def queued(call):
    """As at a busy service, where a call may wait far longer than the drive takes."""
    wait = call["wait"] + 40 * (call["small"] > 6)
    after = {"sent": wait, "there": wait + call["drive"]}
    spans = {"wait": wait, "response": after["there"], "total": after["there"] + call["stay"]}
    spans["busy"] = call["drive"] + call["stay"]
    return call | spans | {name: call["call"] + timedelta(minutes=m) for name, m in after.items()}


QUEUED = list(map(queued, CALLS))


@pytest.mark.parametrize(
    ("stages", "from_dispatch"),
    [
        ("Dispatched={sent} | Response time={drive} | Time on scene={stay}", ("Response time",)),
        ("Dispatched={sent} | Response time={response} | Time on scene={stay}", ()),
        ("Dispatched={sent} | Arrived={there} | Call duration={total}", ()),
        (
            "Queue min={wait} | Resp min={drive} | Total resp min={response} | Scene s={stay_s}",
            (),
        ),
        ("Received to dispatch={wait} | Dispatch to arrive={drive} | Arrive to clear={stay}", None),
        ("Dispatched={sent} | Arrived={there} | Time from dispatch to close={busy}", None),
    ],
)
def test_where_a_duration_starts_is_told_by_its_name_or_values(tmp_path, stages, from_dispatch):
    reading = read_layout(tmp_path, BARE + stages, QUEUED)
    again = read_layout(tmp_path, BARE + stages, QUEUED, **reading.mapping.model_dump())
    for incidents in (reading.incidents, again.incidents):
        np.testing.assert_allclose(incidents.dispatch_minutes, column(QUEUED, "wait"))
        np.testing.assert_allclose(incidents.arrival_minutes, column(QUEUED, "response"))
        np.testing.assert_allclose(incidents.scene_minutes, column(QUEUED, "stay"))
    assert from_dispatch in (None, reading.mapping.from_dispatch)
    assert not reading.warnings


def test_a_start_that_nothing_shows_is_pointed_out_and_can_be_set(tmp_path):
    layout = BARE + "Dispatched={sent} | Response minutes={drive}"
    assert says(read_layout(tmp_path, layout, CALLS).warnings, "though nothing shows it")
    reading = read_layout(tmp_path, layout, CALLS, from_dispatch="response minutes")
    assert reading.incidents.arrival_minutes.tolist() == column(CALLS, "response")
    assert not reading.warnings
    for slip in ("Dispatched", "No such"):
        with pytest.raises(SettingNeeded, match=slip):
            read_layout(tmp_path, layout, CALLS, from_dispatch=slip)


def test_a_vehicle_is_busy_until_the_end_though_it_left_the_scene_before(tmp_path):
    layout = BARE + "At scene={there} | In service={free} | Scene minutes=8"
    reading = read_layout(tmp_path, layout, CALLS)
    assert reading.incidents.scene_minutes.tolist() == column(CALLS, "stay")
    assert says(reading.warnings, "“Scene minutes” is not taken as the time on scene")


@pytest.mark.parametrize(
    ("stages", "warning"),
    [
        ("Arrived={there_utc:%Y-%m-%d %H:%M}", "hardly ever lies within an hour"),
        ("Arrived={there} | Left={free}", "“Left” come soon after the call, but are not used"),
        ("Arrived={wrong}", "lies before the call or over a week after it"),
    ],
)
def test_later_times_that_do_not_fit_are_pointed_out(tmp_path, stages, warning):
    calls = [call | {"wrong": call["there" if call["small"] > 2 else "before"]} for call in CALLS]
    assert says(read_layout(tmp_path, BARE + stages, calls).warnings, warning)


def test_the_summary_has_the_minutes_as_they_will_be_used(tmp_path):
    layout = BARE + "Arrived={there} | Closed={free} | Duration={total}"
    assert read_layout(tmp_path, layout, CALLS).summary()["median_minutes"] == {
        "dispatch": None,
        "arrival": np.median(column(CALLS, "response")),
        "scene": np.median(column(CALLS, "stay")),
    }


@pytest.mark.parametrize("setting", ["time", "position"])
def test_a_column_that_is_needed_cannot_be_switched_off(tmp_path, setting):
    with pytest.raises(InputError, match=f"(need|holds) a {setting}"):
        read_layout(tmp_path, BARE + "Priority={level}", CALLS, **{setting: ""})
