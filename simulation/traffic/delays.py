"""Delays of single places: hills, towers and gates that the base driving times do not know."""

import numpy as np
from scipy import sparse

from districting import Region
from districting.arrays import Floats, Ints

_REACHES = (0, 1, 3, 8, 20)
"""How many times a cell's records are passed on to its neighbours."""
_PRIOR_RECORDS = (3, 10, 30, 100)
"""A place with this many records gets half of their mean delay."""
_FOLDS = 4
_FURTHEST_RESIDUAL = 3
"""In robust standard deviations."""
_LEAST_GAIN = 0.003
"""The share of the scatter of other trips that delays must explain."""


def fit_delays(region: Region, cells: Ints, priority: Ints, residuals: Floats) -> Floats | None:
    """Each cell's delay, from the minutes that trips took beyond their fit.

    How far cells borrow from their neighbours, and how much delays shrink towards none, is chosen
    by how well they foretell trips of other days. None where they do not.
    """
    residuals, weights = _tamed(residuals, priority)
    fold = np.arange(len(cells)) * _FOLDS // len(cells)
    place, size = cells * _FOLDS + fold, len(region) * _FOLDS
    sums, counts = (
        np.bincount(place, values, size).reshape(-1, _FOLDS)
        for values in (weights * residuals, weights)
    )
    step = _neighbour_means(region)
    best, best_gain = None, _LEAST_GAIN * float(weights @ residuals**2)
    near, passed = np.stack([sums, counts], axis=1).reshape(len(region), -1), 0
    for reach in _REACHES:
        for _ in range(reach - passed):
            near = step @ near
        passed = reach
        # A mean over more cells stands on more records.
        near_sums, near_counts = near.reshape(-1, 2, _FOLDS).swapaxes(0, 1) * (1 + 4 * reach)
        all_sums, all_counts = (v.sum(axis=1, keepdims=True) for v in (near_sums, near_counts))
        for prior in _PRIOR_RECORDS:
            foretold = (all_sums - near_sums) / (all_counts - near_counts + prior)
            gain = float((2 * foretold * sums - foretold**2 * counts).sum())
            if gain > best_gain:
                best, best_gain = (all_sums / (all_counts + prior)).ravel(), gain
    return None if best is None else best - np.average(best[cells], weights=weights)


def _tamed(residuals: Floats, priority: Ints) -> tuple[Floats, Floats]:
    """Residuals around each priority's mean, without extremes, and the weight of each."""
    tamed, weights = np.empty(len(residuals)), np.empty(len(residuals))
    for level in np.unique(priority):
        own = priority == level
        apart = residuals[own] - np.median(residuals[own])
        scale = max(1.48 * float(np.median(np.abs(apart))), 0.1)
        apart = apart.clip(-_FURTHEST_RESIDUAL * scale, _FURTHEST_RESIDUAL * scale)
        tamed[own], weights[own] = apart - apart.mean(), scale**-2 if own.sum() > 9 else 1e-6
    return tamed, weights / weights.mean()


def _neighbour_means(region: Region) -> sparse.csr_array:
    """The matrix that gives each cell the mean of itself and its neighbours."""
    around = np.column_stack([np.arange(len(region)), region.neighbours])
    rows, columns = np.nonzero(around >= 0)
    shares = 1 / np.bincount(rows)[rows]
    return sparse.csr_array((shares, (rows, around[rows, columns])), shape=(len(region),) * 2)
