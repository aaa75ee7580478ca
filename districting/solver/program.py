"""The linear program over the few sites and pairs that are worth a look at today's prices."""

from typing import NamedTuple

import numpy as np

from districting.arrays import Floats, Indexes, Ints
from districting.kernels import kernel
from districting.solver.core import Core
from districting.solver.model import Model
from districting.solver.pricing import Duals, fill_own_prices
from districting.solver.shape_rows import Shares

_ABSENT, _LEFT_OUT, _WANTED = -3, -2, -1


class Program(NamedTuple):
    """A block of columns and shape rows for each site. A block's first column opens the site."""

    sites: Ints
    first_column: Indexes
    cell: Indexes
    cost: Floats
    share: Floats
    first_row: Indexes
    row: Indexes
    """Each row's place in the `ShapeRows` that it came from."""
    head: Indexes
    """The column of the cell that needs support."""
    factor: Floats
    first_tail: Indexes
    tail: Indexes
    """The columns of its supporters."""


@kernel
def assemble(
    model: Model, core: Core, duals: Duals, shares: Shares, sites: Ints, margin: Floats
) -> Program:
    """Take the pairs in use, those within `margin` of paying, and those that a row names."""
    rows, neighbours = duals.shapes, model.neighbours
    room = 0
    for site in sites:
        room += core.first[site + 1] - core.first[site]
    first_column, first_row = np.zeros((2, len(sites) + 1), np.uint32)
    cells, cost, share = np.empty(room, np.uint32), np.empty(room), np.empty(room)
    origin, head, first_tail = np.zeros((3, len(rows.cell) + 1), np.uint32)
    factor = np.empty(len(rows.cell))
    tail = np.empty(len(rows.cell) * neighbours.shape[1], np.uint32)

    column_of = np.full(len(margin), _ABSENT)
    own_price, own_share = np.zeros((2, len(margin)))
    columns = used_rows = tails = 0
    for block, site in enumerate(sites):
        pairs = range(core.first[site], core.first[site + 1])
        fill_own_prices(model, core, duals, site, own_price)
        for pair in pairs:
            cell = core.cell[pair]
            pays = core.cost[pair] - own_price[cell] < margin[cell]
            column_of[cell], own_share[cell] = _WANTED if pays else _LEFT_OUT, 0.0
        column_of[site] = _WANTED
        for entry in range(shares.first[site], shares.first[site + 1]):
            if shares.share[entry] > 0:
                _want(column_of, np.int64(shares.cell[entry]))
                own_share[shares.cell[entry]] = shares.share[entry]
        for row in range(rows.first[site], rows.first[site + 1]):
            _want(column_of, rows.cell[row])
            for slot in range(neighbours.shape[1]):
                if rows.supporters[row] >> slot & 1:
                    _want(column_of, neighbours[rows.cell[row], slot])

        for pair in pairs:
            cell = core.cell[pair]
            if column_of[cell] == _WANTED:
                cells[columns], cost[columns], share[columns] = cell, core.cost[pair], own_share[cell]
                column_of[cell] = columns
                columns += 1
        for row in range(rows.first[site], rows.first[site + 1]):
            if column_of[rows.cell[row]] == _ABSENT:
                continue
            for slot in range(neighbours.shape[1]):
                if rows.supporters[row] >> slot & 1:
                    tail[tails] = column_of[neighbours[rows.cell[row], slot]]
                    tails += column_of[neighbours[rows.cell[row], slot]] != _ABSENT
            origin[used_rows], head[used_rows] = row, column_of[rows.cell[row]]
            factor[used_rows] = rows.factor[row]
            used_rows += 1
            first_tail[used_rows] = tails
        for pair in pairs:
            column_of[core.cell[pair]] = _ABSENT
        first_column[block + 1], first_row[block + 1] = columns, used_rows
    return Program(
        sites,
        first_column,
        cells[:columns].copy(),
        cost[:columns],
        share[:columns].copy(),
        first_row,
        origin[:used_rows],
        head[:used_rows],
        factor[:used_rows],
        first_tail[: used_rows + 1],
        tail[:tails],
    )


@kernel
def _want(column_of: Ints, cell: int) -> None:
    if column_of[cell] == _LEFT_OUT:
        column_of[cell] = _WANTED


def shares_of(program: Program, cells: int) -> Shares:
    """The program's fractional plan."""
    sizes = np.zeros(cells + 1, dtype=np.int64)
    sizes[program.sites + 1] = np.diff(program.first_column)
    return Shares(sizes.cumsum(), program.cell, program.share)
