"""The sentences on what a contest of two simulated scenarios found."""

import math

from hexbeat.common.text import listed
from hexbeat.results.comparison.alternatives import TOPICS
from hexbeat.results.comparison.caveats import has_same_fleet, outcome_of
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.settings import priority_label
from hexbeat.results.comparison.wording import called, shift, shifts, span
from simulation import Difference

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
            return f"whether {plan} is {pace} than {rival} depends on {_topics(contest)}"
        case "unequal":
            return f"{plan} is {pace} than {rival}, but that settles nothing yet"
        case "trade-off":
            return f"against {rival}, {plan} gains for some incidents and loses for others"
        case "slight":
            maybe = "perhaps " if abs(contest.deciding.mean) >= contest.least else ""
            return f"{plan} is {pace} than {rival}, but {maybe}by too little to matter"
        case "same":
            return f"{plan} and {rival} have the same mean response time"
        case _:
            return f"there is no clear difference between {plan} and {rival}"


def _topics(contest: Contest) -> str:
    return listed(list(dict.fromkeys(TOPICS[each.topic] for each, _ in contest.reversals)))


def reasons(contest: Contest) -> list[str]:
    """How sure the change is, and what it hangs on."""
    change, lines = contest.deciding, []
    whom = "the most urgent" if contest.rests_on_urgent else "all"
    if math.isnan(change.low):
        lines.append("So short a simulation cannot tell how much of that is chance.")
    elif contest.finding != "same" and outcome_of(contest.entry.scenario).records:
        which = f"{whom} incidents" if contest.urgent else "they"
        lines.append(
            f"Over the long run, {which} are very likely reached {shifts(change.low, change.high)}."
        )
    if contest.finding == "slight":
        lines.append(f"A change matters from {span(contest.least)}.")
    if contest.doubts:
        lines.append(f"But {listed(contest.doubts)}.")
    elif not has_same_fleet(contest.entry.scenario, contest.rival.scenario):
        ours, theirs = (outcome_of(e.scenario).vehicles for e in (contest.entry, contest.rival))
        lines.append(f"It has {round(ours, 1):g} vehicles on duty instead of {round(theirs, 1):g}.")
    if contest.reversals and change.is_clear:
        alternative, other = max(contest.reversals, key=lambda pair: abs(pair[1].mean))
        lines.append(f"But with {alternative.label}, they are reached {shift(other.mean)}.")
    return lines


def advice(contest: Contest) -> str:
    """What follows, in a few words."""
    plan, rival = called(contest.entry.scenario), called(contest.rival.scenario)
    match contest.finding:
        case "better":
            return f"adopt {plan}" if contest.winner is contest.entry else f"keep {rival}"
        case "unchecked":
            return "wait for the checks"
        case "depends":
            return f"find out {_topics(contest)} before deciding"
        case "unequal":
            return "simulate both again on equal terms before deciding"
        case "trade-off":
            return "decide which incidents count for more"
        case _:
            return f"response times give no reason to change to {plan}"
