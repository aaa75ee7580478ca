"""Turn a fractional plan into a real one, by following it and letting SCIP finish."""

from dataclasses import replace

import numpy as np

from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.reduction import reduce
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.branching.answers import decided
from districting.solver.branching.lookahead import try_answers
from districting.solver.branching.questions import cell_questions
from districting.solver.core import CLOSED, FREE, OPEN, settle
from districting.solver.heuristics.annealing import draw_borders
from districting.solver.scip.proving import prove

_SURE = 0.9
_TRACE = 0.02
_SCIP_NODES = 30
_SWEEPS = 2000
_FEW_IN_DOUBT = 40
_MOST_IN_DOUBT = 120
_MOST_QUESTIONS = 40
_HOPED_GAPS = (1e-4, 3e-4, 1e-3, 3e-3, 1e-2)
_LARGE_CORE = 20
"""Pairs for each cell."""
_WIDEST_GAP = 0.005


def dive(bounder: Bounder, start: Relaxation) -> None:
    """Decide the sites, then the cells in doubt."""
    model, incumbent = start.model, bounder.incumbent
    relaxation: Relaxation | None = start
    if start.core.choices > _LARGE_CORE * len(start.status):
        relaxation = reduce(start, min(incumbent.cutoff, start.bound * (1 + _WIDEST_GAP))) or start
    while relaxation and (relaxation.status == FREE).any():
        relaxation = bounder.narrow(_with_more_stations(relaxation))
    if relaxation and (model.is_tight or model.late.any() or incumbent.best.plan is None):
        incumbent.offer(draw_borders(model, relaxation.rounded(), _SWEEPS, seed=bounder.rounds))
    if relaxation and not model.balanced:
        _assume_a_good_plan(bounder, relaxation)
    for _ in range(_MOST_QUESTIONS):
        if not relaxation or complete(bounder, relaxation, _MOST_IN_DOUBT):
            return
        if not (questions := cell_questions(relaxation)):
            return
        parts = try_answers(bounder, relaxation, questions[0])
        relaxation = bounder.narrow(parts[0]) if parts else None


def _with_more_stations(relaxation: Relaxation) -> Relaxation | None:
    """Open the sites that are all but open, and the likeliest of the others."""
    opened = np.where(relaxation.status == FREE, relaxation.opened, -1)
    sure = opened > _SURE
    unsure = np.where(sure, -1, opened)
    sure[unsure.argmax()] |= unsure.max() > 1 - _SURE
    likeliest = np.array([opened.argmax()])
    return (
        (decided(relaxation, sure, OPEN) if sure.any() else None)
        or decided(relaxation, likeliest, OPEN)
        or decided(relaxation, likeliest, CLOSED)
    )


def _assume_a_good_plan(bounder: Bounder, relaxation: Relaxation) -> None:
    """With no good plan to reduce the core by, reduce it as if there were one."""
    before = bounder.incumbent.cutoff
    for gap in _HOPED_GAPS:
        if bounder.incumbent.cutoff < max(before, relaxation.bound * (1 + _WIDEST_GAP + 2 * gap)):
            return
        if hopeful := reduce(relaxation, relaxation.bound * (1 + gap)):
            prove(bounder, hopeful, _SCIP_NODES)


def complete(bounder: Bounder, relaxation: Relaxation, most: int = _FEW_IN_DOUBT) -> bool:
    """If at most `most` pairs are in doubt, have SCIP settle them and those next to them.

    False if there were more, or there is still no plan.
    """
    model, core, shares = relaxation.model, relaxation.core, relaxation.shares
    used = shares.share > _TRACE
    in_doubt = used & (shares.share < 1 - _TRACE)
    if in_doubt.sum() > most:
        return False
    status = relaxation.status.copy()
    status[relaxation.opened <= _TRACE] = CLOSED
    if (settled := settle(model, core, status)) is None:
        return False
    cells, site = len(status), shares.sites
    around = model.neighbours[shares.cell[in_doubt]]
    wanted = np.concatenate(
        [(site * cells + shares.cell)[used], (site[in_doubt, None] * cells + around)[around >= 0]]
    )
    near_core = core.only(np.isin(core.sites * cells + core.cell, wanted))
    near = replace(relaxation, core=near_core, status=settled)
    prove(bounder, near, _SCIP_NODES)
    return bounder.incumbent.best.plan is not None
