"""What a dispatch system is loaded with: who serves each cell, who comes next, and what changes.

Columns have at most ten characters, which is all that a shapefile takes.
"""

import numpy as np
import pandas as pd

from districting import InputError, Region
from hexbeat.results.exports.subject import Subject
from hexbeat.results.plans import Districts

_RANKS = ("first", "second", "third")


def run_order_table(region: Region, districts: Districts) -> pd.DataFrame:
    """For each cell its own district, and then the two others that reach it soonest."""
    plan, cells = districts.plan, np.arange(len(region))
    minutes = region.drive[plan.stations]
    own_first = minutes.copy()
    own_first[plan.districts, cells] = -1
    order = np.argsort(own_first, axis=0, kind="stable")
    names = np.array(districts.names, dtype=object)
    table = pd.DataFrame({"cell": pd.Series(region.cell_ids, dtype=object)})
    for at, rank in enumerate(_RANKS):
        is_due = at < len(order)
        table[f"{rank}_due"] = names[order[at]] if is_due else ""
        table[f"{rank}_min"] = minutes[order[at], cells].round(2) if is_due else np.nan
    return table


def change_table(subject: Subject) -> pd.DataFrame:
    """The cells that change hands against the baseline, or else against today's layout.
    Its index holds their positions in the region."""
    if subject.before is None:
        raise InputError(
            "The study has no layout of today to list changes against. Add one, or name another "
            "scenario as the baseline."
        )
    if len(subject.scenarios) > 2:
        raise InputError("A list of changes is of one plan. Export the scenarios one at a time.")
    region, before, after = subject.data.region, subject.before, subject.districts[-1]
    table = pd.DataFrame(
        {
            "cell": np.array(region.cell_ids, dtype=object),
            "from": _name_of_each_cell(before),
            "to": _name_of_each_cell(after),
            "incidents": np.bincount(region.incident_cells, minlength=len(region)),
        }
    )
    ranks = [np.argsort(each.order)[each.plan.districts] for each in (after, before)]
    order = np.lexsort(ranks)
    return table.iloc[order[after.changed_from(before)[order]]]


def _name_of_each_cell(districts: Districts) -> np.ndarray:
    return np.array(districts.names, dtype=object)[districts.plan.districts]


def with_run_order(table: pd.DataFrame, subject: Subject) -> pd.DataFrame:
    """A table whose index holds cells, with the run order of the subject's last scenario."""
    order = run_order_table(subject.data.region, subject.districts[-1])
    return table.join(order.drop(columns="cell"))


def dispatch_sheets(subject: Subject) -> dict[str, pd.DataFrame]:
    """For the workbook of one scenario, or of one against its baseline."""
    if len(subject.scenarios) > 2:
        return {}
    order = run_order_table(subject.data.region, subject.districts[-1])
    sheets = {"Run order": order.rename(columns=_heading)}
    if subject.before is not None and len(changes := change_table(subject)):
        sheets["Changes hands"] = changes.rename(columns=_heading)
    return sheets


def _heading(column: str) -> str:
    return column.replace("_min", " due, drive (min)").replace("_", " ").capitalize()
