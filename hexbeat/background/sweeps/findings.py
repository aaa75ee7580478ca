"""What a finished sweep says to the question that it was made for."""

import pandas as pd

from hexbeat.background.sweeps.costs import Costs
from hexbeat.background.sweeps.sweep import Sweep
from hexbeat.common.text import counted, listed

_MOST_OF_THE_GAIN = 0.5
_VISIBLE = 5e-4
"""A smaller difference in a share, or in driving as a share, would show as none."""


def finding(sweep: Sweep, table: pd.DataFrame) -> str:
    """A few sentences on `sweep_table`, or none for a sweep that only draws a curve."""
    if table["status"].eq("waiting").any() or table["objective"].isna().all():
        return ""
    if sweep.standard:
        return _of_the_mix(table, sweep.costs)
    steps = table.dropna(subset="objective")
    if sweep.axes == ["balance"] and sweep.base.objective == "drive" and len(steps) > 1:
        return _of_evenness(steps)
    if sweep.axes == ["max_change"] and len(steps) > 1:
        return _of_change(steps)
    return ""


def cheapest(table: pd.DataFrame) -> int | None:
    """The row of the cheapest mix that meets the standard."""
    costs = table.get("yearly_cost", pd.Series(dtype=float)).dropna()
    return int(costs.idxmin()) if len(costs) else None


def _of_the_mix(table: pd.DataFrame, costs: Costs | None) -> str:
    sized = table.dropna(subset="within_target_share")
    if sized.empty:
        return ""
    if sized["vehicles"].isna().all():
        return "No fleet is enough with any of these plans. Try more stations, or ask for less."
    sentences, tried = [], table["stations"]
    if (row := cheapest(table)) is not None:
        stations, vehicles, cost = table.loc[row, ["stations", "vehicles", "yearly_cost"]]
        sentences.append(
            f"The cheapest mix is {counted(stations, 'station')} with {round(vehicles, 1):g} "
            f"vehicles on duty on average, at {cost:,.0f} a year."
        )
        if costs and (tied := _tied(table, row, costs)):
            sentences.append(f"Mixes with {tied} stations cost less than one vehicle more: a tie.")
        if stations == tried.max():
            sentences.append("More stations were not tried, and may be cheaper.")
        if stations == tried.min() > 1:
            sentences.append("Fewer stations were not tried, and may be cheaper.")
    if too_few := sorted(set(sized["stations"]) - set(sized.dropna(subset="vehicles")["stations"])):
        numbers = listed([str(number) for number in too_few])
        sentences.append(f"No fleet is enough with {numbers} station{'s' * (too_few != [1])}.")
    return " ".join(sentences)


def _tied(table: pd.DataFrame, row: int, costs: Costs) -> str:
    """Vehicles come whole, so a smaller difference says nothing."""
    near = table["yearly_cost"] < table["yearly_cost"][row] + costs.vehicle_year
    others = set(table["stations"][near]) - {table["stations"][row]}
    return listed([str(number) for number in sorted(others)])


def _of_evenness(steps: pd.DataFrame) -> str:
    even, quick = steps.loc[steps["imbalance"].idxmin()], steps.loc[steps["objective"].idxmin()]
    more = even["objective"] / quick["objective"] - 1 if quick["objective"] else 0
    within = f"Workloads within {even['imbalance']:.1%} of the mean"
    if more < _VISIBLE:
        return f"{within} cost no further driving."
    return (
        f"{within} take {more:.1%} more driving than the plan with the least, in which they are "
        f"up to {quick['imbalance']:.1%} off."
    )


def _of_change(steps: pd.DataFrame) -> str:
    steps = steps.sort_values(["changed_share", "objective"])
    least, aim = steps.iloc[0], steps["aim"].iloc[0]
    gains = least["objective"] - steps["objective"]
    if aim == "drive" and least["objective"]:
        gains /= least["objective"]
    best = steps.loc[gains.idxmax()]
    if gains.max() < _VISIBLE:
        return f"Moving more than {least['changed_share']:.1%} of the incidents gains nothing."
    gain = {
        "drive": f"saves {gains.max():.1%} of the driving",
        "coverage": f"reaches {100 * gains.max():.1f} points more in time",
        "balance": f"makes the work {100 * gains.max():.1f} points more even",
    }[aim]
    whole = (
        f"Moving {best['changed_share']:.1%} of the incidents to another district {gain}, "
        f"against moving {least['changed_share']:.1%}."
    )
    shares = gains / gains.max()
    early = shares[shares >= _MOST_OF_THE_GAIN].index[0]
    if early == best.name:
        return whole
    return f"{whole} Moving {steps['changed_share'][early]:.1%} brings {shares[early]:.0%} of that."
