"""Rows on a district's workload: the two edges of the band, and cuts that round them.

A relaxation fills a district to the edge with a fraction of a heavy cell. Mixed-integer rounding
(Marchand and Wolsey, 2001) measures an edge's row in units of such a cell and rounds it down,
which every whole district survives and that fraction does not.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from districting.arrays import Bools, Floats, Ints
from districting.kernels import as_int, inner, kernel
from districting.solver.model import Model
from districting.solver.shares import Shares

_LEAST_BREACH = 0.004
"""As a share of the mean workload."""
_LEAST_OPEN = 0.02
_DOUBT = 0.01
_UNITS = 6
"""So many of the heaviest cells in doubt are tried as the unit, and on either side of it."""
_IDLE_ROUNDS = 3
_ROUNDING = 1e-7


class LoadRows(NamedTuple):
    """Rows `sum(factor * share) <= limit * opened`, in the order of their sites."""

    site: Ints
    side: Floats
    """1 for the upper edge, -1 for the lower."""
    unit: Floats
    """0 for the edge itself."""
    rest: Floats
    """The fraction of a unit that was rounded off."""
    taken: NDArray[np.uint8]
    """A bit for each cell, set where the cut counts from "in the district" downward."""
    limit: Floats
    dual: Floats
    idle: Ints
    """Rounds since the row last had a dual."""

    def only(self, rows: Bools | Ints) -> "LoadRows":
        """A copy of these rows."""
        return LoadRows._make(column[rows] for column in self)


def edge_rows(model: Model, sites: Ints) -> LoadRows:
    """The upper and the lower edge for each of these sites."""
    count, side = 2 * len(sites), np.tile([1.0, -1.0], len(sites))
    return LoadRows(
        site=sites.repeat(2),
        side=side,
        unit=np.zeros(count),
        rest=np.zeros(count),
        taken=np.zeros((count, len(model.load) // 8 + 1), np.uint8),
        limit=side + model.band,
        dual=np.zeros(count),
        idle=np.zeros(count, np.int64),
    )


def renew_loads(
    model: Model, old: LoadRows, shares: Shares, useful: Bools, wanted: Ints
) -> LoadRows:
    """Keep the `useful` sites' rows that are not long idle, give the `wanted` sites their edges,
    and add the cuts that `shares` break."""
    if not model.balanced:
        return old
    old = old._replace(idle=np.where((old.dual > 0) | (old.unit == 0), 0, old.idle + 1))
    old = old.only(useful[old.site] & (old.idle < _IDLE_ROUNDS))
    cuts = edge_rows(model, np.flatnonzero(useful & (shares.opened > _LEAST_OPEN)))
    find_cuts(model.load, shares, cuts)
    added = (edge_rows(model, np.setdiff1d(wanted, old.site)), cuts.only(cuts.unit > 0))
    columns: Iterable[Any] = zip(old, *added, strict=True)
    rows = LoadRows._make(np.concatenate(parts) for parts in columns)
    return rows.only(np.argsort(rows.site, kind="stable"))


@inner
def rows_at(rows: LoadRows, site: int) -> range:
    """A site's rows."""
    start, end = 0, len(rows.site)
    while start < end:
        middle = (start + end) // 2
        start, end = (middle + 1, end) if rows.site[middle] < site else (start, middle)
    while end < len(rows.site) and rows.site[end] == site:
        end += 1
    return range(start, end)


@inner
def factor_of(rows: LoadRows, row: int, load: Floats, cell: int) -> float:
    """What a cell counts in a row. Never more than its workload."""
    if not rows.unit[row]:
        return rows.side[row] * load[cell]
    sign = 1 - 2 * (rows.taken[row, cell >> 3] >> (cell & 7) & 1)
    return sign * _rounded(sign * rows.side[row] * load[cell], rows.unit[row], rows.rest[row])


@inner
def _rounded(amount: float, unit: float, rest: float) -> float:
    units = np.floor(amount / unit)
    return unit * (1 - rest) * units + max(0.0, amount - unit * (units + rest))


@kernel
def find_cuts(load: Floats, shares: Shares, rows: LoadRows) -> None:
    """Turn each edge into the cut that the shares break most. Where none is broken, it stays."""
    cells, share = np.empty(len(load), np.int64), np.empty(len(load))
    amount, taken = np.empty(len(load)), np.empty(len(load), np.bool_)
    for row, site in enumerate(rows.site):
        own, end = shares.first[site], shares.first[site + 1]
        count, room = 0, rows.limit[row] + _ROUNDING
        for entry in range(own, end):
            cell, part = as_int(shares.cell[entry]), shares.share[entry] / shares.share[own]
            if part >= 1 - _DOUBT:
                rows.taken[row, cell >> 3] |= 1 << (cell & 7)
                room -= rows.side[row] * load[cell]
            elif part > _DOUBT and load[cell]:
                place = count
                while place and load[cells[place - 1]] < load[cell]:
                    cells[place], share[place] = cells[place - 1], share[place - 1]
                    place -= 1
                cells[place], share[place] = cell, part
                count += 1
        for place in range(count):
            amount[place] = rows.side[row] * load[cells[place]]
        unit = _best_unit(amount[:count], share, room, taken)
        if unit:
            for place in range(count):
                rows.taken[row, cells[place] >> 3] |= taken[place] << (cells[place] & 7)
                room -= taken[place] * amount[place]
            rows.unit[row], rows.rest[row] = unit, room / unit - math.floor(room / unit)
            rows.limit[row] = _rounded(room, unit, rows.rest[row])
            for entry in range(own, end):
                cell = as_int(shares.cell[entry])
                if rows.taken[row, cell >> 3] >> (cell & 7) & 1:
                    rows.limit[row] += factor_of(rows, row, load, cell)


@inner
def _best_unit(amount: Floats, share: Floats, room: float, taken: Bools) -> float:
    """The unit of the most broken cut, whose cells are left in `taken`; 0 if none is broken."""
    best, most = 0.0, _LEAST_BREACH
    for place in range(min(len(amount), _UNITS)):
        breach = _choose_taken(amount, share, room, abs(amount[place]), taken)
        if breach > most:
            best, most = abs(amount[place]), breach
    if best:
        _choose_taken(amount, share, room, best, taken)
    return best


@inner
def _choose_taken(amount: Floats, share: Floats, room: float, unit: float, taken: Bools) -> float:
    """Take the cells that are mostly in, then change sides for the heaviest where that helps."""
    for place in range(len(amount)):
        taken[place] = share[place] > 0.5
    most = _breach(amount, share, room, unit, taken)
    for place in range(min(len(amount), 2 * _UNITS)):
        taken[place] = not taken[place]
        breach = _breach(amount, share, room, unit, taken)
        if breach > most + 1e-9:
            most = breach
        else:
            taken[place] = not taken[place]
    return most


@inner
def _breach(amount: Floats, share: Floats, room: float, unit: float, taken: Bools) -> float:
    for place in range(len(amount)):
        room -= taken[place] * amount[place]
    rest = room / unit - math.floor(room / unit)
    breach = -_rounded(room, unit, rest)
    for place in range(len(amount)):
        if taken[place]:
            breach += _rounded(-amount[place], unit, rest) * (1 - share[place])
        else:
            breach += _rounded(amount[place], unit, rest) * share[place]
    return breach
