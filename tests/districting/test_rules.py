"""The shape rules: as in the paper on a full grid, and workable behind a bay."""

from dataclasses import replace

import numpy as np
import pytest

from districting import Plan, PlanSettings, Problem, check, solve
from districting.plain import solve_plainly
from districting.rules import Rule, neighbour_lists, shape_rules
from districting.solver.model import build_model
from districting.solver.shapes import rules_of
from tests.builders import hex_region
from tests.districting.cases import rugged_region

SHAPES = ("C1", "C2", "C3")


def papers_rules(region, shape, station):
    """(9) to (13), straight from the distances."""
    far, neighbours = region.distance[station], neighbour_lists(region)
    for cell, around in enumerate(neighbours):
        if cell == station or station in around:
            continue
        n = [v for v in around if far[v] < far[cell]]
        m = [v for v in around if any(far[v] < far[w] for w in around)]
        if shape == "C3" and len(m) == 5:
            yield Rule(cell, 3, m)
        if shape == "C1" or len(n) <= 1:
            yield Rule(cell, 1, n)
        elif shape == "C2" or len(m) < 5:
            yield Rule(cell, 2, n)


def all_rules(region, shape, station):
    return shape_rules(region, neighbour_lists(region), shape, station, range(len(region)))


@pytest.mark.parametrize("shape", SHAPES)
def test_without_dead_ends_the_rules_are_the_papers_ties_included(shape):
    region = hex_region(7, 7)
    for station in range(len(region)):
        assert all_rules(region, shape, station) == list(papers_rules(region, shape, station))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(6))
def test_the_solvers_rules_are_the_checkers(shape, seed):
    region = rugged_region(seed, rows=7, columns=7)
    model = build_model(Problem(region, PlanSettings(stations=2, constraints=shape)), lambda: None)
    neighbours = neighbour_lists(region)
    for station in range(len(region)):
        fast = [
            Rule(cell, needed, [v for v in around if model.rank[station, v] < limit])
            for cell, around in enumerate(neighbours)
            for needed, limit in rules_of(model.rank, model.neighbours, model.level, station, cell)
            if needed
        ]
        assert sorted(fast) == sorted(all_rules(region, shape, station))


@pytest.mark.parametrize("shape", SHAPES)
def test_one_station_can_serve_the_far_shore_of_a_bay(shape):
    region = hex_region(7, 7, holes=[row * 7 + 3 for row in range(6)], stations=[2])
    assert any(not rule.supporters for rule in papers_rules(region, shape, 2))
    result = solve(Problem(region, PlanSettings(stations=1, constraints=shape, moves=0)))
    assert result.status == "optimal"


def test_a_piece_that_keeps_13_but_is_cut_off_is_no_plan():
    # Cells 4 to 7 all touch, so each has three supporters without cells 2 and 3, the way home.
    lists = [[1], [0, 2, 3], [1, 4, 5, 6, 7], [1, 4, 5, 6, 7]]
    lists += [[2, 3, *(v for v in range(4, 8) if v != cell), 8] for cell in range(4, 8)]
    lists += [[4, 5, 6, 7, 9], [8]]
    far = np.array([0, 1, 2, 2, 3, 3, 3, 3, 4, 5.0])
    drive = np.full((10, 10), 5.0)
    drive[0, 4:] = drive[1, 1:4] = drive[0, 0] = 1
    region = replace(
        hex_region(2, 5, stations=[0, 1]),
        neighbours=np.array([row + [-1] * (6 - len(row)) for row in lists]),
        distance=np.abs(far[:, None] - far),
        drive=drive,
    )
    problem = Problem(region, PlanSettings(stations=2, constraints="C3", moves=0, base_weight=1))
    cut_off = Plan(np.array([0, 1, 1, 1, 0, 0, 0, 0, 0, 0]))
    assert [violation.rule for violation in check(problem, cut_off)] == ["connected"]
    result = solve(problem)
    assert result.status == "optimal"
    assert result.plan.assignment.tolist() == [0] + [1] * 9
    assert result.objective > problem.cost(cut_off)
    assert solve_plainly(problem).objective == pytest.approx(result.objective)
