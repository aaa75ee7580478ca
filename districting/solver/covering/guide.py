"""The covering search as a guide to the whole problem: it lends its sites and its bound."""

import math
from collections.abc import Callable

import numpy as np

from districting.arrays import Floats, Ints
from districting.solver.control import Control
from districting.solver.core import CLOSED, FREE, OPEN
from districting.solver.covering.search import reach_most
from districting.solver.heuristics.swaps import search_sites
from districting.solver.model import Model


class Guide:
    """`steps` are the cells' whole-number weights; `try_stations` makes a plan of sites."""

    def __init__(
        self, model: Model, steps: Floats, control: Control, try_stations: Callable[[Ints], None]
    ) -> None:
        self._model, self._steps, self._control = model, steps, control
        self._try_stations = try_stations
        tied_elsewhere = (model.tie >= 0) & (model.tie != np.arange(len(steps)))
        usable = model.candidates & ~tied_elsewhere
        self._sites = np.flatnonzero(usable)
        self._status = np.select([model.required, usable], [OPEN, FREE], CLOSED).astype(np.int8)
        self._tried = np.empty(0, dtype=np.int64)
        self.least_missed = 0
        """No plan misses fewer steps."""

    @property
    def sees_every_limit(self) -> bool:
        """Whether the best sites make the best plan, with each cell served by the nearest."""
        model = self._model
        binds_cells = model.level or model.is_tight or (model.tie >= 0).any()
        return not (binds_cells or model.support or model.max_drive < np.inf)

    def run(self, threads: int) -> None:
        """Search until the best sites are proven. Where no sites are allowed, do nothing."""
        model, sites = self._model, self._sites
        today, required = model.today[sites], model.required[sites]
        most = today.sum() + min(model.moves, (~today).sum())
        if (
            required.sum() == model.required.sum() <= model.stations <= most
            and (required & ~today).sum() <= model.moves
        ):
            reach_most(
                (model.drive <= model.cover_minutes)[sites],
                self._steps,
                stations=model.stations,
                moves=model.moves,
                required=required,
                today=today,
                control=self._control,
                report=self._take,
                threads=threads,
            )

    def _take(self, rows: Ints, most_reached: float) -> None:
        if not np.array_equal(rows, self._tried):
            self._tried = rows
            liking = np.zeros(len(self._status))
            liking[self._sites[rows]] = 1
            # The swaps keep the coverage and shorten the drive.
            self._try_stations(search_sites(self._model, self._status, liking))
        total = float(self._steps.sum())
        self.least_missed = math.ceil(total - most_reached - 1e-9 * total - 1e-6)
