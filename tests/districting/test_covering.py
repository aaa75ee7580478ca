"""The covering search against enumeration."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from districting.solver.control import Control
from districting.solver.covering import search, shared_tree
from districting.solver.covering.cover import Cover
from districting.solver.covering.proving import prove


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


def test_solvers_that_share_a_tree_miss_nothing_between_them(monkeypatch):
    monkeypatch.setattr(shared_tree, "_BRANCHES", 3)
    choices, splits = np.array(list(combinations(range(26), 5))), 0
    for seed in range(8):
        random = np.random.default_rng(seed)
        reaches, weights = random.random((26, 90)) < 0.2, random.integers(1, 5, 90).astype(float)
        best = (reaches[choices].any(axis=1) @ weights).max()
        cover = Cover(
            reaches=sparse.csr_array(reaches).astype(float),
            weights=weights,
            is_new=np.zeros(26, dtype=bool),
            stations=5,
            moves=5,
            sites=np.arange(26),
        )
        tree, found, bounds = shared_tree.SharedTree(0), [0], []

        def note(rows, bound, cover=cover, found=found, bounds=bounds):
            found.append(0 if rows is None else cover.value(rows))
            bounds.append(max(bound, *found))

        with ThreadPoolExecutor(3) as pool:
            shared = (cover, lambda found=found: max(found) + 0.99, Control(), note)
            for solver in [pool.submit(prove, *shared, tree=tree) for _ in range(3)]:
                solver.result()
        assert max(found) == min(bounds) == pytest.approx(best), seed
        splits += tree.has_split.is_set()
    assert splits >= 6
