"""The sentences on what a contest of two simulated scenarios found."""

import math
from collections.abc import Sequence

from hexbeat.common.text import listed
from hexbeat.model.scenario import Scenario
from hexbeat.results.comparison.alternatives import TOPICS
from hexbeat.results.comparison.caveats import has_same_fleet, is_like_for_like, outcome_of
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.losses import more_or_less_evenly
from hexbeat.results.comparison.wording import called, gain_between, names_of, shift, span
from simulation import Difference
from simulation.standard import priority_label

_SELF_CHECKS = {
    "poor": "in a simulation that matches the recorded times poorly, ",
    "unchecked": "in a simulation that is not checked against recorded times, ",
}
_HEDGES = {
    "poor": "as far as a simulation that matches the records poorly can tell, ",
    "unchecked": "as far as an unchecked simulation can tell, ",
}
_FELT_MINUTES = 0.5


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
            return f"how {plan} compares with {rival} depends on {_topics(contest)}"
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


def _topics(contest: Contest) -> str:
    return listed(list(dict.fromkeys(TOPICS[each.topic] for each, _ in contest.upsets)))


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


def advice(contest: Contest, fit: str, level_with: Sequence[Scenario] = ()) -> str:
    """What follows, in one sentence that can stand alone, so it owns up to the self-check too.
    `level_with` are other scenarios that the winner is not surely ahead of."""
    plan, rival = called(contest.entry.scenario), called(contest.rival.scenario)
    evenly, loser = more_or_less_evenly(contest.entry, contest.rival), _loser(contest)
    if not is_like_for_like(contest.entry.scenario, contest.rival.scenario):
        return f"simulate both again {_equal_terms(contest)} before deciding"
    match contest.finding:
        case "unchecked":
            return "wait for the checks"
        case "unequal":
            return "find out why more incidents go unanswered before deciding"
        case "depends":
            words = f"find out {_topics(contest)} before deciding"
        case "trade-off":
            words = "decide which incidents count for more"
        case "better" if contest.winner is contest.rival:
            words = f"keep {rival}{', unless even workloads count for more' * (evenly == 'more')}"
        case "better" if level_with:
            words = (
                f"choose among {names_of([contest.entry.scenario, *level_with])} on other grounds"
            )
        case "better" if fit == "poor":
            return f"adopt {plan} only once the simulation matches the records"
        case "better":
            words = f"adopt {plan}{' if less even workloads are acceptable' * (evenly == 'less')}"
            words += f", and plan for the longer wait in {loser}" * bool(loser)
        case _:
            words = f"response times give no reason to change to {plan}"
            words += ", though it shares the work more evenly" * (evenly == "more")
            words += f", and {loser} would wait longer" * bool(loser and evenly != "more")
    return _HEDGES.get(fit, "") + words


def _equal_terms(contest: Contest) -> str:
    """A fleet can be unequal on the same settings, where each station has its minimum."""
    pair = (contest.entry.scenario, contest.rival.scenario)
    if has_same_fleet(*pair) or pair[0].simulation != pair[1].simulation:
        return "on equal terms"
    return f"with {math.ceil(max(outcome_of(each).vehicles for each in pair))} vehicles"


def _loser(contest: Contest) -> str:
    """The worst-hit area, if its people would surely feel it."""
    area = contest.entry.worst_hit
    is_felt = area and area.figure.verdict == "worse" and area.after - area.before >= _FELT_MINUTES
    return area.spoken if area and is_felt else ""
