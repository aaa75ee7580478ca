"""What a fractional plan is in doubt about: the questions that the search can branch on.

Ruling out one site gains little, since its neighbour takes over. So questions are about patches.
"""

from dataclasses import dataclass

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.core import CLOSED, FREE, OPEN

_DOUBT = 0.03
_CELL_QUESTIONS = 20


@dataclass(frozen=True)
class Question:
    """Is there a station among `sites`? Or, given a `cell`, does one of them serve it?"""

    key: tuple[int, ...]
    """The same for the same question in other parts of the search."""
    sites: Bools
    yes: float
    """The relaxation's answer, from 0 to 1."""
    cell: int | None = None

    @property
    def doubt(self) -> float:
        """Greatest where the answer is a half."""
        return float(np.sqrt(max(self.yes * (1 - self.yes), 1e-4)))


def site_questions(relaxation: Relaxation) -> list[Question]:
    """Around each partly open site, the widest patch whose "yes" would change the shares."""
    drive, opened = relaxation.model.drive, relaxation.opened
    free = np.flatnonzero(relaxation.status == FREE)
    centres = free[np.minimum(opened[free], 1 - opened[free]) > _DOUBT]
    if not len(centres):
        return []
    apart = drive[np.ix_(centres, free)] + drive[np.ix_(free, centres)].T
    apart[centres[:, None] == free] = -1
    order = np.argsort(apart, axis=1)
    outward = free[order]
    inside = np.cumsum(opened[outward], axis=1)
    missing = np.maximum(1 - inside, _missing_support(relaxation, outward))
    to_next = np.take_along_axis(apart, np.column_stack([order[:, 1:], order[:, -1]]), axis=1)
    stake = np.minimum(inside, missing) * (np.abs(to_next) + 1e-9)
    questions: dict[tuple[int, ...], Question] = {}
    for row in np.argsort(-stake.max(axis=1)):
        last = stake[row].argmax()
        patch = np.zeros(len(opened), dtype=np.bool_)
        patch[outward[row, : last + 1]] = True
        key = (-1, *np.flatnonzero(patch & (opened > _DOUBT)).tolist())
        yes = inside[row, last] / (inside[row, last] + missing[row, last])
        questions.setdefault(key, Question(key, patch, yes))
    return list(questions.values())


def _missing_support(relaxation: Relaxation, outward: Ints) -> Floats:
    """For each growing patch, how far it and its surroundings are short of 1 + q stations.

    (7) is weak here: the fractions of one station, spread over a patch, support each other.
    """
    model, opened = relaxation.model, relaxation.opened
    if not model.support:
        return np.zeros(1)
    used = np.flatnonzero(opened > 0)
    helps = model.drive[:, used] <= model.support_minutes
    helps[used, np.arange(len(used))] = True
    around = (np.logical_or.accumulate(helps[sites]) * opened[used] for sites in outward)
    missing = 1 + model.support - np.array([each.sum(axis=1) for each in around])
    return np.where(missing > _DOUBT, missing, 0)


def cell_questions(relaxation: Relaxation) -> list[Question]:
    """For the dearest cells that are split between districts: on which side do they lie?"""
    drive, (_, cell, share) = relaxation.model.drive, relaxation.shares
    site = relaxation.shares.sites
    used = (share > _DOUBT) & (relaxation.status[site] != CLOSED)
    split = used & (share < relaxation.opened[site] - _DOUBT)
    doubt = np.bincount(cell[split], np.minimum(share, 1 - share)[split], len(drive))
    stake = doubt * np.abs(relaxation.duals.price)
    questions = []
    for each in np.argsort(-stake)[: min(_CELL_QUESTIONS, np.count_nonzero(stake))].tolist():
        entries = np.flatnonzero(used & (cell == each))
        serving = site[entries]
        main = int(serving[share[entries].argmax()])
        rival = int(serving[drive[main, serving].argmax()])
        if main != rival:
            side = drive[main] < drive[rival]
            side[main], side[rival] = True, False
            yes = share[entries][side[serving]].sum()
            questions.append(Question((each, *sorted((main, rival))), side, yes, each))
    return questions


def heir_questions(relaxation: Relaxation) -> list[Question]:
    """Where a district of today holds more than one heir: does the first of them open?"""
    change, status = relaxation.model.change, relaxation.status
    if not change.is_limited:
        return []
    claim = relaxation.opened * change.heirs(status == OPEN)
    disputed = np.bincount(change.home, claim) > 1 + _DOUBT
    questions = []
    for home in np.flatnonzero(disputed).tolist():
        claimants = np.flatnonzero((change.home == home) & (claim > _DOUBT) & (status == FREE))
        for site in claimants[np.argsort(change.place[claimants])[:1]].tolist():
            questions.append(Question((-3, site), np.arange(len(status)) == site, 0.5))
    return questions


def last_questions(relaxation: Relaxation) -> list[Question]:
    """With nothing in doubt: does the likeliest undecided site open?"""
    free = np.flatnonzero(relaxation.status == FREE)
    if not len(free):
        return []
    site = int(free[relaxation.opened[free].argmax()])
    return [Question((-2, site), np.arange(len(relaxation.status)) == site, 1.0)]
