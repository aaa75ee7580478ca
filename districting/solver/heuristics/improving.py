"""When to look for better plans, and how. Nothing here gives a bound."""

import numpy as np

from districting.arrays import Ints
from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.reduction import reduce
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.heuristics.annealing import draw_borders
from districting.solver.heuristics.breeding import Breeder
from districting.solver.heuristics.diving import complete, dive
from districting.solver.heuristics.patches import PATCH_DISTRICTS, redo_patch
from districting.solver.heuristics.swaps import keeps_reach_and_support, search_sites
from districting.solver.model import Model

_SHARE_OF_WORK = 0.15
_POOR_GAP = 0.01
"""While the gap is wider than this, the heuristics get as much work as the search."""
_QUICK_SWEEPS = 400
_MENDING_SWEEPS = 2000
_PATCH_GAP = 1e-3
"""Below this gap, branching finds the best plan sooner than redoing patches does."""
_CLEAR_GAIN = 0.03
"""A gain of this share of the gap is not counted against the share of work."""


class Improver:
    """Spends a fixed share of the search's work on heuristics, and more while they pay."""

    def __init__(self, search: Bounder) -> None:
        self.root: Relaxation | None = None
        """The relaxation of the whole problem."""
        self._search = search
        self._bounder = Bounder(search.incumbent, search.control)
        self._random = np.random.default_rng(0)
        self._breeder = Breeder(self._bounder, self._random)
        self._free_rounds = 0.0
        self._tried: set[bytes] = set()

    def try_stations(self, model: Model, stations: Ints) -> None:
        """Give each cell to its nearest station, then mend the borders."""
        if stations.tobytes() in self._tried or not keeps_reach_and_support(model, stations):
            return
        self._tried.add(stations.tobytes())
        owner, incumbent = model.nearest(stations), self._bounder.incumbent
        if model.cost_of(owner).sum() < incumbent.best.cost:
            incumbent.offer(draw_borders(model, owner, _QUICK_SWEEPS, seed=0))

    def mend(self, model: Model, owner: Ints) -> None:
        """Start from a plan whose stations are allowed, though its borders may not be."""
        self._bounder.incumbent.offer(draw_borders(model, owner, _MENDING_SWEEPS, seed=0, heat=0.1))

    def try_likeliest(self, relaxation: Relaxation) -> None:
        """Swap from the sites that are most open."""
        model = relaxation.model
        self.try_stations(model, search_sites(model, relaxation.status, relaxation.opened))

    def is_due(self, lowest_bound: float) -> bool:
        """Whether the heuristics have had less than their share of the work."""
        earned = self._search.rounds * (1 if self._is_poor(lowest_bound) else _SHARE_OF_WORK)
        return self._bounder.rounds <= earned + self._free_rounds

    def _is_poor(self, lowest_bound: float) -> bool:
        return self._bounder.incumbent.cutoff > lowest_bound * (1 + _POOR_GAP)

    def _only_breeds(self, lowest_bound: float) -> bool:
        """Far from the bound, dives and patches take seconds and gain less than breeding does."""
        return self._breeder.has_parents and self._is_poor(lowest_bound)

    def visit(self, relaxation: Relaxation, lowest_bound: float) -> None:
        """Look for plans near a part of the search."""
        bounder, incumbent = self._bounder, self._bounder.incumbent
        if relaxation.model.support:  # dives seldom keep q, and swaps do
            self.try_likeliest(relaxation)
        if not self.is_due(lowest_bound):
            complete(bounder, relaxation)
            return
        before = incumbent.cutoff
        if relaxation.model.balanced:
            self._breeder.visit(relaxation)
        if not self._only_breeds(lowest_bound):
            dive(bounder, relaxation)
        if relaxation.model.stations > PATCH_DISTRICTS + 2 and not self._only_breeds(lowest_bound):
            self._redo_patches(lowest_bound)
        if incumbent.cutoff < before - _CLEAR_GAIN * (before - lowest_bound):
            self._free_rounds = bounder.rounds - _SHARE_OF_WORK * self._search.rounds
            self.root = self.root and reduce(self.root, incumbent.cutoff)

    def _redo_patches(self, lowest_bound: float) -> None:
        incumbent, failures = self._bounder.incumbent, 0
        while (root := self.root) and failures <= root.model.stations // PATCH_DISTRICTS:
            plan, cost, _ = incumbent.best
            if plan is None or cost - lowest_bound < _PATCH_GAP * lowest_bound:
                return
            redo_patch(self._bounder, root, plan, self._random)
            failures = 0 if incumbent.best.cost < cost * (1 - 1e-5) else failures + 1
