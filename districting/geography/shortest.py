"""Exact shortest paths between many nodes of a large road network.

Dijkstra's algorithm from every cell would cross the whole network once for each. Here the
network is halved until its tiles are small, Dijkstra runs within each tile, and the tables of
two halves are joined at the few nodes that they share.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from districting.arrays import Floats, Ints
from districting.kernels import kernel
from districting.progress import Progress, silent

_TILE_EDGES = 1500
_ROWS_AT_ONCE = 512


def shortest_paths(
    graph: sparse.csr_array, xy: Floats, nodes: Ints, progress: Progress = silent
) -> Floats:
    """The least cost from each of `nodes` to each, infinite where there is no way.

    `xy` places the graph's nodes, and affects only the speed. Each of `nodes` needs an edge.
    """
    edges = graph.tocoo()
    ends = np.column_stack([edges.row, edges.col])
    degree = np.bincount(ends.ravel(), minlength=len(xy))
    # An edge that no tile holds keeps these nodes in every table.
    degree[nodes] += 1
    network = _Network(ends, edges.data, xy[ends].mean(axis=1), degree, progress)
    table = network.table(np.arange(len(ends)), 0.0, 1.0)
    place = np.searchsorted(table.nodes, nodes)
    return table.cost[np.ix_(place, place)]


@dataclass(frozen=True)
class _Table:
    """Least costs within a tile, between those of its nodes that matter outside it."""

    nodes: Ints
    edges_inside: Ints
    cost: Floats


@dataclass(frozen=True)
class _Network:
    ends: Ints
    cost: Floats
    middles: Floats
    degree: Ints
    progress: Progress

    def table(self, edges: Ints, start: float, end: float) -> _Table:
        """`start` and `end` are the tile's part of the progress."""
        if len(edges) <= _TILE_EDGES:
            self.progress(start, "Finding driving times")
            return self._search(edges)
        middles = self.middles[edges]
        half = len(edges) // 2
        order = edges[np.argpartition(middles[:, middles.std(axis=0).argmax()], half)]
        middle, last = start + 0.47 * (end - start), start + 0.94 * (end - start)
        halves = self.table(order[:half], start, middle), self.table(order[half:], middle, last)
        return self._join(*halves, last)

    def _search(self, edges: Ints) -> _Table:
        nodes, ends, inside = np.unique(self.ends[edges], return_inverse=True, return_counts=True)
        graph = sparse.csr_array((self.cost[edges], tuple(ends.T)), shape=(len(nodes),) * 2)
        kept = np.flatnonzero(inside < self.degree[nodes])
        return _Table(nodes[kept], inside[kept], csgraph.dijkstra(graph, indices=kept)[:, kept])

    def _join(self, first: _Table, second: _Table, share: float) -> _Table:
        nodes = np.union1d(first.nodes, second.nodes)
        inside = np.zeros(len(nodes), dtype=np.int64)
        cost = np.full((len(nodes), len(nodes)), np.inf)
        for half in first, second:
            place = np.searchsorted(nodes, half.nodes)
            inside[place] += half.edges_inside
            _lower(cost, place, half.cost)
        seam = np.searchsorted(nodes, np.intersect1d(first.nodes, second.nodes))
        kept = np.flatnonzero(inside < self.degree[nodes])

        # A path changes halves only on the seam: it goes to the seam, along it, and away.
        along = csgraph.floyd_warshall(sparse.csr_array(cost[np.ix_(seam, seam)]))
        away = np.full((len(seam), len(kept)), np.inf)
        _relax(away, along, cost[np.ix_(seam, kept)])
        joined, towards = cost[np.ix_(kept, kept)], cost[np.ix_(kept, seam)]
        for row in range(0, len(kept), _ROWS_AT_ONCE):
            self.progress(share, "Finding driving times")
            _relax(joined[row : row + _ROWS_AT_ONCE], towards[row : row + _ROWS_AT_ONCE], away)
        return _Table(nodes[kept], inside[kept], joined)


@kernel
def _lower(cost: Floats, place: Ints, part: Floats) -> None:
    for row in range(len(place)):
        for column in range(len(place)):
            cost[place[row], place[column]] = min(
                cost[place[row], place[column]], part[row, column]
            )


@kernel
def _relax(cost: Floats, first_leg: Floats, second_leg: Floats) -> None:
    """Lower each cost to that of the best trip in two legs."""
    for start in range(len(cost)):
        best = cost[start]
        for via in range(len(second_leg)):
            so_far, onward = first_leg[start, via], second_leg[via]
            for end in range(len(best)):
                trip = so_far + onward[end]
                best[end] = trip if trip < best[end] else best[end]
