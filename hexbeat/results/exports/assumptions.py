"""What the figures rest on, in words, for the report and the workbook."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from districting import Incidents
from districting.geography import cell_width
from districting.settings import Settings
from hexbeat.common.figures import STAFFING_SOURCES
from hexbeat.common.text import counted
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.maps.credits import credit_lines

LIMITS = (
    "Recorded calls are not all of a community's need. Some people call less often than others, "
    "and incidents that crews or patrols report themselves follow where they already go. A plan "
    "fitted to the records inherits those gaps, so weigh it against what else you know.",
    "The simulation replays past incidents. It does not foresee growth, new roads or rare "
    "disasters, and real dispatchers use judgement where it follows rules.",
    "A comparison's 95% intervals cover other periods' incidents and chance in the traffic; those "
    "of a single scenario cover the traffic only. Neither covers errors in the records, the "
    "driving times or the assumptions, nor seasons that the records leave out.",
    "Drives run from cell to cell, not between addresses: all incidents in a cell are equally far.",
)

_DRIVE_SOURCES = {
    "roads": "Quickest routes over the road network",
    "matrix": "Taken from a given table of times",
    "straight line": "A straight-line estimate, not measured on roads",
}
_ORIGINS = {
    "current": "Today's layout",
    "optimised": "Optimised",
    "imported": "Imported from a file",
    "edited": "Edited on the map",
}
_CHOICES = {
    "constraints": {
        "C0": "Any shape (C0)",
        "C1": "In one piece (C1)",
        "C2": "Compact (C2)",
        "C3": "Very compact (C3)",
    },
    "objective": {
        "drive": "The least driving",
        "coverage": "The most incidents within reach",
        "balance": "The most even workloads",
    },
    "staffing": {source: words.capitalize() for source, words in STAFFING_SOURCES.items()},
    "traffic": {
        "auto": "The best source that the study has: see the notes",
        "table": "Your own table",
        "recorded": "Fitted to the recorded times",
        "none": "The same at all hours",
    },
    "policy": {"district": "The district's own station first", "nearest": "The nearest vehicle"},
}
_CELL_LISTS = {"candidates", "required", "barred", "tied"}


def period(incidents: Incidents) -> str:
    """`7 Apr 2020 to 20 Apr 2020`."""
    first, last = (pd.Timestamp(moment) for moment in incidents.time[[0, -1]])
    return " to ".join(dict.fromkeys(f"{day.day} {day:%b %Y}" for day in (first, last)))


def study_facts(data: StudyData) -> dict[str, str]:
    """The data behind every scenario."""
    region, incidents = data.region, data.region.incidents
    counts = np.bincount(incidents.priority, minlength=len(incidents.priority_names) + 1)[1:]
    grid = "" if region.cell_kind == "hexagons" else f" {region.cell_kind}"
    if region.resolution is not None:
        metres = round(cell_width(region.resolution), -1)
        grid = f" hexagons, about {metres:,.0f} m across (H3 resolution {region.resolution})"
    return {
        "Incidents": f"{len(incidents):,}, {period(incidents)}",
        "Priorities, the most urgent first": "; ".join(
            f"{name} ({count:,})"
            for name, count in zip(incidents.priority_names, counts, strict=True)
        ),
        "Cells": f"{len(region):,}{grid}",
        "Driving times": _DRIVE_SOURCES[region.drive_source],
        "Stations today": str(len(region.stations)) if region.stations else "Not given",
    }


def study_notes(data: StudyData) -> list[str]:
    """What was assumed while the study was built, and the credits."""
    return list(dict.fromkeys([*data.notes, *credit_lines(data)]))


def plan_facts(scenario: Scenario) -> dict[str, str]:
    """Where a plan came from, and under what limits."""
    facts = {"Plan": _ORIGINS[scenario.origin]}
    if proof := proof_of(scenario):
        facts["Plan"] += f": {proof}"
    return facts | (_described(scenario.settings) if scenario.settings else {})


def proof_of(scenario: Scenario) -> str:
    """What the optimiser proved, and of what: never of simulated response times."""
    result, settings = scenario.result, scenario.settings
    if result is None or result.gap is None:
        return ""
    minutes = (
        f"{settings.cover_minutes:g} minutes'" if settings and settings.cover_minutes else "the"
    )
    aim = {
        "drive": "the least driving",
        "coverage": f"the most incidents within {minutes} drive",
        "balance": "the most even workloads",
    }[result.aim]
    if result.status == "optimal":
        return f"proven to have {aim} under its limits"
    gap = f"{result.gap:.2%}" if result.aim == "drive" else f"{100 * result.gap:.2f} points"
    return f"proven within {gap} of {aim} under its limits"


def simulation_facts(scenario: Scenario) -> dict[str, str]:
    """How a scenario was simulated, with what was used where the choice was left open."""
    if scenario.outcome is None:
        return {}
    outcome = scenario.outcome
    used: dict[str, Any] = {
        "runs": outcome.runs,
        "seed": outcome.seed,
        "vehicles": round(outcome.vehicles, 1),
        "staffing": outcome.staffing.source,
    }
    if scenario.simulation and not scenario.simulation.patrol_share:
        used |= {"patrol_priority": None, "patrol_minutes": None}
    if outcome.staffing.source != "program":
        used["extra_shift_starts"] = None
    settings = _described(scenario.simulation, used) if scenario.simulation else {}
    return {"Incidents replayed": f"{outcome.incidents:,}", **settings}


def scenario_notes(scenarios: Sequence[Scenario]) -> list[tuple[str | None, list[str]]]:
    """What was assumed or has changed, by the scenario's name. Notes that hold for all of them
    come first, once, under None."""
    notes = {scenario.name: _notes(scenario) for scenario in scenarios}
    if len(notes) == 1:
        return [(name, own) for name, own in notes.items() if own]
    shared = [note for note in notes[scenarios[0].name] if all(note in n for n in notes.values())]
    rest = ((name, [note for note in own if note not in shared]) for name, own in notes.items())
    return [(name, own) for name, own in [(None, shared), *rest] if own]


def _notes(scenario: Scenario) -> list[str]:
    stale = {
        "The study's data changed after this plan was made.": scenario.stale_plan,
        "The study's data changed after this plan was simulated.": scenario.stale_outcome,
    }
    warnings = [sentence for sentence, applies in stale.items() if applies]
    simulated = scenario.outcome.notes if scenario.outcome else ()
    return list(dict.fromkeys([*warnings, *scenario.notes, *simulated]))


def _described(settings: Settings, used: dict[str, Any] | None = None) -> dict[str, str]:
    """Every setting that has a value, by its label."""
    values = {**dict(settings), **(used or {})}
    described = {}
    for key, field in type(settings).model_fields.items():
        if values[key] not in (None, ()):
            extra = field.json_schema_extra
            unit = str(extra.get("unit", "")) if isinstance(extra, dict) else ""
            described[field.title or key] = _written(key, values[key], unit)
    return described


def _written(key: str, value: Any, unit: str) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if value in _CHOICES.get(key, {}):
        return _CHOICES[key][value]
    if unit == "o'clock":
        return f"{value:02}:00"
    if key in _CELL_LISTS:
        return counted(len(value), "cell")
    if isinstance(value, tuple):
        return ", ".join(f"{each:g}" if isinstance(each, float) else str(each) for each in value)
    if isinstance(value, datetime):
        return f"{value.day} {value:%b %Y, %H:%M}"
    if unit == "share":
        return f"{100 * value:g}%"
    return f"{value:g} {unit}".strip() if isinstance(value, float) else f"{value} {unit}".strip()
