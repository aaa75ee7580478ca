"""Excel workbooks."""

import io
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from hexbeat.common.figures import measure_label
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.charts.style import hour_name
from hexbeat.results.comparison import Comparison
from hexbeat.results.exports import assumptions
from hexbeat.results.exports.dispatch import dispatch_sheets
from hexbeat.results.exports.subject import Subject
from hexbeat.results.exports.tables import cell_table
from hexbeat.results.plans import Districts, district_table
from simulation import MEASURES, STATES

_WIDEST_COLUMN = 90
_EXCEL_CELL = 32_767  # characters
_CELL_HEADINGS = {
    "incidents": "Incidents",
    "drive_min": "Drive from the station (min)",
    "resp_mean": "Mean response (min)",
    "longitude": "Longitude",
    "latitude": "Latitude",
}
_COMPARISON_HEADINGS = {
    "scenario": "Scenario",
    "label": "Measure",
    "unit": "Unit",
    "value": "Value",
    "low": "95% interval from",
    "high": "95% interval to",
    "change": "Change",
    "change_low": "Change from",
    "change_high": "Change to",
    "relative": "Change (%)",
    "relative_low": "Change from (%)",
    "relative_high": "Change to (%)",
    "paired": "Paired",
    "verdict": "Verdict",
}


def workbook_bytes(subject: Subject) -> bytes:
    """Every table about the subject, a sheet each."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, table in _sheets(subject).items():
            _write_sheet(book, name, table)
    return buffer.getvalue()


def _sheets(subject: Subject) -> dict[str, pd.DataFrame]:
    each = {pair[0].name: _scenario_tables(subject.data, *pair) for pair in subject.pairs}
    if subject.comparison is None:
        return {
            **each[subject.scenarios[0].name],
            **dispatch_sheets(subject),
            "Assumptions": _assumptions(subject),
        }
    numbers = subject.comparison.numbers()
    numbers[["relative", "relative_low", "relative_high"]] *= 100
    sheets = {
        "Comparison": numbers[list(_COMPARISON_HEADINGS)].rename(columns=_COMPARISON_HEADINGS)
    }
    sheets |= _verdict_sheets(subject.comparison)
    for sheet in dict.fromkeys(sheet for tables in each.values() for sheet in tables):
        parts = {name: tables[sheet] for name, tables in each.items() if sheet in tables}
        sheets[sheet] = pd.concat(parts, names=["Scenario"])
    sheets["Cells"] = _cells_side_by_side(subject)
    return {**sheets, **dispatch_sheets(subject), "Assumptions": _assumptions(subject)}


def _verdict_sheets(comparison: Comparison) -> dict[str, pd.DataFrame]:
    rows = [("Comparison", "Recommendation", comparison.recommendation)]
    rows += [("Comparison", "Result", comparison.headline)]
    rows += [("Comparison", "Self-check", comparison.fit_sentence)] * bool(comparison.fit_sentence)
    rows += [("Comparison", "Caveat", caveat) for caveat in comparison.caveats]
    for entry in comparison.others:
        lines = {
            "Changes": [entry.changes],
            "What it does": entry.actions,
            "Who loses": entry.losses,
            "Other assumptions": entry.tried,
            "Will it last": entry.outlook,
        }
        rows += [(entry.scenario.name, item, line) for item in lines for line in lines[item]]
    areas = []
    for entry in comparison.others:
        for area in entry.areas:
            if change := area.figure.change:
                minutes = (area.before, area.after, change.mean, change.low, change.high)
                row = (entry.scenario.name, area.name, area.incidents, *minutes)
                areas.append((*row, area.figure.verdict))
    headings = ["Scenario", comparison.area_kind.capitalize(), "Incidents", "Before (min)"]
    headings += ["After (min)", "Change", "Change from", "Change to", "Verdict"]
    sheets = {
        "Verdict": pd.DataFrame(rows, columns=["About", "Item", "Value"]),
        "Gains and losses": pd.DataFrame(areas, columns=headings),
    }
    standards = comparison.standards()
    return sheets if standards is None else sheets | {"Standards": standards}


def _cells_side_by_side(subject: Subject) -> pd.DataFrame:
    """Each cell's district in each scenario, which is easier to filter than rows below rows."""
    tables = [cell_table(subject.data, *pair) for pair in subject.pairs]
    district = words_for(subject.data.region).district.capitalize()
    names = {
        f"{district} in {scenario.name}": table["name"]
        for scenario, table in zip(subject.scenarios, tables, strict=True)
    }
    cells = tables[0].filter(["cell", "longitude", "latitude", "incidents"])
    return cells.rename(columns=_CELL_HEADINGS).assign(**names)


def _scenario_tables(
    data: StudyData, scenario: Scenario, districts: Districts
) -> dict[str, pd.DataFrame]:
    outcome, words = scenario.outcome, words_for(data.region)
    cells = cell_table(data, scenario, districts).rename(columns=_CELL_HEADINGS)
    # Cells come first, as that is the sheet that an import reads.
    tables = {
        "Cells": cells.rename(columns={"station": words.station}).rename(columns=words.say),
        f"{words.district.capitalize()}s": district_table(data, districts, outcome),
    }
    if outcome is None:
        return tables
    labels = {
        key: words.say(f"{measure_label(key, outcome.target_minutes)} ({measure.unit})")
        for key, measure in MEASURES.items()
    }
    estimates = [(label, outcome.estimate(key)) for key, label in labels.items()]
    tables["Measures"] = pd.DataFrame(
        [(label, each.mean, each.low, each.high) for label, each in estimates],
        columns=["Measure", "Value", "95% interval from", "95% interval to"],
    )
    labels = {"incidents": "Incidents", **labels}
    for sheet, heading, table in (
        ("By priority", "Priority", outcome.table("priority")),
        ("By hour", "Hour", outcome.table("hour")),
    ):
        tables[sheet] = table.filter(labels).rename(columns=labels).rename_axis(heading)
    week = pd.Index([hour_name(hour, 168) for hour in range(168)], name="Hour of the week")
    states = {key: words.say(label) for key, label in STATES.items()}
    tables["Vehicles"] = outcome.status("week").rename(columns=states).set_axis(week)
    tables["Staffing"] = pd.DataFrame(
        outcome.staffing.on_duty[:, districts.order],
        index=week,
        columns=[districts.names[at] for at in districts.order],
    )
    return tables


def _assumptions(subject: Subject) -> pd.DataFrame:
    rows = [("Study", *fact) for fact in assumptions.study_facts(subject.data).items()]
    rows += [("Study", "Note", note) for note in assumptions.study_notes(subject.data)]
    for scenario in subject.scenarios:
        facts = assumptions.plan_facts(scenario) | assumptions.simulation_facts(scenario)
        rows += [(scenario.name, *fact) for fact in facts.items()]
    for name, notes in assumptions.scenario_notes(subject.scenarios):
        rows += [(name or "All scenarios", "Note", note) for note in notes]
    rows += [("Method", "Limit", limit) for limit in assumptions.LIMITS]
    say = words_for(subject.data.region).say
    rows = [(about, say(item), say(value)) for about, item, value in rows]
    return pd.DataFrame(rows, columns=["About", "Item", "Value"])


def _write_sheet(book: Any, name: str, table: pd.DataFrame) -> None:
    """Text goes through `write_string`: plain `write` makes formulas and links of some."""
    # Only now do named indexes become columns, since a district may be called like one of them.
    if levels := [level for level in table.index.names if level]:
        table = table.reset_index(level=levels, allow_duplicates=True)
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bg_color": "#e6ebf0", "bottom": 1})
    text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
    for column, (title, values) in enumerate(table.items()):
        sheet.write_string(0, column, str(title), heading)
        longest = len(str(title))
        for row, value in enumerate(values.tolist(), start=1):
            if isinstance(value, str):
                sheet.write_string(row, column, value[:_EXCEL_CELL], text)
                longest = max(longest, len(value))
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif value is not None and np.isfinite(value):
                sheet.write_number(row, column, round(value, 6))
        sheet.set_column(column, column, min(max(longest + 3, 11), _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
