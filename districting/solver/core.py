"""The core: the sites, and the pairs of site and cell, that a better plan could still use."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from districting.arrays import Bools, Floats, Indexes, Ints
from districting.kernels import inner, kernel
from districting.solver.model import Model, pair_cost
from districting.solver.shapes import Ranks
from districting.solver.shares import sites_of

FREE, OPEN, CLOSED = 0, 1, 2
Status = NDArray[np.int8]
"""For each cell, whether a station in it is undecided, decided or ruled out."""


class Core(NamedTuple):
    """A site's pairs are `first[site]` to `first[site + 1]`: its own cell, then outward."""

    first: Ints
    cell: Indexes
    cost: Floats

    @property
    def sites(self) -> Ints:
        """Each pair's site."""
        return sites_of(self.first)

    def site_of(self, pairs: Ints) -> Ints:
        """The sites of a few pairs."""
        return np.searchsorted(self.first, pairs, side="right") - 1

    @property
    def choices(self) -> int:
        """The pairs beyond one for each cell: a measure of what is left to decide."""
        return len(self.cell) - len(self.first) + 1

    def only(self, kept: Bools) -> "Core":
        """The core with some of its pairs, and with each site's own cell."""
        kept[self.first[:-1][np.diff(self.first) > 0]] = True
        pairs = np.flatnonzero(kept)
        return Core(np.searchsorted(pairs, self.first), self.cell[pairs], self.cost[pairs])


def whole_core(model: Model) -> tuple[Core, Status]:
    """Every pair that d̄ and the tied cells allow."""
    status = np.where(model.candidates, FREE, CLOSED).astype(np.int8)
    status[model.required] = OPEN
    if (model.today & model.candidates).sum() <= model.stations - model.moves:
        status[model.today & model.candidates] = OPEN
    cells = len(status)
    room = cells * int(model.candidates.sum())
    core = Core(np.zeros(cells + 1, np.int64), np.empty(room, np.uint32), np.empty(room))
    _list_pairs(model, core)
    return Core(core.first, core.cell[: core.first[-1]], core.cost[: core.first[-1]]), status


@kernel
def _list_pairs(model: Model, core: Core) -> None:
    cells = len(model.weights)
    order, place = np.empty(cells, np.int64), np.empty(cells + 2, np.int64)
    end = 0
    for site in range(cells):
        if model.candidates[site] and _may_serve(model, site, site):
            _sort_outward(model.rank[site], site, place, order)
            for place_in_order in range(cells):
                cell = order[place_in_order]
                if _may_serve(model, site, cell):
                    core.cell[end] = cell
                    core.cost[end] = pair_cost(model, site, cell)
                    end += 1
        core.first[site + 1] = end


@inner
def _may_serve(model: Model, site: int, cell: int) -> bool:
    tie = model.tie[cell]
    return model.drive[site, cell] <= model.max_drive and (tie < 0 or tie == site)


@inner
def _sort_outward(rank: Ranks, site: int, place: Ints, order: Ints) -> None:
    """Fill `order` with the cells by rank, the site first: a counting sort."""
    cells = len(rank)
    place.fill(0)
    place[0], order[0] = 1, site
    for cell in range(cells):
        place[min(rank[cell], cells) + 1] += cell != site
    for level in range(cells):
        place[level + 1] += place[level]
    for cell in range(cells):
        if cell != site:
            level = min(rank[cell], cells)
            order[place[level]] = cell
            place[level] += 1


def settle(model: Model, core: Core, status: Status) -> Status | None:
    """Decide the sites that p, δ and q leave no choice in. None if they cannot be kept."""
    status = status.copy()
    unusable = np.diff(core.first) == 0
    while True:
        opened, free = status == OPEN, status == FREE
        missing = model.stations - opened.sum()
        moves_left = model.moves - (opened & ~model.today).sum()
        if model.support:
            unusable |= _short_of_support(model, opened, free)
        possible = (free & model.today).sum() + min(moves_left, (free & ~model.today).sum())
        if min(missing, moves_left) < 0 or possible < missing or (opened & unusable).any():
            return None
        closing = free & (unusable | (missing == 0) | (~model.today & (moves_left == 0)))
        if closing.any():
            status[closing] = CLOSED
        elif 0 < missing == free.sum():
            status[free] = OPEN
        else:
            return status


def _short_of_support(model: Model, opened: Bools, free: Bools) -> Bools:
    sites = np.flatnonzero(opened | free)
    short = np.zeros_like(opened)
    short[sites] = (model.nearby(sites) & (opened | free)).sum(axis=1) < model.support
    return short


def first_within_moves(order: Ints, is_new: Bools, stations: int, moves: int) -> Ints:
    """The first `stations` sites of this order, passing over new ones once δ is used up."""
    new = is_new[order]
    return order[~new | (np.cumsum(new) <= moves)][:stations].copy()
