"""The paper's model written plainly in CVXPY: the oracle for tests, the baseline for benchmarks.

It has a binary for every pair of site and cell, so it solves only small regions.
"""

import time
import warnings

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.binary_operators import multiply, outer
from scipy import sparse
from scipy.sparse import csgraph

from districting.arrays import Ints
from districting.plan import Plan
from districting.problem import Problem
from districting.result import Result
from districting.rules import neighbour_lists, shape_rules


def solve_plainly(problem: Problem, *, time_limit: float = 1e6) -> Result:
    """Solve (2) to (13) on SCIP as printed, again after cutting off any disconnected plan."""
    started = time.perf_counter()
    sites = np.flatnonzero(problem.candidates)
    if not len(sites) or (problem.required & ~problem.candidates).any():
        return Result(status="infeasible", plan=None, objective=None, bound=None, seconds=0)
    serves = cp.Variable((len(sites), len(problem.region)), boolean=True)
    cost = multiply(problem.region.drive[sites] * problem.weights, serves).sum()
    constraints = _limits(problem, sites, serves) + _shapes(problem, sites, serves)
    while True:
        model = cp.Problem(cp.Minimize(cost), constraints)
        _run(model, max(0.0, time_limit - (time.perf_counter() - started)))
        seconds = time.perf_counter() - started
        if serves.value is None or model.status not in cp.settings.SOLUTION_PRESENT:
            proven = model.status in cp.settings.INF_OR_UNB
            return Result(
                status="infeasible" if proven else "unknown",
                plan=None,
                objective=None,
                bound=None,
                seconds=seconds,
            )
        plan = Plan(sites[serves.value.argmax(axis=0)])
        if not (cuts := _connectivity_cuts(problem, sites, serves, plan)):
            proven = model.status == cp.OPTIMAL
            return Result(
                status="optimal" if proven else "feasible",
                plan=plan,
                objective=problem.cost(plan),
                bound=problem.cost(plan) if proven else None,
                seconds=seconds,
            )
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
        load = serves @ (problem.workload / problem.workload.sum() * settings.stations)
        limits += [load <= (1 + settings.balance) * opened, load >= (1 - settings.balance) * opened]
    limits += [serves[np.searchsorted(sites, site), cell] == 1 for cell, site in problem.ties]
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
