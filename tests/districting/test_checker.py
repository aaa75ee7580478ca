"""Each kind of violation, on a row of six cells with a station at each end."""

from dataclasses import replace

import numpy as np
import pytest

from districting import InputError, Plan, PlanSettings, Problem, check
from tests.builders import hex_region, make_incidents

HALVES = [0, 0, 0, 5, 5, 5]


def row_problem(**settings):
    cells = np.arange(6)
    region = replace(
        hex_region(1, 6, stations=[0, 4]),
        drive=np.abs(cells[:, None] - cells) + 0.5,
        incidents=make_incidents(range(8)),
        incident_cells=np.array([0, 0, 0, 1, 2, 3, 4, 5]),
    )
    return Problem(region, PlanSettings(**{"stations": 2, **settings}))


@pytest.mark.parametrize(
    ("kept", "broken", "rule", "cells"),
    [
        ({"stations": 2}, {"stations": 3}, "stations", ()),
        ({"barred": ("2",)}, {"barred": ("6",)}, "candidates", (5,)),
        ({"candidates": ("6",)}, {"candidates": ("2",)}, "candidates", (5,)),
        ({"required": ("6",)}, {"required": ("3",)}, "required", (2,)),
        ({"tied": (("3", "1"),)}, {"tied": (("4", "1"),)}, "tied", (3,)),
        ({"moves": 1}, {"moves": 0}, "moves", (5,)),
        ({"max_drive": 2.5}, {"max_drive": 2.4}, "max_drive", (2, 3)),
        ({"balance": 0.25}, {"balance": 0.24}, "balance", (0, 5)),
        (
            {"support": 1, "support_minutes": 5.5},
            {"support": 1, "support_minutes": 5.4},
            "support",
            (0, 5),
        ),
    ],
)
def test_a_limit_holds_at_its_edge_and_breaks_beyond(kept, broken, rule, cells):
    plan = Plan(np.array(HALVES))
    assert check(row_problem(**kept), plan) == []
    assert [(each.rule, each.cells) for each in check(row_problem(**broken), plan)] == [
        (rule, cells)
    ]


def test_pieces_are_allowed_under_c0_only():
    plan = Plan(np.array([0, 0, 5, 0, 5, 5]))
    assert check(row_problem(constraints="C0"), plan) == []
    found = {each.rule: each.cells for each in check(row_problem(constraints="C1"), plan)}
    assert found == {"connected": (2, 3), "shape": (2, 3)}


def test_a_thin_arm_is_connected_but_not_compact():
    owner = np.full(15, 14)
    owner[[0, 5, 6, 7]] = 5
    region, plan = hex_region(3, 5), Plan(owner)

    def faults(shape):
        violations = check(Problem(region, PlanSettings(stations=2, constraints=shape)), plan)
        return [each.rule for each in violations if 7 in each.cells]

    assert faults("C1") == []
    assert faults("C2") == ["shape"]


def test_cost_is_the_weighted_drive_there_and_back():
    trips, minutes = np.array([3, 1, 1, 1, 1, 1]), np.array([0.5, 1.5, 2.5, 2.5, 1.5, 0.5])
    assert row_problem(base_weight=1).cost(Plan(np.array(HALVES))) == minutes @ (2 * trips + 1)


def test_a_plan_of_another_region_is_refused():
    with pytest.raises(InputError, match="3 cells and the region 6"):
        check(row_problem(), Plan(np.zeros(3, dtype=int)))
