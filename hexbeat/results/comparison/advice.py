"""The recommendation: one sentence that can stand alone, with the price of following it."""

import math
from collections.abc import Sequence

from hexbeat.common.text import listed
from hexbeat.model.scenario import Scenario
from hexbeat.results.comparison.caveats import has_same_fleet, is_like_for_like, outcome_of
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.losses import more_or_less_evenly, standards_lost
from hexbeat.results.comparison.wording import called, names_of

_HEDGES = {
    "poor": "as far as a simulation that matches the records poorly can tell, ",
    "unchecked": "as far as an unchecked simulation can tell, ",
}
_FELT_MINUTES = 0.5


def advice(contest: Contest, fit: str, level_with: Sequence[Scenario]) -> str:
    """`level_with` are other scenarios that the winner is not surely ahead of."""
    if first := _before_deciding(contest):
        return f"{first} before deciding"
    if contest.winner is contest.entry and fit == "poor":
        return (
            f"adopt {called(contest.entry.scenario)} only once the simulation matches the records"
        )
    return _HEDGES.get(fit, "") + _decision(contest, level_with)


def _before_deciding(contest: Contest) -> str:
    pair = (contest.entry.scenario, contest.rival.scenario)
    if not is_like_for_like(*pair):
        if has_same_fleet(*pair) or pair[0].simulation != pair[1].simulation:
            return "simulate both again on equal terms"
        # On the same settings, where each station has its minimum.
        vehicles = math.ceil(max(outcome_of(each).vehicles for each in pair))
        return f"simulate both again with {vehicles} vehicles"
    return {
        "unchecked": "wait for the checks",
        "unequal": "find out why more incidents go unanswered",
        "depends": f"find out {contest.depends_on}",
        "trade-off": "settle which incidents count for more",
    }.get(contest.finding, "")


def _decision(contest: Contest, level_with: Sequence[Scenario]) -> str:
    entry, rival = contest.entry, contest.rival
    plan, loser = called(entry.scenario), _loser(entry)
    evenly = more_or_less_evenly(entry, rival)
    if contest.winner is entry and level_with:
        return f"choose among {names_of([entry.scenario, *level_with])} on other grounds"
    if contest.winner is entry:
        costs = ["a missed standard"] * bool(standards_lost(entry, rival))
        costs += ["less even workloads"] * (evenly == "less")
        condition = f" if you can accept {listed(costs)}" if costs else ""
        return f"adopt {plan}{condition}" + f", and plan for the longer wait in {loser}" * bool(
            loser
        )
    merits = ["meets a standard that is otherwise missed"] * bool(standards_lost(rival, entry))
    merits += ["shares the work more evenly"] * (evenly == "more")
    if contest.winner is rival:
        return f"keep {called(rival.scenario)}" + f", though {plan} {listed(merits)}" * bool(merits)
    words = f"response times give no reason to change to {plan}"
    if merits:
        return f"{words}, though it {listed(merits)}"
    return words + f", and {loser} would wait longer" * bool(loser)


def _loser(entry: Entry) -> str:
    """The worst-hit area, if its people would surely feel it."""
    area = entry.worst_hit
    is_felt = area and area.figure.verdict == "worse" and area.after - area.before >= _FELT_MINUTES
    return area.spoken if area and is_felt else ""
