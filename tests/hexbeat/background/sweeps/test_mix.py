"""`hexbeat fleet`, and the sweep for the cheapest mix of stations and vehicles."""

import json

import pytest
from click.testing import CliRunner

import hexbeat
from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.background import sweeps
from hexbeat.background.sweeps import Costs, Sweep, run_sweep, sweep_table
from hexbeat.cli import main
from hexbeat.studies import Library
from hexbeat.work.sizing import last_answer
from simulation import SimulationSettings, Standard
from tests.hexbeat.towns import make_study, run_cases_here, town

QUICK = SimulationSettings(runs=1, staffing="heuristic", minimum_vehicles=1)
FLAGS = ["--runs", "1", "--staffing", "heuristic", "--minimum-vehicles", "1"]
STANDARD = ["--target-minutes", "4", "--share", "80%"]
MIX = Sweep(
    PlanSettings(stations=3, constraints="C1"),
    (1, 3, 6),
    simulation=QUICK,
    standard=Standard(minutes=4, share=0.8),
)


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "study", town(incidents=1500))


@pytest.fixture
def ran(monkeypatch):
    return run_cases_here(monkeypatch)


def run(command, study, *flags):
    return CliRunner().invoke(main, [command, str(study.folder), *flags], catch_exceptions=False)


def test_the_command_gives_what_python_does_and_a_roster_that_loads(study, tmp_path):
    roster, flags = tmp_path / "roster.csv", ["--target-minutes", "9", "--share", "0.8", *FLAGS]
    done = run("fleet", study, "current", *flags, "--roster", str(roster), "--json")
    answer, size = (
        json.loads(done.stdout),
        hexbeat.fleet(study, "current", QUICK, target_minutes=9, share=0.8),
    )
    assert answer["vehicles"] == size.vehicles >= 3
    assert answer["within_target_share"] == size.within_target_share >= 0.8
    assert study.scenario("current").outcome is None
    work.set_staffing(study, roster)
    assert work.simulate(study, "current").staffing.on_duty.tolist() == answer["roster"]


def test_stations_that_are_too_far_are_an_answer_and_no_failure(study):
    done = run("fleet", study, "current", "--target-minutes", "1", "--share", "90%", "--json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["vehicles"]) == (0, None)
    assert "stations are too far" in answer["message"] and "vehicles was given" not in done.stderr


def test_the_cheapest_mix_follows_the_costs_and_other_costs_need_no_new_run(study, ran):
    def cheapest(station, vehicle_hour):
        costs = ["--station-cost", str(station), "--vehicle-hour-cost", str(vehicle_hour)]
        answer = json.loads(
            run("sweep", study, "-p", "1,3,6", *STANDARD, *FLAGS, *costs, "--json").stdout
        )
        too_far, *enough = answer["cases"]
        assert (too_far["vehicles"], too_far["yearly_cost"]) == (None, None)
        assert "No fleet is enough with 1 station." in answer["finding"]
        for case in enough:
            assert case["within_target_share"] >= 0.8
            cost = case["stations"] * station + case["vehicles"] * 8760 * vehicle_hour
            assert case["yearly_cost"] == pytest.approx(cost)
        assert answer["cheapest"] == min(enough, key=lambda case: case["yearly_cost"])
        return answer["cheapest"]["stations"]

    assert (cheapest(1e7, 50), cheapest(1e3, 50)) == (3, 6)
    assert ran == [1, 3, 6]


def test_a_mix_travels_with_its_study_and_a_kept_plan_has_its_fleet(study, ran, tmp_path):
    run_sweep(study, MIX)
    copy = Library(tmp_path / "library").upload(study.download())
    assert [(each.id, each.standard) for each in sweeps.sweeps_of(copy)] == [(MIX.id, MIX.standard)]
    plan = sweeps.keep_case(copy, MIX, 1, "three").plan
    alone = hexbeat.fleet(copy, "three", QUICK, target_minutes=4, share=0.8)
    assert sweep_table(copy, MIX)["vehicles"][1] == alone.vehicles
    assert last_answer(copy, plan)["answer"] == alone.answer


def test_a_fleet_that_was_lost_or_found_for_another_service_is_found_again(study, ran):
    run_sweep(study, MIX)
    (study.folder / "sweeps" / "cases" / f"{MIX.key(MIX.cases()[1])}.json").write_text("{}")
    assert sweep_table(study, MIX)["status"].tolist() == ["optimal", "waiting", "optimal"]
    work.set_staffing(study, ("staffing.csv", work.staffing_template(study)))
    assert sweep_table(study, MIX)["stale"].tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--share", "90%"], "Give the standard"),
        ([*STANDARD, "--station-cost", "5"], "Cost of a vehicle-hour needs a value"),
        ([*STANDARD, "--vehicles", "9"], "Leave --vehicles out"),
        ([*STANDARD, "--priority", "Fire"], "no priority 'Fire'"),
    ],
)
def test_half_a_question_is_refused_before_anything_runs(study, ran, flags, words):
    done = run("sweep", study, "-p", "2,3", *flags)
    assert done.exit_code and words in done.stderr and not ran


def test_costs_need_a_standard():
    with pytest.raises(InputError, match="Costs go with a standard"):
        Sweep(MIX.base, costs=Costs(station_cost=1, vehicle_hour_cost=1))
