"""Measures written out for people, the same way on every page and in every file."""

import math

import pandas as pd

from districting import Plan, Region
from simulation import MEASURES, Outcome

MISSING = "–"

# The factor from a measure's own unit, decimals, and the sign after a value and after a change.
_UNITS = {
    "minutes": (1, 2, " min", " min"),
    "hours": (1, 0, " h", " h"),
    "share": (100, 1, "%", " points"),
    "incidents": (1, 1, "", ""),
}


def mean_drive(region: Region, plan: Plan) -> float:
    """Minutes from its own station to the average incident: what is known without simulating."""
    cells = region.incident_cells
    return float(region.drive[plan.assignment[cells], cells].mean())


def amount(value: float, unit: str) -> str:
    """`8.25 min` or `93.1%`, for a value in one of the units of `simulation.MEASURES`."""
    return MISSING if math.isnan(value) else _number(value, unit) + _UNITS[unit][2]


def change(value: float, unit: str) -> str:
    """`−0.80 min`, or `+1.2 points` for a change of a share."""
    return MISSING if math.isnan(value) else _number(value, unit, "+") + _UNITS[unit][3]


def relative(share: float) -> str:
    """`−9.1%`."""
    return _number(share, "share", "+") + "%" if math.isfinite(share) else MISSING


def interval(low: float, high: float, unit: str, *, signed: bool = False) -> str:
    """`8.20 to 8.31`."""
    if not (math.isfinite(low) and math.isfinite(high)):
        return MISSING
    return " to ".join(_number(end, unit, "+" if signed else "") for end in (low, high))


def measure_label(key: str, target_minutes: float | None) -> str:
    """A measure's label, with the target in it where there is one."""
    if key == "within_target_share" and target_minutes is not None:
        return f"Reached within {target_minutes:g} minutes"
    return MEASURES[key].label


def measure_table(outcome: Outcome) -> pd.DataFrame:
    """Every measure of one simulation as text, indexed by its label."""
    rows = {}
    for key, measure in MEASURES.items():
        estimate = outcome.estimate(key)
        rows[measure_label(key, outcome.target_minutes)] = {
            "Value": amount(estimate.mean, measure.unit),
            "95% interval": interval(estimate.low, estimate.high, measure.unit),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Measure")


def _number(value: float, unit: str, sign: str = "") -> str:
    factor, decimals, *_ = _UNITS[unit]
    rounded = round(value * factor, decimals) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return f"{rounded:{sign if rounded else ''},.{decimals}f}".replace("-", "−")
