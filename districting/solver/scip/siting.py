"""The limits on sites alone, as rows for SCIP: p, δ, q, and reaching every cell within d̄."""

import numpy as np

from districting.arrays import Ints
from districting.solver.control import Control
from districting.solver.core import CLOSED, OPEN, Status
from districting.solver.model import Model
from districting.solver.scip.binary_program import BinaryProgram

_NODES = 2000


def require_station_limits(program: BinaryProgram, model: Model, opening: dict[int, int]) -> None:
    """(4), (7) and (8), given the column that opens each site."""
    program.require(((column, 1) for column in opening.values()), model.stations, model.stations)
    moved = ((column, 1) for site, column in opening.items() if not model.today[site])
    program.require(moved, most=model.moves)
    if model.support:
        sites, columns = np.array(list(opening)), np.array(list(opening.values()))
        for column, near in zip(columns.tolist(), model.nearby(sites)[:, sites], strict=True):
            helpers = ((helper, 1) for helper in columns[near].tolist())
            program.require([(column, -model.support), *helpers])


def find_sites(model: Model, status: Status, control: Control) -> tuple[Ints | None, bool]:
    """Any stations that keep the limits on sites, and whether the search was complete."""
    sites = np.flatnonzero(status != CLOSED)
    program = BinaryProgram(np.zeros(len(sites)), decided=status[sites] == OPEN)
    require_station_limits(program, model, {site: n for n, site in enumerate(sites.tolist())})
    reaches = model.drive[sites] <= model.max_drive
    for choices in np.unique(reaches.T[~reaches.all(axis=0)], axis=0):
        control.pause()
        program.require(((column, 1) for column in np.flatnonzero(choices).tolist()), 1)
    answer = program.solve(control, nodes=_NODES)
    return (None if answer.chosen is None else sites[answer.chosen]), answer.finished
