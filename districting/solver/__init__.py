"""The optimiser: search, bounds, reduction and SCIP. `districting.solve` is the way in."""

from districting.solver.warming import warm_up

__all__ = ["warm_up"]
