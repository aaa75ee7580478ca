from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from districting import InputError, Plan
from simulation import (
    SimulationSettings,
    choose_traffic,
    default_vehicles,
    simulate,
    staffing_from_table,
)
from simulation.staffing import choose_staffing
from simulation.staffing.heuristic import staff_by_heuristic
from simulation.staffing.program import staff_by_program
from simulation.staffing.workload import Workload, workload_as_done, workload_by_call
from tests.builders import hex_region, nearest_plan
from tests.simulation.towns import town

WEEK = 168 * 60
HOURS = np.arange(168)
REGION = hex_region(incidents=3000, stations=(28, 7, 10))
TODAY = nearest_plan(REGION, [7, 10, 28])
TABLE = np.tile([5, 3, 4], (168, 1))


def staff(plan=TODAY, table=None, region=REGION, **settings):
    settings = SimulationSettings(**settings)
    return choose_staffing(region, plan, settings, choose_traffic(region, settings), table)


def workload_of(region, measure=workload_as_done):
    return measure(region, Plan(np.array([0])), choose_traffic(region, SimulationSettings()))


def test_workload_counts_when_it_is_done_or_when_it_is_called_for_and_empty_weeks_count():
    # Two vehicles are away from 30 to 90, then one writes until 105. Two more weeks have no work.
    region = town(
        [[0]],
        [30, WEEK + 500, 2 * WEEK + 119],
        vehicles=2,
        scene_minutes=[60, 0, 0],
        paperwork_minutes=[15, 0, 0],
    )
    workload = workload_of(region)
    assert workload.mean[:3, 0] == pytest.approx([1 / 3, 1.25 / 3, 0])
    assert workload.deviation[0, 0] == pytest.approx(np.std([1, 0, 0], ddof=1))
    by_call = workload_of(region, workload_by_call)
    assert by_call.mean[:3, 0] == pytest.approx([2.25 / 3, 0, 0])
    assert by_call.deviation[0, 0] == pytest.approx(np.std([2.25, 0, 0], ddof=1))


def test_workload_includes_driving_and_fills_in_the_days_that_a_short_period_lacks():
    workload = workload_of(town([[5]], [0, 1439.99], scene_minutes=20))
    assert workload.mean[::24, 0] == pytest.approx(0.5)
    assert workload.deviation[24, 0] == pytest.approx(0.5**0.5)


@pytest.mark.parametrize("staffing", ["heuristic", "program"])
def test_one_large_fire_does_not_set_a_stations_weekly_roster(staffing):
    hours = np.arange(0, 2 * 168, 0.5)
    fire = hours == 30
    sizes = {"vehicles": np.where(fire, 40, 1), "scene_minutes": np.where(fire, 150, 30)}
    region = town([[1]], 60 * hours, **sizes)
    roster, notes = staff(Plan(np.array([0])), region=region, vehicles=3, staffing=staffing)
    assert roster.on_duty.max() < 8
    assert "Major incidents (1)" in notes[-1]


def test_long_incidents_count_in_full_where_they_are_common():
    hours = np.arange(168)
    region = town([[0]], 60 * hours, scene_minutes=np.where(hours % 20, 1, 60))
    workload = workload_of(region, workload_by_call)
    assert (workload.major_incidents, workload.mean.max()) == (0, 1)


def test_the_heuristic_gives_the_minimum_then_covers_the_largest_peaks():
    mean, deviation = np.zeros((168, 2)), np.zeros((168, 2))
    mean[7, 0] = 4.5  # Monday's early shift
    mean[3, 1], deviation[3, 1] = 1.5, 2  # Sunday's night shift: 1.5 + 1.28 × 2 = 4.06
    mean[15, 1] = 3.2  # Monday's late shift

    def extra(shifts, **settings):
        workload = Workload(mean, deviation)
        starting = staff_by_heuristic(workload, 84 + shifts, 2, SimulationSettings(**settings))
        assert (starting[6::8] >= 2).all()
        return [starting[6, 0] - 2, starting[166, 1] - 2, starting[14, 1] - 2]

    assert [extra(shifts) for shifts in (1, 2, 3, 4)] == [
        [1, 0, 0],
        [1, 1, 0],
        [2, 1, 0],
        [2, 1, 1],
    ]
    assert extra(3, service_level=0.5) == [2, 0, 1]


@pytest.mark.parametrize("source", ["heuristic", "program"])
@pytest.mark.parametrize(
    ("vehicles", "minimum", "hours"), [(13, 2, 8), (6, 2, 12), (1, 0, 24), (400, 1, 6)]
)
def test_the_vehicle_hours_are_met_exactly_with_the_minimum_everywhere(
    source, vehicles, minimum, hours
):
    settings = {"vehicles": vehicles, "minimum_vehicles": minimum, "shift_hours": hours}
    staffing, _ = staff(staffing=source, extra_shift_starts=1, **settings)
    assert staffing.on_duty.sum() == vehicles * 168
    assert staffing.on_duty.min() >= minimum
    assert len(staffing.shift_starts) <= 24 // hours + (source == "program")
    changes = np.flatnonzero((staffing.on_duty != np.roll(staffing.on_duty, 1, axis=0)).any(axis=1))
    starts = np.array(staffing.shift_starts)
    assert set(changes % 24) <= {*starts, *(starts + hours) % 24}


@pytest.mark.parametrize("extra_starts", [0, 1])
def test_the_program_starts_a_shift_when_the_rush_does(extra_starts):
    rush = ((HOURS % 24 >= 9) & (HOURS % 24 < 17))[:, None]
    mean = np.where(rush, [9.0, 4.0], 1.0)
    settings = SimulationSettings(extra_shift_starts=extra_starts)
    starting = staff_by_program(Workload(mean, np.sqrt(mean)), 7 * (12 + 6 + 4 * 2), 2, settings)
    on_duty = sum(np.roll(starting, hour, axis=0) for hour in range(8))
    assert (on_duty == np.where(rush, [12, 6], 2)).all()


def test_the_program_beats_the_heuristic_where_the_shifts_miss_the_rhythm():
    random = np.random.default_rng(0)
    minutes = np.sort(random.integers(0, 28, 4000) * 1440 + random.normal(840, 150, 4000))
    region, plan = town([[4]], minutes), Plan(np.array([0]))
    heuristic, program = (
        simulate(region, plan, SimulationSettings(runs=1, vehicles=7, staffing=source))
        for source in ("heuristic", "program")
    )
    assert program.vehicles == heuristic.vehicles == 7
    delays = [outcome.estimate("dispatch_minutes").mean for outcome in (program, heuristic)]
    assert delays[0] < delays[1] / 2


def test_too_few_vehicles_for_the_minimum_get_a_message_with_what_would_work():
    with pytest.raises(InputError, match=r"5 vehicles are too few for 3 .* Give 6 .* to 1\."):
        staff(vehicles=5)


@pytest.mark.parametrize("region", [REGION, hex_region(incidents=3000)])
def test_the_chosen_number_of_vehicles_is_the_same_for_all_plans(region):
    expected = default_vehicles(region, SimulationSettings())
    for stations in ([0], [7, 10, 28], range(expected)):
        staffing, notes = staff(nearest_plan(region, stations), region=region)
        assert staffing.vehicles == expected
        assert f"{expected} are on duty" in notes[0]
    assert "lowers the minimum to 1" in notes[1]


def test_the_chosen_number_follows_the_workload():
    # Each hour brings 26 incidents that take half an hour with the driving: 13 vehicles busy.
    region = town([[5]], np.arange(26 * 48) * 60 / 26, stations=[0])
    assert default_vehicles(region, SimulationSettings()) == 13 + 8  # 2√13 is more than 35%
    assert default_vehicles(region, SimulationSettings(turnout_minutes=31)) == 41  # 26.4 / 0.65


def test_a_plan_with_more_stations_than_chosen_vehicles_gets_one_each_and_a_warning():
    staffing, notes = staff(nearest_plan(REGION, range(30)))
    assert (staffing.on_duty == 1).all()
    assert "raised to 30" in " ".join(notes)


def test_staffing_can_come_from_an_earlier_period_than_is_simulated():
    # The first week's work is in cell 0 and the second's in cell 1.
    minutes = np.arange(0, 2 * WEEK, 10)
    region, plan = town([[1, 9], [9, 1]], minutes, minutes >= WEEK), Plan(np.arange(2))
    second_week = SimulationSettings(runs=1, vehicles=6, start=datetime(2024, 1, 8))
    hindsight = simulate(region, plan, second_week)
    forecast = simulate(region, plan, second_week.replace(staff_end=second_week.start))
    assert hindsight.incidents == forecast.incidents == 1008
    assert (hindsight.staffing.on_duty == [2, 4]).all()
    assert (forecast.staffing.on_duty == [4, 2]).all()
    assert "2024-01-01 to 2024-01-07" in forecast.notes[1]


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE[:1],
        pd.DataFrame({"Hour": range(24), "station 3": "4", "STATION 1": "5", "Station 2": "3,0"}),
        pd.DataFrame({"8": [3], "11": [4], "29": [5]}),
        pd.DataFrame({"north": [5], "east": [3], "south": [4]}),
    ],
)
def test_a_table_goes_by_names_or_cell_ids_or_order(table):
    staffing = staffing_from_table(table, REGION)
    assert (staffing.on_duty == TABLE).all()
    assert staffing.stations.tolist() == [28, 7, 10]


def test_a_row_for_each_shift_holds_until_the_next():
    daily = pd.DataFrame({"hour": ["22:00", "06:00", "14:00"], "a": [1, 2, 3], "b": 1, "c": 1})
    day = [1] * 6 + [2] * 8 + [3] * 8 + [1] * 2
    assert staffing_from_table(daily, REGION).on_duty[:, 0].tolist() == day * 7
    weekly = daily.assign(day=["Sun", "Mon", "Sat"])
    week = [1] * 6 + [2] * 128 + [3] * 32 + [1] * 2
    assert staffing_from_table(weekly, REGION).on_duty[:, 0].tolist() == week
    with pytest.raises(InputError, match="3 rows"):
        staffing_from_table(daily.assign(day=["Mon", "Tue", "Tue"]), REGION)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE[:, :2], "2 columns do not match the 3 stations"),
        (TABLE[:50], "50 rows"),
        (TABLE / 2, "2.5 vehicles"),
        (-TABLE, "-5 vehicles"),
        (TABLE * 0, "no vehicle"),
        (pd.DataFrame({"Station 2": [1], "Station 1": [2], "Statoin 3": [3]}), "do not match"),
        (pd.DataFrame({f"Station {n}": [1] for n in range(1, 5)}), "'Station 4'"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(table, message):
    with pytest.raises(InputError, match=message):
        staffing_from_table(table, REGION)


def test_the_table_serves_todays_stations_and_other_plans_get_as_many_vehicles():
    assert staff(table=TABLE)[0].on_duty[0].tolist() == [3, 4, 5]
    other, _ = staff(nearest_plan(REGION, [0, 35]), TABLE)
    assert (other.source, other.vehicles) == ("heuristic", 12)
    assert staff(table=TABLE, vehicles=20)[0].vehicles == 20


def test_a_moved_station_takes_its_vehicles_along():
    staffing, _ = staff(nearest_plan(REGION, [0, 7, 10]), TABLE, staffing="table")
    assert staffing.on_duty[0].tolist() == [5, 3, 4]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "has none"),
        ({"table": TABLE, "vehicles": 30}, r"12\.0 vehicles on duty, not 30"),
        ({"table": TABLE, "plan": nearest_plan(REGION, [0, 1])}, "this plan has 2"),
    ],
)
def test_a_table_that_is_asked_for_must_fit(options, message):
    with pytest.raises(InputError, match=message):
        staff(staffing="table", **options)
