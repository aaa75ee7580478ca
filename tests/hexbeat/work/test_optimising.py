from datetime import datetime

import numpy as np
import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.model.scenario import CURRENT
from tests.hexbeat.towns import QUICK, add_plan, make_study


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "study")


def test_a_solve_without_a_plan_leaves_the_scenario_of_that_name(study):
    before = add_plan(study, "a")
    result = work.solve(study, "a", PlanSettings(stations=1, max_drive=1))
    assert result.status == "infeasible"
    assert np.array_equal(study.scenario("a").plan.assignment, before.plan.assignment)


def test_the_traffic_table_weights_the_objective(study):
    settings = PlanSettings(stations=2, base_weight=0)
    plain = work.solve(study, "a", settings).objective
    work.set_traffic(study, ("traffic.csv", b"factor\n1.5\n"))
    assert work.solve(study, "a", settings).objective == pytest.approx(1.5 * plain)


def test_templates_read_back_as_the_tables_in_force(study):
    assumed = work.simulate(study, CURRENT, QUICK).vehicles
    work.set_tables(
        study, ("t.csv", work.traffic_template(study)), ("s.csv", work.staffing_template(study))
    )
    assert (study.traffic == [1, 0.2]).all()
    assert work.simulate(study, CURRENT, QUICK).vehicles == assumed
    work.set_staffing(study, None)
    assert study.staffing is None
    assert study.traffic is not None


def test_only_what_lacks_a_fresh_outcome_on_these_settings_is_unsimulated(study):
    add_plan(study, "a"), add_plan(study, "b")
    work.simulate(study, CURRENT, QUICK)
    work.simulate(study, "a", QUICK.replace(seed=2))
    assert work.unsimulated(study, study.names(), QUICK) == ["a", "b"]


def test_a_hold_out_simulates_exactly_the_incidents_that_were_not_planned_for(study):
    region = study.data.region
    settings, simulation = work.hold_out(region, PlanSettings(stations=2), QUICK)
    assert settings.end == simulation.start == simulation.staff_end == datetime(2024, 1, 8)
    later = work.simulate(study, CURRENT, simulation).incidents
    assert later + len(region.during(None, settings.end).incidents) == 300
    with pytest.raises(InputError, match="leaves none on one side"):
        work.hold_out(region, settings, QUICK, datetime(2020, 1, 1))
