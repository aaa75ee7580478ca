"""A thin wrapper of SCIP for programs in zeros and ones, some of which are already decided."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from pyscipopt.scip import PY_SCIP_PARAMSETTING, Expr, ExprCons, Model, Term

from districting.arrays import Bools, Floats
from districting.solver.control import Control
from districting.solver.scip.stopping import stop


class Answer(NamedTuple):
    """How far SCIP got."""

    chosen: Bools | None
    """The best solution under the cutoff."""
    bound: float
    finished: bool
    pivots: int = 0


class BinaryProgram:
    """Minimise `cost @ chosen`. The columns marked `decided` are 1, and SCIP never sees them."""

    def __init__(self, cost: Floats, decided: Bools) -> None:
        self._scip = scip = Model()
        scip.hideOutput()
        scip.setParams({"misc/catchctrlc": False, "misc/usesymmetry": 0})
        scip.setHeuristics(PY_SCIP_PARAMSETTING.FAST)
        scip.setSeparating(PY_SCIP_PARAMSETTING.FAST)
        self._decided, self._constant = decided, float(cost[decided].sum())
        self._variables = {
            column: scip.addVar(vtype="B", obj=cost[column])
            for column in np.flatnonzero(~decided).tolist()
        }
        self._terms = {column: Term(variable) for column, variable in self._variables.items()}
        self._impossible = False

    def require(
        self, entries: Iterable[tuple[int, float]], least: float = 0, most: float = math.inf
    ) -> None:
        """Add the row `least <= sum(factor * chosen[column]) <= most`, unless it always holds."""
        terms, low, high = {}, 0.0, 0.0
        for column, factor in entries:
            if column in self._terms:
                terms[self._terms[column]] = factor
                low, high = low + min(factor, 0), high + max(factor, 0)
            else:
                least, most = least - factor, most - factor
        if not terms:
            self._impossible |= least > 1e-9 or most < -1e-9
        elif low < least or high > most:
            self._scip.addCons(ExprCons(Expr(terms), least, None if most == math.inf else most))

    def solve(self, control: Control, *, cutoff: float = math.inf, nodes: int = -1) -> Answer:
        """Search until the answer is proven, `nodes` are used up, or `control` says stop."""
        if self._impossible:
            return Answer(None, math.inf, True)
        scip = self._scip
        scip.setParam("limits/totalnodes", nodes)
        if cutoff < math.inf:
            scip.setObjlimit(cutoff - self._constant)
        with control.interrupting(lambda: stop(scip)):
            scip.optimizeNogil()
        chosen = None
        if scip.getNSols() and (best := scip.getBestSol()) is not None:
            chosen = self._decided.copy()
            chosen[list(self._variables)] = [best[each] > 0.5 for each in self._variables.values()]
        finished = scip.getStatus() in ("optimal", "infeasible")
        pivots = scip.getNLPIterations() if scip.getNTotalNodes() else 0
        answer = Answer(chosen, scip.getDualbound() + self._constant, finished, pivots)
        scip.freeTransform()
        return answer
