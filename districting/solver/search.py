"""Branch and bound. Each part is bounded and reduced, and SCIP settles the small ones."""

import numpy as np

from districting.arrays import Ints
from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.reduction import reduce
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.branching.frontier import Frontier, Part
from districting.solver.branching.lookahead import Lookahead
from districting.solver.control import Control
from districting.solver.core import Status, settle, whole_core
from districting.solver.heuristics.diving import complete
from districting.solver.heuristics.improving import Improver
from districting.solver.heuristics.swaps import keeps_reach_and_support, search_sites
from districting.solver.incumbent import Incumbent
from districting.solver.model import Model
from districting.solver.scip.proving import is_small, prove
from districting.solver.scip.siting import find_sites

_SCIP_NODES = 200
_FINEST_GAP = 1e-6
"""Below this gap the relaxation is too coarse to guide the search, and SCIP takes over."""
_PLUNGE = 0.5
_DEEPEST_PLUNGE = 0.0015
"""A thread stays with its part while that is within this share of the gap, and of the bound,
from the lowest bound. Plans lie deep in the tree."""


class Search:
    """Call `begin` once, then `work` from any number of threads."""

    def __init__(self, model: Model, incumbent: Incumbent, control: Control) -> None:
        self._model, self._incumbent, self._control = model, incumbent, control
        self._frontier = Frontier(control)
        self._bounder = Bounder(incumbent, control)
        self._lookahead = Lookahead(self._bounder)
        self._improver = Improver(self._bounder)
        self._begun = self._is_visiting = False

    @property
    def bound(self) -> float:
        """No plan that is better than the best so far costs less."""
        return self._frontier.bound if self._begun else 0.0

    def begin(self, drafts: list[Ints]) -> None:
        """Find a first plan, also by mending the borders of `drafts`. Bound the whole problem."""
        model, incumbent = self._model, self._incumbent
        for draft in drafts:
            self._improver.mend(model, draft)
        core, unsettled = whole_core(model)
        status = settle(model, core, unsettled)
        if status is None or (stations := self._first_stations(status)) is None:
            self._begun = True
            return
        self._improver.try_stations(model, stations)
        whole = Part(0.0, Relaxation.around(model, core, status, stations))
        self._frontier.replace(None, [], whole)
        self._begun = True
        root = self._bounder.tighten(
            whole.relaxation, patience=4, most=200, on_bound=whole.raise_bound
        )
        if not self._bounder.is_hopeless(root):
            self._improver.try_likeliest(root)
        self._improver.root = reduced = reduce(root, incumbent.cutoff)
        self._frontier.replace(whole, [Part(whole.bound, reduced)] if reduced else [])

    def try_stations(self, stations: Ints) -> None:
        """Make a plan around stations that were found elsewhere."""
        self._improver.try_stations(self._model, stations)

    def _first_stations(self, status: Status) -> Ints | None:
        """Good stations to start from; None if no stations keep d̄ and q."""
        model = self._model
        chance = np.random.default_rng(0).exponential(size=len(status))
        stations = search_sites(model, status, model.weights / chance)
        if keeps_reach_and_support(model, stations):
            return stations
        found, certain = find_sites(model, status, self._control)
        if found is None:
            return None if certain else stations
        return search_sites(
            model, status, np.isin(np.arange(len(status)), found).astype(np.float64)
        )

    def work(self) -> None:
        """Search until no part is left."""
        part = self._frontier.take()
        while part:
            parts = self._explore(part) if part.bound < self._incumbent.cutoff else []
            if parts and self._visits_later(likeliest := parts[0].relaxation):
                self._is_visiting = True
                self._frontier.replace(part, parts)
                self._improver.visit(likeliest, self.bound)
                self._is_visiting = False
                kept = None
            else:
                kept = parts.pop(0) if len(parts) > 1 and self._is_promising(parts[0]) else None
                self._frontier.replace(part, parts, kept)
            part = kept or self._frontier.take()

    def _visits_later(self, relaxation: Relaxation) -> bool:
        """Under a band the heuristics take seconds. No part is held back for them, and the other
        threads go on raising the bound."""
        is_due = self._model.balanced and self._improver.is_due(self.bound)
        return is_due and not (self._is_visiting or is_small(relaxation))

    def _is_promising(self, part: Part) -> bool:
        lowest = self.bound
        reach = min(_PLUNGE * (self._incumbent.cutoff - lowest), _DEEPEST_PLUNGE * lowest)
        return part.bound < lowest + reach

    def _explore(self, part: Part) -> list[Part]:
        """What is left of a part after bounding it, looking for plans in it and splitting it."""
        incumbent = self._incumbent
        tight = self._bounder.tighten(part.relaxation, on_bound=part.raise_bound)
        relaxation = reduce(tight, cutoff := incumbent.cutoff)
        if relaxation and not is_small(relaxation):
            if self._model.balanced and incumbent.best.plan:
                complete(self._bounder, relaxation)
            else:
                self._improver.visit(relaxation, self.bound)
            if incumbent.cutoff < cutoff:
                relaxation = self._bounder.narrow(reduce(relaxation, incumbent.cutoff))
        if relaxation is None:
            return []
        part.raise_bound(relaxation.bound)
        worth_splitting = incumbent.cutoff - part.bound > _FINEST_GAP * part.bound
        if worth_splitting and not is_small(relaxation):
            halves = self._lookahead.split(relaxation)
            if halves is not None:
                return [Part(max(part.bound, half.bound), half, part.effort) for half in halves]
        part.raise_bound(prove(self._bounder, relaxation, _SCIP_NODES * part.effort))
        if part.bound >= incumbent.cutoff:
            return []
        return [Part(part.bound, relaxation, min(4 * part.effort, 2**40))]
