"""Rows that give "k of these m supporters" its full strength in a linear program.

For each r < k, (k - r) times a cell's share is at most the sum of any m - r supporters' shares.
The paper's row is r = 0. Only the rows that a fractional plan breaks are ever written down.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import as_int, inner, kernel
from districting.solver.model import Model
from districting.solver.shapes import rules_of, supporters_in_order
from districting.solver.shares import Shares

_LEAST_BREACH = 0.01
"""As a share of how far the site is open."""
_IDLE_ROUNDS = 4
_MOST_NEIGHBOURS = 62


class ShapeRows(NamedTuple):
    """For each site, rows `factor * share[cell] <= sum(share[supporters])`."""

    first: Ints
    cell: Ints
    factor: Ints
    supporters: Ints
    """A bit for each place in the cell's row of neighbours."""
    dual: Floats
    idle: Ints
    """Rounds since the row last had a dual."""


@inner
def named_slots(rows: ShapeRows, row: int) -> int:
    """How far into its cell's neighbours a row's supporters reach."""
    count = 0
    while rows.supporters[row] >> count:
        count += 1
    return count


def empty_rows(cells: int, room: int) -> ShapeRows:
    """No rows yet, with room for some."""
    return ShapeRows(
        np.zeros(cells + 1, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room),
        np.empty(room, np.int64),
    )


def renew_rows(model: Model, old: ShapeRows, shares: Shares, useful: Bools) -> ShapeRows:
    """Keep the `useful` sites' rows that are not long idle, and add those that `shares` break."""
    if not model.level:
        return old
    rows = empty_rows(len(useful), len(old.cell) + 2 * len(shares.cell))
    _renew(model, old, shares, useful, rows)
    return ShapeRows._make([rows.first, *(column[: rows.first[-1]].copy() for column in rows[1:])])


@kernel
def _renew(model: Model, old: ShapeRows, shares: Shares, useful: Bools, rows: ShapeRows) -> None:
    rank, neighbours = model.rank, model.neighbours
    share, slots = np.zeros(len(useful)), np.empty(neighbours.shape[1], np.int64)
    end = 0
    for site in range(len(useful)):
        start = rows.first[site + 1] = end
        if not useful[site]:
            continue
        for row in range(old.first[site], old.first[site + 1]):
            idle = 0 if old.dual[row] > 0 else old.idle[row] + 1
            if idle < _IDLE_ROUNDS:
                _write(rows, end, old.cell[row], old.factor[row], old.supporters[row])
                rows.dual[end], rows.idle[end] = old.dual[row], idle
                end += 1
        kept = end
        entries = range(shares.first[site], shares.first[site + 1])
        for entry in entries:
            share[shares.cell[entry]] = shares.share[entry]
        for entry in entries:
            cell = as_int(shares.cell[entry])
            crowded = len(slots) > _MOST_NEIGHBOURS and neighbours[cell, _MOST_NEIGHBOURS] >= 0
            if share[cell] <= _LEAST_BREACH * share[site] or crowded:
                continue
            for needed, limit in rules_of(rank, neighbours, model.level, site, cell):
                if needed:
                    count = supporters_in_order(rank, neighbours, site, cell, limit, share, slots)
                    breach, factor, bits = _worst_row(neighbours, cell, needed, count, share, slots)
                    if breach > _LEAST_BREACH * share[site] and not _is_known(
                        rows, start, kept, cell, factor, bits
                    ):
                        _write(rows, end, cell, factor, bits)
                        end += 1
        for entry in entries:
            share[shares.cell[entry]] = 0
        rows.first[site + 1] = end


@inner
def _worst_row(
    neighbours: Ints, cell: int, needed: int, count: int, share: Floats, slots: Ints
) -> tuple[float, int, int]:
    """The most broken row of one rule, whose supporters are in `slots` by rising share."""
    worst = (0.0, 0, 0)
    total, bits = 0.0, 0
    for taken in range(1, count + 1):
        total += share[neighbours[cell, slots[taken - 1]]]
        bits |= 1 << slots[taken - 1]
        factor = needed - (count - taken)
        if factor > 0 and share[cell] - total / factor > worst[0] + 1e-9:
            worst = (share[cell] - total / factor, factor, bits)
    return worst


@inner
def _is_known(rows: ShapeRows, start: int, end: int, cell: int, factor: int, bits: int) -> bool:
    known = False
    for row in range(start, end):
        known |= (
            (rows.cell[row] == cell) & (rows.factor[row] == factor) & (rows.supporters[row] == bits)
        )
    return known


@inner
def _write(rows: ShapeRows, row: int, cell: int, factor: int, bits: int) -> None:
    rows.cell[row], rows.factor[row], rows.supporters[row] = cell, factor, bits
    rows.dual[row], rows.idle[row] = 0.0, 0
