"""How far a verdict can be trusted, and whether it will last, in sentences."""

import numpy as np

from hexbeat.common.text import counted, listed
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.alternatives import GROWTH, TOPICS
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.figure import size_of
from hexbeat.results.comparison.places import place_of
from hexbeat.results.comparison.wording import (
    called,
    capital,
    either,
    from_to,
    shift,
    shifts,
    station_called,
)

_MOST_SITES_NAMED = 3
_PLENTY = 500
_UNCHECKED = "The simulation has not been checked against recorded times."


def self_check(scenarios: list[Scenario]) -> tuple[str, str]:
    """The worst grade of these simulations, and its sentence."""
    grades = ("poor", "unchecked", "fair", "good")
    outcomes = [each.outcome for each in scenarios if each.outcome]
    if not outcomes:
        return "unchecked", ""
    worst = min(outcomes, key=lambda outcome: grades.index(outcome.fit))
    return worst.fit, worst.fit_sentence or _UNCHECKED


def todays_borders(data: StudyData, scenarios: list[Scenario]) -> list[str]:
    """Where today's layout is not quite today's."""
    if all(each.origin != "current" for each in scenarios):
        return []
    words, lines = words_for(data.region), []
    if data.borders_invented:
        lines.append(
            f"Today's borders were not given, so they are invented: each place goes to its "
            f"nearest {words.station}."
        )
    if data.misplaced_share:
        share = f"{data.misplaced_share:.0%}" if data.misplaced_share >= 0.01 else "under 1%"
        lines.append(
            f"Today's borders are drawn only roughly here, which puts {share} of the incidents "
            f"in another {words.district} than the real borders do."
        )
    return lines


def limits(scenarios: list[Scenario]) -> list[str]:
    """Why a plan that shortens the drives on paper may gain next to nothing."""
    simulated = [(each.outcome, each.simulation) for each in scenarios if each.outcome]
    if len(simulated) < 2:
        return []
    lines = list(dict.fromkeys(line for outcome, _ in simulated for line in outcome.cautions))
    if all(settings and settings.policy == "nearest" for _, settings in simulated):
        lines.append("The nearest free vehicle is sent, so borders hardly affect response times.")
    return lines


def hindsight(scenario: Scenario) -> list[str]:
    """With few incidents a station, an optimiser also fits their accidents."""
    settings, simulation = scenario.settings, scenario.simulation
    if scenario.origin != "optimised" or not (settings and simulation and scenario.outcome):
        return []
    periods = ((settings.end, simulation.start), (simulation.end, settings.start))
    is_unseen = any(end and start and end <= start for end, start in periods)
    if is_unseen or scenario.outcome.incidents >= _PLENTY * len(scenario.plan.stations):
        return []
    return ["The plan was made from the same incidents that it is judged on, which flatters it."]


def assumptions_tried(contest: Contest) -> list[str]:
    """What was guessed, and the change under other guesses."""
    lines = []
    for topic, what in TOPICS.items():
        tried = [(each, change) for each, change in contest.tried if each.topic == topic]
        found = {each.label: change.mean for each, change in tried if change}
        if not tried:
            continue
        line = f"{capital(what)} {'are' if topic == 'driving' else 'is'} uncertain."
        if found:
            line += f" {_whom(contest)} {_under(found)}."
        if failed := [each.label for each, change in tried if not change]:
            line += f" With {either(failed)}, the service could not keep up."
        lines.append(line)
    return lines


def _under(changes: dict[str, float]) -> str:
    """Of changes by the label of their alternative."""
    low, high = min(changes.values()), max(changes.values())
    if low < 0 < high:
        return listed([f"{shift(change)} with {label}" for label, change in changes.items()])
    return f"{shifts(low, high)} with {either(list(changes))}"


def growth_tried(contest: Contest) -> list[str]:
    lines = []
    for at, (alternative, change) in enumerate(contest.tried):
        if alternative.topic != GROWTH:
            continue
        if change is None:
            lines.append(f"It could not be simulated with {alternative.label}.")
            continue
        ours = contest.entry.trials[at].response[0].value
        usual, outlook = contest.overall.baseline + contest.overall.mean, ""
        if contest.deciding.mean < 0 and size_of(contest.deciding, contest.least) == "useful":
            lasts = change.mean < 0 and size_of(change, contest.least) == "useful"
            outlook = ": the gain lasts" if lasts else ": the gain may not last"
        # The added incidents are drawn by chance, which can outweigh a small rise in waiting.
        hardly = abs(ours - usual) < contest.least / 2
        grown = f"stays at about {usual:.1f} minutes" if hardly else f"goes {from_to(usual, ours)}"
        lines.append(
            f"With {alternative.label} and the same vehicles, the mean response {grown}. "
            f"{_whom(contest)} {shift(change.mean)} than under "
            f"{called(contest.rival.scenario)}{outlook}."
        )
    return lines


def _whom(contest: Contest) -> str:
    return f"{'The most urgent incidents' if contest.rests_on_urgent else 'Incidents'} are reached"


def sites_chosen(data: StudyData, entry: Entry, baseline: Entry) -> list[str]:
    """How often other samples of days lead to the same openings and closings."""
    if (sites := entry.sites) is None:
        return []
    if not (samples := len(sites.plans)):
        return ["On other samples of the days, no plan was found that keeps the same limits."]
    region, ours, theirs = (
        data.region,
        entry.scenario.plan.stations,
        baseline.scenario.plan.stations,
    )
    counts = sites.counts(len(region))
    near = {
        cell: sites.times_any({cell, *np.setdiff1d(region.neighbours[cell], theirs).tolist()})
        for cell in np.setdiff1d(ours, theirs).tolist()
    }
    given_up = {cell: samples - counts[cell] for cell in np.setdiff1d(theirs, ours).tolist()}
    opening = f"Optimised again on {samples} other samples of the days,"
    if len(near) + len(given_up) > _MOST_SITES_NAMED and near:
        again = sum(near.values()) / samples
        new = counted(len(near), "new site")
        found = [f"picks {again:.1f} of its {new} on average, or the place next to them"]
    elif len(given_up) > _MOST_SITES_NAMED or not (near or given_up):
        same = np.mean([len(np.intersect1d(plan, ours)) for plan in sites.plans])
        found = [f"keeps {same:.1f} of its {len(ours)} sites on average"]
    else:
        names = dict(zip(theirs.tolist(), baseline.districts.names, strict=True))
        found = [
            f"gives up the site of {station_called(names[cell], entry.words)} in {times} of them"
            for cell, times in given_up.items()
        ]
        for cell, times in near.items():
            site = place_of(data, cell, baseline.districts) if len(near) > 1 else "the new site"
            found.append(f"picks {site} or one next to it in {times}")
    hurried = f" In {sites.unproven} the search was cut short, which favours this plan."
    return [f"{opening} the plan {listed(found)}.{hurried if sites.unproven else ''}"]
