"""The paper's model written plainly in CVXPY: the oracle for tests, the baseline for benchmarks.

It has a binary for every pair of site and cell, so it solves only small regions.
"""

import time
import warnings
from collections.abc import Iterator

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.binary_operators import multiply, outer
from cvxpy.atoms.norm_inf import norm_inf
from scipy import sparse
from scipy.sparse import csgraph

from districting.arrays import Ints
from districting.measures import line_of_succession, objective_value
from districting.plan import Plan
from districting.problem import Problem
from districting.result import Result, Status
from districting.rules import neighbour_lists, shape_rules

_TIE = 1e-6


def solve_plainly(problem: Problem, *, time_limit: float = 1e6) -> Result:
    """Solve (2) to (13) on SCIP as printed. Under another objective, solve for that first, and
    then for the shortest drive that does as well."""
    started = time.perf_counter()
    sites, aim = np.flatnonzero(problem.candidates), problem.settings.objective
    status: Status = "infeasible"
    plan = None
    if len(sites) and not (problem.required & ~problem.candidates).any():
        serves = cp.Variable((len(sites), len(problem.region)), boolean=True)
        constraints = [
            limit for rows in (_limits, _change, _shapes) for limit in rows(problem, sites, serves)
        ]
        for goal in _goals(problem, sites, serves):
            status, found = _minimise(
                problem, sites, serves, goal, constraints, started + time_limit
            )
            plan = found or plan
            if status != "optimal":
                break
            constraints.append(goal <= float(np.asarray(goal.value)) + _TIE)
    objective = None if plan is None else objective_value(problem, plan)
    return Result(
        status="feasible" if plan and status != "optimal" else status,
        plan=plan,
        objective=objective,
        bound=objective if status == "optimal" else None,
        seconds=time.perf_counter() - started,
        aim=aim,
    )


def _goals(problem: Problem, sites: Ints, serves: cp.Variable) -> Iterator[cp.Expression]:
    settings, drive = problem.settings, problem.region.drive[sites]
    if settings.objective == "coverage" and settings.cover_minutes is not None:
        yield multiply((drive > settings.cover_minutes) * problem.cover_weights, serves).sum()
    if settings.objective == "balance" and problem.workload.any():
        yield norm_inf(_loads(problem, serves) - serves[np.arange(len(sites)), sites])
    yield multiply(drive * problem.weights, serves).sum()


def _minimise(
    problem: Problem,
    sites: Ints,
    serves: cp.Variable,
    goal: cp.Expression,
    constraints: list[cp.Constraint],
    deadline: float,
) -> tuple[Status, Plan | None]:
    """Solve, and again after adding to `constraints` the cuts against any disconnected plan."""
    while True:
        model = cp.Problem(cp.Minimize(goal), constraints)
        _run(model, max(0.0, deadline - time.perf_counter()))
        if serves.value is None or model.status not in cp.settings.SOLUTION_PRESENT:
            return "infeasible" if model.status in cp.settings.INF_OR_UNB else "unknown", None
        plan = Plan(sites[serves.value.argmax(axis=0)])
        if not (cuts := _connectivity_cuts(problem, sites, serves, plan)):
            return "optimal" if model.status == cp.OPTIMAL else "feasible", plan
        constraints += cuts


def _run(model: cp.Problem, seconds: float) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # CVXPY warns when the time limit ends the search
        try:
            model.solve(solver=cp.SCIP, scip_params={"limits/time": seconds})
        except cp.SolverError:  # and raises if there is no plan by then
            return


def _limits(problem: Problem, sites: Ints, serves: cp.Variable) -> list[cp.Constraint]:
    settings, drive = problem.settings, problem.region.drive
    opened = serves[np.arange(len(sites)), sites]
    limits: list[cp.Constraint] = [
        serves.sum(axis=0) == 1,  # (3)
        opened.sum() == settings.stations,  # (4)
        serves <= outer(opened, np.ones(len(drive))),  # (5)
        opened >= problem.required[sites].astype(float),
    ]
    if settings.max_drive is not None:
        limits.append(serves <= (drive[sites] <= settings.max_drive).astype(float))
    if settings.support and settings.support_minutes is not None:
        near = drive[np.ix_(sites, sites)] <= settings.support_minutes
        np.fill_diagonal(near, False)
        limits.append(near.astype(float) @ opened >= settings.support * opened)  # (7)
    if settings.moves is not None:
        today = np.isin(sites, problem.region.station_cells).astype(float)
        limits.append(today @ opened >= settings.stations - settings.moves)  # (8)
    if settings.balance is not None and problem.workload.any():
        load = _loads(problem, serves)
        limits += [load <= (1 + settings.balance) * opened, load >= (1 - settings.balance) * opened]
    limits += [serves[np.searchsorted(sites, site), cell] == 1 for cell, site in problem.ties]
    return limits


def _loads(problem: Problem, serves: cp.Variable) -> cp.Expression:
    """Each site's workload, as a share of the mean district's."""
    loads: cp.Expression = serves @ (problem.workload / problem.workload.sum())
    return loads * problem.settings.stations


def _change(problem: Problem, sites: Ints, serves: cp.Variable) -> list[cp.Constraint]:
    """A site keeps the incidents of the district that it stands in, unless one before it opens."""
    limit, current = problem.settings.max_change, problem.current
    if limit is None or current is None:
        return []
    opened, kept = serves[np.arange(len(sites)), sites], cp.Variable(len(sites))
    at_home = (current.assignment[sites, None] == current.assignment) * problem.counts
    limits: list[cp.Constraint] = [
        kept <= multiply(at_home, serves).sum(axis=1),
        kept.sum() >= (1 - limit) * problem.counts.sum(),
    ]
    for station in current.stations.tolist():
        in_line = line_of_succession(problem, current, station)
        rows = np.searchsorted(sites, in_line[problem.candidates[in_line]])
        for place, row in enumerate(rows[1:], 1):
            limits.append(kept[row] <= at_home[row].sum() * (1 - opened[rows[:place]]))
    return limits


def _shapes(problem: Problem, sites: Ints, serves: cp.Variable) -> list[cp.Constraint]:
    """(9) to (13), as one matrix for each site."""
    region, neighbours = problem.region, neighbour_lists(problem.region)
    cells, constraints = range(len(region)), problem.settings.constraints
    limits: list[cp.Constraint] = []
    for row, site in enumerate(sites.tolist()):
        if rules := shape_rules(region, neighbours, constraints, site, cells):
            matrix = sparse.lil_array((len(rules), len(region)))
            for number, rule in enumerate(rules):
                matrix[number, rule.cell] = -rule.needed
                matrix[number, rule.supporters] = 1
            limits.append(matrix.tocsr() @ serves[row] >= 0)
    return limits


def _connectivity_cuts(
    problem: Problem, sites: Ints, serves: cp.Variable, plan: Plan
) -> list[cp.Constraint]:
    """A piece cut off from its station stays in the district only with a cell next to it."""
    if problem.settings.constraints == "C0":
        return []
    touching = np.zeros(problem.region.drive.shape, dtype=np.bool_)
    for cell, others in enumerate(neighbour_lists(problem.region)):
        touching[cell, others] = True
    together = plan.assignment[:, None] == plan.assignment
    piece = csgraph.connected_components(touching & together)[1]
    cuts: list[cp.Constraint] = []
    for cell in np.flatnonzero(piece != piece[plan.assignment]).tolist():
        inside = piece == piece[cell]
        around = touching[inside].any(axis=0) & ~inside
        row = np.searchsorted(sites, plan.assignment[cell])
        cuts.append(serves[row, cell] <= around.astype(float) @ serves[row])
    return cuts
