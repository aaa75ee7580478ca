"""A comparison's parts as values for JSON. A figure that does not exist is None."""

import math
from typing import Any

from hexbeat.results.comparison.areas import Area
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.standards import Attainment
from simulation import Difference


def figure_json(figure: Figure) -> dict[str, Any]:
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
        **{key: _known(each) for key, each in numbers.items()},
        "paired": bool(change.paired) if change else None,
        "verdict": figure.verdict or None,
    }


def entry_json(entry: Entry, baseline: Entry, cell_ids: tuple[str, ...]) -> dict[str, Any]:
    worst = entry.worst_hit
    return {
        "name": entry.scenario.name,
        "simulated": entry.scenario.outcome is not None,
        "stations": len(entry.districts.names),
        "stations_moved": entry.moved,
        "stations_added": entry.opened,
        "stations_closed": entry.closed,
        "changed_cells": entry.changed_cells,
        "changed_incident_share": entry.changed_incident_share,
        "actions": list(entry.actions),
        "worst_hit": worst and _area_json(worst),
        "losses": list(entry.losses),
        "checks": [*entry.tried, *entry.outlook],
        "measures": {key: figure_json(figure) for key, figure in entry.figures.items()},
        "priorities": [figure_json(figure) for figure in entry.priorities.values()],
        "standards": [_standard_json(each) for each in entry.standards],
        "areas": [_area_json(area) for area in entry.areas],
        "alternatives": _trials_json(entry, baseline),
        "site_shares": _sites_json(entry, cell_ids),
    }


def _area_json(area: Area) -> dict[str, Any]:
    numbers = figure_json(area.figure)
    return {
        "name": area.name,
        "incidents": area.incidents,
        "before": area.before,
        "after": area.after,
        **{key: numbers[key] for key in ("change_low", "change_high", "verdict")},
    }


def _standard_json(attainment: Attainment) -> dict[str, Any]:
    return {
        "standard": attainment.standard.model_dump(mode="json"),
        "met": attainment.met,
        "status": attainment.status,
        **figure_json(attainment.figure),
    }


def _trials_json(entry: Entry, baseline: Entry) -> list[dict[str, Any]]:
    """The mean response time of all incidents under each alternative."""
    rows = []
    for ours, theirs in zip(entry.trials, baseline.trials, strict=False):
        if ours.response and theirs.response:
            change = Difference.between(ours.response[0], theirs.response[0], "minutes")
            numbers = {"change": change.mean, "change_low": change.low, "change_high": change.high}
            rows.append(
                {"topic": ours.alternative.topic, "label": ours.alternative.label}
                | {"value": _known(ours.response[0].value)}
                | {key: None if entry is baseline else _known(n) for key, n in numbers.items()}
            )
    return rows


def _sites_json(entry: Entry, cell_ids: tuple[str, ...]) -> dict[str, float] | None:
    if entry.sites is None:
        return None
    counts = entry.sites.counts(len(cell_ids))
    return {cell_ids[at]: int(counts[at]) / len(entry.sites.plans) for at in counts.nonzero()[0]}


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
