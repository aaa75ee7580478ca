"""A comparison, and its forms: tables, plain text and JSON."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from districting import InputError, Plan
from hexbeat import figures
from hexbeat.comparison.caveats import caveats
from hexbeat.comparison.entries import Entry, Figure, make_entry, priority_figures
from hexbeat.comparison.verdict import verdict
from hexbeat.districts import name_districts
from hexbeat.scenario import CURRENT, Scenario
from hexbeat.study_data import StudyData
from hexbeat.text import listed, quoted

_TEXT_WIDTH = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """All text in it is plain, and holds the scenarios' names as they are."""

    entries: tuple[Entry, ...]
    """The baseline first."""
    headline: str
    caveats: tuple[str, ...]
    best: str | None
    """The scenario that responds clearly sooner than all others on equal terms, if one does."""

    @property
    def baseline(self) -> Entry:
        """What the others are measured against."""
        return self.entries[0]

    @property
    def others(self) -> tuple[Entry, ...]:
        """The entries but the baseline."""
        return self.entries[1:]

    def overview(self) -> pd.DataFrame:
        """Text: a row a measure, a column a scenario, each with its change in per cent."""
        columns = {
            entry.scenario.name: {figure.label: _brief(figure) for figure in entry.figures.values()}
            for entry in self.entries
        }
        fullest = sorted(columns.values(), key=len, reverse=True)
        labels = list(dict.fromkeys(label for column in fullest for label in column))
        return pd.DataFrame(columns, index=pd.Index(labels, name="Measure")).fillna(figures.MISSING)

    def table(self, entry: Entry) -> pd.DataFrame:
        """Text: one of `others` against the baseline, in units and per cent with 95% intervals."""
        rows = {
            figure.label: _row(figure, self.baseline.figures.get(key))
            for key, figure in entry.figures.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Measure")

    def by_priority(self, entry: Entry) -> pd.DataFrame | None:
        """As `table`, for the mean response time of each priority. None unless both scenarios
        are simulated, with the same several priorities."""
        ours, theirs = entry.scenario.outcome, self.baseline.scenario.outcome
        if not (ours and theirs and ours.priority_names[1:]):
            return None
        if ours.priority_names != theirs.priority_names:
            return None
        pairs = priority_figures(ours, theirs)
        rows = {figure.label: _row(figure, before) for figure, before in pairs}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(
            "Mean response, by priority"
        )

    def numbers(self) -> pd.DataFrame:
        """Unrounded: a row for each scenario and measure."""
        table = pd.DataFrame(
            {"scenario": entry.scenario.name, "measure": key, **_numbers(figure)}
            for entry in self.entries
            for key, figure in entry.figures.items()
        )
        return table.astype(dict.fromkeys(table.loc[:, "value":"relative_high"], float))

    def to_json(self) -> dict[str, Any]:
        """Ready for `json.dumps`; a figure that does not exist is None."""
        return {
            "baseline": self.baseline.scenario.name,
            "best": self.best,
            "headline": self.headline,
            "caveats": list(self.caveats),
            "scenarios": [_entry_json(entry) for entry in self.entries],
        }

    def to_text(self) -> str:
        """For a terminal."""
        blocks = [textwrap.fill(line, _TEXT_WIDTH) for line in (self.headline, *self.caveats)]
        for entry in self.others:
            title = f"{quoted(entry.scenario.name)} against {quoted(self.baseline.scenario.name)}"
            table = self.table(entry).rename_axis(None).to_string()
            blocks.append(f"{title}\n{entry.changes}\n{table}")
        return "\n\n".join(blocks)


def compare(
    data: StudyData,
    scenarios: Sequence[Scenario],
    baseline: Scenario | str | None = None,
    *,
    among: Sequence[Plan] = (),
) -> Comparison:
    """Compare scenarios with a baseline: by default today's layout if it is one of them,
    otherwise the first. `among` is as for `name_districts`."""
    base = _pick_baseline(scenarios, baseline)
    others = list({each.name: each for each in scenarios if each.name != base.name}.values())
    if not others:
        raise InputError("A comparison needs two different scenarios. Choose another one as well.")
    named = name_districts(data, [each.plan for each in (base, *others)], among=among)
    entries = [make_entry(data, base, named[0], None)]
    for scenario, districts in zip(others, named[1:], strict=True):
        entries.append(make_entry(data, scenario, districts, entries[0]))
    headline, best = verdict(entries)
    return Comparison(
        entries=tuple(entries),
        headline=headline,
        caveats=caveats(entries),
        best=best.name if best else None,
    )


def _pick_baseline(scenarios: Sequence[Scenario], baseline: Scenario | str | None) -> Scenario:
    if isinstance(baseline, Scenario):
        return baseline
    by_name = {scenario.name: scenario for scenario in scenarios}
    if not by_name:
        raise InputError("There is no scenario to compare. Choose at least two.")
    if baseline is None:
        return by_name.get(CURRENT, scenarios[0])
    if baseline not in by_name:
        raise InputError(
            f"The baseline {quoted(baseline)} is not one of the scenarios compared. "
            f"Choose from {listed([quoted(name) for name in by_name])}."
        )
    return by_name[baseline]


def _brief(figure: Figure) -> str:
    value = figures.amount(figure.value.mean, figure.unit)
    if figure.change is None or not math.isfinite(figure.change.relative):
        return value
    # A per cent of a per cent is easily misread, so shares change by points.
    if figure.unit == "share":
        return f"{value} ({figures.change(figure.change.mean, figure.unit)})"
    return f"{value} ({figures.relative(figure.change.relative)})"


def _row(figure: Figure, baseline: Figure | None) -> dict[str, str]:
    same_measure = baseline is not None and baseline.label == figure.label
    before = baseline.value.mean if baseline and same_measure else math.nan
    in_units = in_per_cent = figures.MISSING
    if change := figure.change:
        in_units = figures.change_within(change.mean, change.low, change.high, figure.unit)
        shares = (change.relative, change.relative_low, change.relative_high)
        in_per_cent = figures.change_within(*shares, "relative")
    return {
        "Baseline": figures.amount(before, figure.unit),
        "Scenario": figures.amount(figure.value.mean, figure.unit),
        "Change (95% interval)": in_units,
        "In per cent": in_per_cent,
        "Verdict": figure.verdict or figures.MISSING,
    }


def _numbers(figure: Figure) -> dict[str, Any]:
    value, change = figure.value, figure.change
    numbers = {
        "value": value.mean,
        "low": value.low,
        "high": value.high,
        "change": change.mean if change else math.nan,
        "change_low": change.low if change else math.nan,
        "change_high": change.high if change else math.nan,
        "relative": change.relative if change else math.nan,
        "relative_low": change.relative_low if change else math.nan,
        "relative_high": change.relative_high if change else math.nan,
    }
    return {
        "label": figure.label,
        "unit": figure.unit,
        **{key: float(each) if math.isfinite(each) else None for key, each in numbers.items()},
        "paired": bool(change.paired) if change else None,
        "verdict": figure.verdict or None,
    }


def _entry_json(entry: Entry) -> dict[str, Any]:
    return {
        "name": entry.scenario.name,
        "simulated": entry.scenario.outcome is not None,
        "stations": len(entry.districts.names),
        "stations_moved": entry.moved,
        "stations_added": entry.opened,
        "stations_closed": entry.closed,
        "changed_cells": entry.changed_cells,
        "changed_incident_share": entry.changed_incident_share,
        "measures": {key: _numbers(figure) for key, figure in entry.figures.items()},
    }
