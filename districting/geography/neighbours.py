"""Which cells count as neighbours: those that touch, less barriers, plus links to islands."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from districting.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Island:
    """A detached piece of the region, and the link that joins it to the rest."""

    cells: Ints
    landing: int
    """The piece's end of the link."""
    shore: int
    """The cell outside from which the piece is reached soonest."""


def pieces_of(pairs: Ints, cells: int) -> Ints:
    """For each cell, the number of its connected piece, given rows of linked cells."""
    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(cells, cells))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def still_parted(pairs: Ints, parted: Bools, drive: Floats) -> Bools:
    """`parted` without the quickest of those pairs that would leave a piece cut off.
    Such a piece then joins a cell that it touches, and its district is one shape on the map."""
    piece, parted = pieces_of(pairs[~parted], len(drive)), parted.copy()
    cut = np.flatnonzero(parted)
    first, second = pairs[cut].T
    for pair in cut[np.argsort(drive[first, second] + drive[second, first], kind="stable")]:
        one, other = piece[pairs[pair]]
        if one != other:
            piece[piece == one], parted[pair] = other, False
    return parted


def link_islands(pairs: Ints, drive: Floats) -> tuple[Ints, list[Island]]:
    """Add a link for each detached piece, smallest first, until all cells hang together."""
    piece = pieces_of(pairs, len(drive))
    islands = []
    for _ in range(piece.max()):
        labels, sizes = np.unique(piece, return_counts=True)
        inside = piece == labels[sizes.argmin()]
        cells = np.flatnonzero(inside)
        minutes = drive[:, cells]
        minutes[inside] = np.inf
        shore, landing = np.unravel_index(minutes.argmin(), minutes.shape)
        islands.append(Island(cells, int(cells[landing]), int(shore)))
        piece[inside] = piece[shore]
    links = np.array([(island.shore, island.landing) for island in islands], dtype=np.int64)
    return np.concatenate([pairs, links.reshape(-1, 2)]), islands


def neighbour_table(pairs: Ints, cells: int) -> Ints:
    """Rows of linked cells, in either order, as the padded table that a region holds."""
    both_ways = np.unique(np.concatenate([pairs, pairs[:, ::-1]]), axis=0)
    cell, neighbour = both_ways.T
    column = np.arange(len(cell)) - np.searchsorted(cell, cell)
    table = np.full((cells, max(6, column.max(initial=0) + 1)), -1, dtype=np.int64)
    table[cell, column] = neighbour
    return table
