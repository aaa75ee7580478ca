"""One scenario's figures, and how they differ from the baseline's."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hexbeat.districts import Districts
from hexbeat.figures import mean_drive, measure_label
from hexbeat.scenario import Scenario
from hexbeat.study_data import StudyData
from hexbeat.text import counted, listed
from simulation import MEASURES, Difference, Estimate, Outcome, difference, difference_table

RESPONSE = "response_minutes"
DRIVE = "drive_minutes"
"""The key of the one figure that needs no simulation."""


@dataclass(frozen=True, kw_only=True)
class Figure:
    """A measure of one scenario."""

    label: str
    unit: str
    lower_is_better: bool
    value: Estimate
    change: Difference | None = None
    """Against the baseline; None for the baseline, and where the two cannot be compared."""

    @property
    def verdict(self) -> str:
        """`better`, `worse`, `same` or `unclear`; empty without a change."""
        if self.change is None or math.isnan(self.change.mean):
            return ""
        if self.change.mean == 0 and not self.change.high > 0:
            return "same"
        if not self.change.is_clear:
            return "unclear"
        return "better" if (self.change.mean < 0) == self.lower_is_better else "worse"


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """A scenario in a comparison."""

    scenario: Scenario
    districts: Districts
    figures: dict[str, Figure]
    """By the keys of `simulation.MEASURES` if it is simulated, and always `drive_minutes`."""
    changed_cells: int
    changed_incident_share: float
    moved: int
    opened: int
    closed: int

    @property
    def changes(self) -> str:
        """What differs from the baseline on the map, as a sentence."""
        counts = {"moved": self.moved, "added": self.opened, "closed": self.closed}
        stations = [f"{counted(n, 'station')} {verb}" for verb, n in counts.items() if n]
        cells = (
            f"{counted(self.changed_cells, 'cell')} with {self.changed_incident_share:.1%} of the "
            f"incidents {'changes' if self.changed_cells == 1 else 'change'} district"
        )
        return (
            f"{listed(stations) or 'No station moved'}; "
            f"{cells if self.changed_cells else 'no cell changes district'}."
        )


def make_entry(
    data: StudyData, scenario: Scenario, districts: Districts, baseline: Entry | None
) -> Entry:
    """A scenario against the baseline's entry, or the baseline itself."""
    before = baseline.districts if baseline else districts
    changed = districts.changed_from(before)
    # By site, not by name: two stations that swap names have not moved.
    gained = len(np.setdiff1d(districts.plan.stations, before.plan.stations))
    lost = len(np.setdiff1d(before.plan.stations, districts.plan.stations))
    figures = {}
    if scenario.outcome:
        figures = _simulated(scenario.outcome, baseline.scenario.outcome if baseline else None)
    return Entry(
        scenario=scenario,
        districts=districts,
        figures={**figures, DRIVE: _drive(data, scenario, baseline)},
        changed_cells=int(changed.sum()),
        changed_incident_share=float(changed[data.region.incident_cells].mean()),
        moved=min(gained, lost),
        opened=max(0, gained - lost),
        closed=max(0, lost - gained),
    )


def _simulated(outcome: Outcome, baseline: Outcome | None) -> dict[str, Figure]:
    figures = {}
    for key, measure in MEASURES.items():
        other_target = baseline is not None and baseline.target_minutes != outcome.target_minutes
        comparable = not (key == "within_target_share" and other_target)
        figures[key] = Figure(
            label=measure_label(key, outcome.target_minutes),
            unit=measure.unit,
            lower_is_better=measure.lower_is_better,
            value=outcome.estimate(key),
            change=difference(outcome, baseline, key) if baseline and comparable else None,
        )
    return figures


def priority_figures(outcome: Outcome, baseline: Outcome) -> list[tuple[Figure, Figure]]:
    """The mean response time of each priority, in the outcome and in the baseline."""
    tables = (outcome.table("priority"), baseline.table("priority"))
    columns = [RESPONSE, f"{RESPONSE}_low", f"{RESPONSE}_high"]
    rows = (
        table[columns].to_numpy()
        for table in (*tables, difference_table(outcome, baseline, "priority"))
    )
    paired = difference(outcome, baseline, RESPONSE).paired
    pairs = []
    for name, ours, theirs, (mean, low, high) in zip(outcome.priority_names, *rows, strict=True):
        before = Figure(label=name, unit="minutes", lower_is_better=True, value=Estimate(*theirs))
        change = Difference(mean, low, high, baseline=before.value.mean, paired=paired)
        pairs.append((replace(before, value=Estimate(*ours), change=change), before))
    return pairs


def _drive(data: StudyData, scenario: Scenario, baseline: Entry | None) -> Figure:
    minutes = mean_drive(data.region, scenario.plan)
    change = None
    if baseline:
        before = baseline.figures[DRIVE].value.mean
        gain = minutes - before
        change = Difference(mean=gain, low=gain, high=gain, baseline=before, paired=True)
    return Figure(
        label="Mean drive from the district's station",
        unit="minutes",
        lower_is_better=True,
        value=Estimate(mean=minutes, low=minutes, high=minutes),
        change=change,
    )
