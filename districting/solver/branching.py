"""Split a relaxation in two: on whether a patch of sites holds a station, or serves a cell."""

from dataclasses import dataclass, replace

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.solver.core import CLOSED, FREE, OPEN, Core, settle
from districting.solver.relaxation import P, Relaxation
from districting.solver.station_rows import with_station_among

_DOUBT = 0.03


@dataclass(frozen=True)
class Question:
    """Is there a station among `sites`, or, given a `cell`, does one of them serve it?"""

    key: tuple[int, ...]
    """The same for the same question in other parts of the search."""
    sites: Bools
    yes: float
    """The relaxation's answer, from 0 to 1."""
    stake: float
    """A first guess at how much settling it matters."""
    cell: int | None = None

    @property
    def doubt(self) -> float:
        return float(np.sqrt(max(self.yes * (1 - self.yes), 1e-4)))


def decided(relaxation: Relaxation, sites: Bools | Ints, decision: int) -> Relaxation | None:
    """The relaxation with these sites opened or closed; None if p, δ or q forbid it."""
    status = relaxation.status.copy()
    status[sites] = decision
    settled = settle(relaxation.model, relaxation.core, status)
    return None if settled is None else replace(relaxation, status=settled)


def answered(relaxation: Relaxation, question: Question, yes: bool) -> Relaxation | None:
    """The part of the relaxation with this answer; None if it plainly has no plan."""
    sites, core = question.sites, relaxation.core
    if question.cell is not None:
        pairs = np.flatnonzero(core.cell == question.cell)
        serving = np.searchsorted(core.first, pairs, side="right") - 1
        barred = sites[serving] != yes
        if (barred & (serving == question.cell)).any():
            if (closed := decided(relaxation, np.array([question.cell]), CLOSED)) is None:
                return None
            relaxation = closed
        gone = pairs[barred & (serving != question.cell)]
        first = core.first - np.searchsorted(gone, core.first)
        return replace(relaxation, core=Core(first, np.delete(core.cell, gone), np.delete(core.cost, gone)))
    if not yes or sites.sum() == 1:
        return decided(relaxation, sites, OPEN if yes else CLOSED)
    rows = with_station_among(relaxation.duals.stations, sites)
    return replace(relaxation, duals=relaxation.duals._replace(stations=rows))


def site_questions(relaxation: Relaxation) -> list[Question]:
    """Around each partly open site, a patch that is about half open and as wide as possible."""
    model, opened = relaxation.model, relaxation.opened
    free = np.flatnonzero(relaxation.status == FREE)
    centres = free[np.minimum(opened[free], 1 - opened[free]) > _DOUBT]
    if not len(centres):
        return []
    apart = model.drive[np.ix_(centres, free)] + model.drive[np.ix_(free, centres)].T
    apart[centres[:, None] == free] = 0
    order = np.argsort(apart, axis=1)
    inside = np.cumsum(opened[free][order], axis=1)
    radius = np.take_along_axis(apart, order, axis=1)
    radius = np.column_stack([radius[:, 1:], radius[:, -1]]) + 1e-9
    score = np.minimum(inside, 1 - inside) * radius ** P["radius"]
    questions = {}
    for row, size in enumerate(score.argmax(axis=1)):
        patch = np.zeros(len(opened), dtype=np.bool_)
        patch[free[order[row, : size + 1]]] = True
        key = tuple(np.flatnonzero(patch & (opened > _DOUBT)).tolist())
        questions[key] = Question((-1, *key), patch, inside[row, size], score[row, size])
    return sorted(questions.values(), key=lambda question: -question.stake)


def cell_questions(relaxation: Relaxation, most: int) -> list[Question]:
    """For cells that far-apart sites share: are they served from the side of the main one?"""
    model, (first, cell, share) = relaxation.model, relaxation.shares
    cells = len(model.weights)
    site = np.repeat(np.arange(cells), np.diff(first))
    used = np.flatnonzero((share > _DOUBT) & (share < relaxation.opened[site] - _DOUBT))
    stake = np.bincount(cell[used], np.minimum(share[used], 1 - share[used]), cells)
    stake = stake * np.abs(relaxation.duals.price) ** P["stake"]
    questions = []
    for each in np.argsort(-stake)[: min(most, np.count_nonzero(stake))].tolist():
        entries = np.flatnonzero((cell == each) & (share > _DOUBT) & (relaxation.status[site] != CLOSED))
        if len(entries) < 2:
            continue
        serving = site[entries]
        main = serving[share[entries].argmax()]
        rival = serving[model.drive[main, serving].argmax()]
        sites = model.drive[main] < model.drive[rival]
        sites[main], sites[rival] = True, False
        yes = share[entries][sites[serving]].sum()
        if main != rival:
            questions.append(Question((each, *sorted((int(main), int(rival)))), sites, yes, stake[each], each))
    return questions
