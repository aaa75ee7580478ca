"""The part of a relaxation that is left after a decision."""

from dataclasses import replace

import numpy as np

from districting.arrays import Bools, Ints
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.bounds.station_rows import with_station_among
from districting.solver.branching.questions import Question
from districting.solver.core import CLOSED, OPEN, settle


def decided(relaxation: Relaxation, sites: Bools | Ints, decision: int) -> Relaxation | None:
    """With these sites opened or closed; None if p, δ or q forbid it."""
    status = relaxation.status.copy()
    if ((status[sites] == OPEN) & (decision == CLOSED)).any():
        return None
    status[sites] = decision
    settled = settle(relaxation.model, relaxation.core, status)
    return None if settled is None else replace(relaxation, status=settled)


def answered(relaxation: Relaxation, question: Question, yes: bool) -> Relaxation | None:
    """With this answer; None if that plainly leaves no plan."""
    sites, cell = question.sites, question.cell
    if cell is not None:
        return _served_from(relaxation, cell, sites if yes else ~sites)
    if not yes or sites.sum() == 1:
        return decided(relaxation, sites, OPEN if yes else CLOSED)
    rows = with_station_among(relaxation.model, relaxation.duals.stations, sites)
    return replace(relaxation, duals=relaxation.duals._replace(stations=rows))


def _served_from(relaxation: Relaxation, cell: int, sites: Bools) -> Relaxation | None:
    core = relaxation.core
    kept = core.cell != cell
    kept[~kept] = sites[core.site_of(np.flatnonzero(~kept))]
    narrowed = replace(relaxation, core=core.only(kept))
    return narrowed if sites[cell] else decided(narrowed, np.array([cell]), CLOSED)
