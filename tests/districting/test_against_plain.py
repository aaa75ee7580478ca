"""The solver against the paper's model as printed, on small rugged regions."""

import math

import pytest

from districting import check, solve
from districting.measures import objective_value
from districting.plain import solve_plainly
from districting.solver import running
from districting.solver.branching import frontier
from districting.solver.scip import proving
from tests.districting.cases import LIMITS, random_problem

SHAPES = ("C0", "C1", "C2", "C3")
SMALL = {"rows": 4, "columns": 5}
TINY = {"rows": 3, "columns": 5}


@pytest.fixture(autouse=True)
def no_remedies(monkeypatch):
    monkeypatch.setattr("districting.solving._remedy", lambda problem, means: ("", None))


def assert_agrees(problem, monkeypatch):
    expected = solve_plainly(problem)
    assert expected.status in ("optimal", "infeasible")
    optimum = math.inf if expected.plan is None else expected.objective
    monkeypatch.setattr(running, "_POLL_SECONDS", 0.002)
    monkeypatch.setattr(running, "_REPORT_SECONDS", 0)
    # Regions this small go straight to SCIP, so solve them again with branching all the way.
    for small_core, threads in ((proving._SMALL_CORE, 1), (0, 2)):
        monkeypatch.setattr(proving, "_SMALL_CORE", small_core)
        seen = []
        result = solve(problem, on_progress=seen.append, threads=threads)
        assert result.status == expected.status
        assert all((each.bound or 0) <= optimum * (1 + 1e-9) + 1e-12 for each in [*seen, result])
        if result.plan:
            assert result.objective == pytest.approx(optimum, rel=1e-8)
            assert result.objective == objective_value(problem, result.plan)
            assert problem.cost(result.plan) == pytest.approx(problem.cost(expected.plan), rel=1e-8)
            assert check(problem, result.plan) == []
    return expected.status


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("limits", [(), *((limit,) for limit in LIMITS), LIMITS[:3]], ids="+".join)
def test_each_limit(shape, limits, monkeypatch):
    seed = 10 * SHAPES.index(shape) + (LIMITS.index(limits[-1]) + len(limits) if limits else 0)
    assert_agrees(random_problem(seed, shape, limits, **SMALL), monkeypatch)


@pytest.mark.parametrize("shape", SHAPES)
def test_mixed_limits_agree_on_cost_and_on_infeasibility(shape, monkeypatch):
    statuses = set()
    for seed in range(100, 108):
        with monkeypatch.context() as patch:
            statuses.add(assert_agrees(random_problem(seed, shape, **SMALL), patch))
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("limits", [(), ("moves",), ("balance",)], ids="+".join)
def test_limited_change(shape, limits, monkeypatch):
    seed = 200 + 10 * len(limits) + SHAPES.index(shape)
    assert_agrees(random_problem(seed, shape, ("max_change", *limits), **TINY), monkeypatch)


@pytest.mark.parametrize("objective", ["coverage", "balance"])
@pytest.mark.parametrize("seed", range(len(LIMITS) + 2))
def test_other_objectives_under_each_limit_with_the_drive_deciding_ties(
    objective, seed, monkeypatch
):
    limit = (*LIMITS, "max_change", "priorities")[seed]
    problem = random_problem(300 + seed, SHAPES[seed % 4], (limit,), objective, **TINY)
    assert_agrees(problem, monkeypatch)


@pytest.mark.parametrize("seed", range(4))
def test_depth_first_search_under_memory_pressure_is_still_exact(seed, monkeypatch):
    monkeypatch.setattr(frontier, "_MOST_BYTES", 0)
    assert_agrees(random_problem(seed, "C2", ("support",), **SMALL), monkeypatch)
