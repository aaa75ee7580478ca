"""The sentence that opens a comparison."""

import math
from collections.abc import Sequence

from hexbeat.comparison.caveats import doubts_about, names_of, outcome_of, response_change
from hexbeat.comparison.entries import DRIVE, RESPONSE, Entry
from hexbeat.scenario import Scenario
from hexbeat.text import listed, quoted
from simulation import Difference, difference

_SLIGHT = 0.01  # of the response time


def verdict(entries: Sequence[Entry]) -> tuple[str, Scenario | None]:
    """The opening sentence, and the scenario that is clearly and fairly the best, if one is.
    The baseline comes first in `entries`."""
    simulated = [entry.scenario for entry in entries if entry.scenario.outcome]
    baseline = entries[0].scenario
    if baseline not in simulated or len(simulated) < 2:
        return _by_drive(entries), None
    ranked = sorted(simulated, key=_response)
    first, second = ranked[:2]
    rival = second if first is baseline else baseline
    gain = response_change(first, rival)
    doubts = doubts_about(first, rival)
    if math.isnan(gain.mean):
        silent = [scenario for scenario in simulated if math.isinf(_response(scenario))]
        return f"No incident is answered in {names_of(silent)}, so times cannot be compared.", None
    sentence = _lead(first, rival, gain, doubts, len(simulated))
    if doubts:
        sentence += f" But {listed(doubts)}."
    elif gain.is_clear:
        sentence += _slower_tail(first, rival)
    best = first if gain.is_clear and not doubts else None
    if second is not rival and gain.is_clear:
        if not response_change(first, second).is_clear:
            return f"{sentence} {quoted(second.name)} is too close to it to tell apart.", None
        if unequal := doubts_about(first, second):
            return f"{sentence} {quoted(second.name)} comes next, but {listed(unequal)}.", None
    return sentence, best


def _lead(first: Scenario, rival: Scenario, gain: Difference, doubts: list[str], field: int) -> str:
    one, other = quoted(first.name), quoted(rival.name)
    if gain.mean == 0:
        return (
            f"{one} and {other} have the same mean response time, {_response(first):.2f} minutes."
        )
    size = (
        f"{_span(-gain.mean)} ({_per_cent(-gain.relative)}) shorter, at "
        f"{_response(first):.2f} against {_response(rival):.2f} minutes"
    )
    if math.isnan(gain.low):
        return (
            f"{one} was quicker than {other}: its mean response time was {size}. "
            "One run cannot tell how much of that is chance: simulate more runs."
        )
    if not gain.is_clear:
        return (
            f"There is no clear difference between {one} and {other}: the mean response time of "
            f"{one} is {size}, which could be chance (95% interval: {_span(-gain.low)} shorter "
            f"to {_span(gain.high)} longer)."
        )
    better, best = ("quicker", "quickest") if doubts else ("better", "best")
    slightly = "slightly " if -gain.relative < _SLIGHT else ""
    opening = f"{one} is {slightly}{better} than {other}: its mean response time is"
    if field > 2:
        opening = f"{one} is the {best} of the {field} simulated: against {other}, its mean "
        opening += "response time is"
    return f"{opening} {size}. {_sureness(gain)}."


def _slower_tail(first: Scenario, rival: Scenario) -> str:
    """A shorter mean can be bought with longer waits for those who wait longest."""
    tail = difference(outcome_of(first), outcome_of(rival), "response_p90_minutes")
    if not tail.low > 0:
        return ""
    return f" The time within which 90% are reached is {_span(tail.mean)} longer, though."


def _sureness(gain: Difference) -> str:
    if math.isclose(gain.low, gain.high, rel_tol=1e-9):
        return "Every run gives the same result, as the simulated traffic does not vary"
    least, most = _span(-gain.high), _span(-gain.low)
    if least == most:
        return f"With 95% confidence, that is right to within {_span((gain.high - gain.low) / 2)}"
    if least.split()[1] == most.split()[1]:
        least = least.split()[0]
    return f"With 95% confidence, the gain is {least} to {most}"


def _by_drive(entries: Sequence[Entry]) -> str:
    first, second, *_ = sorted(entries, key=lambda entry: entry.figures[DRIVE].value.mean)
    rival = second if first is entries[0] else entries[0]
    short, long = (entry.figures[DRIVE].value.mean for entry in (first, rival))
    one, other = quoted(first.scenario.name), quoted(rival.scenario.name)
    lead = f"{one} and {other} have the same mean drive to an incident, {short:.2f} minutes."
    if short < long:
        lead = (
            f"In {one} the mean drive to an incident is {_span(long - short)} "
            f"({_per_cent(1 - short / long)}) shorter than in {other}, at {short:.2f} "
            f"against {long:.2f} minutes."
        )
    missing = [entry.scenario for entry in entries if not entry.scenario.outcome]
    return (
        f"{lead} That leaves out waiting for a free vehicle: simulate {names_of(missing)} to see "
        "which responds sooner."
    )


def _response(scenario: Scenario) -> float:
    minutes = outcome_of(scenario).estimate(RESPONSE).mean
    return math.inf if math.isnan(minutes) else minutes


def _span(minutes: float) -> str:
    """Short times in seconds, which are easier to picture than 0.3 minutes."""
    seconds = abs(minutes) * 60
    if seconds >= 119.5:
        return f"{seconds / 60:.1f} minutes"
    return f"{seconds:.0f} seconds" if seconds >= 9.95 else f"{max(seconds, 0.1):.1f} seconds"


def _per_cent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.0005 else "under 0.1%"
