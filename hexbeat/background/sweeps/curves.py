"""A sweep's results as a curve."""

from typing import Any

from districting import PlanSettings
from hexbeat.background.sweeps.sweep import SHARE_AXES, Sweep
from hexbeat.background.sweeps.table import DRIVE, SHOWN, measures_of, moves_in_words, sweep_table
from hexbeat.common.figures import measure_label
from hexbeat.common.words import words_for
from hexbeat.model.scenario import CURRENT
from hexbeat.results.plans.judging import shares_of
from hexbeat.studies import Study
from simulation import MEASURES

_OF_THE_AIM = {
    "coverage": {"covered_share": "Reached in time"},
    "balance": {"imbalance": "Furthest from the mean work"},
}


def measures_for(sweep: Sweep) -> dict[str, str]:
    """What a sweep's curve can show, with labels. The first answers its question."""
    return {
        **({"yearly_cost": "Cost a year"} if sweep.costs else {}),
        **({"vehicles": "Vehicles on duty"} if sweep.standard else {}),
        **{key: measure.label for key, measure in MEASURES.items() if sweep.simulates},
        **_OF_THE_AIM.get(sweep.base.objective, {}),
        DRIVE: "Mean drive",
    }


def curve(study: Study, sweep: Sweep, measure: str | None = None) -> dict[str, Any]:
    """The arguments of `trade_off_chart`: a measure against the first axis that varies, with
    today's level where that is known on the same terms."""
    table, x = sweep_table(study, sweep), (*sweep.axes, "stations")[0]
    offered, words = measures_for(sweep), words_for(study.data.region)
    measure = measure if measure in offered else next(iter(offered))
    x_title = str(PlanSettings.model_fields[x].title)
    if x in SHARE_AXES:  # what a plan really uses of its limit, which also places "no limit"
        table["used"], x_title = (100 * table[SHARE_AXES[x]]).round(1), SHOWN[SHARE_AXES[x]][0]
        x = "used"
    elif x == "moves":
        table["moves"] = moves_in_words(table)
    if measure == DRIVE:
        title, factor = "Mean drive from the station (minutes)", 1
    elif sweep.simulation and measure in MEASURES:
        unit = MEASURES[measure].unit
        label = measure_label(measure, sweep.simulation.target_minutes)
        title, factor = (f"{label} (%)", 100) if unit == "share" else (f"{label} ({unit})", 1)
    else:
        title, factor, _ = SHOWN[measure]
    table[table.columns.intersection([measure, f"{measure}_low", f"{measure}_high"])] *= factor
    today = _todays_level(study, sweep, measure)
    return {
        "table": table,
        "x": x,
        "y": measure,
        "x_title": words.say(x_title),
        "y_title": words.say(title),
        "series": "series" if len(sweep.axes) > 1 else None,
        "reference": None if today is None else ("Today", today * factor),
    }


def _todays_level(study: Study, sweep: Sweep, measure: str) -> float | None:
    if not study.data.current:
        return None
    today, region = study.scenario(CURRENT), study.data.region
    if measure in ("covered_share", "imbalance"):
        return shares_of(study.problem(sweep.cases()[0]), today.plan)[measure]
    is_alike = sweep.simulates and today.simulation == sweep.simulation and not today.stale_outcome
    return measures_of(region, today).get(measure) if is_alike or measure == DRIVE else None
