"""The same plans under other assumptions, and with more demand."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from districting import Region
from districting.arrays import Bools, Ints
from hexbeat.common.text import listed
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.areas import Layer
from hexbeat.results.comparison.settings import ComparisonSettings
from simulation import Outcome, SimulationSettings
from simulation.periods import days_of
from simulation.records import choose_service
from simulation.runs import run_service

TOPICS = {
    "fleet": "the number of vehicles",
    "scene": "the time on scene",
    "driving": "the driving times",
}
"""What can be a guess. A gain that one of these reverses is none."""
GROWTH = "growth"

_RUNS = 3
_FLEETS = (0.85, 1.3)
_SCENE = {0.67: "a third less time on scene", 1.5: "50% more time on scene"}
_DRIVING = {0.75: "drives a quarter shorter", 1.25: "drives a quarter longer"}
_DAY = 86_400
_JITTER = 1800  # seconds, so that a copy is no twin of the incident that it was made from


@dataclass(frozen=True, eq=False)
class Alternative:
    """One thing changed, alike for all scenarios."""

    topic: str
    label: str
    """It follows the word "with"."""
    changes: dict[str, Any] = field(default_factory=dict)
    """To the simulation's settings."""
    growth: float = 0.0
    growing: Bools | None = None
    """The incidents of which more come."""


def alternatives_for(
    data: StudyData, scenarios: list[Scenario], layer: Layer, settings: ComparisonSettings
) -> list[Alternative]:
    """Plausible other values of whatever these simulated scenarios had to guess, then growth."""
    outcomes = [each.outcome for each in scenarios if each.outcome]
    assumed = {topic for outcome in outcomes for topic in outcome.assumed}
    if any(outcome.fit == "poor" for outcome in outcomes):
        assumed.add("driving")
    found = _fleets(data.region, scenarios, outcomes[0].vehicles) if "fleet" in assumed else []
    for topic, setting, labels in (
        ("scene", "scene_factor", _SCENE),
        ("driving", "drive_factor", _DRIVING),
    ):
        if topic in assumed:
            usual = getattr(scenarios[0].simulation, setting)
            found += [Alternative(topic, labels[by], {setting: usual * by}) for by in labels]
    if settings.growth:
        areas = settings.growth_areas
        where = f" in {listed([layer.spoken(name) for name in areas])}" if areas else ""
        label = f"{100 * settings.growth:g}% more incidents{where}"
        growing = layer.incidents_in(areas) if areas else None
        found.append(Alternative(GROWTH, label, growth=settings.growth, growing=growing))
    return found


def _fleets(region: Region, scenarios: list[Scenario], usual: float) -> list[Alternative]:
    stations = max(len(each.plan.stations) for each in scenarios)
    minimum = (scenarios[0].simulation or SimulationSettings()).for_region(region).minimum_vehicles
    fewer, more = (round(usual * factor) for factor in _FLEETS)
    counts = {max(min(fewer, round(usual) - 1), stations), max(more, round(usual) + 1, stations)}
    return [
        Alternative(
            "fleet",
            f"{count} vehicles instead of {usual:.0f}",
            {"vehicles": count}
            | ({"minimum_vehicles": count // stations} if count < minimum * stations else {}),
        )
        for count in sorted(counts - {round(usual)})
    ]


def replay(data: StudyData, scenario: Scenario, alternative: Alternative) -> Outcome:
    """Simulate a scenario again. Its clock stays, and so does its roster unless the fleet is what
    changes: neither is fitted to incidents that were made up."""
    assert scenario.simulation is not None
    runs = min(scenario.simulation.runs, _RUNS)
    settings, region = scenario.simulation.replace(runs=runs, **alternative.changes), data.region
    if alternative.growth:
        region = grown(region, alternative.growth, alternative.growing, settings.seed)
    tables, plan = (data.traffic, data.staffing), scenario.plan
    service = choose_service(
        region, plan, settings, *tables, today=data.current, fitted_to=data.region
    )
    return run_service(region, plan, settings, service)


def grown(region: Region, share: float, growing: Bools | None, seed: int) -> Region:
    """With copies of so many incidents, each at about the same hour of another day."""
    random, incidents = np.random.default_rng(seed), region.incidents
    pool = np.arange(len(incidents)) if growing is None else np.flatnonzero(growing)
    copied = np.resize(random.permutation(pool), round(share * len(pool)))
    seconds = incidents.time.astype(np.int64)
    days = _other_days(days_of(incidents.time), copied, random)
    moments = days * _DAY + seconds[copied] % _DAY + random.integers(-_JITTER, _JITTER, len(copied))
    # The period stays as long as it is, or the work would be spread thinner.
    moments = seconds[0] + (moments - seconds[0]) % (seconds[-1] - seconds[0] + 1)
    seconds = np.concatenate([seconds, moments])
    order = seconds.argsort(kind="stable")
    larger = repeated(region, np.concatenate([np.arange(len(incidents)), copied])[order])
    return replace(
        larger, incidents=replace(larger.incidents, time=seconds[order].astype("datetime64[s]"))
    )


def _other_days(days: Ints, copied: Ints, random: np.random.Generator) -> Ints:
    """For each copy one of the period's days, on the same day of the week."""
    known, chosen = np.unique(days), days[copied]
    for weekday in np.unique(chosen % 7):
        its = chosen % 7 == weekday
        chosen[its] = random.choice(known[known % 7 == weekday], its.sum())
    return chosen


def repeated(region: Region, picked: Ints) -> Region:
    """The region with these incidents, in this order and each as often as it is picked."""
    incidents = replace(region.incidents, responses=None).select(picked)
    if (responses := region.incidents.responses) is not None:
        starts = responses.incident.searchsorted(np.arange(len(region.incidents) + 1))
        counts = np.diff(starts)[picked]
        owner = np.repeat(np.arange(len(picked)), counts)
        rows = starts[picked][owner] + np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
        incidents = replace(incidents, responses=replace(responses.select(rows), incident=owner))
    return replace(region, incidents=incidents, incident_cells=region.incident_cells[picked])
