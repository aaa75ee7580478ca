"""The sentences on what a contest of two simulated scenarios found."""

import math

from hexbeat.common.text import listed
from hexbeat.results.comparison.caveats import has_same_fleet, outcome_of
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.wording import called, gain_between, shift, span
from simulation import Difference
from simulation.standard import priority_label

_SELF_CHECKS = {
    "poor": "in a simulation that matches the recorded times poorly, ",
    "unchecked": "in a simulation that is not checked against recorded times, ",
}


def lead(contest: Contest, fit: str) -> str:
    """How far the simulation can be believed, what it found, and the times, urgent ones first."""
    plan, overall = called(contest.entry.scenario), contest.overall
    under = f"under {plan}, " if contest.winner is contest.rival else ""
    times = f"incidents are reached in {_time(overall)}"
    if contest.urgent:
        name, change = contest.urgent
        label = priority_label(name)
        times = (
            f"the most urgent incidents ({label}) are reached in {_time(change)}, "
            f"and all incidents in {_time(overall, mean='')}"
        )
    return f"{_SELF_CHECKS.get(fit, '')}{_claim(contest)}: {under}{times}."


def _time(change: Difference, mean: str = " on average") -> str:
    return f"{change.baseline + change.mean:.1f} minutes{mean}, {shift(change.mean)}"


def _claim(contest: Contest) -> str:
    plan, rival = called(contest.entry.scenario), called(contest.rival.scenario)
    pace = "quicker" if contest.deciding.mean < 0 else "slower"
    match contest.finding:
        case "better":
            return (
                f"{called(contest.ahead.scenario)} is better than {called(contest.behind.scenario)}"
            )
        case "unchecked":
            return f"{plan} looks {pace} than {rival}, with checks still to come"
        case "depends":
            return f"how {plan} compares with {rival} depends on {contest.depends_on}"
        case "unequal":
            return f"{plan} is {pace} than {rival}, but that settles nothing yet"
        case "trade-off":
            return f"against {rival}, {plan} gains for some incidents and loses for others"
        case "slight":
            maybe = "perhaps " if abs(contest.deciding.mean) >= contest.least else ""
            return f"{plan} is {pace} than {rival} overall, but {maybe}by too little to matter"
        case "same":
            return f"{plan} and {rival} have the same mean response time"
        case _:
            return f"there is no clear difference between {plan} and {rival}"


def reasons(contest: Contest) -> list[str]:
    """How sure the change is, and what it hangs on."""
    change, lines = contest.deciding, []
    if math.isnan(change.low):
        lines.append("So short a simulation cannot tell how much of that is chance.")
    elif contest.finding != "same" and outcome_of(contest.entry.scenario).records:
        whom = "the most urgent" if contest.rests_on_urgent else "all incidents"
        which = f"the change for {whom}" if contest.urgent else "that"
        likely = gain_between(change.low, change.high)
        lines.append(f"Over the long run, {which} is very likely {likely}.")
    if contest.finding == "slight":
        lines.append(f"Changes under {span(contest.least)} are taken not to matter.")
    if contest.upsets:
        alternative, other = max(contest.upsets, key=lambda pair: abs(pair[1].mean - change.mean))
        lines.append(f"But with {alternative.label}, they are reached {shift(other.mean)}.")
    if contest.doubts:
        lines.append(f"{'Also,' if contest.upsets else 'But'} {listed(contest.doubts)}.")
    elif not has_same_fleet(contest.entry.scenario, contest.rival.scenario):
        ours, theirs = (outcome_of(e.scenario).vehicles for e in (contest.entry, contest.rival))
        lines.append(f"On average, {ours:.1f} vehicles are on duty instead of {theirs:.1f}.")
    return lines
