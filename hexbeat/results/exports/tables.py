"""A plan or a comparison as one flat table."""

import numpy as np
import pandas as pd

from districting import InputError
from hexbeat.common.text import escape_formula
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.exports.dispatch import change_table, with_run_order
from hexbeat.results.exports.subject import Subject
from hexbeat.results.plans import Districts


def cell_table(data: StudyData, scenario: Scenario, districts: Districts) -> pd.DataFrame:
    """A row a cell. Its first three columns are the plan, as an import reads it."""
    region, plan = data.region, scenario.plan
    ids = np.array(region.cell_ids, dtype=object)
    table = pd.DataFrame(
        {
            "cell": ids,
            "station": ids[plan.assignment],
            "name": np.array(districts.names, dtype=object)[plan.districts],
            "incidents": np.bincount(region.incident_cells, minlength=len(region)),
            "drive_min": region.drive[plan.assignment, np.arange(len(region))].round(2),
        }
    )
    if not words_for(region).has_stations:
        table.insert(3, "beat", table["name"].str.removeprefix("Beat "))
    if scenario.outcome:
        table["resp_mean"] = scenario.outcome.by_cell()["response_minutes"].to_numpy().round(2)
    if region.georeferenced:
        table[["longitude", "latitude"]] = region.centres.round(6)
    return table


def listed_cells(subject: Subject, *, run_order: bool, changes: bool) -> pd.DataFrame:
    """One scenario's cells, or only those that change hands. The index holds their positions."""
    if subject.comparison and not changes:
        raise InputError("A run order is of one plan. Export the scenarios one at a time.")
    table = change_table(subject) if changes else cell_table(subject.data, *subject.pairs[0])
    return with_run_order(table, subject) if run_order else table


def csv_bytes(subject: Subject, *, run_order: bool = False, changes: bool = False) -> bytes:
    """A scenario's cells, or a comparison's figures."""
    if subject.comparison and not (run_order or changes):
        table = subject.comparison.numbers()
    else:
        table = listed_cells(subject, run_order=run_order, changes=changes)
    table = table.map(lambda value: escape_formula(value) if isinstance(value, str) else value)
    # Without the byte-order mark, Excel reads Süd as SÃ¼d.
    return table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")
