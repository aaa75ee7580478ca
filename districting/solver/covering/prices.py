"""A bound on the weight that can be reached, from a price on each cell.

At any prices up to the weights, no sites reach more than the weight above the prices plus the
worth of the sites that are worth most. Good prices come from the linear relaxation, by a
primal-dual gradient method with Halpern's anchoring.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from districting.arrays import Floats
from districting.kernels import inner, kernel
from districting.solver.core import first_within_moves
from districting.solver.covering.cover import Arrays, Cover, sum_over

_STEPS = range(100, 1400, 100)
"""Between restarts."""
_SETTLED = 2e-5


class Priced(NamedTuple):
    bound: float
    if_open: Floats
    """For each site, the bound on solutions with it."""
    if_closed: Floats


def price(cover: Cover, pause: Callable[[], None], enough: float) -> Priced:
    """Improve the prices until the bound settles, or is below `enough`."""
    shares, prices = np.zeros(len(cover.sites)), np.concatenate([cover.weights / 2, [0, 0]])
    limits = np.array([cover.stations, cover.moves], dtype=np.float64)
    best = _priced(cover, prices)
    for steps in _STEPS:
        pause()
        _approach(cover.arrays, limits, shares, prices, steps)
        now, before = _priced(cover, prices), best.bound
        best = now if now.bound < before else best
        if best.bound < enough or 0 <= before - now.bound < _SETTLED * before:
            break
    return best


def _priced(cover: Cover, prices: Floats) -> Priced:
    prices = np.clip(prices[:-2], 0, cover.weights)
    worth = cover.reaches @ prices
    order = np.argsort(-worth, kind="stable")
    taken = np.zeros(len(worth), dtype=np.bool_)
    taken[first_within_moves(order, cover.is_new, cover.stations, cover.moves)] = True
    bound = cover.reached + float((cover.weights - prices).sum() + worth[taken].sum())
    full = taken.sum() == cover.stations
    moves_used = (taken & cover.is_new).sum() == cover.moves
    # The least that makes room for a site, and the most that can stand in for one.
    least = worth[taken].min(initial=np.inf) if full else 0.0
    least_new = worth[taken & cover.is_new].min(initial=np.inf) if moves_used else least
    most = worth[~taken].max(initial=0)
    most_old = worth[~taken & ~cover.is_new].max(initial=0) if moves_used else most
    if_open = np.where(taken, bound, bound + worth - np.where(cover.is_new, least_new, least))
    if_closed = np.where(taken, bound - worth + np.where(cover.is_new, most, most_old), bound)
    return Priced(bound, if_open, if_closed)


@kernel
def _approach(cover: Arrays, limits: Floats, shares: Floats, prices: Floats, steps: int) -> None:
    """Move the sites' `shares` and the `prices` towards the optimum. The last two prices are
    those of a station and of a move, whose numbers are the `limits`."""
    cells_of, sites_of, weights, is_new = cover
    sites, cells = len(shares), len(weights)
    unit = weights.sum() / limits[0] / 4
    share_steps, price_steps = np.empty(sites), np.full(cells + 2, unit / sites)
    for site in range(sites):
        share_steps[site] = 1 / (sum_over(cells_of, site, weights) + 2 * unit)
    for cell in range(cells):
        price_steps[cell] = weights[cell] / (sites_of.starts[cell + 1] - sites_of.starts[cell])
    first_shares, first_prices, ahead = shares.copy(), prices.copy(), shares.copy()
    for left in range(steps - 1, -1, -1):
        pull = 1 / (steps - left + 1) if left else 0.0
        stations = moves = 0.0
        for site in range(sites):
            cost = prices[cells] + is_new[site] * prices[cells + 1]
            profit = sum_over(cells_of, site, prices) - cost
            share = min(1.0, max(0.0, shares[site] + share_steps[site] * profit))
            ahead[site] = 2 * share - shares[site]
            stations += ahead[site]
            moves += ahead[site] * is_new[site]
            shares[site] = _anchored(shares[site], share, first_shares[site], pull)
        for row in range(cells + 2):
            if row < cells:
                lack, most = 1 - sum_over(sites_of, row, ahead), weights[row]
            else:
                lack, most = (stations if row == cells else moves) - limits[row - cells], np.inf
            new = min(most, max(0.0, prices[row] + price_steps[row] * lack))
            prices[row] = _anchored(prices[row], new, first_prices[row], pull)


@inner
def _anchored(old: float, new: float, first: float, pull: float) -> float:
    """Twice the step, pulled towards the start. The last step is plain, to end within bounds."""
    return (1 - pull) * (2 * new - old) + pull * first if pull else new
