"""The Lagrangian bound: pay a price for serving each cell, and let every site serve what pays.

Any prices, and any duals of the other rows, give a bound that holds for every plan in the core.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner, kernel
from districting.solver.bounds.shape_rows import ShapeRows
from districting.solver.bounds.station_rows import StationRows
from districting.solver.core import CLOSED, FREE, OPEN, Core, Status
from districting.solver.model import Model


class Duals(NamedTuple):
    """The multipliers of all rows."""

    price: Floats
    """Of (3), for each cell."""
    shapes: ShapeRows
    band: Floats
    """For each site, of the workload band's upper and lower edge."""
    stations: StationRows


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
        net_cost[site] = _net_cost(core, site, duals.price)
        has_shape_rows = duals.shapes.first[site] < duals.shapes.first[site + 1]
        if has_shape_rows or duals.band[site, 0] > 0 or duals.band[site, 1] > 0:
            fill_own_prices(model, core, duals, site, own_price)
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
def fill_own_prices(model: Model, core: Core, duals: Duals, site: int, own_price: Floats) -> None:
    """What the site earns for each of its cells, with the duals of its own rows counted in."""
    upper, lower = duals.band[site, 0], duals.band[site, 1]
    price, load, rows = duals.price, model.load, duals.shapes
    for cell in core.cell[core.first[site] : core.first[site + 1]]:
        own_price[cell] = price[cell] - (upper - lower) * load[cell]
    own_price[site] += upper * (1 + model.band) - lower * (1 - model.band)
    neighbours: Ints = model.neighbours
    for row in range(rows.first[site], rows.first[site + 1]):
        own_price[rows.cell[row]] -= rows.factor[row] * rows.dual[row]
        for slot in range(neighbours.shape[1]):
            if rows.supporters[row] >> slot & 1:
                own_price[neighbours[rows.cell[row], slot]] += rows.dual[row]
