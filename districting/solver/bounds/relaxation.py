"""The linear relaxation of a core, solved a round at a time by pricing in sites, pairs and rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.solver.bounds.load_rows import edge_rows, renew_loads
from districting.solver.bounds.pricing import Duals, Valuation, value_sites
from districting.solver.bounds.primal_dual import iterate
from districting.solver.bounds.program import Multipliers, Program, assemble
from districting.solver.bounds.shape_rows import empty_rows, renew_rows
from districting.solver.bounds.station_rows import first_station_rows, renew_support
from districting.solver.bounds.steps import step_sizes
from districting.solver.core import CLOSED, FREE, OPEN, Core, Status
from districting.solver.model import Model
from districting.solver.shares import Shares

_LEAST_PRICE_SIZE = 0.05
"""As a share of the mean, so that the prices of cells without demand can move."""
_PAIR_MARGIN = 0.1
"""How near to paying a pair must be to enter a round, as a share of its cell's price."""
_SITE_MARGIN = 0.01
"""The same for a site, as a share of a district's prices."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A core with a fractional plan and duals, which need not be optimal or even feasible."""

    model: Model
    core: Core
    status: Status
    shares: Shares
    duals: Duals
    estimate: float = np.inf
    """Of the relaxation's optimum. It settles sooner than the bound, but proves nothing."""

    @classmethod
    def around(cls, model: Model, core: Core, status: Status, stations: Ints) -> Self:
        """Start from these stations, each cell priced a little above its nearest one."""
        cells = len(status)
        minutes = np.sort(model.drive[stations], axis=0)
        second = minutes[min(1, len(stations) - 1)]
        duals = Duals(
            price=0.7 * model.cost_at(minutes[0]) + 0.3 * model.cost_at(second),
            shapes=empty_rows(cells, 0),
            loads=edge_rows(model, stations[:0]),
            stations=first_station_rows(model),
            change=0.0,
            heirs=model.change.heirs(status == OPEN),
        )
        start = cls(model, core, status, Shares.of_plan(model.nearest(stations)), duals)
        if (status == FREE).any():
            duals.stations.dual[0] = start.valuation.last_in
        return start

    @cached_property
    def valuation(self) -> Valuation:
        """The bound, and each site's net cost."""
        return value_sites(self.model, self.core, self.status, self.duals)

    @property
    def bound(self) -> float:
        """No plan in the core costs less."""
        return self.valuation.bound

    @cached_property
    def opened(self) -> Floats:
        """How far each site is open."""
        opened = self.shares.opened
        opened[self.status == CLOSED] = 0
        opened[self.status == OPEN] = 1
        return opened

    def rounded(self) -> Ints:
        """Each cell given to the open station with the largest share of it."""
        stations = np.flatnonzero(self.status == OPEN)
        owner, site, share = self.model.nearest(stations), self.shares.sites, self.shares.share
        rising = np.argsort(share)
        rising = rising[(share[rising] > 0) & (self.status[site[rising]] == OPEN)]
        owner[self.shares.cell[rising]] = site[rising]
        owner[stations] = stations
        return owner

    def improved(self) -> Self:
        """The relaxation after one more round."""
        model, size = self.model, np.abs(self.duals.price)
        size += _LEAST_PRICE_SIZE * size.mean() + 1e-9
        sites = self._sites_worth_a_look(size.sum() / model.stations)
        duals, margin = self._renewed_duals(sites), _PAIR_MARGIN * size
        program = assemble(model, self.core, self.status, duals, self.shares, sites, margin)
        moving = Multipliers(
            duals.price.copy(),
            duals.shapes.dual[program.row],
            duals.loads.dual[program.load_row],
            duals.stations.dual.copy(),
            np.full(1, duals.change),
        )
        iterate(model, program, moving, step_sizes(model, program, moving, size))
        duals.shapes.dual[program.row] = moving.shape
        duals.loads.dual[program.load_row] = moving.load
        stations = duals.stations._replace(dual=moving.station)
        return replace(
            self,
            shares=program.shares(len(size)),
            duals=duals._replace(
                price=moving.cover, stations=stations, change=moving.change.item()
            ),
            estimate=_estimate(model, program, moving),
        )

    def _renewed_duals(self, sites: Ints) -> Duals:
        """Copies of the rows that still matter, and the rows that the shares break."""
        useful = self.valuation.uses_rows | (self.opened > 0)
        return self.duals._replace(
            shapes=renew_rows(self.model, self.duals.shapes, self.shares, useful),
            loads=renew_loads(self.model, self.duals.loads, self.shares, useful, sites),
            stations=renew_support(self.model, self.duals.stations, self.opened),
            heirs=self._heirs(),
        )

    def _heirs(self) -> Bools:
        change = self.model.change
        return change.heirs(self.status == OPEN) if change.is_limited else self.duals.heirs

    def _sites_worth_a_look(self, district_size: float) -> Ints:
        """Those that are partly open, and the most promising of the rest."""
        net_cost, chosen = self.valuation.net_cost, self.opened > 0
        going_rate = max(self.valuation.last_in, self.duals.stations.dual[0])
        promising = np.flatnonzero(~chosen & (net_cost < going_rate + _SITE_MARGIN * district_size))
        chosen[promising[np.argsort(net_cost[promising])[: self.model.stations // 2 + 10]]] = True
        return np.flatnonzero(chosen)


def _estimate(model: Model, program: Program, duals: Multipliers) -> float:
    """The shares' cost, with what they leave unserved or unopened charged at its dual."""
    # Not `@`: for long vectors it wakes BLAS threads, which compete with the search's own.
    unserved = 1 - np.bincount(program.cell, program.share, len(duals.cover))
    unopened = program.station_floor - (program.station_matrix * program.opened).sum(axis=1)
    charges = (duals.cover * unserved).sum() + (duals.station * unopened).sum()
    if len(program.kept):
        charges += duals.change[0] * (
            model.change.least_kept - (program.kept * program.share).sum()
        )
    return float((program.cost * program.share).sum() + charges)
