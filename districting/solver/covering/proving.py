"""SCIP on what the prices have left open."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt.scip import PY_SCIP_EVENTTYPE, PY_SCIP_PARAMSETTING, Model, quicksum

from districting.arrays import Ints
from districting.solver.control import Control
from districting.solver.covering.cover import Cover
from districting.solver.covering.shared_tree import Share, SharedTree
from districting.solver.scip.stopping import stop

_SMALL = 20_000
"""Pairs of a site and a cell, up to which branching alone is quicker than cutting, and one
SCIP quicker than several."""
# Most of a proof's time goes into trying out branches, so SCIP tries few, and briefly.
_TRIALS = {"maxreliable": 1, "inititer": 20, "initcand": 20, "sbiterofs": 0, "sbiterquot": 0.1}
_NO_PROBING = {"probingbounds": False, "maxproprounds": 0}
_BRANCHING = {
    "conflict/enable": False,
    **{f"branching/relpscost/{name}": value for name, value in (_TRIALS | _NO_PROBING).items()},
}
# The relaxation half opens odd rings of sites, which is just what these cuts forbid.
_ODD_RINGS = {
    "separating/zerohalf/freq": 0,
    "separating/zerohalf/maxroundsroot": 100,
    "separating/zerohalf/maxsepacutsroot": 200,
}


def is_large(cover: Cover) -> bool:
    return bool(cover.reaches.nnz > _SMALL)


def prove(
    cover: Cover,
    least: Callable[[], float],
    control: Control,
    report: Callable[[Ints | None, float], None],
    *,
    nodes: int = -1,
    tree: SharedTree | None = None,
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
    if is_large(cover) and nodes < 0:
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
    scip.setObjlimit(everything - (tree.least if tree else least()))
    share = Share(scip, tree) if tree else None
    told = 0

    def tell(bound: float) -> None:
        nonlocal told
        # The solution first, as the bound leaves out what has been searched.
        if scip.getNBestSolsFound() > told and (best := scip.getBestSol()) is not None:
            told = scip.getNBestSolsFound()
            report(np.flatnonzero([best[each] > 0.5 for each in opened]), np.inf)
        report(None, tree.whole_bound(share, bound) if tree else bound)

    def on_node(_: Model, event: Any) -> None:
        bound = everything - scip.getDualbound()
        if event.getType() == PY_SCIP_EVENTTYPE.NODEFOCUSED:
            if share:
                share.enter(event.getNode(), bound)
            return
        tell(bound)
        if share:
            share.split_if_wide()
        if (not share or share.has_split) and everything - least() < scip.getObjlimit():
            scip.setObjlimit(everything - least())

    events = [PY_SCIP_EVENTTYPE.NODEFOCUSED, PY_SCIP_EVENTTYPE.NODESOLVED]
    scip.attachEventHandlerCallback(on_node, events)
    with control.interrupting(lambda: stop(scip)):
        scip.optimizeNogil()
    is_done = scip.getStatus() in ("optimal", "infeasible")
    tell(-np.inf if is_done else everything - scip.getDualbound())
    scip.freeTransform()
