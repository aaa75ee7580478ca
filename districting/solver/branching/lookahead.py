"""Choose the question to branch on, by trying a few and remembering what each one gained."""

import itertools

import numpy as np

from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.branching.answers import answered
from districting.solver.branching.questions import (
    Question,
    cell_questions,
    heir_questions,
    last_questions,
    site_questions,
)

_TRIAL_ROUNDS = 3
_KNOWN_TRIALS = 2
_FRESH_TRIALS, _FRESH_TRIALS_UNDER_A_BAND = 3, 1
"""Under a band no question settles much, and more parts gain more than better questions do."""
_LEAST_RISE = 0.01
"""As a share of the gap. It lets one good half count for something beside a useless one."""


def try_answers(bounder: Bounder, relaxation: Relaxation, question: Question) -> list[Relaxation]:
    """The halves that may still hold a better plan after a short look, the likelier first."""
    halves = (answered(relaxation, question, yes) for yes in (True, False))
    looked_at = (bounder.tighten(half, most=_TRIAL_ROUNDS) for half in halves if half)
    hopeful = (half for half in looked_at if not bounder.is_hopeless(half))
    return sorted(hopeful, key=lambda half: half.estimate)


class Lookahead:
    """Strong branching."""

    def __init__(self, bounder: Bounder) -> None:
        self._bounder = bounder
        self._gains: dict[tuple[int, ...], float] = {}

    def split(self, relaxation: Relaxation) -> list[Relaxation] | None:
        """The hopeful halves of the best split; None if there is nothing to ask."""
        gap = self._bounder.gap(relaxation)
        best, best_gain = None, -np.inf
        for question in self._worth_trying(relaxation):
            halves = try_answers(self._bounder, relaxation, question)
            rises = [half.estimate - relaxation.estimate for half in halves] + [gap, gap]
            gain = float(np.sqrt(np.clip(rises[:2], _LEAST_RISE * gap, gap).prod()))
            rate = gain / question.doubt
            self._gains[question.key] = (self._gains.get(question.key, rate) + rate) / 2
            if len(halves) < 2:
                return halves
            if best is None or gain > best_gain:
                best, best_gain = halves, gain
        return best

    def _worth_trying(self, relaxation: Relaxation) -> list[Question]:
        kinds = heir_questions(relaxation), site_questions(relaxation), cell_questions(relaxation)
        questions = [each for pair in itertools.zip_longest(*kinds) for each in pair if each]
        known = [each for each in questions if each.key in self._gains]
        known.sort(key=lambda each: -self._gains[each.key] * each.doubt)
        fresh = [each for each in questions if each.key not in self._gains]
        most = _FRESH_TRIALS_UNDER_A_BAND if relaxation.model.balanced else _FRESH_TRIALS
        return known[:_KNOWN_TRIALS] + fresh[:most] or last_questions(relaxation)
