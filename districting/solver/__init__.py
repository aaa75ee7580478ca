"""The optimiser: search, bounds, reduction and SCIP."""

from districting.solver.api import solve, warm_up

__all__ = ["solve", "warm_up"]
