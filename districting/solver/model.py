"""A problem as plain arrays, for the kernels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner
from districting.problem import Problem
from districting.solver.change import Change, build_change
from districting.solver.coverage import build_coverage
from districting.solver.shapes import Ranks, rank_by_flooding

_SITES_BETWEEN_PAUSES = 200


class Model(NamedTuple):
    """A limit that is not set has a value that binds nothing."""

    drive: Floats
    weights: Floats
    neighbours: Ints
    rank: Ranks
    level: int
    """0 to 3, for C0 to C3."""
    stations: int
    candidates: Bools
    required: Bools
    today: Bools
    moves: int
    support: int
    support_minutes: float
    max_drive: float
    tie: Ints
    """The station that must serve each cell, or -1."""
    load: Floats
    """Each cell's workload as a share of the mean district's; 0 without a band."""
    balanced: bool
    band: float
    late: Floats
    """What each cell costs extra if its drive takes longer than `cover_minutes`."""
    cover_minutes: float
    change: Change

    @property
    def is_tight(self) -> bool:
        """Whether a limit keeps cells from their nearest station, wherever the stations stand."""
        return self.balanced or self.change.is_limited

    def nearby(self, stations: Ints) -> Bools:
        """For each of these stations, the other cells in which a station would count for q."""
        near = self.drive[stations] <= self.support_minutes
        near[np.arange(len(stations)), stations] = False
        return near

    def nearest(self, stations: Ints) -> Ints:
        """Each cell given to the station that reaches it soonest, and each station to itself."""
        owner = stations[self.drive[stations].argmin(axis=0)]
        owner[stations] = stations
        return owner

    def cost_of(self, owner: Ints) -> Floats:
        """What each cell costs if served by its owner."""
        return self.cost_at(self.drive[owner, np.arange(len(owner))])

    def cost_at(self, minutes: Floats) -> Floats:
        """What each cell costs if its drive takes so long."""
        return minutes * self.weights + (minutes > self.cover_minutes) * self.late


@inner
def pair_cost(model: Model, site: int, cell: int) -> float:
    """What a cell costs if served from this site."""
    minutes = model.drive[site, cell]
    return minutes * model.weights[cell] + (minutes > model.cover_minutes) * model.late[cell]


def build_model(problem: Problem, pause: Callable[[], None]) -> Model:
    """`pause` is called now and then, and may raise to stop."""
    region, settings = problem.region, problem.settings
    cells, level = len(region), int(settings.constraints[1])
    neighbours = np.array(region.neighbours, dtype=np.int64, order="C")
    rank = np.zeros((cells, cells), dtype=np.uint16)
    if level:
        sites, distance = np.flatnonzero(problem.candidates), _writable(region.distance)
        for first in range(0, len(sites), _SITES_BETWEEN_PAUSES):
            pause()
            batch = sites[first : first + _SITES_BETWEEN_PAUSES].copy()
            rank_by_flooding(distance, neighbours, batch, rank)
    today = np.zeros(cells, dtype=np.bool_)
    today[region.station_cells] = True
    tie = np.full(cells, -1, dtype=np.int64)
    tie[problem.ties[:, 0]] = problem.ties[:, 1]
    balanced = settings.balance is not None and bool(problem.workload.any())
    mean_load = problem.workload.sum() / settings.stations if balanced else np.inf
    coverage = build_coverage(problem)
    return Model(
        drive=_writable(region.drive),
        weights=problem.weights,
        neighbours=neighbours,
        rank=rank,
        level=level,
        stations=settings.stations,
        candidates=problem.candidates,
        required=problem.required,
        today=today,
        moves=settings.stations if settings.moves is None else min(settings.moves, cells),
        support=settings.support,
        support_minutes=float(settings.support_minutes or 0),
        max_drive=float(settings.max_drive or np.inf),
        tie=tie,
        load=problem.workload / mean_load,
        balanced=balanced,
        band=float(settings.balance or 0),
        late=coverage.steps * coverage.fine,
        cover_minutes=coverage.minutes,
        change=build_change(problem),
    )


def _writable(matrix: Floats) -> Floats:
    # numba would compile every kernel again for a read-only or strided array.
    return np.require(matrix, dtype=np.float64, requirements=["C", "W"])
