"""Improve a plan by solving a few neighbouring districts again, sites and all."""

from dataclasses import replace

import numpy as np

from districting.arrays import Bools
from districting.plan import Plan
from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.branching.lookahead import try_answers
from districting.solver.branching.questions import cell_questions, site_questions
from districting.solver.core import CLOSED, OPEN, settle
from districting.solver.heuristics.diving import complete
from districting.solver.scip.proving import is_small, prove

PATCH_DISTRICTS = 7
_ROUNDS = 100
_SCIP_NODES = 50


def redo_patch(bounder: Bounder, root: Relaxation, plan: Plan, random: np.random.Generator) -> None:
    """Search one patch depth first, for a limited number of rounds."""
    waiting = [_only_inside(root, plan, _choose_patch(root, plan, random))]
    last_round = bounder.rounds + _ROUNDS
    while waiting and bounder.rounds < last_round:
        if (relaxation := bounder.narrow(waiting.pop())) is None:
            continue
        if is_small(relaxation):
            prove(bounder, relaxation, _SCIP_NODES)
        elif not complete(bounder, relaxation):
            for question in (site_questions(relaxation) or cell_questions(relaxation))[:1]:
                waiting += reversed(try_answers(bounder, relaxation, question))


def _choose_patch(root: Relaxation, plan: Plan, random: np.random.Generator) -> Bools:
    """The cells of some districts, mostly around one that falls far short of the relaxation."""
    model, stations = root.model, plan.stations
    net_cost = np.bincount(plan.districts, model.cost_of(plan.assignment) - root.duals.price)
    shortfall = np.maximum(net_cost - root.duals.stations.dual[0], 0) + 1e-9
    centre = random.choice(stations, p=0.7 * shortfall / shortfall.sum() + 0.3 / len(stations))
    apart = model.drive[centre, stations] * random.uniform(1, 1.5, len(stations))
    return np.isin(plan.districts, np.argsort(apart)[:PATCH_DISTRICTS])


def _only_inside(root: Relaxation, plan: Plan, inside: Bools) -> Relaxation | None:
    """The root, with the plan kept everywhere but in the patch and the cells next to it."""
    model, core = root.model, root.core
    status = root.status.copy()
    status[~inside] = CLOSED
    status[plan.stations[~inside[plan.stations]]] = OPEN
    loose = inside | (inside[model.neighbours] & (model.neighbours >= 0)).any(axis=1)
    site = core.sites
    kept = loose[core.cell] | (plan.assignment[core.cell] == site)
    core = core.only(kept & (status[site] != CLOSED))
    if not np.bincount(core.cell[status[core.sites] != CLOSED], minlength=len(status)).all():
        return None
    settled = settle(model, core, status)
    return None if settled is None else replace(root, core=core, status=settled)
