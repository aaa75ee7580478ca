"""The words that open a comparison, wherever it is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hexbeat.common.text import listed, quoted
from hexbeat.results.comparison import claims
from hexbeat.results.comparison.advice import advice
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.measures import DRIVE, RESPONSE
from hexbeat.results.comparison.settings import ComparisonSettings
from hexbeat.results.comparison.wording import called, capital, names_of, span


@dataclass(frozen=True, kw_only=True, eq=False)
class Verdict:
    """About the quickest scenario besides the baseline."""

    entry: Entry
    recommendation: str
    lead: str
    reasons: tuple[str, ...] = ()
    """How sure it is, and what it hangs on."""
    best: Entry | None = None

    @property
    def headline(self) -> str:
        return " ".join(filter(None, self.paragraphs))

    @property
    def paragraphs(self) -> tuple[str, str]:
        """What was found, then what the plan does and who loses."""
        steps = [f"The plan {self.entry.steps.summary}."] if self.entry.steps.summary else []
        return " ".join([self.lead, *self.reasons]), " ".join([*steps, *self.entry.losses])


def verdict(
    entries: Sequence[Entry], settings: ComparisonSettings, fit: str, pending: bool
) -> Verdict:
    """The baseline comes first in `entries`."""
    baseline, *others = entries
    simulated = [entry for entry in others if entry.scenario.outcome]
    if not (baseline.scenario.outcome and simulated):
        return _by_drive(entries)
    answered = [entry for entry in simulated if math.isfinite(_response(entry))]
    if not (answered and math.isfinite(_response(baseline))):
        silent = [e.scenario for e in (baseline, *simulated) if math.isnan(_response(e))]
        lead = f"No incident is answered in {names_of(silent)}, so times cannot be compared."
        return Verdict(entry=simulated[0], recommendation="Check the vehicles on duty.", lead=lead)

    contests = [Contest(entry, baseline, settings, pending) for entry in answered]
    first, *rest = sorted(contests, key=lambda c: (c.winner is not c.entry, _response(c.entry)))
    best, reasons, level = first.winner, claims.reasons(first), []
    if best is baseline and (level := [e.entry.scenario for e in rest if e.winner is not best]):
        reasons.append(
            f"{capital(called(baseline.scenario))} is not surely ahead of {names_of(level)}."
        )
    elif best is first.entry and rest:
        against = [Contest(first.entry, each.entry, settings, pending) for each in rest]
        if level := [each.rival.scenario for each in against if each.winner is not best]:
            reasons.append(f"It is not surely and usefully ahead of {names_of(level)}.")
        else:
            reasons.append(f"It is also ahead of {names_of([e.rival.scenario for e in against])}.")
    return Verdict(
        entry=first.entry,
        recommendation=f"{capital(advice(first, fit, level))}.",
        lead=capital(claims.lead(first, fit)),
        reasons=tuple(reasons),
        best=None if level else best,
    )


def _by_drive(entries: Sequence[Entry]) -> Verdict:
    baseline = entries[0]
    entry = min(entries[1:], key=lambda each: each.figures[DRIVE].value.mean)
    ours, theirs = (each.figures[DRIVE].value.mean for each in (entry, baseline))
    plan, rival = called(entry.scenario), called(baseline.scenario)
    lead = f"{plan} and {rival} have the same mean drive to an incident, {ours:.2f} minutes."
    if ours != theirs:
        lead = (
            f"in {plan} the mean drive to an incident is {span(ours - theirs)} "
            f"{'shorter' if ours < theirs else 'longer'} than in {rival}, at {ours:.2f} against "
            f"{theirs:.2f} minutes."
        )
    missing = listed([quoted(e.scenario.name) for e in entries if not e.scenario.outcome])
    return Verdict(
        entry=entry,
        recommendation="Simulate before deciding.",
        lead=capital(lead),
        reasons=(
            f"That leaves out waiting for a free vehicle: simulate {missing} to see which "
            "responds sooner.",
        ),
    )


def _response(entry: Entry) -> float:
    return entry.figures[RESPONSE].value.mean
