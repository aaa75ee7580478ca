"""Compile the kernels before anyone waits for an answer."""

from functools import cache

import numpy as np

from districting.solver.bounds.reduction import reduce
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.change import Change
from districting.solver.core import whole_core
from districting.solver.covering import search as covering
from districting.solver.heuristics.annealing import draw_borders
from districting.solver.heuristics.swaps import search_sites
from districting.solver.model import Model
from districting.solver.shapes import rank_by_flooding, rules_of


@cache
def warm_up() -> None:
    """Call each kernel once, on two cells. Slow the first time; after that they load from disk."""
    every, apart = np.ones(2, dtype=np.bool_), 1 - np.eye(2)
    model = Model(
        drive=apart,
        weights=np.ones(2),
        neighbours=np.array([[1], [0]], dtype=np.int64),
        rank=np.zeros((2, 2), dtype=np.uint16),
        level=1,
        stations=1,
        candidates=every,
        required=~every,
        today=~every,
        moves=1,
        support=0,
        support_minutes=0.0,
        max_drive=np.inf,
        tie=np.full(2, -1, dtype=np.int64),
        load=np.zeros(2),
        balanced=False,
        band=0.0,
        late=np.zeros(2),
        cover_minutes=np.inf,
        change=Change.unlimited(2),
    )
    rank_by_flooding(apart, model.neighbours, np.arange(2), model.rank)
    rules_of(model.rank, model.neighbours, model.level, 0, 1)
    core, status = whole_core(model)
    stations = search_sites(model, status, model.weights)
    draw_borders(model, stations.repeat(2), sweeps=1, seed=0)
    reduce(Relaxation.around(model, core, status, stations).improved(), cutoff=np.inf)
    covering.warm_up()
