"""What makes a comparison less than like for like."""

import math
from collections.abc import Sequence

from hexbeat.common.figures import STAFFING_SOURCES
from hexbeat.common.text import counted, listed, quoted
from hexbeat.model.scenario import Scenario
from hexbeat.results.comparison.wording import names_of
from simulation import Outcome, SimulationSettings, difference

# Runs, seed and target leave response times comparable; vehicles and staffing go by what was used.
_JUDGED_ELSEWHERE = {"runs", "seed", "target_minutes", "vehicles", "staffing"}
_SAME_FLEET = 0.005  # whole shifts cannot hit a mean number of vehicles exactly
_NOTABLE_UNANSWERED = 0.05  # incidents a run: less shows as 0.0 in the table


def caveats(scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    """Everything that makes the figures less than a like-for-like comparison."""
    baseline, *others = scenarios
    lines = []
    if missing := [scenario for scenario in scenarios if not scenario.outcome]:
        lines.append(f"Not simulated yet: {names_of(missing)}. Simulate to compare response times.")
    if stale := [scenario for scenario in scenarios if scenario.stale_plan]:
        lines.append(f"The study's data changed after the plan was made for {names_of(stale)}.")
    if stale := [scenario for scenario in scenarios if scenario.outcome and scenario.stale_outcome]:
        lines.append(f"The study's data changed after {names_of(stale)} ran. Simulate again.")
    if older := [each for each in scenarios if each.outcome and not each.outcome.records]:
        lines.append(
            f"An older Hexbeat simulated {names_of(older)}, so the intervals cover chance in the "
            "traffic only, and are too narrow. Simulate again to cover other periods' incidents."
        )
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
    if not (outcome_of(scenario).records and outcome_of(rival).records):
        doubts.append("the simulation is from an older Hexbeat and says nothing of other periods")
    return doubts


def is_like_for_like(scenario: Scenario, rival: Scenario) -> bool:
    """Simulating both again on the same settings would remove no doubt."""
    are_fresh = all(outcome_of(e).records and not e.stale_outcome for e in (scenario, rival))
    return are_fresh and not _inequalities(scenario, rival)


def has_same_fleet(scenario: Scenario, rival: Scenario) -> bool:
    ours, theirs = outcome_of(scenario), outcome_of(rival)
    return math.isclose(ours.vehicles, theirs.vehicles, rel_tol=_SAME_FLEET)


def _crews_go_with_stations(scenario: Scenario, rival: Scenario) -> bool:
    """A known fleet may open and close with its stations: that is then part of the plan."""
    return len(scenario.plan.stations) != len(rival.plan.stations) and all(
        each.simulation
        and each.simulation.vehicles is None
        and "fleet" not in outcome_of(each).assumed
        for each in (scenario, rival)
    )


def _inequalities(scenario: Scenario, rival: Scenario) -> list[str]:
    ours, theirs, name = outcome_of(scenario), outcome_of(rival), quoted(scenario.name)
    clauses = []
    if not (has_same_fleet(scenario, rival) or _crews_go_with_stations(scenario, rival)):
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
    # Over runs, since it is these incidents that the times leave out. A rise that may well be
    # chance is no doubt; one from a single run cannot be waved off.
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
    if ours.seed != theirs.seed:
        lines.append(
            f"{pair} did not meet the same traffic (seed {ours.seed} against {theirs.seed}), "
            "which widens their intervals."
        )
    if ours.target_minutes != theirs.target_minutes:
        lines.append(f"{pair} have different target times, so those shares are not compared.")
    return lines


def outcome_of(scenario: Scenario) -> Outcome:
    """The outcome of a scenario that is known to be simulated."""
    assert scenario.outcome is not None
    return scenario.outcome
