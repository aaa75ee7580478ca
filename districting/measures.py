"""What a plan is judged by besides its driving: coverage, evenness and change."""

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.errors import InputError
from districting.plan import Plan
from districting.problem import Problem


def covered_share(problem: Problem, plan: Plan) -> float:
    """The share of incidents within `cover_minutes` of driving from their own station.

    Priority weights count, if there are any.
    """
    if (limit := problem.settings.cover_minutes) is None:
        raise InputError("The share reached in time needs a time: set cover_minutes.")
    minutes = problem.region.drive[plan.assignment, np.arange(len(problem.region))]
    return 1 - _share(problem.cover_weights, minutes > limit)


def imbalance(problem: Problem, plan: Plan) -> float:
    """The largest deviation of a district's workload from the mean, as a share of the mean."""
    return float(np.abs(deviations(problem, plan)).max())


def deviations(problem: Problem, plan: Plan) -> Floats:
    """How far each district's workload lies above the mean, as a share of the mean."""
    loads = np.bincount(plan.districts, weights=problem.workload).astype(np.float64)
    return loads / loads.mean() - 1 if loads.any() else loads


def changed_share(problem: Problem, plan: Plan) -> float:
    """The share of incidents that lie in another district than in `problem.current`.

    A district of today lives on with the station that stands in it; of several, with the one
    nearest to today's. Any other station starts a new district.
    """
    return _share(problem.counts, changed_cells(problem, plan))


def changed_cells(problem: Problem, plan: Plan) -> Bools:
    """The cells that lie in another district than today."""
    if (current := problem.current) is None:
        raise InputError("The share that changes district needs today's plan: set current.")
    kept = np.zeros(len(problem.region), dtype=np.bool_)
    for station in current.stations.tolist():
        in_line = line_of_succession(problem, current, station)
        for heir in in_line[np.isin(in_line, plan.stations)][:1]:
            kept |= (current.assignment == station) & (plan.assignment == heir)
    return ~kept


def line_of_succession(problem: Problem, current: Plan, station: int) -> Ints:
    """The cells of one of today's districts: its station's, then by the drive from there."""
    cells = np.flatnonzero(current.assignment == station)
    return cells[np.lexsort((problem.region.drive[station, cells], cells != station))]


def objective_value(problem: Problem, plan: Plan) -> float:
    """What `settings.objective` minimises: the cost, the share missed, or the imbalance."""
    if problem.settings.objective == "coverage":
        return 1 - covered_share(problem, plan)
    if problem.settings.objective == "balance":
        return imbalance(problem, plan)
    return problem.cost(plan)


def _share(weights: Floats, cells: Bools) -> float:
    return float(weights[cells].sum() / weights.sum()) if weights.any() else 0.0
