"""One scenario's figures, and how it differs from the baseline."""

from dataclasses import dataclass, field, replace

import numpy as np

from districting import Region
from hexbeat.common.text import counted, listed
from hexbeat.common.words import Words, words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.actions import Steps, steps_between
from hexbeat.results.comparison.areas import Area, Layer, areas_between, worst_hit
from hexbeat.results.comparison.checks import Trial
from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.measures import plan_figures, priority_figures, simulated_figures
from hexbeat.results.comparison.settings import ComparisonSettings
from hexbeat.results.comparison.sites import SiteChoices
from hexbeat.results.comparison.standards import Attainment, attainments
from hexbeat.results.comparison.wording import called, capital, from_to
from hexbeat.results.plans import Districts

_MOST_LOSERS = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """A scenario in a comparison."""

    scenario: Scenario
    districts: Districts
    figures: dict[str, Figure]
    """By the keys of `simulation.MEASURES` if it is simulated, and always `drive_minutes`,
    `longest_drive_minutes`, `workload_lowest` and `workload_highest`."""
    changed_cells: int
    changed_incident_share: float
    moved: int
    opened: int
    closed: int
    words: Words = field(default=Words("cell", "district", "station", has_stations=True))
    steps: Steps = field(default_factory=Steps)
    priorities: dict[str, Figure] = field(default_factory=dict)
    """The mean response time of each, the most urgent first, where there are several."""
    standards: tuple[Attainment, ...] = ()
    areas: tuple[Area, ...] = ()
    """From the largest loss to the largest gain. The baseline has none."""
    trials: tuple[Trial, ...] = ()
    sites: SiteChoices | None = None
    losses: tuple[str, ...] = ()
    """Sentences on who loses, and on what else gets worse."""
    tried: tuple[str, ...] = ()
    """Sentences on what was assumed, and the change under other assumptions."""
    outlook: tuple[str, ...] = ()
    """Sentences on whether it will last."""

    @property
    def actions(self) -> tuple[str, ...]:
        """What to do to get here from the baseline, as sentences."""
        return self.steps.stations + self.steps.borders

    @property
    def actions_heading(self) -> str:
        """Not "What to do", as the verdict may be against it."""
        return f"What {called(self.scenario)} does"

    @property
    def worst_hit(self) -> Area | None:
        """The area that loses most, if any loses."""
        return worst_hit(self.areas)

    @property
    def gains_and_losses(self) -> list[str]:
        """`losses`, with the next losers and the largest gain after the worst hit."""
        losers = [area for area in self.areas if area.figure.verdict == "worse"][1:_MOST_LOSERS]
        winners = [area for area in self.areas if area.figure.verdict == "better"][-1:]
        others = [
            f"{opening}: {listed([f'{a.spoken} ({from_to(a.before, a.after)})' for a in areas])}."
            for opening, areas in (("Next worst", losers), ("The largest gain", winners))
            if areas
        ]
        return [*self.losses[:1], *others, *self.losses[1:]]

    @property
    def gist(self) -> str:
        """What it does and who surely loses most, short enough to stand under a map."""
        if not self.steps.summary:
            return (
                "The same stations and borders." if self.words.has_stations else "The same beats."
            )
        share = f"{self.changed_incident_share:.1%} of the incidents change {self.words.district}"
        lines = [f"{capital(self.steps.summary)}; {share}."]
        if (area := self.worst_hit) and area.figure.verdict == "worse":
            lines.append(f"Worst hit: {area.spoken}, {from_to(area.before, area.after)}.")
        return " ".join(lines)

    @property
    def changes(self) -> str:
        """What differs from the baseline on the map, as a sentence."""
        cell, district = self.words.cell, self.words.district
        counts = {"moved": self.moved, "added": self.opened, "closed": self.closed}
        stations = [f"{counted(n, 'station')} {verb}" for verb, n in counts.items() if n]
        cells = (
            f"{counted(self.changed_cells, cell)} with {self.changed_incident_share:.1%} of the "
            f"incidents {'changes' if self.changed_cells == 1 else 'change'} {district}"
        )
        borders = cells if self.changed_cells else f"no {cell} changes {district}"
        if not self.words.has_stations:
            return f"{capital(borders)}."
        return f"{listed(stations) or 'No station moved'}; {borders}."


def as_simulated(scenario: Scenario, region: Region) -> Scenario:
    """With the settings that were left to the kind of service, such as who is sent, spelt out."""
    given = scenario.simulation
    if given is None or dict(used := given.for_region(region)) == dict(given):
        return scenario
    return replace(scenario, simulation=used)


def make_entry(
    data: StudyData,
    scenario: Scenario,
    districts: Districts,
    baseline: Entry | None,
    layer: Layer,
    settings: ComparisonSettings,
) -> Entry:
    """A scenario against the baseline's entry, or the baseline itself."""
    before = baseline.districts if baseline else districts
    changed, words = districts.changed_from(before), words_for(data.region)
    # By site, not by name: two stations that swap names have not moved.
    gained = len(np.setdiff1d(districts.plan.stations, before.plan.stations))
    lost = len(np.setdiff1d(before.plan.stations, districts.plan.stations))
    outcome, rival = scenario.outcome, baseline.scenario.outcome if baseline else None
    simulated = simulated_figures(outcome, rival, settings, words) if outcome else {}
    planned = plan_figures(data.region, scenario.plan, before.plan if baseline else None, settings)
    return Entry(
        scenario=scenario,
        districts=districts,
        figures=simulated | planned,
        changed_cells=int(changed.sum()),
        changed_incident_share=float(changed[data.region.incident_cells].mean()),
        moved=min(gained, lost),
        opened=max(0, gained - lost),
        closed=max(0, lost - gained),
        words=words,
        steps=steps_between(data, before, districts, layer),
        priorities=priority_figures(outcome, rival, settings) if outcome else {},
        standards=attainments(outcome, rival, settings) if outcome else (),
        areas=areas_between(data, layer, scenario, baseline.scenario, settings) if baseline else (),
    )
