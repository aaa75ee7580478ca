"""What makes a comparison less than like for like."""

import math
from collections.abc import Sequence

from hexbeat.comparison.entries import RESPONSE, Entry
from hexbeat.figures import STAFFING_SOURCES
from hexbeat.scenario import Scenario
from hexbeat.text import counted, listed, quoted
from simulation import Difference, Outcome, SimulationSettings, difference

# Runs, seed and target leave response times comparable; vehicles and staffing go by what was used.
_JUDGED_ELSEWHERE = {"runs", "seed", "target_minutes", "vehicles", "staffing"}
_SAME_FLEET = 0.005  # whole shifts cannot hit a mean number of vehicles exactly
_NOTABLE_UNANSWERED = 0.05  # incidents a run: less shows as 0.0 in the table


def caveats(entries: Sequence[Entry]) -> tuple[str, ...]:
    """Everything that makes the figures less than a like-for-like comparison."""
    baseline, *others = scenarios = [entry.scenario for entry in entries]
    lines = []
    if missing := [scenario for scenario in scenarios if not scenario.outcome]:
        lines.append(f"Not simulated yet: {names_of(missing)}. Simulate to compare response times.")
    if stale := [scenario for scenario in scenarios if scenario.stale_plan]:
        lines.append(f"The study's data changed after the plan was made for {names_of(stale)}.")
    if stale := [scenario for scenario in scenarios if scenario.outcome and scenario.stale_outcome]:
        lines.append(f"The study's data changed after {names_of(stale)} ran. Simulate again.")
    for scenario in others:
        if scenario.outcome and baseline.outcome:
            lines += _pair_caveats(scenario, baseline)
    return tuple(lines)


def doubts_about(scenario: Scenario, rival: Scenario) -> list[str]:
    """Clauses on why a shorter response time need not mean a better plan."""
    doubts = _inequalities(scenario, rival)
    if more := _more_unanswered(scenario, rival):
        doubts.append(more)
    if scenario.stale_outcome or rival.stale_outcome:
        doubts.append("the study's data has changed since the simulation")
    return doubts


def _inequalities(scenario: Scenario, rival: Scenario) -> list[str]:
    ours, theirs, name = outcome_of(scenario), outcome_of(rival), quoted(scenario.name)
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
    more = difference(outcome_of(scenario), outcome_of(rival), "unanswered")
    # A rise that may well be chance is no doubt; one from a single run cannot be waved off.
    if more.mean < _NOTABLE_UNANSWERED or more.low <= 0:
        return ""
    return (
        f"{quoted(scenario.name)} leaves more incidents unanswered, "
        f"{more.baseline + more.mean:,.1f} against {more.baseline:,.1f}, and times leave those out"
    )


def _pair_caveats(scenario: Scenario, baseline: Scenario) -> list[str]:
    ours, theirs = outcome_of(scenario), outcome_of(baseline)
    pair = names_of([scenario, baseline])
    lines = []
    if unequal := _inequalities(scenario, baseline):
        lines.append(f"{pair} are not like for like: {listed(unequal)}.")
    if more := _more_unanswered(scenario, baseline):
        lines.append(f"{more}.")
    if min(ours.runs, theirs.runs) < 2:
        lines.append(f"{pair} have no interval, which takes at least two runs of each.")
    elif not response_change(scenario, baseline).paired:
        lines.append(
            f"{pair} did not meet the same traffic ({ours.runs} runs with seed {ours.seed} against "
            f"{theirs.runs} with seed {theirs.seed}), so their intervals are unpaired, and wider."
        )
    if ours.target_minutes != theirs.target_minutes:
        lines.append(f"{pair} have different target times, so those shares are not compared.")
    return lines


def outcome_of(scenario: Scenario) -> Outcome:
    """The outcome of a scenario that is known to be simulated."""
    assert scenario.outcome is not None
    return scenario.outcome


def response_change(scenario: Scenario, rival: Scenario) -> Difference:
    """The change in mean response time from the rival to the scenario."""
    return difference(outcome_of(scenario), outcome_of(rival), RESPONSE)


def names_of(scenarios: Sequence[Scenario]) -> str:
    """The scenarios' names, quoted, as a list in a sentence."""
    return listed([quoted(scenario.name) for scenario in scenarios])
