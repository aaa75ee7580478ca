"""Plans that are bred under a band, judged by the independent checker."""

import numpy as np
import pytest

from districting import InputError, Plan, PlanSettings, Problem, check
from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.control import Control
from districting.solver.core import settle, whole_core
from districting.solver.heuristics.breeding import Breeder
from districting.solver.heuristics.swaps import search_sites
from districting.solver.incumbent import Incumbent
from districting.solver.model import build_model
from tests.builders import hex_region
from tests.districting.cases import random_problem


class Keeping(Incumbent):
    def __init__(self, problem):
        super().__init__(problem)
        self.offered = {}

    def offer(self, owner):
        self.offered[owner.tobytes()] = Plan(owner)
        super().offer(owner)


def bred(problem, visits):
    """All the different plans that breeding offers, and the relaxation's bound."""
    model, incumbent = build_model(problem, lambda: None), Keeping(problem)
    core, status = whole_core(model)
    if (status := settle(model, core, status)) is None:
        return [], np.inf
    bounder = Bounder(incumbent, Control())
    stations = search_sites(model, status, model.weights)
    root = bounder.tighten(Relaxation.around(model, core, status, stations))
    breeder = Breeder(bounder, np.random.default_rng(0))
    for _ in range(visits):
        breeder.visit(root)
    return list(incumbent.offered.values()), root.bound


@pytest.mark.parametrize(
    "limit", ["moves", "support", "max_drive", "candidates", "required", "tied", "max_change"]
)
def test_every_bred_plan_keeps_every_limit(limit):
    count = 0
    for seed in range(8):
        try:
            problem = random_problem(seed, f"C{seed % 4}", ["balance", limit], rows=9, columns=9)
        except InputError:  # such as more new stations than may move
            continue
        if limit == "support":  # the stations of a random case are too few to be near each other
            near = float(np.quantile(problem.region.drive, 0.3))
            settings = problem.settings.replace(stations=6, support=1, support_minutes=near)
            problem = Problem(problem.region, settings)
        plans, _ = bred(problem, visits=2)
        assert [fault for plan in plans for fault in check(problem, plan)] == []
        count += len(plans)
    assert count > 20


def test_breeding_finds_good_plans_under_the_strictest_shape():
    region = hex_region(16, 16, incidents=4000)
    problem = Problem(region, PlanSettings(stations=14, constraints="C3", balance=0.05))
    plans, bound = bred(problem, visits=8)
    assert not any(check(problem, plan) for plan in plans)
    costs = [problem.cost(plan) / bound for plan in plans]
    assert min(costs) < min(costs[:3])
    assert min(costs) < 1.15
