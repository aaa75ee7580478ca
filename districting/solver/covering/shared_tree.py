"""Several SCIPs that share one search, as in SelfSplit (Fischetti, Monaci and Salvagnin, 2014).

Each builds the same top of the tree, and then takes only the branches that no other has taken.
A branch is known by its decisions, so trees that differ cost time but never a solution.
"""

import threading
from typing import Any

from pyscipopt.scip import Model

_BRANCHES = 24

Branch = frozenset[tuple[str, float]]


class SharedTree:
    """`least` is what all of them look for until they split up, so that their trees are alike."""

    def __init__(self, least: float) -> None:
        self.least = least
        self.has_split = threading.Event()
        self._lock = threading.Lock()
        self._taken: set[Branch] = set()
        self._bounds: dict[object, float] = {}

    def take(self, branch: Branch, share: object, bound: float) -> bool:
        with self._lock:
            if branch in self._taken:
                return False
            self._taken.add(branch)
            self._bounds[share] = bound
            return True

    def whole_bound(self, share: object, bound: float) -> float:
        """From the bound on one's own share and on the branches that the others have taken."""
        with self._lock:
            if share in self._bounds:
                self._bounds[share] = bound
            return max([bound, *self._bounds.values()])


class Share:
    """One SCIP's part in the tree."""

    def __init__(self, scip: Model, tree: SharedTree) -> None:
        self._scip, self._tree = scip, tree
        self._tops: set[int] = set()
        scip.setParam("nodeselection/bfs/stdpriority", 10**6)  # for branches of about one size
        scip.setParam("nodeselection/bfs/maxplungedepth", 0)

    @property
    def has_split(self) -> bool:
        return bool(self._tops)

    def split_if_wide(self) -> None:
        if not self.has_split and self._scip.getNLeaves() >= _BRANCHES:
            self._tops = {node.getNumber() for each in self._scip.getOpenNodes() for node in each}
            # Depth first, so that a branch is taken only once the last one is done.
            self._scip.setParam("nodeselection/dfs/stdpriority", 10**7)
            self._tree.has_split.set()

    def enter(self, node: Any, bound: float) -> None:
        if node.getNumber() in self._tops and not self._tree.take(_branch_of(node), self, bound):
            self._scip.cutoffNode(node)


def _branch_of(node: Any) -> Branch:
    decisions = set()
    while node.getDepth():
        variables, values, _ = node.getParentBranchings()
        decisions |= {(each.name, value) for each, value in zip(variables, values, strict=True)}
        node = node.getParent()
    return frozenset(decisions)
