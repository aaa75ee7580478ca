"""The curves of evenness and of change, on the command line and on the Districts page."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from districting import Plan, PlanSettings
from hexbeat import work
from hexbeat.background.sweeps import Sweep, curve, run_sweep
from hexbeat.background.sweeps.steps import evenness_sweep
from hexbeat.cli import main
from tests.builders import nearest_plan
from tests.hexbeat.towns import make_study, run_cases_here, town


@pytest.fixture
def study(tmp_path, monkeypatch):
    run_cases_here(monkeypatch)
    return make_study(tmp_path / "study", town(4, 4, stations=(0, 1, 4)))


def solved(study, *flags):
    line = ["solve", str(study.folder), "new", "-p", "3", "--constraints", "C1", "--json", *flags]
    return json.loads(CliRunner().invoke(main, line, catch_exceptions=False).stdout)


def test_each_step_of_evenness_costs_driving(study):
    answer = solved(study, "--objective", "balance", "--curve")
    steps = answer["curve"]
    assert answer["imbalance"] == pytest.approx(answer["objective"])
    assert steps[0]["imbalance"] <= answer["imbalance"] + 0.001
    assert all(step["imbalance"] <= (step["balance"] or np.inf) + 1e-9 for step in steps)
    costs = [step["objective"] for step in steps]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1]


def test_each_step_of_change_brings_shorter_drives(study):
    answer = solved(study, "--max-change", "10%", "--cover-minutes", "2", "--curve")
    region, steps = study.data.region, answer["curve"]
    drives = region.drive[study.scenario("new").plan.assignment, np.arange(len(region))]
    assert answer["covered_share"] == pytest.approx((drives[region.incident_cells] <= 2).mean())
    assert answer["changed_share"] <= 0.1 < steps[-1]["changed_share"]
    assert steps[0]["changed_share"] == 0
    costs = [step["objective"] for step in steps]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1]


def test_the_curve_places_a_plan_by_the_change_that_it_makes(study):
    sweep = Sweep(PlanSettings(stations=3, constraints="C1"), max_change=[0, None])
    run_sweep(study, sweep)
    drawn = curve(study, sweep)
    none, much = drawn["table"][drawn["x"]]
    assert (none, drawn["x_title"]) == (0, "Changes district (%)") and 10 < much <= 100


def test_bands_start_at_the_narrowest_that_has_a_plan():
    settings = PlanSettings(stations=3, objective="balance")
    assert evenness_sweep(settings, 0.3412).balance == (0.342, 0.5, 0.75, 1.0, None)
    assert evenness_sweep(settings, 1.4).balance == (None,)


def test_other_borders_today_make_a_plan_with_limited_change_stale(study):
    limited = PlanSettings(stations=3, constraints="C1", max_change=0.2)
    work.solve(study, "limited", limited)
    work.solve(study, "free", limited.replace(max_change=None))
    assignment = nearest_plan(study.data.region, (0, 1, 4)).assignment
    assignment[15] = 0
    study.write_data(work.updating.with_layout(study.data, Plan(assignment)), None, {})
    assert [study.scenario(name).stale for name in ("limited", "free")] == [True, False]
