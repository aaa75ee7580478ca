"""The sentence that opens a comparison, and the caveats that follow it."""

import math
from collections.abc import Sequence

from hexbeat.comparison.entries import DRIVE, RESPONSE, Entry
from hexbeat.figures import STAFFING_SOURCES
from hexbeat.scenario import Scenario
from hexbeat.text import counted, listed, quoted
from simulation import Difference, Outcome, SimulationSettings, difference

# Runs, seed and target leave response times comparable; vehicles and staffing go by what was used.
_JUDGED_ELSEWHERE = {"runs", "seed", "target_minutes", "vehicles", "staffing"}
_SAME_FLEET = 0.005  # whole shifts cannot hit a mean number of vehicles exactly
_SLIGHT = 0.01  # of the response time
_NOTABLE_UNANSWERED = 0.05  # incidents a run: less shows as 0.0 in the table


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
    gain = _gain(first, rival)
    doubts = _doubts(first, rival)
    if math.isnan(gain.mean):
        silent = [scenario for scenario in simulated if math.isinf(_response(scenario))]
        return f"No incident is answered in {_names(silent)}, so times cannot be compared.", None
    sentence = _lead(first, rival, gain, doubts, len(simulated))
    if doubts:
        sentence += f" But {listed(doubts)}."
    elif gain.is_clear:
        sentence += _slower_tail(first, rival)
    best = first if gain.is_clear and not doubts else None
    if second is not rival and gain.is_clear:
        if not _gain(first, second).is_clear:
            return f"{sentence} {quoted(second.name)} is too close to it to tell apart.", None
        if unequal := _doubts(first, second):
            return f"{sentence} {quoted(second.name)} comes next, but {listed(unequal)}.", None
    return sentence, best


def caveats(entries: Sequence[Entry]) -> tuple[str, ...]:
    """Everything that makes the figures less than a like-for-like comparison."""
    baseline, *others = scenarios = [entry.scenario for entry in entries]
    lines = []
    if missing := [scenario for scenario in scenarios if not scenario.outcome]:
        lines.append(f"Not simulated yet: {_names(missing)}. Simulate to compare response times.")
    if stale := [scenario for scenario in scenarios if scenario.stale_plan]:
        lines.append(f"The study's data changed after the plan was made for {_names(stale)}.")
    if stale := [scenario for scenario in scenarios if scenario.outcome and scenario.stale_outcome]:
        lines.append(f"The study's data changed after {_names(stale)} ran. Simulate again.")
    for scenario in others:
        if scenario.outcome and baseline.outcome:
            lines += _pair_caveats(scenario, baseline)
    return tuple(lines)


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
    tail = difference(_outcome(first), _outcome(rival), "response_p90_minutes")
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
        f"{lead} That leaves out waiting for a free vehicle: simulate {_names(missing)} to see "
        "which responds sooner."
    )


def _doubts(scenario: Scenario, rival: Scenario) -> list[str]:
    """Clauses on why a shorter response time need not mean a better plan."""
    doubts = _inequalities(scenario, rival)
    if more := _more_unanswered(scenario, rival):
        doubts.append(more)
    if scenario.stale_outcome or rival.stale_outcome:
        doubts.append("the study's data has changed since the simulation")
    return doubts


def _inequalities(scenario: Scenario, rival: Scenario) -> list[str]:
    ours, theirs, name = _outcome(scenario), _outcome(rival), quoted(scenario.name)
    clauses = []
    if not math.isclose(ours.vehicles, theirs.vehicles, rel_tol=_SAME_FLEET):
        clauses.append(
            f"{name} has {round(ours.vehicles, 1):g} vehicles on duty against "
            f"{round(theirs.vehicles, 1):g}"
        )
    if ours.incidents != theirs.incidents:
        clauses.append(
            f"{name} met {counted(ours.incidents, 'incident')} against {theirs.incidents:,}"
        )
    if ours.staffing.source != theirs.staffing.source:
        clauses.append(
            f"{name} is staffed by {STAFFING_SOURCES[ours.staffing.source]} and "
            f"{quoted(rival.name)} by {STAFFING_SOURCES[theirs.staffing.source]}"
        )
    if labels := _other_settings(scenario.simulation, rival.simulation):
        clauses.append(f"the two were simulated with different settings ({', '.join(labels)})")
    return clauses


def _other_settings(
    ours: SimulationSettings | None, theirs: SimulationSettings | None
) -> list[str]:
    if ours is None or theirs is None:
        return []
    return [
        field.title or key
        for key, field in SimulationSettings.model_fields.items()
        if key not in _JUDGED_ELSEWHERE and getattr(ours, key) != getattr(theirs, key)
    ]


def _more_unanswered(scenario: Scenario, rival: Scenario) -> str:
    more = difference(_outcome(scenario), _outcome(rival), "unanswered")
    # A rise that may well be chance is no doubt; one from a single run cannot be waved off.
    if more.mean < _NOTABLE_UNANSWERED or more.low <= 0:
        return ""
    return (
        f"{quoted(scenario.name)} leaves more incidents unanswered, "
        f"{more.baseline + more.mean:,.1f} against {more.baseline:,.1f}, and times leave those out"
    )


def _pair_caveats(scenario: Scenario, baseline: Scenario) -> list[str]:
    ours, theirs = _outcome(scenario), _outcome(baseline)
    pair = _names([scenario, baseline])
    lines = []
    if unequal := _inequalities(scenario, baseline):
        lines.append(f"{pair} are not like for like: {listed(unequal)}.")
    if more := _more_unanswered(scenario, baseline):
        lines.append(f"{more}.")
    if min(ours.runs, theirs.runs) < 2:
        lines.append(f"{pair} have no interval, which takes at least two runs of each.")
    elif not _gain(scenario, baseline).paired:
        lines.append(
            f"{pair} did not meet the same traffic ({ours.runs} runs with seed {ours.seed} against "
            f"{theirs.runs} with seed {theirs.seed}), so their intervals are unpaired, and wider."
        )
    if ours.target_minutes != theirs.target_minutes:
        lines.append(f"{pair} have different target times, so those shares are not compared.")
    return lines


def _outcome(scenario: Scenario) -> Outcome:
    assert scenario.outcome is not None
    return scenario.outcome


def _response(scenario: Scenario) -> float:
    minutes = _outcome(scenario).estimate(RESPONSE).mean
    return math.inf if math.isnan(minutes) else minutes


def _gain(scenario: Scenario, rival: Scenario) -> Difference:
    return difference(_outcome(scenario), _outcome(rival), RESPONSE)


def _names(scenarios: Sequence[Scenario]) -> str:
    return listed([quoted(scenario.name) for scenario in scenarios])


def _span(minutes: float) -> str:
    """Short times in seconds, which are easier to picture than 0.3 minutes."""
    seconds = abs(minutes) * 60
    if seconds >= 119.5:
        return f"{seconds / 60:.1f} minutes"
    return f"{seconds:.0f} seconds" if seconds >= 9.95 else f"{max(seconds, 0.1):.1f} seconds"


def _per_cent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.0005 else "under 0.1%"
