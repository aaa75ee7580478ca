"""A comparison's tables, as text."""

import math
from collections.abc import Iterable

import pandas as pd

from hexbeat.common import figures
from hexbeat.common.text import one_line
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.measures import DRIVE, HEAVIEST, LIGHTEST, LONGEST_DRIVE, RESPONSE
from hexbeat.results.comparison.wording import capital
from simulation.standard import priority_label


def overview(entries: Iterable[Entry]) -> pd.DataFrame:
    columns = {
        entry.scenario.name: {figure.label: _brief(figure) for figure in entry.figures.values()}
        for entry in entries
    }
    fullest = sorted(columns.values(), key=len, reverse=True)
    labels = list(dict.fromkeys(label for column in fullest for label in column))
    return pd.DataFrame(columns, index=pd.Index(labels, name="Measure")).fillna(figures.MISSING)


def changes(ours: dict[str, Figure], theirs: dict[str, Figure], heading: str) -> pd.DataFrame:
    rows = {figure.label: _row(figure, theirs.get(key)) for key, figure in ours.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(heading)


def key_figures(entry: Entry, baseline: Entry, standards: int | None) -> pd.DataFrame:
    """The few that a chief asks for, before and after, in words that need no explaining.
    Of the standards, it has at most so many."""
    pair = (baseline, entry)
    rows: dict[str, list[str]] = {}

    def add(label: str, found: list[Figure | None]) -> None:
        if all(found):
            rows[label] = [figures.amount(each.value.mean, each.unit) for each in found if each]

    if urgent := next(iter(entry.priorities), None):
        label = f"Mean response, {priority_label(urgent)}"
        add(label, [each.priorities.get(urgent) for each in pair])
    add("Mean response, all incidents", [each.figures.get(RESPONSE) for each in pair])
    add("9 in 10 are reached within", [e.figures.get("response_p90_minutes") for e in pair])
    for both in zip(baseline.standards, entry.standards[:standards], strict=False):
        rows[both[0].standard.label] = [_attained(each.figure, each.status) for each in both]
    target = entry.figures.get("within_target_share")
    if target and target.change and not entry.standards:
        add(target.label, [each.figures.get("within_target_share") for each in pair])
    for key in (LONGEST_DRIVE,) if rows else (DRIVE, LONGEST_DRIVE):
        add(entry.figures[key].label, [each.figures[key] for each in pair])
    rows["Workloads (average: 100%)"] = [workload_range(each) for each in pair]
    rows[
        capital(f"{entry.words.station if entry.words.has_stations else entry.words.district}s")
    ] = [str(len(each.districts.names)) for each in pair]
    if all(each.scenario.outcome for each in pair):
        is_guess = entry.scenario.outcome and "fleet" in entry.scenario.outcome.assumed
        rows[f"Vehicles on duty{' (assumed)' * bool(is_guess)}"] = [
            f"{round(each.scenario.outcome.vehicles, 1):g}"
            for each in pair
            if each.scenario.outcome
        ]
    before = "Today" if baseline.scenario.origin == "current" else "Before"
    table = pd.DataFrame.from_dict(rows, orient="index", columns=[before, "After"])
    return table.rename_axis("Figure")


def workload_range(entry: Entry) -> str:
    """`56 to 193%`."""
    least, most = (entry.figures[key].value.mean for key in (LIGHTEST, HEAVIEST))
    return f"{100 * least:.0f} to {most:.0%}"


def standards(entries: Iterable[Entry]) -> pd.DataFrame:
    columns = {
        entry.scenario.name: {
            each.standard.label: _attained(each.figure, each.status) for each in entry.standards
        }
        for entry in entries
        if entry.standards
    }
    return pd.DataFrame(columns).rename_axis("Standard")


def areas(entry: Entry, kind: str) -> pd.DataFrame:
    rows = {
        one_line(area.name): {
            "Incidents": f"{area.incidents:,}",
            "Before": figures.amount(area.before, "minutes"),
            "After": figures.amount(area.after, "minutes"),
            "Change (95% interval)": _row(area.figure, None)["Change (95% interval)"],
            "Verdict": area.figure.verdict,
        }
        for area in entry.areas
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(capital(kind))


def _attained(figure: Figure, status: str) -> str:
    value = figure.value.mean
    return status if math.isnan(value) else f"{figures.amount(value, figure.unit)}, {status}"


def _brief(figure: Figure) -> str:
    value = figures.amount(figure.value.mean, figure.unit)
    if figure.change is None or not math.isfinite(figure.change.relative):
        return value
    # A per cent of a per cent is easily misread, so shares change by points.
    if figure.unit.startswith("share"):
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
