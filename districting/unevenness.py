"""What stops the most even plan being more even."""

from collections.abc import Callable

import numpy as np

from districting.diagnosis import least_imbalance, named
from districting.measures import deviations
from districting.plan import Plan
from districting.problem import Problem
from districting.remedies import Works, limits_in_the_way
from districting.result import Result

_POINT = 0.01
_CLEARLY = 0.75
"""A plan is clearly more even at this share of the imbalance."""


def explain_unevenness(
    problem: Problem, result: Result, within: Callable[[float], Problem], works: Works
) -> str:
    """`within` gives the problem with a workload band, on which `works` tries looser limits."""
    if result.plan is None or result.objective is None:
        return ""
    uneven, floor = result.objective, least_imbalance(problem)
    loads = problem.workload * problem.settings.stations
    if uneven < _POINT:
        return "Every workload is within 1% of the mean. The rest is a matter of single cells."
    if uneven < floor + _POINT and loads.max() > (1 + uneven - _POINT) * problem.workload.sum():
        heaviest = named(problem, np.arange(len(loads)) == loads.argmax())
        return (
            f"What stops it being more even is {heaviest}: it alone has "
            f"{loads.max() / problem.workload.sum() - 1:.0%} more work than the mean district, "
            "and cannot be split. Smaller cells or fewer districts would help."
        )
    worst, band = _worst_district(problem, result.plan), max(_CLEARLY * uneven, floor + _POINT / 2)
    if changes := limits_in_the_way(within(band), works):
        ways = "; or with ".join(changes)
        possible = f"all can be within {band:.1%} of the mean with {ways}"
        return f"{worst} The limits stop it being more even: {possible}."
    if result.status == "optimal":
        return (
            f"{worst} No plan is more even under these limits, since work moves only in whole "
            "cells. Smaller cells may help."
        )
    return (
        f"{worst} Work moves only in whole cells, and no looser limit was found to help. "
        "Smaller cells or more time may."
    )


def _worst_district(problem: Problem, plan: Plan) -> str:
    off = deviations(problem, plan)
    worst = int(np.abs(off).argmax())
    cell = int(plan.stations[worst])
    today = {station.cell: station.name for station in problem.region.stations}
    name = plan.names.get(cell) or today.get(cell)
    name = name or f"the station in {named(problem, np.arange(len(problem.region)) == cell)}"
    side = "more" if off[worst] > 0 else "less"
    return f"The district of {name} has {abs(off[worst]):.1%} {side} work than the mean."
