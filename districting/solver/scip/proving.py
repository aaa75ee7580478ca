"""Let SCIP settle what is left of a core."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from districting.arrays import Floats, Ints
from districting.solver.bounds.bounding import Bounder
from districting.solver.bounds.relaxation import Relaxation
from districting.solver.change import Change
from districting.solver.core import CLOSED, OPEN
from districting.solver.model import Model
from districting.solver.scip.binary_program import BinaryProgram
from districting.solver.scip.siting import require_station_limits
from districting.solver.shapes import rules_of

Columns = dict[int, dict[int, int]]
"""By site and cell."""
_PIVOTS_A_ROUND = 20
_SMALL_CORE = 150
_SMALL_BALANCED_CORE = 1000
"""SCIP knows that a district's workload comes in whole cells, and the relaxation does not."""


def is_small(relaxation: Relaxation) -> bool:
    """Whether SCIP would settle the core sooner than branching would."""
    small = _SMALL_BALANCED_CORE if relaxation.model.balanced else _SMALL_CORE
    return relaxation.core.choices <= small


def prove(bounder: Bounder, relaxation: Relaxation, nodes: int) -> float:
    """Offer the core's best plan. Returns a bound on its other plans; infinite once proven."""
    model, core, status = relaxation.model, relaxation.core, relaxation.status
    site = core.sites
    alive = (status[site] != CLOSED) & ((status[core.cell] != OPEN) | (core.cell == site))
    site, cell, cost = site[alive], core.cell[alive].astype(np.int64), core.cost[alive]
    choices = np.bincount(cell, minlength=len(status))
    # Only differences between a cell's choices matter, and small numbers keep SCIP precise.
    least = np.full(len(status), np.inf)
    np.minimum.at(least, cell, cost)
    if not choices.all():
        return np.inf
    program = BinaryProgram(cost - least[cell], decided=choices[cell] == 1)
    columns: Columns = {}
    for column, (its_site, its_cell) in enumerate(zip(site.tolist(), cell.tolist(), strict=True)):
        columns.setdefault(its_site, {})[its_cell] = column
    _require_assignment(program, relaxation, columns)
    _require_shapes(program, relaxation, columns)
    if model.change.is_limited:
        kept = model.change.kept(model.change.heirs(status == OPEN), site, cell)
        program.require(_nonzero(kept), model.change.least_kept)

    while True:
        cutoff = bounder.incumbent.cutoff - least.sum()
        answer = program.solve(bounder.control, cutoff=cutoff, nodes=nodes)
        bounder.rounds += answer.pivots // _PIVOTS_A_ROUND
        if answer.chosen is not None:
            owner = np.empty(len(status), dtype=np.int64)
            owner[cell[answer.chosen]] = site[answer.chosen]
            if _cut_off_pieces(program, model, columns, owner) or _disinherit(
                program, model.change, site, cell, owner
            ):
                continue
            bounder.incumbent.offer(owner)
        return np.inf if answer.finished else answer.bound + least.sum()


def _require_assignment(program: BinaryProgram, relaxation: Relaxation, columns: Columns) -> None:
    model = relaxation.model
    serving: dict[int, list[tuple[int, float]]] = {}
    for site, own in columns.items():
        for cell, column in own.items():
            serving.setdefault(cell, []).append((column, 1))
            if cell != site and relaxation.status[site] != OPEN:
                program.require([(own[site], 1), (column, -1)])  # (5)
        for side in (1, -1) if model.balanced else ():
            load = {column: side * model.load[cell] for cell, column in own.items()}
            load[own[site]] -= side - model.band
            program.require(load.items())
    for choices in serving.values():
        program.require(choices, 1, 1)  # (3)
    opening = {site: own[site] for site, own in columns.items()}
    require_station_limits(program, model, opening)
    rows = relaxation.duals.stations
    for among, least in zip(rows.matrix[1:], rows.floor[1:], strict=True):
        if least > 0:
            program.require(((column, among[site]) for site, column in opening.items()), least)


def _require_shapes(program: BinaryProgram, relaxation: Relaxation, columns: Columns) -> None:
    """The paper's rows, and the stronger ones that the relaxation has found to matter."""
    model, rows = relaxation.model, relaxation.duals.shapes
    if not model.level:
        return
    neighbours = model.neighbours.tolist()
    for site, own in columns.items():
        rank = model.rank[site].tolist()
        wanted = {
            (cell, needed, tuple(v for v in neighbours[cell] if v in own and rank[v] < limit))
            for cell in own
            for needed, limit in rules_of(model.rank, model.neighbours, model.level, site, cell)
            if needed
        }
        for row in range(rows.first[site], rows.first[site + 1]):
            if (cell := int(rows.cell[row])) in own:
                bits = int(rows.supporters[row])
                named = (v for slot, v in enumerate(neighbours[cell]) if bits >> slot & 1)
                wanted.add((cell, int(rows.factor[row]), tuple(v for v in named if v in own)))
        for cell, needed, supporters in sorted(wanted):
            program.require([(own[cell], -needed), *((own[v], 1) for v in supporters)])


def _cut_off_pieces(program: BinaryProgram, model: Model, columns: Columns, owner: Ints) -> bool:
    """(13) lets a piece support itself. Demand a cell next to each such piece; False if none."""
    if model.level < 3:
        return False
    cell, slot = np.nonzero(model.neighbours >= 0)
    other = model.neighbours[cell, slot]
    joined = owner[cell] == owner[other]
    links = sparse.coo_array(
        (joined[joined], (cell[joined], other[joined])), shape=(len(owner), len(owner))
    )
    piece = csgraph.connected_components(links, directed=False)[1]
    adrift = np.flatnonzero(piece != piece[owner])
    for each in adrift.tolist():
        own = columns[owner[each]]
        around = set(other[(piece[cell] == piece[each]) & ~joined].tolist())
        program.require([(own[each], -1), *((own[v], 1) for v in sorted(around) if v in own)])
    return len(adrift) > 0


def _disinherit(
    program: BinaryProgram, change: Change, site: Ints, cell: Ints, owner: Ints
) -> bool:
    """If the plan changes too much, two of its stations were taken for heirs of one district.
    Demand the limit again, for as long as the true heirs are open. False if it was kept."""
    cells = np.arange(len(owner))
    heirs = change.heirs(owner == cells)
    if change.kept(heirs, owner, cells).sum() >= change.least_kept:
        return False
    stations = np.bincount(change.home[owner == cells], minlength=len(owner))
    shared = stations[change.home] > 1
    row = change.kept(heirs | ~shared, site, cell)
    needed = change.least_kept
    for heir in np.flatnonzero(heirs & shared & (owner == cells)).tolist():
        whole_district = change.counts[change.home == change.home[heir]].sum()
        row[(site == heir) & (cell == heir)] -= whole_district
        needed -= whole_district
    program.require(_nonzero(row), needed)
    # Among a million incidents, one too many is within SCIP's tolerance.
    program.require(_nonzero(1.0 * (owner[cell] == site)), most=len(owner) - 1)
    return True


def _nonzero(row: Floats) -> list[tuple[int, float]]:
    return [(column, row[column]) for column in np.flatnonzero(row).tolist()]
