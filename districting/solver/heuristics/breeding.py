"""Breed plans under a workload band: a part of town from each of two, and the seam annealed.

Under a band, a change in one district is felt in all. So a single plan soon sticks, while plans
that were found apart are each good somewhere.
"""

import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from districting.arrays import Ints
from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.core import CLOSED, OPEN
from districting.solver.heuristics.annealing import draw_borders
from districting.solver.heuristics.swaps import keeps_limits
from districting.solver.model import Model

_MOST_PLANS, _ENOUGH_PLANS = 14, 10
_ALIKE = 0.06
"""Plans that differ in less than this share of the work compete for one place."""
_FOUNDERS_A_VISIT, _MOST_FOUNDERS = 3, 24
_LUCK = 0.7
"""The scatter, as a logarithm, by which founders get different sites."""
_CHILDREN_A_FOUNDER, _CHILDREN_A_PLAN = 12, 3
_SWEEPS_A_ROUND = 500
_LAXER, _STRICTEST = 0.6, 50.0


@dataclass
class _Annealing:
    """It gets stricter while too few of its plans keep the limits, as under C3."""

    sweeps: int
    heat: float
    stricter: float
    """What a failure multiplies the strictness by."""
    strictness: float = 1.0

    def run(self, model: Model, draft: Ints, seed: int) -> Ints | None:
        strictness = self.strictness
        owner = draw_borders(
            model, draft, self.sweeps, seed=seed, heat=self.heat, strictness=strictness
        )
        strictness *= self.stricter if owner is None else _LAXER
        self.strictness = min(max(strictness, 1.0), _STRICTEST)
        return owner


class _Bred(NamedTuple):
    cost: float
    owner: Ints
    districts: Ints


class Breeder:
    """Keeps the best plans that differ from each other. Threads share it."""

    def __init__(self, bounder: Bounder, random: np.random.Generator) -> None:
        self._bounder, self._random = bounder, random
        self._plans: list[_Bred] = []
        self._lock = threading.Lock()
        self._founding = _Annealing(sweeps=1500, heat=2.0, stricter=1.7)
        self._seaming = _Annealing(sweeps=300, heat=0.04, stricter=1.1)

    @property
    def has_parents(self) -> bool:
        return len(self._plans) > 1

    def visit(self, relaxation: Relaxation) -> None:
        """Found some plans on the sites of a relaxation, then breed from all."""
        model = relaxation.model
        if best := self._bounder.incumbent.best.plan:
            self._keep(model, best.assignment.astype(np.int64))
        tries = 0
        while tries < self._founders_to_try():
            self._found(relaxation)
            tries += 1
        for _ in range(_CHILDREN_A_PLAN * (len(self._plans) - 1)):
            if len(plans := self._plans) > 1:
                one, other = self._random.choice(len(plans), 2, replace=False)
                self._mate(model, plans[one].owner, plans[other].owner)

    def _founders_to_try(self) -> int:
        """More while plans are few. With none, there may be none, as only the search can show."""
        if len(self._plans) >= _FOUNDERS_A_VISIT:
            return _FOUNDERS_A_VISIT
        return _MOST_FOUNDERS if self._plans else _MOST_FOUNDERS // 2

    def _found(self, relaxation: Relaxation) -> None:
        model = relaxation.model
        if (stations := _busiest_sites(relaxation, self._random)) is None:
            return
        founder = self._anneal(model, model.nearest(stations), self._founding)
        # Among many bred plans a new one has no place, but a part of it may.
        if founder is not None and len(plans := self._plans) >= _ENOUGH_PLANS:
            for partner in self._random.integers(len(plans), size=_CHILDREN_A_FOUNDER):
                self._mate(model, founder, plans[partner].owner)

    def _mate(self, model: Model, one: Ints, other: Ints) -> None:
        child = _crossed(model, one, other, self._random)
        if (child != other).any() and keeps_limits(model, np.unique(child)):
            self._anneal(model, child, self._seaming)

    def _anneal(self, model: Model, draft: Ints, annealing: _Annealing) -> Ints | None:
        bounder, seed = self._bounder, int(self._random.integers(2**32))
        bounder.control.pause()
        bounder.rounds += max(1, annealing.sweeps // _SWEEPS_A_ROUND)
        if (owner := annealing.run(model, draft, seed)) is not None:
            bounder.incumbent.offer(owner)
            self._keep(model, owner)
        return owner

    def _keep(self, model: Model, owner: Ints) -> None:
        districts = np.searchsorted(np.unique(owner), owner)
        new = _Bred(float(model.cost_of(owner).sum()), owner, districts)
        with self._lock:
            others = []
            for old in self._plans:
                if _difference(model, old, new) >= _ALIKE:
                    others.append(old)
                elif old.cost <= new.cost:
                    return
            self._plans = sorted([*others, new], key=lambda plan: plan.cost)[:_MOST_PLANS]


def _difference(model: Model, one: _Bred, other: _Bred) -> float:
    """The share of the work that changes district, wherever the stations stand."""
    count = model.stations
    shared = np.bincount(one.districts * count + other.districts, model.load, count**2)
    return float(1 - shared.reshape(count, count).max(axis=1).mean())


def _crossed(model: Model, one: Ints, other: Ints, random: np.random.Generator) -> Ints:
    """Some neighbouring districts of one plan, and those of the other that lose least to them."""
    ours, theirs = np.unique(one), np.unique(other)
    count = random.integers(1, len(ours) // 2 + 2)
    ours = ours[np.argsort(model.drive[random.choice(ours), ours])[:count]]
    taken = np.isin(one, ours)
    lost = np.bincount(other, model.load * taken, len(one))
    lost[ours] = np.inf
    theirs = theirs[np.argsort(lost[theirs])[: len(theirs) - len(ours)]]
    stations = np.union1d(ours, theirs)
    owner = np.where(taken, one, np.where(np.isin(other, theirs), other, model.nearest(stations)))
    owner[stations] = stations
    return owner


def _busiest_sites(relaxation: Relaxation, random: np.random.Generator) -> Ints | None:
    """The likeliest sites often admit no plan at all. Take instead, one by one, the site with the
    most work that is still unclaimed."""
    model, (_, cell, share), site = relaxation.model, relaxation.shares, relaxation.shares.sites
    unclaimed, taken = np.ones(len(model.load)), np.zeros(len(model.load), dtype=np.bool_)
    luck = random.lognormal(sigma=_LUCK, size=len(taken))
    for _ in range(model.stations):
        work = luck * np.bincount(site, share * (unclaimed * model.load)[cell], len(taken))
        allowed = ~taken & (relaxation.status != CLOSED)
        if (taken & ~model.today).sum() >= model.moves:
            allowed &= model.today
        chosen = np.where(allowed, np.where(relaxation.status == OPEN, np.inf, work), -1).argmax()
        if not allowed[chosen]:
            return None
        taken[chosen], own = True, site == chosen
        claimed = share[own] / max(relaxation.opened[chosen], 1e-9)
        unclaimed[cell[own]] = np.maximum(0, unclaimed[cell[own]] - claimed)
    stations = np.flatnonzero(taken)
    return stations if keeps_limits(model, stations) else None
