"""A case worked out on paper for each rule. Incidents last 20 minutes unless they say otherwise."""

from dataclasses import replace

import numpy as np
import pytest

from simulation import Traffic
from tests.simulation.towns import first_arrivals, outcome_of, responses, town, with_incidents

ONE = [[5]]
TWO = [[2, 10], [10, 2]]
THREE = [[2, 10, 25], [10, 2, 12], [25, 12, 2]]


def vehicle_minutes(outcome, district=None):
    return (outcome.status("week", district).sum() * 60).round(6).to_dict()


def test_a_vehicle_drives_out_works_returns_and_writes_up():
    # Out 10 to 14, on scene until 34, back the slower way at 41, paperwork until 50.
    region = town([[1, 4], [7, 1]], [10], cells=1, paperwork_minutes=9)
    outcome = outcome_of(region, 1, [0, 0])
    assert vehicle_minutes(outcome) == {
        "at_station": 20,
        "to_incident": 4,
        "at_incident": 20,
        "returning": 7,
        "paperwork": 9,
        "patrol": 0,
        "other_duties": 0,
    }
    assert outcome.estimate("driving_hours").mean == pytest.approx(11 / 60)
    assert outcome.estimate("busy_share").mean == pytest.approx(40 / 60)


def test_waiting_incidents_go_by_priority_then_by_age():
    # The one vehicle is back at 30, 60 and 90.
    region = town(ONE, [0, 1, 2, 3], priority=[2, 2, 1, 1])
    assert first_arrivals(region, 1) == [5, 95, 35, 65]


def test_of_two_calls_at_one_moment_the_more_urgent_goes_first():
    assert first_arrivals(town(ONE, [0, 0], priority=[2, 1]), 1) == [35, 5]


def test_every_incident_gets_a_first_vehicle_before_any_gets_a_second():
    # Both vehicles are back at 30. The older incident wants two, but must share.
    result = responses(town(ONE, [0, 1, 2], vehicles=[2, 2, 1]), 2)
    assert result["dispatched"].tolist() == [0, 30, 30]
    assert result["sent"].tolist() == [2, 1, 1]


def test_an_urgent_second_vehicle_goes_before_a_lesser_first_one():
    region = town(ONE, [0, 1, 2], vehicles=[2, 1, 2], priority=[1, 2, 1])
    assert responses(region, 2)["dispatched"].tolist() == [0, 60, 30]


def test_a_vehicle_on_paperwork_goes_only_while_the_backlog_is_under_the_limit():
    # Back at 30 with 100 minutes of paperwork, which is down to 60 at minute 70.
    region = town(ONE, [0, 40], paperwork_minutes=[100, 0])
    assert first_arrivals(region, 1) == [5, 75]
    assert first_arrivals(region, 1, backlog_minutes=95) == [5, 45]
    assert first_arrivals(region, 1, backlog_minutes=0) == [5, 135]


def test_the_limit_counts_for_each_vehicle_on_duty_and_all_free_ones_write():
    # Two vehicles take 200 minutes down to 120 between minutes 30 and 70.
    assert first_arrivals(town(ONE, [0, 40], paperwork_minutes=[200, 0]), 2) == [5, 75]


def test_a_returning_vehicle_is_idle_and_goes_whatever_the_backlog():
    assert first_arrivals(town(ONE, [0, 10], paperwork_minutes=[500, 0]), 1) == [5, 35]


def test_interrupted_paperwork_is_taken_up_again():
    # 10 of 25 minutes are done by 40. The rest follows from 70 to 85.
    region = town(ONE, [0, 40, 119], paperwork_minutes=[25, 0, 0])
    paperwork = outcome_of(region, 1).status("week")["paperwork"]
    assert (paperwork[:2] * 60).tolist() == pytest.approx([10, 15])


def test_paperwork_goes_to_the_station_of_the_first_vehicle():
    outcome = outcome_of(town(TWO, [0], paperwork_minutes=12), [0, 1])
    assert [vehicle_minutes(outcome, station)["paperwork"] for station in (0, 1)] == [0, 12]


def test_the_nearest_other_station_helps():
    region = town(THREE, [0, 1, 2])
    assert first_arrivals(region, 1) == [2, 11, 27]
    assert outcome_of(region, 1).estimate("exchange_share").mean == pytest.approx(2 / 3)


def test_help_comes_only_from_within_the_driving_time():
    # The third waits for its own vehicle, which is back at 24.
    assert first_arrivals(town(THREE, [0, 1, 2]), 1, exchange_minutes=24.9) == [2, 11, 26]


def test_help_comes_only_up_to_a_priority():
    region = town(TWO, [0, 1, 2], priority=[1, 2, 1])
    assert first_arrivals(region, [1, 2], exchange_priority=1) == [2, 26, 12]
    assert first_arrivals(region, [1, 2], exchange_priority=0) == [2, 50, 26]


def test_a_helper_keeps_its_reserve_by_priority():
    # Of two idle vehicles, the helper keeps both from priority 2 and 3, and one from priority 1.
    region = town(TWO, [0, 1, 2, 3], priority=[1, 3, 1, 1], scene_minutes=[20, 20, 100, 20])
    assert first_arrivals(region, [1, 2], reserve=(1, 2)) == [2, 50, 12, 26]


def test_a_vehicle_on_paperwork_does_not_help_until_it_is_done():
    # The helper is back at 24 and writes until 40.
    region = town(TWO, [0, 0, 30], [0, 1, 0], scene_minutes=[200, 20, 20], paperwork_minutes=16)
    assert first_arrivals(region, 1) == [2, 2, 50]


def test_a_vehicle_that_comes_free_helps_with_an_urgent_call_before_its_own_lesser_one():
    region = town(
        TWO, [0, 0, 1, 2], [0, 1, 1, 0], priority=[1, 1, 2, 1], scene_minutes=[99, 20, 20, 20]
    )
    assert first_arrivals(region, 1) == [2, 2, 66, 34]


def test_later_vehicles_leave_with_the_first():
    # The first is there from 2 to 22; the helper from 10 to 22.
    minutes = vehicle_minutes(outcome_of(town(TWO, [0], vehicles=2), 1))
    assert (minutes["at_incident"], minutes["returning"]) == (20 + 12, 2 + 10)


def test_no_vehicle_is_sent_that_would_arrive_after_the_end():
    outcome = outcome_of(town(THREE, [0], vehicles=3), 1)
    assert vehicle_minutes(outcome, 2)["at_station"] == 60
    assert outcome.estimate("unsent_share").mean == pytest.approx(1 / 3)


def test_a_vehicle_that_is_back_at_once_is_not_sent_to_the_same_incident_again():
    # Some matrices give no time for a drive within a cell.
    outcome = outcome_of(town([[0]], [0], vehicles=2, paperwork_minutes=10), 1)
    assert outcome.estimate("unsent_share").mean == 0.5
    assert vehicle_minutes(outcome)["paperwork"] == 10


def test_time_on_scene_runs_from_the_first_arrival_even_of_a_vehicle_sent_later():
    # Help sets off at 20 and would arrive at 45. The own vehicle, back at 24, is there at 26 and
    # done at 36, when the helper turns round. It is home at 52.
    drive = [[2, 25], [25, 2]]
    region = town(drive, [0, 20], vehicles=[1, 2], scene_minutes=[20, 10], paperwork_minutes=[0, 5])
    assert first_arrivals(region, 1) == [2, 26]
    helper = vehicle_minutes(outcome_of(region, 1), 1)
    assert [helper[state] for state in ("to_incident", "at_incident", "returning")] == [16, 0, 16]
    assert helper["paperwork"] == 0


def test_an_incident_without_a_vehicle_for_six_hours_is_unanswered():
    # The vehicle is back at 400: 390 minutes after one call, 350 after the other.
    region = town(ONE, [0, 10, 50], scene_minutes=[390, 20, 20])
    assert first_arrivals(region, 1) == [5, None, 405]
    assert first_arrivals(region, 1, unanswered_hours=7) == [5, 405, 435]
    summary = outcome_of(region, 1).summary()
    assert (summary["unanswered"], summary["response_minutes"]) == (1, (5 + 355) / 2)
    assert summary["within_target_share"] == pytest.approx(1 / 3)


def test_when_a_shift_brings_fewer_vehicles_busy_ones_finish_first():
    # Two are out until 80 and 85. From 60 only one is on duty, so the first back goes home.
    roster = np.where(np.arange(168) == 0, 2, 1)[:, None]
    region = town(ONE, [50, 55, 70])
    assert first_arrivals(region, roster) == [55, 60, 90]
    assert outcome_of(region, roster).status("week").sum(axis=1)[1] == pytest.approx(1 + 20 / 60)


def test_a_new_shift_takes_the_waiting_incidents():
    roster = (np.arange(168) >= 2)[:, None]
    assert first_arrivals(town(ONE, [30]), roster) == [125]


def test_turnout_comes_before_driving_and_is_not_driving():
    summary = outcome_of(town(ONE, [0]), 1, turnout_minutes=1.5).summary()
    assert (summary["dispatch_minutes"], summary["response_minutes"]) == (0, 6.5)
    assert summary["driving_hours"] == pytest.approx(10 / 60)


def test_the_nearest_policy_ignores_districts_limits_and_reserves():
    # Cell 1 belongs to the far station 2, yet station 0 is nearer.
    region = town(THREE, [0, 1], cells=1)
    assert first_arrivals(region, 1, [0, 2, 2]) == [12, 11]
    limits = {"exchange_minutes": 1, "reserve": (5,), "exchange_priority": 0}
    assert first_arrivals(region, 1, [0, 2, 2], policy="nearest", **limits) == [10, 13]


def test_each_trip_meets_the_traffic_of_the_hour_in_which_it_starts():
    # Out in the first hour at factor 2, back in the second at factor 3: home at 80 + 15.
    table = np.column_stack([np.where(np.arange(168) == 0, 2.0, 3.0), np.zeros(168)])
    assert first_arrivals(town(ONE, [50, 51]), 1, table=table) == [60, 110]


def test_lesser_priorities_may_drive_more_slowly():
    table = Traffic(factors=np.ones(168), spreads=np.zeros(168), priority_factors=(1, 1.4))
    assert first_arrivals(town(ONE, [0, 0], priority=[1, 2]), 2, table=table) == [5, 7]


def test_driving_times_are_normal_around_the_factor_and_stay_positive():
    region = town([[10]], np.arange(20_000) * 100.0)
    calls = np.arange(20_000) * 100.0
    minutes = responses(region, 5, table=np.array([[1.5, 0.3]]))["arrival"] - calls
    assert (minutes.mean(), minutes.std()) == pytest.approx((15, 3), abs=0.07)
    wild = responses(region, 5, traffic_spread=2)["arrival"] - calls
    assert wild.min() == pytest.approx(1)


CLOCK = {"handling_minutes": 1.5, "turnout_minutes": 1, "start_up_minutes": 2, "pace": 0.6}


@pytest.mark.parametrize(("service", "turnout"), [("police", 1), ("fire", 1), ("patrol", 0)])
def test_response_time_is_the_whole_clock_and_the_street_saves_only_turnout(service, turnout):
    outcome = outcome_of(replace(town(ONE, [10]), service=service), 1, **CLOCK)
    assert outcome.estimate("dispatch_minutes").mean == pytest.approx(1.5)
    assert outcome.estimate("response_minutes").mean == pytest.approx(1.5 + turnout + 2 + 0.6 * 5)


def test_the_arrival_of_all_counts_the_last_vehicle_where_all_were_sent():
    # The second call needs three of the two vehicles that there are.
    outcome = outcome_of(town(TWO, [10, 200], vehicles=np.array([2, 3])), 1, handling_minutes=1)
    assert outcome.estimate("response_minutes").mean == pytest.approx(1 + 2)
    assert outcome.estimate("all_arrived_minutes").mean == pytest.approx(1 + 10)


def test_a_vehicle_on_its_way_back_goes_from_where_it_is_and_needs_no_turnout():
    # It leaves cell 1 at 41. At 46 it is half-way home: between 2 and 10 minutes from cell 1.
    region, rules = town(TWO, [10, 46], cells=1), {"turnout_minutes": 1, "assignment": [0, 0]}
    assert first_arrivals(region, 1, **rules, free_from="scene") == [21, 52]
    assert first_arrivals(region, 1, **rules, free_from="station") == [21, 62]


def test_work_that_a_crew_starts_itself_takes_its_vehicle_and_has_no_response_time():
    region = with_incidents(town(ONE, [10, 20]), self_initiated=np.array([True, False]))
    outcome = outcome_of(replace(region, service="patrol"), 1)
    assert outcome.records.response_minutes.tolist() == [10 + 5]


class TestPatrols:
    """Of two vehicles, one patrols. In a district of one cell, it is 5 minutes from anything."""

    def test_the_station_goes_first_then_the_patrol_which_needs_no_turnout(self):
        region = town(ONE, [10, 11, 12])
        assert first_arrivals(region, 2, patrol_share=0.5, turnout_minutes=1) == [16, 16, 47]

    def test_the_own_patrol_goes_before_another_station(self):
        result = responses(town(TWO, [10, 11, 12]), 2, patrol_share=0.5)
        assert result["helpers"].tolist() == [0, 0, 1]

    def test_a_patrol_responds_only_up_to_a_priority_and_a_driving_time(self):
        region = town(ONE, [10, 11], priority=2)
        assert first_arrivals(region, 2, patrol_share=0.5, patrol_priority=2) == [15, 16]
        assert first_arrivals(region, 2, patrol_share=0.5, patrol_priority=1) == [15, 45]
        assert first_arrivals(region, 2, patrol_share=0.5, patrol_minutes=4) == [15, 45]

    def test_a_patrol_is_never_the_second_vehicle(self):
        assert responses(town(ONE, [10], vehicles=2), 2, patrol_share=0.5)["sent"] == [1]

    def test_a_patrol_goes_out_again_after_an_incident(self):
        minutes = vehicle_minutes(outcome_of(town(ONE, [10, 11]), 2, patrol_share=0.5))
        assert minutes["patrol"] == 60 - 30

    def test_one_vehicle_always_stays_behind(self):
        assert vehicle_minutes(outcome_of(town(ONE, [59]), 3, patrol_share=1))["patrol"] == 120
        alone = outcome_of(town(ONE, [59]), 1, patrol_share=1)
        assert any("No vehicle went on patrol" in note for note in alone.notes)

    def test_a_smaller_shift_calls_its_patrols_in(self):
        roster = np.where(np.arange(168) == 0, 4, 2)[:, None]
        status = outcome_of(town(ONE, [59, 119]), roster, patrol_share=0.5).status("week")
        assert status["patrol"][:2].tolist() == pytest.approx([2, 1])

    def test_patrols_visit_their_whole_district_and_no_other(self):
        # The drive to cell 0 tells where the patrol was. With a long turnout it is always sent.
        drive = np.full((5, 5), 3.0)
        drive[:, 0] = [3, 3.1, 3.2, 3.3, 50]
        calls = np.arange(1, 2001) * 200.0
        settings = {"patrol_share": 0.5, "policy": "nearest", "turnout_minutes": 5}
        result = responses(town(drive, calls), 2, [0, 0, 0, 0, 4], **settings)
        places, counts = np.unique((result["arrival"] - calls).round(3), return_counts=True)
        assert places.tolist() == [3, 3.1, 3.2, 3.3]
        assert counts / 2000 == pytest.approx(0.25, abs=0.04)

    def test_the_nearest_of_several_patrols_responds(self):
        # Each of two patrols is near half of the time, so at least one is in 3 cases of 4.
        drive = [[4, 4], [4, 3.99]]
        calls = np.arange(1, 2001) * 200.0
        settings = {"patrol_share": 0.67, "policy": "nearest", "turnout_minutes": 5}
        result = responses(town(drive, calls, cells=1), 3, [0, 0], **settings)
        near = (result["arrival"] - calls) < 3.995
        assert near.mean() == pytest.approx(0.75, abs=0.04)
