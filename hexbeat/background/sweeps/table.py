"""A sweep's results as a table."""

from typing import Any

import pandas as pd

from districting import Problem, Region
from hexbeat.background.sweeps.cases import Answer
from hexbeat.background.sweeps.findings import cheapest
from hexbeat.background.sweeps.storage import read_answer
from hexbeat.background.sweeps.sweep import AXES, SHARE_AXES, Sweep, describe
from hexbeat.common.figures import mean_drive, proof_label
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.results.plans.judging import shares_of
from hexbeat.studies import Study
from simulation import MEASURES

DRIVE = "drive_minutes"
_FIGURES = ["objective", "gap", "seconds", DRIVE, "covered_share", "imbalance", "changed_share"]
_SIMULATED = ["vehicles", *(key + end for key in MEASURES for end in ("", "_low", "_high"))]
_SIZED = ["vehicles", "within_target_share"]
_LIMITS = {"balance": "Band", "max_change": "May change"}
_STATUS_WORDS = {
    "feasible": "Plan found",
    "infeasible": "No plan possible",
    "unknown": "No plan in time",
    "waiting": "Not yet run",
}
# Heading, factor and decimals.
SHOWN = {
    "gap": ("Gap (%)", 100, 2),
    DRIVE: ("Mean drive (min)", 1, 2),
    "covered_share": ("Reached in time (%)", 100, 1),
    "imbalance": ("Furthest from the mean work (%)", 100, 1),
    "changed_share": ("Changes district (%)", 100, 1),
    "vehicles": ("Vehicles", 1, 1),
    "response_minutes": ("Mean response (min)", 1, 2),
    "response_p90_minutes": ("90% reached within (min)", 1, 2),
    "within_target_share": ("Within target (%)", 100, 1),
    "yearly_cost": ("Cost a year", 1, 0),
}


def sweep_table(study: Study, sweep: Sweep) -> pd.DataFrame:
    """A row for each of `sweep.cases()`. `series` names the line of the curve that it is on."""
    inputs, rows = study.inputs, []
    for case in sweep.cases():
        answer = read_answer(study, sweep, case, inputs)
        series = [describe(axis, [getattr(case, axis)]) for axis in sweep.axes[1:]]
        row = {axis: getattr(case, axis) for axis in AXES} | {"series": ", ".join(series)}
        rows.append(row | _answered(inputs.problem(case), answer))
    figures = [*_FIGURES, *(_SIZED if sweep.standard else _SIMULATED * sweep.simulates)]
    table = pd.DataFrame(rows, columns=[*AXES, "status", *figures, "stale", "message", "series"])
    table = table.astype({"moves": "Int64", **dict.fromkeys([*SHARE_AXES, *figures], float)})
    if sweep.costs:
        table["yearly_cost"] = sweep.costs.a_year(table["stations"], table["vehicles"])
    return table.assign(aim=sweep.base.objective)


def _answered(problem: Problem, answer: Answer | None) -> dict[str, Any]:
    if answer is None:
        return {"status": "waiting", "stale": False, "message": ""}
    result, scenario = answer.result, answer.scenario
    return {
        **{name: getattr(result, name) for name in ("status", "objective", "gap", "seconds")},
        **(measures_of(problem.region, scenario) if scenario else {}),
        **(shares_of(problem, scenario.plan) if scenario else {}),
        **{key: answer.fleet[key] for key in _SIZED if answer.fleet},
        "stale": answer.stale,
        "message": " ".join(scenario.notes) if scenario else result.message,
    }


def measures_of(region: Region, scenario: Scenario) -> dict[str, float]:
    measures = {DRIVE: mean_drive(region, scenario.plan)}
    if outcome := scenario.outcome:
        measures["vehicles"] = outcome.vehicles
        for key in MEASURES:
            found = outcome.estimate(key)
            measures |= {key: found.mean, f"{key}_low": found.low, f"{key}_high": found.high}
    return measures


def moves_in_words(table: pd.DataFrame) -> pd.Series:
    return table["moves"].astype("string").fillna("all").astype(object)


def sweep_display(table: pd.DataFrame, region: Region | None = None) -> pd.DataFrame:
    """`sweep_table` rounded, under plain headings, in the words of the region's service."""
    is_sized = "vehicles" in table and "response_minutes" not in table
    limited = [axis for axis in SHARE_AXES if table[axis].notna().any()]
    settings = {
        "Stations (p)": table["stations"],
        "May move (δ)": moves_in_words(table),
        "Nearby (q)": table["support"],
        "Shape": table["constraints"],
        **{_LIMITS[axis]: table[axis].map(_limit_in_words) for axis in limited},
    }
    varied = {heading: values for heading, values in settings.items() if values.nunique() > 1}
    shown = varied if varied and (is_sized or limited) else settings  # those have more figures
    shown["Result"] = _results(table, is_sized)
    hidden = {figure for axis, figure in SHARE_AXES.items() if axis not in limited}
    hidden -= {"imbalance"} if table["aim"].eq("balance").any() else set()
    hidden |= {"covered_share"} if table["covered_share"].isna().all() else set()
    for key, (heading, factor, decimals) in SHOWN.items():
        if key in table and key not in hidden:
            shown[heading] = (table[key] * factor).round(decimals)
    if "yearly_cost" in table:
        shown["Cost a year"] = table["yearly_cost"].map("{:,.0f}".format, na_action="ignore")
    if (table["message"] != "").any():
        shown["Note"] = table["message"]
    return pd.DataFrame(shown).rename(columns=words_for(region).say if region else str)


def _limit_in_words(share: float) -> str:
    return "any" if pd.isna(share) else f"{100 * share:g}%"


def _results(table: pd.DataFrame, is_sized: bool) -> pd.Series:
    words = table["status"].map(_STATUS_WORDS).fillna(table["aim"].map(proof_label))
    if is_sized:
        words[table["within_target_share"].notna()] = "No fleet is enough"
        words[table["vehicles"].notna()] = "Meets the standard"
        words[table.index == cheapest(table)] = "Cheapest"
    return words + table["stale"].map({True: " (old data)", False: ""})
