"""Coverage, imbalance and change, on a row of six cells that can be counted by hand."""

from dataclasses import replace

import numpy as np
import pytest

from districting import (
    InputError,
    Plan,
    PlanSettings,
    Problem,
    changed_share,
    check,
    covered_share,
    imbalance,
)
from tests.builders import hex_region, make_incidents

CELLS = np.repeat(np.arange(6), [1, 2, 3, 4, 5, 5])
ROW = replace(
    hex_region(1, 6),
    drive=np.abs(np.arange(6.0)[:, None] - np.arange(6)),
    incidents=make_incidents(np.arange(20), priority=np.where(CELLS < 3, 1, 2)),
    incident_cells=CELLS,
)
TODAY = Plan(np.array([0, 0, 0, 4, 4, 4]))


def problem(**settings):
    return Problem(ROW, PlanSettings(**{"stations": 2, **settings}), current=TODAY)


def test_coverage_counts_incidents_up_to_the_time_itself_and_weighs_priorities():
    assert covered_share(problem(cover_minutes=1), TODAY) == pytest.approx(17 / 20)
    urgent_only = problem(cover_minutes=1, priority_weights=(1, 0))
    assert covered_share(urgent_only, TODAY) == pytest.approx(3 / 6)


def test_imbalance_is_the_largest_deviation_on_either_side():
    assert imbalance(problem(), TODAY) == pytest.approx(0.4)
    assert imbalance(problem(), Plan(np.array([0, 1, 1, 1, 4, 4]))) == pytest.approx(1 - 3 / 20)


@pytest.mark.parametrize(
    ("assignment", "changed"),
    [
        pytest.param([0, 0, 0, 4, 4, 4], 0, id="today"),
        pytest.param([0, 0, 0, 0, 4, 4], 4, id="a border moves"),
        pytest.param([2, 2, 2, 5, 5, 5], 0, id="stations move within their districts"),
        pytest.param([0, 1, 1, 4, 4, 4], 5, id="a new station takes most of a district"),
        pytest.param([1, 1, 2, 4, 4, 4], 3, id="the nearer of two new stations carries on"),
        pytest.param([3, 3, 3, 3, 4, 4], 10, id="a station leaves its district"),
    ],
)
def test_change(assignment, changed):
    plan = Plan(np.array(assignment))
    assert changed_share(problem(), plan) == pytest.approx(changed / 20)
    limited = problem(stations=len(plan.stations), constraints="C0", max_change=0.2)
    assert [each.rule for each in check(limited, plan)] == ["max_change"] * (changed > 4)


def test_what_a_setting_needs_is_named():
    with pytest.raises(InputError, match="needs a time"):
        PlanSettings(stations=2, objective="coverage")
    with pytest.raises(InputError, match="needs today's districts"):
        Problem(ROW, PlanSettings(stations=2, max_change=0.1))
