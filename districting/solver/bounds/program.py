"""The linear program over the few sites and pairs that are worth a look at today's prices."""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Indexes, Ints
from districting.kernels import as_int, inner, kernel
from districting.solver.bounds.load_rows import LoadRows, factor_of
from districting.solver.bounds.pricing import Duals, fill_own_prices
from districting.solver.bounds.shape_rows import ShapeRows, named_slots
from districting.solver.core import OPEN, Core, Status
from districting.solver.model import Model
from districting.solver.shares import Shares

_ABSENT, _LEFT_OUT, _WANTED = -3, -2, -1


class Program(NamedTuple):
    """A block of columns and shape rows for each site. A block's first column opens the site."""

    sites: Ints
    is_open: Bools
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
    load_row: Ints
    """Each load row's place in the `LoadRows` that it came from."""
    load_block: Ints
    load_factor: Floats
    """For one load row after another, a factor for each column of its block."""
    station_matrix: Floats
    """The station rows, a column for each block."""
    station_floor: Floats
    kept: Floats
    """For each column, the incidents that it keeps in their district. Empty without that limit."""

    @property
    def opened(self) -> Floats:
        """How far each block's site is open."""
        return self.share[self.first_column[:-1]]

    def shares(self, cells: int) -> Shares:
        """The fractional plan."""
        sizes = np.zeros(cells + 1, dtype=np.int64)
        sizes[self.sites + 1] = np.diff(self.first_column)
        return Shares(sizes.cumsum(), self.cell, self.share)


class Multipliers(NamedTuple):
    """A number for each row of a program: its dual, or its step."""

    cover: Floats
    shape: Floats
    load: Floats
    station: Floats
    change: Floats


def assemble(
    model: Model,
    core: Core,
    status: Status,
    duals: Duals,
    shares: Shares,
    sites: Ints,
    margin: Floats,
) -> Program:
    """Take the pairs in use, those within `margin` of paying, and those that a row names.

    The duals of rows whose cell has left the core are set to 0.
    """
    columns, rows = (core.first[sites + 1] - core.first[sites]).sum(), len(duals.shapes.cell)
    load_row = np.flatnonzero(np.isin(duals.loads.site, sites, kind="table"))
    room = Program(
        sites=sites,
        is_open=status[sites] == OPEN,
        first_column=np.zeros(len(sites) + 1, np.uint32),
        cell=np.empty(columns, np.uint32),
        cost=np.empty(columns),
        share=np.empty(columns),
        first_row=np.zeros(len(sites) + 1, np.uint32),
        row=np.empty(rows, np.uint32),
        head=np.empty(rows, np.uint32),
        factor=np.empty(rows),
        first_tail=np.zeros(rows + 1, np.uint32),
        tail=np.empty(rows * model.neighbours.shape[1], np.uint32),
        load_row=load_row,
        load_block=np.searchsorted(sites, duals.loads.site[load_row]),
        load_factor=np.empty(0),
        station_matrix=np.ascontiguousarray(duals.stations.matrix[:, sites]),
        station_floor=duals.stations.floor,
        kept=np.empty(0),
    )
    _fill(model, core, duals, shares, margin, room)
    columns, rows = room.first_column[-1], room.first_row[-1]
    if model.balanced:
        room = room._replace(
            load_factor=np.empty(np.diff(room.first_column)[room.load_block].sum())
        )
        fill_load_factors(model.load, duals.loads, room)
    if model.change.is_limited:
        site = np.repeat(sites, np.diff(room.first_column))
        cell = room.cell[:columns].astype(np.int64)
        room = room._replace(kept=model.change.kept(duals.heirs, site, cell))
    return room._replace(
        cell=room.cell[:columns].copy(),
        cost=room.cost[:columns],
        share=room.share[:columns].copy(),
        row=room.row[:rows],
        head=room.head[:rows],
        tail=room.tail[: room.first_tail[rows]],
    )


@kernel
def _fill(
    model: Model, core: Core, duals: Duals, shares: Shares, margin: Floats, program: Program
) -> None:
    column_of = np.empty(len(margin), np.int64)
    column_of.fill(_ABSENT)
    own_price, own_share = np.empty(len(margin)), np.empty(len(margin))
    column = 0
    for block, site in enumerate(program.sites):
        pairs = range(core.first[site], core.first[site + 1])
        fill_own_prices(model, core, duals, site, True, own_price)
        for pair in pairs:
            cell = core.cell[pair]
            pays = cell == site or core.cost[pair] - own_price[cell] < margin[cell]
            column_of[cell], own_share[cell] = _WANTED if pays else _LEFT_OUT, 0.0
        for entry in range(shares.first[site], shares.first[site + 1]):
            if shares.share[entry] > 0:
                _want(column_of, as_int(shares.cell[entry]))
                own_share[shares.cell[entry]] = shares.share[entry]
        _want_named_cells(model.neighbours, duals.shapes, site, column_of)
        for pair in pairs:
            cell = core.cell[pair]
            if column_of[cell] == _WANTED:
                column_of[cell], program.cell[column] = column, cell
                program.cost[column], program.share[column] = core.cost[pair], own_share[cell]
                column += 1
        program.first_column[block + 1] = column
        _copy_rows(model.neighbours, duals.shapes, column_of, block, program)
        for pair in pairs:
            column_of[core.cell[pair]] = _ABSENT


@kernel
def fill_load_factors(load: Floats, rows: LoadRows, program: Program) -> None:
    """A row's limit goes to the column that opens the site."""
    entry = 0
    for place, row in enumerate(program.load_row):
        block, opening = program.load_block[place], entry
        for cell in program.cell[program.first_column[block] : program.first_column[block + 1]]:
            program.load_factor[entry] = factor_of(rows, row, load, as_int(cell))
            entry += 1
        program.load_factor[opening] -= rows.limit[row]


@inner
def _want_named_cells(neighbours: Ints, rows: ShapeRows, site: int, column_of: Ints) -> None:
    for row in range(rows.first[site], rows.first[site + 1]):
        _want(column_of, rows.cell[row])
        for slot in range(named_slots(rows, row)):
            if rows.supporters[row] >> slot & 1:
                _want(column_of, neighbours[rows.cell[row], slot])


@inner
def _copy_rows(
    neighbours: Ints, rows: ShapeRows, column_of: Ints, block: int, program: Program
) -> None:
    site, end = program.sites[block], as_int(program.first_row[block])
    tails = as_int(program.first_tail[end])
    for row in range(rows.first[site], rows.first[site + 1]):
        cell = rows.cell[row]
        if column_of[cell] == _ABSENT:
            rows.dual[row] = 0.0
            continue
        for slot in range(named_slots(rows, row)):
            if rows.supporters[row] >> slot & 1 and column_of[neighbours[cell, slot]] != _ABSENT:
                program.tail[tails] = column_of[neighbours[cell, slot]]
                tails += 1
        program.row[end], program.head[end] = row, column_of[cell]
        program.factor[end], program.first_tail[end + 1] = rows.factor[row], tails
        end += 1
    program.first_row[block + 1] = end


@inner
def _want(column_of: Ints, cell: int) -> None:
    if column_of[cell] == _LEFT_OUT:
        column_of[cell] = _WANTED
