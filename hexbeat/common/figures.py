"""Measures written out for people, the same way on every page and in every file."""

import math

import pandas as pd

from districting import Plan, Region
from hexbeat.common.text import counted
from hexbeat.common.words import words_for
from simulation import MEASURES, Outcome

MISSING = "–"
STAFFING_SOURCES = {
    "table": "your own table",
    "recorded": "the records",
    "heuristic": "fixed shifts sized to the workload",
    "program": "optimised shifts",
}
_AIMS = {"drive": "least driving", "coverage": "most in reach", "balance": "most even work"}

# The factor from a measure's own unit, decimals, and the sign after a value and after a change.
_UNITS = {
    "minutes": (1, 2, " min", " min"),
    "hours": (1, 0, " h", " h"),
    "share": (100, 1, "%", " points"),
    "share of the mean": (100, 0, "%", " points"),
    "relative": (100, 1, "%", "%"),
    "incidents": (1, 1, "", ""),
}


def mean_drive(region: Region, plan: Plan) -> float:
    """Minutes from its own station to the average incident: what is known without simulating."""
    cells = region.incident_cells
    return float(region.drive[plan.assignment[cells], cells].mean())


def proof_label(aim: str) -> str:
    """What an optimal plan is proven best at, which is never simulated response times."""
    return f"Proven {_AIMS[aim]}"


def plan_size(region: Region, plan: Plan) -> str:
    """`8 stations`, or `12 beats`."""
    words = words_for(region)
    return counted(len(plan.stations), words.station if words.has_stations else words.district)


def amount(value: float, unit: str) -> str:
    """`8.25 min` or `93.1%`, for a value in one of the units of `simulation.MEASURES`."""
    return MISSING if math.isnan(value) else _number(value, unit) + _UNITS[unit][2]


def change(value: float, unit: str) -> str:
    """`−0.80 min`, or `+1.2 points` for a change of a share."""
    if not math.isfinite(value):
        return MISSING
    return _number(value, unit, "+", _decimals_to_tell_apart(unit, value, 0)) + _UNITS[unit][3]


def relative(share: float) -> str:
    """`−9.1%`."""
    return change(share, "relative")


def change_within(mean: float, low: float, high: float, unit: str) -> str:
    """`−0.80 min (−0.91 to −0.69)`, or the change alone if it has no interval. The unit
    `relative` gives per cent."""
    if not high > low:
        return change(mean, unit)
    # An end that showed as 0 would hide on which side of it the interval lies.
    extra = _decimals_to_tell_apart(unit, low, high, 0)
    middle, start, end = (_number(value, unit, "+", extra) for value in (mean, low, high))
    return f"{middle}{_UNITS[unit][3]} ({start} to {end})"


def interval(low: float, high: float, unit: str) -> str:
    """`8.20 to 8.31`."""
    if not (math.isfinite(low) and math.isfinite(high)):
        return MISSING
    extra = _decimals_to_tell_apart(unit, low, high)
    return " to ".join(_number(end, unit, "", extra) for end in (low, high))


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


def _decimals_to_tell_apart(unit: str, *values: float) -> int:
    """Decimals beyond the usual, where one or two more keep unequal values from looking equal."""
    for extra in range(3):
        if len({_number(value, unit, "", extra) for value in values}) == len(set(values)):
            return extra
    return 0


def _number(value: float, unit: str, sign: str = "", extra_decimals: int = 0) -> str:
    factor, decimals, *_ = _UNITS[unit]
    decimals += extra_decimals
    rounded = round(value * factor, decimals) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return f"{rounded:{sign if rounded else ''},.{decimals}f}".replace("-", "−")
