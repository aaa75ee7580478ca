"""The Lagrangian bound: pay a price for serving each cell, and let every site serve what pays.

Any prices, and any duals of the other rows, give a bound that holds for every plan in the core.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import as_int, inner, kernel
from districting.solver.bounds.load_rows import LoadRows, factor_of, rows_at
from districting.solver.bounds.shape_rows import ShapeRows, named_slots
from districting.solver.bounds.station_rows import StationRows
from districting.solver.change import kept_by
from districting.solver.core import CLOSED, FREE, OPEN, Core, Status
from districting.solver.model import Model


class Duals(NamedTuple):
    """The multipliers of all rows."""

    price: Floats
    """Of (3), for each cell."""
    shapes: ShapeRows
    loads: LoadRows
    stations: StationRows
    change: float
    """Of the limit on change."""
    heirs: Bools
    """The sites that count for that limit. It may name too many, but never too few."""


class Valuation(NamedTuple):
    """What a set of duals proves."""

    bound: float
    net_cost: Floats
    """For each site, its best district's cost less the prices earned."""
    uses_rows: Bools
    """Whether the site's own rows raised its net cost. If not, they were left out of it."""
    last_in: float
    """The net cost of the worst undecided site among the p best."""
    first_out: float
    """And of the best one that is not among them."""


def value_sites(model: Model, core: Core, status: Status, duals: Duals) -> Valuation:
    """The bound from opening the p sites of least net cost."""
    net_cost, uses_rows = np.full(len(status), np.inf), np.zeros(len(status), dtype=np.bool_)
    _fill_net_costs(model, core, status, duals, net_cost, uses_rows)
    rows = duals.stations
    net_cost -= np.einsum("r,rs->s", rows.dual[1:], rows.matrix[1:])
    opened, free = net_cost[status == OPEN], np.sort(net_cost[status == FREE])
    wanted = model.stations - len(opened)
    bound = duals.price.sum() + rows.dual[1:] @ rows.floor[1:] + opened.sum() + free[:wanted].sum()
    bound += duals.change * model.change.least_kept
    if not np.isfinite(bound):  # NaN would compare as if it proved something
        raise FloatingPointError("The optimiser's duals have overflowed.")
    last_in = free[wanted - 1] if wanted else -np.inf
    first_out = free[wanted] if wanted < len(free) else np.inf
    return Valuation(float(bound), net_cost, uses_rows, float(last_in), float(first_out))


@kernel
def _fill_net_costs(
    model: Model, core: Core, status: Status, duals: Duals, net_cost: Floats, uses_rows: Bools
) -> None:
    own_price = np.empty(len(status))
    for site in range(len(status)):
        if status[site] == CLOSED:
            continue
        differ = fill_own_prices(model, core, duals, site, uses_rows[site], own_price)
        net_cost[site] = _net_cost(core, site, own_price if differ else duals.price)
        has_shape_rows = duals.shapes.first[site] < duals.shapes.first[site + 1]
        has_rows = has_shape_rows or len(rows_at(duals.loads, site)) > 0
        if has_rows:
            fill_own_prices(model, core, duals, site, has_rows, own_price)
            with_rows = _net_cost(core, site, own_price)
            if with_rows > net_cost[site]:
                net_cost[site], uses_rows[site] = with_rows, True


@inner
def _net_cost(core: Core, site: int, price: Floats) -> float:
    start, end = core.first[site], core.first[site + 1]
    cell, cost = core.cell[start + 1 : end], core.cost[start + 1 : end]
    total = core.cost[start] - price[site]
    for pair in range(len(cell)):
        total += min(0.0, cost[pair] - price[cell[pair]])
    return total


@inner
def fill_own_prices(
    model: Model, core: Core, duals: Duals, site: int, with_rows: bool, own_price: Floats
) -> bool:
    """What the site earns for each of its cells, with or without the duals of its own rows.

    False, and nothing written, where that is simply each cell's price.
    """
    if not with_rows and not duals.change:
        return False
    price, rows, loads = duals.price, duals.shapes, duals.loads
    cells = core.cell[core.first[site] : core.first[site + 1]]
    for cell in cells:
        own_price[cell] = price[cell]
    for cell in cells[: len(cells) if duals.change else 0]:
        own_price[cell] += duals.change * kept_by(model.change, duals.heirs, site, as_int(cell))
    if not with_rows:
        return True
    for row in rows_at(loads, site):
        own_price[site] += loads.dual[row] * loads.limit[row]
        for cell in cells[: len(cells) if loads.dual[row] else 0]:
            own_price[cell] -= loads.dual[row] * factor_of(loads, row, model.load, as_int(cell))
    neighbours: Ints = model.neighbours
    for row in range(rows.first[site], rows.first[site + 1]):
        own_price[rows.cell[row]] -= rows.factor[row] * rows.dual[row]
        for slot in range(named_slots(rows, row)):
            if rows.supporters[row] >> slot & 1:
                own_price[neighbours[rows.cell[row], slot]] += rows.dual[row]
    return True
