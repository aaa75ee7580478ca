"""Durations agree with the time stamps and with each other, or the planner hears of it."""

import numpy as np
import pytest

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
    assert says(read_layout(tmp_path, layout, CALLS).warnings, "comes before “Dispatched” in")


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
