"""SCIP on what the prices have left open."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt.scip import PY_SCIP_EVENTTYPE, PY_SCIP_PARAMSETTING, PY_SCIP_STAGE, Model, quicksum

from districting.arrays import Ints
from districting.solver.control import Control
from districting.solver.covering.cover import Cover

_SMALL = 20_000
"""Pairs of a site and a cell, up to which branching alone is quicker than cutting."""
_BRANCHING = {"branching/relpscost/maxreliable": 1, "branching/relpscost/inititer": 20}
# The relaxation half opens odd rings of sites, which is just what these cuts forbid.
_ODD_RINGS = {
    "separating/zerohalf/freq": 0,
    "separating/zerohalf/maxroundsroot": 100,
    "separating/zerohalf/maxsepacutsroot": 200,
}


def prove(
    cover: Cover,
    least: Callable[[], float],
    control: Control,
    report: Callable[[Ints | None, float], None],
    *,
    nodes: int = -1,
) -> None:
    """Find the sites that reach most, if that is `least()` or more, or show that none do.
    `report` gets the best such rows so far, and a bound on all such solutions."""
    scip = Model()
    scip.hideOutput()
    for turn_off in (scip.setPresolve, scip.setHeuristics, scip.setSeparating):
        turn_off(PY_SCIP_PARAMSETTING.OFF)
    scip.setParams(
        {"misc/catchctrlc": False, "misc/usesymmetry": 0, "limits/totalnodes": nodes, **_BRANCHING}
    )
    if cover.reaches.nnz > _SMALL and nodes < 0:
        scip.setParams(_ODD_RINGS)
    opened = [scip.addVar(vtype="B") for _ in cover.sites]
    starts, sites = cover.sites_of
    for cell, weight in enumerate(cover.weights.tolist()):
        control.pause()
        missed = scip.addVar(vtype="B", obj=weight)
        in_reach = sites[starts[cell] : starts[cell + 1]].tolist()
        scip.addCons(missed + quicksum(opened[site] for site in in_reach) >= 1)
    scip.addCons(quicksum(opened) <= cover.stations)
    if cover.moves < cover.stations and cover.is_new.any():
        scip.addCons(quicksum(opened[site] for site in np.flatnonzero(cover.is_new)) <= cover.moves)
    everything = cover.reached + float(cover.weights.sum())
    scip.setObjlimit(everything - least())

    def tell(*_: Any) -> None:
        best = scip.getBestSol() if scip.getNSols() else None
        rows = None if best is None else np.flatnonzero([best[each] > 0.5 for each in opened])
        report(rows, everything - scip.getDualbound())
        if scip.getStage() == PY_SCIP_STAGE.SOLVING and everything - least() < scip.getObjlimit():
            scip.setObjlimit(everything - least())

    scip.attachEventHandlerCallback(tell, [PY_SCIP_EVENTTYPE.NODESOLVED])
    with control.interrupting(lambda: scip.setParam("limits/time", 0.0)):
        scip.optimizeNogil()
    tell()
    if scip.getStatus() in ("optimal", "infeasible"):
        report(None, -np.inf)
    scip.freeTransform()
