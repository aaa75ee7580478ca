"""Drop every site and pair that would lift the bound to the cost of the best plan."""

from dataclasses import replace

import numpy as np

from districting.arrays import Bools, Floats, Indexes, Ints
from districting.kernels import as_int, inner, kernel
from districting.solver.bounds.pricing import Duals, fill_own_prices
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.core import CLOSED, FREE, OPEN, Core, Status, settle
from districting.solver.model import Model
from districting.solver.shapes import Ranks, rules_of, supporters_in_order


def reduce(relaxation: Relaxation, cutoff: float) -> Relaxation | None:
    """The same relaxation on a smaller core, or None if no plan in it costs under `cutoff`."""
    model, core, valuation = relaxation.model, relaxation.core, relaxation.valuation
    slack = cutoff - valuation.bound
    if slack <= 0:
        return None
    status = relaxation.status.copy()
    free = status == FREE
    allowance = np.full(len(status), slack)
    allowance[free] -= np.maximum(0, valuation.net_cost[free] - valuation.last_in)
    first, kept = np.zeros_like(core.first), np.empty_like(core.cell)
    duals, uses_rows = relaxation.duals, valuation.uses_rows
    _list_survivors(model, core, status, duals, uses_rows, allowance, first, kept)
    core = Core(first, core.cell[kept[: first[-1]]], core.cost[kept[: first[-1]]])
    status[free & (valuation.net_cost + slack < valuation.first_out)] = OPEN

    choices = np.bincount(core.cell, minlength=len(status))
    if not choices.all():
        return None
    only_choice = np.flatnonzero(choices[core.cell] == 1)
    status[core.site_of(only_choice)] = OPEN
    settled = settle(model, core, status)
    return None if settled is None else replace(relaxation, core=core, status=settled)


@kernel
def _list_survivors(
    model: Model,
    core: Core,
    status: Status,
    duals: Duals,
    uses_rows: Bools,
    allowance: Floats,
    first: Ints,
    kept: Indexes,
) -> None:
    """The pairs whose use raises the bound by less than their site's `allowance`."""
    cells = len(status)
    own_price, held, rise = np.empty(cells), np.zeros(cells), np.empty(cells)
    rise.fill(np.inf)
    slots = np.empty(model.neighbours.shape[1], np.int64)
    for site in range(cells):
        if status[site] != OPEN:
            continue
        differ = fill_own_prices(model, core, duals, site, uses_rows[site], own_price)
        price = own_price if differ else duals.price
        for pair in range(core.first[site] + 1, core.first[site + 1]):
            held[core.cell[pair]] += max(0.0, price[core.cell[pair]] - core.cost[pair])

    end = 0
    for site in range(cells):
        left = allowance[site] - held[site]
        if status[site] != CLOSED and left > 0:
            differ = fill_own_prices(model, core, duals, site, uses_rows[site], own_price)
            price = own_price if differ else duals.price
            start = end
            for pair in range(core.first[site], core.first[site + 1]):
                cell = core.cell[pair]
                net = core.cost[pair] - price[cell]
                # Open sites lose what the cell earned them, except the site that takes it.
                extra = held[cell] + (net if status[site] == OPEN else max(0.0, net))
                if cell == site or (extra < left and status[cell] != OPEN):
                    rise[cell] = 0.0 if cell == site else extra
                    kept[end] = pair
                    end += 1
            end = start + _drop_unsupported(
                model, core.cell, site, kept[start:end], rise, left, slots
            )
        first[site + 1] = end


@inner
def _drop_unsupported(
    model: Model,
    cell_of: Indexes,
    site: int,
    pairs: Indexes,
    rise: Floats,
    left: float,
    slots: Ints,
) -> int:
    """Keep the pairs that the shape rules let the site reach within `left`, and count them.

    `rise` comes with what taking each cell adds to the bound, and is infinite again afterwards.
    """
    rank, neighbours = model.rank, model.neighbours
    for pair in pairs[: len(pairs) if model.level else 0]:
        cell, chain = as_int(cell_of[pair]), 0.0
        for needed, limit in rules_of(rank, neighbours, model.level, site, cell):
            if needed:
                count = supporters_in_order(rank, neighbours, site, cell, limit, rise, slots)
                chain = max(
                    chain, _chain(rank[site], neighbours[cell], cell, slots[:count], needed, rise)
                )
        rise[cell] = rise[cell] + chain if rise[cell] + chain < left else np.inf
    count = 0
    for pair in pairs:
        pairs[count] = pair
        count += rise[cell_of[pair]] < np.inf
        rise[cell_of[pair]] = np.inf
    return count


@inner
def _chain(rank: Ranks, around: Ints, cell: int, slots: Ints, needed: int, rise: Floats) -> float:
    """The least that a rule's supporters add: the rise of the dearest closer one it needs.

    Those that are not closer count as free, since their own support may lead through this cell.
    """
    for slot in slots:
        needed -= rank[around[slot]] >= rank[cell] and rise[around[slot]] < np.inf
    if needed <= 0:
        return 0.0
    for slot in slots:
        needed -= rank[around[slot]] < rank[cell]
        if needed == 0:
            return rise[around[slot]]
    return np.inf
