"""A road network: straight segments between points."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from districting.arrays import Bools, Floats, Ints
from districting.geography.projection import LocalPlane, metres_between

_SHORTEST_METRES = 0.01  # SciPy takes an edge of no length for no edge
_SIZEABLE = 0.05  # of the largest connected part


class Kind(IntEnum):
    """What a road is for, the most important first."""

    MOTORWAY = 0
    RAMP = 1
    MAIN = 2
    COLLECTOR = 3
    STREET = 4
    SERVICE = 5
    FERRY = 6


class Level(IntEnum):
    TUNNEL = -1
    GROUND = 0
    BRIDGE = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Roads:
    """All arrays but `points` have a row for each segment."""

    points: Floats
    """Longitude and latitude of each node."""
    ends: Ints
    """The two nodes."""
    kmh: Floats
    """Speed from the first node to the second, and back; 0 against a one-way street."""
    kind: Ints
    level: Ints
    street: Ints | None = None
    """Which of `street_names` it bears, or -1. None if the source names no street."""
    street_names: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def metres(self) -> Floats:
        lengths = metres_between(self.points[self.ends[:, 0]], self.points[self.ends[:, 1]])
        return np.maximum(lengths, _SHORTEST_METRES)

    @cached_property
    def stops(self) -> Bools:
        """Nodes where a vehicle can stop and turn: not on a motorway, bridge, tunnel or ferry."""
        ordinary = (self.kind >= Kind.MAIN) & (self.kind <= Kind.SERVICE)
        return self.nodes_on(ordinary & (self.level == Level.GROUND))

    def nodes_on(self, segments: Bools) -> Bools:
        return np.bincount(self.ends[segments].ravel(), minlength=len(self.points)) > 0

    def minutes_graph(self) -> sparse.csr_array:
        """Minutes from node to node, in the directions allowed."""
        segment, backward = np.nonzero(self.kmh)
        minutes = self.metres[segment] / self.kmh[segment, backward] * 60 / 1000
        return self._graph(self.ends[segment, backward], self.ends[segment, 1 - backward], minutes)

    def metres_graph(self) -> sparse.csr_array:
        """Metres from node to node, whichever way the traffic runs."""
        return self._graph(self.ends.ravel(), self.ends[:, ::-1].ravel(), self.metres.repeat(2))

    def _graph(self, tail: Ints, head: Ints, cost: Floats) -> sparse.csr_array:
        # Of two roads between the same nodes the better counts; SciPy would add them up.
        nodes, order = len(self.points), np.argsort(cost)
        best = order[np.unique((tail * nodes + head)[order], return_index=True)[1]]
        return sparse.csr_array((cost[best], (tail[best], head[best])), shape=(nodes, nodes))

    def select(self, segments: Bools) -> Self:
        """Only these segments, and only their nodes."""
        nodes, ends = np.unique(self.ends[segments], return_inverse=True)
        return self._from(np.flatnonzero(segments), self.points[nodes], ends.reshape(-1, 2))

    def cut(self, segments: Ints, shares: Floats, nodes: Ints, points: Floats) -> Self:
        """Lead each of `segments` through one of `nodes`, at a share of its length.

        `points` are added as new nodes, numbered on from the present ones.
        """
        whole = np.arange(len(self))
        segment = np.concatenate([whole, segments, whole])
        share = np.concatenate([np.full(len(self), -1.0), shares, np.full(len(self), 2.0)])
        order = np.lexsort((share, segment))
        segment = segment[order]
        node = np.concatenate([self.ends[:, 0], nodes, self.ends[:, 1]])[order]
        step = np.flatnonzero((segment[:-1] == segment[1:]) & (node[:-1] != node[1:]))
        ends = np.column_stack([node[step], node[step + 1]])
        return self._from(segment[step], np.concatenate([self.points, points]), ends)

    def in_steps_of(self, metres: float, plane: LocalPlane) -> Self:
        """With nodes added along long segments, so that each cell on their way has one."""
        added = (self.metres // metres).astype(np.int64)
        segments = np.repeat(np.arange(len(self)), added)
        number = np.arange(len(segments))
        shares = (number - np.searchsorted(segments, segments) + 1) / (added[segments] + 1)
        start, end = (plane.metres(self.points[self.ends[segments, side]]) for side in (0, 1))
        points = plane.degrees(start + shares[:, None] * (end - start))
        return self.cut(segments, shares, len(self.points) + number, points)

    def serving(self, places: Floats, plane: LocalPlane) -> Self:
        """The part that is nearest to most places, of those where all nodes reach one another.

        One-way streets strand nodes, and the largest part may be the mainland beside an island.
        """
        part = csgraph.connected_components(self.minutes_graph(), connection="strong")[1]
        sizes = np.bincount(part)
        sizeable = np.flatnonzero(sizes[part] >= max(2, _SIZEABLE * sizes.max()))
        if not len(sizeable):
            return self.select(np.zeros(len(self), dtype=np.bool_))
        nearest = KDTree(plane.metres(self.points[sizeable])).query(plane.metres(places))[1]
        chosen = np.bincount(part[sizeable[nearest]]).argmax()
        return self.select((part[self.ends] == chosen).all(axis=1))

    def _from(self, segments: Ints, points: Floats, ends: Ints) -> Self:
        kmh, kind, level = self.kmh[segments], self.kind[segments], self.level[segments]
        street = None if self.street is None else self.street[segments]
        return replace(
            self, points=points, ends=ends, kmh=kmh, kind=kind, level=level, street=street
        )
