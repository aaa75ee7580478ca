"""Bounds and reductions against enumeration of every plan on a tiny region."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from districting import Plan, PlanSettings, Problem, check
from districting.solver.bounds.reduction import reduce
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.core import CLOSED, OPEN, settle, whole_core
from districting.solver.model import build_model
from tests.builders import hex_region

CASES = [
    {"constraints": "C0"},
    {"constraints": "C2"},
    {"constraints": "C3", "moves": 1},
    {"constraints": "C1", "balance": 0.2},
]


@cache
def cheapest_plans(case, count=25):
    """The problem, and its best plans with two stations among five sites, by brute force."""
    region = hex_region(4, 4, seed=case, holes=(0, 15), stations=(0, 2))
    noise = np.random.default_rng(case).uniform(0.5, 1.5, region.drive.shape)
    region = replace(region, drive=region.drive * noise)
    settings = PlanSettings(stations=2, candidates=("1", "3", "6", "9", "14"), **CASES[case])
    problem = Problem(region, settings)
    sides = np.array(list(itertools.product((0, 1), repeat=len(region))))
    owners = np.concatenate(
        [
            np.array(pair)[sides[(sides[:, pair[0]] == 0) & (sides[:, pair[1]] == 1)]]
            for pair in itertools.combinations(np.flatnonzero(problem.candidates), 2)
        ]
    )
    costs = region.drive[owners, np.arange(len(region))] @ problem.weights
    plans = (Plan(owners[row]) for row in np.argsort(costs))
    return problem, list(itertools.islice((p for p in plans if not check(problem, p)), count))


def rounds_of(problem, count=12):
    model = build_model(problem, lambda: None)
    core, status = whole_core(model)
    relaxation = Relaxation.around(model, core, settle(model, core, status), np.array([0, 2]))
    for _ in range(count):
        yield relaxation
        relaxation = relaxation.improved()


@pytest.mark.parametrize("case", range(len(CASES)))
def test_the_bound_approaches_the_optimum_from_below(case):
    problem, plans = cheapest_plans(case)
    optimum = problem.cost(plans[0])
    bounds = [relaxation.bound for relaxation in rounds_of(problem)]
    assert 0.9 * optimum < max(bounds) <= optimum * (1 + 1e-12)


@pytest.mark.parametrize("case", range(len(CASES)))
def test_reduction_drops_pairs_but_no_plan_under_the_cutoff(case):
    problem, plans = cheapest_plans(case)
    for count in (1, 5, len(plans)):
        cutoff = problem.cost(plans[count - 1]) * (1 + 1e-9)
        for relaxation in rounds_of(problem):
            reduced = reduce(reduce(relaxation, cutoff), cutoff)
            pairs = set(zip(reduced.core.sites.tolist(), reduced.core.cell.tolist(), strict=True))
            for plan in plans[:count]:
                assert {(site, cell) for cell, site in enumerate(plan.assignment)} <= pairs
                assert (reduced.status[plan.stations] != CLOSED).all()
                assert set(np.flatnonzero(reduced.status == OPEN)) <= set(plan.stations)
        assert reduced.core.choices < relaxation.core.choices
