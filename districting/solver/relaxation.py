"""The linear relaxation of a core, solved a round at a time by pricing in sites, pairs and rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from districting.arrays import Floats, Ints
from districting.solver.core import CLOSED, FREE, OPEN, Core, Status
from districting.solver.model import Model
from districting.solver.pricing import Duals, Valuation, value_sites
from districting.solver.primal_dual import iterate
from districting.solver.program import assemble, shares_of
from districting.solver.shape_rows import Shares, empty_rows, renew_rows
from districting.solver.station_rows import first_station_rows, renew_support
from districting.solver.steps import Multipliers, step_sizes

P = dict(eps=0.1, power=0.5, shape=0.3, own=0.3, band=0.1, count=0.1, row=0.03, least=0.5, over=1.0,
         omega=0.3, floor=0.1, margin=0.1, wake=1.0, near=0.01, iters=60)
STATS = dict(rounds=0, work=0)


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A core with a fractional plan and duals, which need not be optimal or even feasible."""

    model: Model
    core: Core
    status: Status
    shares: Shares
    duals: Duals
    estimate: float = np.inf
    """Of the relaxation's optimum, from the shares. Not a bound."""

    @classmethod
    def around(cls, model: Model, core: Core, status: Status, stations: Ints) -> Self:
        """Start from these stations, each cell priced a little above its nearest one."""
        cells = len(status)
        minutes = np.sort(model.drive[stations], axis=0)
        price = model.weights * (0.7 * minutes[0] + 0.3 * minutes[min(1, len(stations) - 1)])
        owner = stations[model.drive[stations].argmin(axis=0)]
        owner[stations] = stations
        order = np.lexsort((owner != np.arange(cells), owner))
        first = np.searchsorted(owner[order], np.arange(cells + 1))
        shares = Shares(first, order.astype(np.uint32), np.ones(cells))
        duals = Duals(price, empty_rows(cells, 0), np.zeros((cells, 2)), first_station_rows(model))
        start = cls(model, core, status, shares, duals)
        duals.stations.dual[0] = max(start.valuation.last_in, -price.sum()) if (status == FREE).any() else 0
        return start

    @cached_property
    def valuation(self) -> Valuation:
        """The bound, and each site's net cost."""
        return value_sites(self.model, self.core, self.status, self.duals)

    @cached_property
    def opened(self) -> Floats:
        """How far each site is open."""
        first, _, share = self.shares
        present = (first[1:] > first[:-1]) & (self.status != CLOSED)
        opened = np.zeros(len(self.status))
        opened[present] = share[first[:-1][present]]
        opened[self.status == OPEN] = 1
        return opened

    def improved(self, iterations: int) -> Self:
        """The relaxation after one more round."""
        model, duals = self.model, self.duals
        size = np.abs(duals.price) + P["floor"] * np.abs(duals.price).mean() + 1e-9
        sites = self._sites_worth_a_look(size.sum() / model.stations)
        useful = self.valuation.uses_rows | (self.opened > 0)
        duals = duals._replace(
            shapes=renew_rows(model, duals.shapes, self.shares, np.flatnonzero(useful)),
            band=duals.band * useful[:, None],
            stations=renew_support(model, duals.stations, self.opened),
        )
        program = assemble(model, self.core, duals, self.shares, sites, P["margin"] * size)
        moving = Multipliers(
            duals.price.copy(),
            duals.shapes.dual[program.row],
            duals.band[sites],
            duals.stations.dual.copy(),
        )
        matrix = np.ascontiguousarray(duals.stations.matrix[:, sites])
        T = np.array([P[k] for k in ("eps", "power", "shape", "own", "band", "count", "row", "least", "over")])
        T[3] *= P["omega"]
        inertia, step = step_sizes(model, program, moving, matrix, P["omega"] * size, T)
        least_open = 1.0 * (self.status[sites] == OPEN)
        floor = duals.stations.floor
        iterate(model, program, moving, matrix, floor, least_open, inertia, step, iterations)
        STATS["rounds"] += 1; STATS["work"] += iterations * (len(program.cell) + len(program.tail)); STATS["last"] = (len(sites), len(program.cell), len(program.row))
        duals.shapes.dual[program.row] = moving.shape
        duals.band[sites] = moving.band
        duals = duals._replace(
            price=moving.cover, stations=duals.stations._replace(dual=moving.station)
        )
        unserved = 1 - np.bincount(program.cell, program.share, len(size))
        estimate = program.cost @ program.share + duals.price @ unserved
        estimate += moving.station @ (floor - matrix @ program.share[program.first_column[:-1]])
        return replace(self, shares=shares_of(program, len(size)), duals=duals, estimate=estimate)

    def rounded(self) -> Ints:
        """Each cell given to the open station with the largest share of it."""
        stations = np.flatnonzero(self.status == OPEN)
        owner = stations[self.model.drive[stations].argmin(axis=0)]
        first, cell, share = self.shares
        site = np.repeat(np.arange(len(owner)), np.diff(first))
        order = np.argsort(share)
        order = order[(share[order] > 0) & (self.status[site[order]] == OPEN)]
        owner[cell[order]] = site[order]
        owner[stations] = stations
        return owner

    def _sites_worth_a_look(self, district_size: float) -> Ints:
        """Those that are partly open, and the most promising of the rest."""
        net_cost = self.valuation.net_cost
        going_rate = max(self.valuation.last_in, self.duals.stations.dual[0])
        promising = np.flatnonzero(
            (self.opened == 0) & (net_cost < going_rate + P["near"] * district_size)
        )
        most = int(P["wake"] * self.model.stations) + 10
        chosen = self.opened > 0
        chosen[promising[np.argsort(net_cost[promising])[:most]]] = True
        return np.flatnonzero(chosen)
