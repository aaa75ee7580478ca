"""A sweep's results as a table and as a curve."""

from typing import Any

import pandas as pd

from districting import PlanSettings, Problem, Region
from hexbeat.background.sweeps.cases import Answer
from hexbeat.background.sweeps.storage import read_answer
from hexbeat.background.sweeps.sweep import AXES, SHARE_AXES, Sweep, describe
from hexbeat.common.figures import mean_drive, measure_label
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.results.plans.judging import shares_of
from hexbeat.studies import Study
from simulation import MEASURES

DRIVE = "drive_minutes"
_COVERED = "covered_share"
_FIGURES = ["objective", "gap", "seconds", DRIVE, "covered_share", "imbalance", "changed_share"]
_SIMULATED = ["vehicles", *(key + end for key in MEASURES for end in ("", "_low", "_high"))]
_STATUS_WORDS = {
    "optimal": "Proven best",
    "feasible": "Plan found",
    "infeasible": "No plan possible",
    "unknown": "No plan in time",
    "waiting": "Not yet run",
}
# Heading, factor and decimals.
_SHOWN = {
    "gap": ("Gap (%)", 100, 2),
    DRIVE: ("Mean drive (min)", 1, 2),
    "covered_share": ("Reached in time (%)", 100, 1),
    "imbalance": ("Furthest from the mean work (%)", 100, 1),
    "changed_share": ("Changes district (%)", 100, 1),
    "vehicles": ("Vehicles", 1, 1),
    "response_minutes": ("Mean response (min)", 1, 2),
    "response_p90_minutes": ("90% reached within (min)", 1, 2),
    "within_target_share": ("Within target (%)", 100, 1),
}


def sweep_table(study: Study, sweep: Sweep) -> pd.DataFrame:
    """A row for each of `sweep.cases()`. `series` names the line of the curve that it is on."""
    inputs, rows = study.inputs, []
    for case in sweep.cases():
        answer = read_answer(study, sweep, case, inputs)
        series = [describe(axis, [getattr(case, axis)]) for axis in sweep.axes[1:]]
        row = {axis: getattr(case, axis) for axis in AXES} | {"series": ", ".join(series)}
        rows.append(row | _answered(inputs.problem(case), answer))
    figures = [*_FIGURES, *(_SIMULATED if sweep.simulation else [])]
    table = pd.DataFrame(rows, columns=[*AXES, "status", *figures, "stale", "message", "series"])
    return table.astype({"moves": "Int64", **dict.fromkeys([*SHARE_AXES, *figures], float)})


def _answered(problem: Problem, answer: Answer | None) -> dict[str, Any]:
    if answer is None:
        return {"status": "waiting", "stale": False, "message": ""}
    result, scenario = answer.result, answer.scenario
    return {
        **{name: getattr(result, name) for name in ("status", "objective", "gap", "seconds")},
        **(_measures(problem.region, scenario) if scenario else {}),
        **(shares_of(problem, scenario.plan) if scenario else {}),
        "stale": answer.stale,
        "message": " ".join(scenario.notes) if scenario else result.message,
    }


def _measures(region: Region, scenario: Scenario) -> dict[str, float]:
    measures = {DRIVE: mean_drive(region, scenario.plan)}
    if outcome := scenario.outcome:
        measures["vehicles"] = outcome.vehicles
        for key in MEASURES:
            found = outcome.estimate(key)
            measures |= {key: found.mean, f"{key}_low": found.low, f"{key}_high": found.high}
    return measures


def _moves_in_words(table: pd.DataFrame) -> pd.Series:
    return table["moves"].astype("string").fillna("all").astype(object)


def sweep_display(table: pd.DataFrame) -> pd.DataFrame:
    """`sweep_table` rounded, under plain headings."""
    shown = {
        "Stations (p)": table["stations"],
        "May move (δ)": _moves_in_words(table),
        "Nearby (q)": table["support"],
        "Shape": table["constraints"],
        **{
            heading: table[axis].map(lambda share: "any" if pd.isna(share) else f"{100 * share:g}%")
            for axis, heading in (("balance", "Band"), ("max_change", "May change"))
            if table[axis].notna().any()
        },
        "Result": table["status"].map(_STATUS_WORDS)
        + table["stale"].map({True: " (old data)", False: ""}),
    }
    hidden = {figure for axis, figure in SHARE_AXES.items() if table[axis].isna().all()}
    hidden |= {"covered_share"} if table["covered_share"].isna().all() else set()
    for key, (heading, factor, decimals) in _SHOWN.items():
        if key in table and key not in hidden:
            shown[heading] = (table[key] * factor).round(decimals)
    if (table["message"] != "").any():
        shown["Note"] = table["message"]
    return pd.DataFrame(shown)


def curve(study: Study, sweep: Sweep, measure: str | None = None) -> dict[str, Any]:
    """The arguments of `trade_off_chart`: a measure against the first axis that varies, with
    today's level where that is known on the same terms."""
    table, x = sweep_table(study, sweep), (*sweep.axes, "stations")[0]
    unsimulated = _COVERED if sweep.base.objective == "coverage" else DRIVE
    measure = measure or ("response_minutes" if sweep.simulation else unsimulated)
    measure = measure if sweep.simulation or measure == DRIVE else unsimulated
    x_title = PlanSettings.model_fields[x].title
    if x in SHARE_AXES:  # what a plan really uses of its limit, which also places "no limit"
        x = SHARE_AXES[x]
        table[x], x_title = (100 * table[x]).round(1), _SHOWN[x][0]
    if x == "moves":
        table["moves"] = _moves_in_words(table)
    title, factor = "Mean drive from the station (minutes)", 1
    if measure == _COVERED:
        title, factor, _ = _SHOWN[measure]
        table[measure] *= factor
    elif sweep.simulation and measure != DRIVE:
        unit = MEASURES[measure].unit
        label = measure_label(measure, sweep.simulation.target_minutes)
        title, factor = (f"{label} (%)", 100) if unit == "share" else (f"{label} ({unit})", 1)
        table[[measure, f"{measure}_low", f"{measure}_high"]] *= factor
    today = _todays_level(study, sweep, measure)
    return {
        "table": table,
        "x": x,
        "y": measure,
        "x_title": x_title,
        "y_title": title,
        "series": "series" if len(sweep.axes) > 1 else None,
        "reference": None if today is None else ("Today", today * factor),
    }


def _todays_level(study: Study, sweep: Sweep, measure: str) -> float | None:
    if not study.data.current:
        return None
    today = study.scenario(CURRENT)
    if measure == _COVERED:
        return shares_of(study.problem(sweep.base), today.plan)[measure]
    is_alike = today.simulation == sweep.simulation and not today.stale_outcome
    return (
        _measures(study.data.region, today).get(measure) if is_alike or measure == DRIVE else None
    )
