"""The covering problem, and the part of it that is still open."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner, kernel


class Lists(NamedTuple):
    """A sparse matrix for the kernels: row r holds `items[starts[r] : starts[r + 1]]`."""

    starts: Ints
    items: NDArray[np.uint32]
    """Unsigned, so that numba does not test each for counting from the end."""

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> Self:
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32))


class Arrays(NamedTuple):
    """A `Cover` for the kernels."""

    cells_of: Lists
    sites_of: Lists
    weights: Floats
    is_new: Bools


@dataclass(frozen=True, kw_only=True, eq=False)
class Cover:
    """Open at most `stations` sites, at most `moves` of them new, to reach the most weight."""

    reaches: sparse.csr_array
    """A row for each site, with a 1 for each cell that it reaches in time."""
    weights: Floats
    is_new: Bools
    stations: int
    moves: int
    sites: Ints
    """What each row is called in the whole problem."""
    opened: tuple[int, ...] = ()
    """Sites of the whole problem that are decided, and so no longer here."""
    reached: float = 0.0
    """The weight that those reach."""

    @cached_property
    def cells_of(self) -> Lists:
        return Lists.of(self.reaches)

    @cached_property
    def sites_of(self) -> Lists:
        return Lists.of(self.reaches.T.tocsr())

    @property
    def arrays(self) -> Arrays:
        return Arrays(self.cells_of, self.sites_of, self.weights, self.is_new)

    def value(self, chosen: Ints) -> float:
        """The weight reached if these rows open as well."""
        return self.reached + float(self.weights[np.unique(self.reaches[chosen].indices)].sum())

    def whole(self, chosen: Ints) -> Ints:
        """All open sites, as the whole problem calls them."""
        return np.array([*self.opened, *self.sites[chosen]], dtype=np.int64)

    def opening(self, chosen: Bools) -> Self:
        """What remains to be decided once these sites are open."""
        rows = np.flatnonzero(chosen)
        weights = self.weights.copy()
        weights[self.reaches[rows].indices] = 0
        return replace(
            self,
            weights=weights,
            stations=self.stations - len(rows),
            moves=self.moves - int(self.is_new[rows].sum()),
            opened=tuple(self.whole(rows).tolist()),
            reached=self.value(rows),
        ).only(~chosen)

    def only(self, sites: Bools) -> Self:
        """The same with fewer sites. Cells stay, so that their prices still apply."""
        rows = np.flatnonzero(sites)
        return replace(
            self, reaches=self.reaches[rows], is_new=self.is_new[rows], sites=self.sites[rows]
        )

    def simplified(self) -> Self:
        """An equally good problem, without outdone sites, and with cells that are alike merged."""
        cover = self if self.moves > 0 else self.only(~self.is_new)
        cover = cover._merged()
        return cover.only(~_outdone(cover.arrays))._merged()

    def _merged(self) -> Self:
        by_cell = self.reaches.T.tocsr()
        groups: dict[bytes, list[int]] = {}
        for cell in np.flatnonzero((self.weights > 0) & (np.diff(by_cell.indptr) > 0)).tolist():
            sites = by_cell.indices[by_cell.indptr[cell] : by_cell.indptr[cell + 1]]
            groups.setdefault(sites.tobytes(), []).append(cell)
        firsts = np.array([cells[0] for cells in groups.values()], dtype=np.int64)
        weights = np.array([sum(self.weights[cells].tolist()) for cells in groups.values()], float)
        return replace(self, reaches=by_cell[firsts].T.tocsr(), weights=weights)


@inner
def sum_over(lists: Lists, row: int, values: Floats) -> float:
    total = 0.0
    for at in range(lists.starts[row], lists.starts[row + 1]):
        total += values[lists.items[np.uint64(at)]]
    return total


@kernel
def _outdone(cover: Arrays) -> Bools:
    """Sites that reach nothing, or nothing that a rival misses which uses up no more moves."""
    cells_of, _, weights, is_new = cover
    outdone = cells_of.starts[1:] == cells_of.starts[:-1]
    marked_by = np.full(len(weights), -1)
    for rival in range(len(is_new)):
        if outdone[rival]:
            continue
        cells = cells_of.items[cells_of.starts[rival] : cells_of.starts[rival + 1]]
        for cell in cells:
            marked_by[cell] = rival
        for site in range(len(is_new)):
            if site == rival or outdone[site] or (is_new[rival] and not is_new[site]):
                continue
            at, end = cells_of.starts[site], cells_of.starts[site + 1]
            while at < end and marked_by[cells_of.items[at]] == rival:
                at += 1
            outdone[site] = at == end
    return outdone
