"""The covering search against enumeration."""

from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from districting.solver.control import Control
from districting.solver.covering import search


def case(seed):
    random = np.random.default_rng(seed)
    sites, stations = random.integers(6, 14), random.integers(1, 6)
    reaches = cdist(random.random((sites, 2)), random.random((40, 2))) < random.uniform(0.05, 0.5)
    if seed % 2:  # without geography, the relaxation is weak
        reaches = random.random(reaches.shape) < 0.25
    weights = random.integers(0, 9, 40) if seed % 3 else random.random(40)
    today = np.arange(sites) < random.integers(0, sites)
    required = (np.arange(sites) == random.integers(sites)) & (seed % 4 == 0)
    fewest = max(stations - today.sum(), (required & ~today).sum())
    limits = {"stations": stations, "moves": random.integers(fewest, stations + 1)}
    return reaches, weights, {**limits, "required": required, "today": today}


def keeps(sites, stations, moves, required, today):
    return (
        len(set(sites)) == stations
        and (~today[sites]).sum() <= moves
        and required[sites].sum() == required.sum()
    )


@pytest.mark.parametrize("annealing", [True, False])
def test_every_report_is_valid_and_the_last_is_the_optimum(annealing, monkeypatch):
    if not annealing:  # so that the reductions and SCIP have to find the solution themselves
        monkeypatch.setattr(search, "wander", lambda *arguments: None)
    for seed in range(60):
        reaches, weights, limits = case(seed)
        choices = map(list, combinations(range(len(reaches)), limits["stations"]))
        best = max(weights @ reaches[each].any(axis=0) for each in choices if keeps(each, **limits))
        reports = []
        search.reach_most(
            reaches,
            weights,
            **limits,
            control=Control(),
            report=lambda *news, into=reports: into.append(news),
        )
        assert all(keeps(sites, **limits) and bound >= best - 1e-7 for sites, bound in reports)
        sites, bound = reports[-1]
        assert (weights @ reaches[sites].any(axis=0), bound) == pytest.approx((best, best)), seed
