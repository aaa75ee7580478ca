import sys

import pytest
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Model

from districting.solver.scip.stopping import stop


class WithoutTimeLimit(Model):
    def setParam(self, name, value):
        assert name == "limits/time"


@pytest.mark.skipif(sys.platform == "win32", reason="there it waits for the time limit")
def test_a_stop_reaches_the_linear_programs_and_not_only_the_time_limit():
    scip = WithoutTimeLimit()
    scip.hideOutput()
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    ring = [scip.addVar(vtype="B", obj=1) for _ in range(5)]
    for at, each in enumerate(ring):
        scip.addCons(each + ring[at - 1] >= 1)
    scip.attachEventHandlerCallback(lambda *_: stop(scip), [SCIP_EVENTTYPE.NODEFOCUSED])
    scip.optimize()
    assert scip.getStatus() == "userinterrupt"
