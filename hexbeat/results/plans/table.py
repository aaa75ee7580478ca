"""Figures for each district."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from districting import PlanSettings, Problem
from districting.arrays import Floats
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.results.plans.lineage import Districts

if TYPE_CHECKING:
    from simulation import Outcome

# Heading and decimals. The keys have at most ten characters, which is all that a shapefile takes.
_COLUMNS = {
    "name": ("District", 0),
    "cells": ("Cells", 0),
    "incidents": ("Incidents", 0),
    "work_hours": ("Workload (h)", 0),
    "work_pct": ("Workload (% of mean)", 0),
    "drive_mean": ("Mean drive (min)", 1),
    "drive_max": ("Longest drive (min)", 1),
    "vehicles": ("Vehicles on duty", 1),
    "resp_mean": ("Mean response (min)", 1),
    "resp_p90": ("90% reached within (min)", 1),
    "target_pct": ("Within target (%)", 1),
    "busy_pct": ("Time busy (%)", 1),
    "unanswered": ("Unanswered", 1),
}


def district_table(
    data: StudyData, districts: Districts, outcome: Outcome | None = None
) -> pd.DataFrame:
    """The table to show: rounded, under plain headings, and in the order of the names.
    Its index is each district's position in `plan.stations`."""
    table = district_figures(data, districts, outcome).drop(columns="station")
    table = table.round({key: decimals for key, (_, decimals) in _COLUMNS.items()})
    table = table.astype({"work_hours": np.int64, "work_pct": np.int64})
    headings = {key: heading for key, (heading, _) in _COLUMNS.items()}
    headings["name"] = words_for(data.region).district.capitalize()
    return table.iloc[districts.order].rename(columns=headings)


def district_figures(
    data: StudyData, districts: Districts, outcome: Outcome | None = None
) -> pd.DataFrame:
    """Unrounded figures under short keys, in the order of `plan.stations`.

    Workload is vehicle-hours on scene and on paperwork, as in the optimiser's band. The mean
    drive is over incidents, and the longest over all cells.
    """
    region, plan = data.region, districts.plan
    incidents = np.bincount(region.incident_cells, minlength=len(region))
    drive = region.drive[plan.assignment, np.arange(len(region))]
    workload = Problem(region, PlanSettings(stations=len(plan.stations))).workload
    cells = pd.DataFrame(
        {"incidents": incidents, "hours": workload / 60, "drive": drive, "trips": incidents * drive}
    ).groupby(plan.districts)
    sums = cells.sum()
    return pd.DataFrame(
        {
            "station": [region.cell_ids[station] for station in plan.stations],
            "name": districts.names,
            "cells": cells.size(),
            "incidents": sums["incidents"],
            "work_hours": sums["hours"],
            "work_pct": (100 * sums["hours"] / sums["hours"].mean()).fillna(100),
            "drive_mean": sums["trips"] / sums["incidents"],
            "drive_max": cells["drive"].max(),
            **(_simulated(outcome) if outcome else {}),
        }
    )


def _simulated(outcome: Outcome) -> dict[str, Floats]:
    measures = outcome.table("district")
    return {
        "vehicles": outcome.staffing.on_duty.mean(axis=0),
        "resp_mean": measures["response_minutes"].to_numpy(),
        "resp_p90": measures["response_p90_minutes"].to_numpy(),
        "target_pct": 100 * measures["within_target_share"].to_numpy(),
        "busy_pct": 100 * measures["busy_share"].to_numpy(),
        "unanswered": measures["unanswered"].to_numpy(),
    }
