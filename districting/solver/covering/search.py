"""Anneal, bound, drop the sites that cannot help, and leave the rest to SCIP."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import count

import numpy as np
from scipy import sparse

from districting.arrays import Bools, Floats, Ints
from districting.solver.control import Control
from districting.solver.core import first_within_moves
from districting.solver.covering.annealing import wander
from districting.solver.covering.cover import Cover
from districting.solver.covering.prices import price
from districting.solver.covering.proving import is_large, prove
from districting.solver.covering.shared_tree import SharedTree

Report = Callable[[Ints, float], None]
"""Gets the best sites so far, and a weight that no sites reach more than."""

_HEATS = np.geomspace(0.03, 0.003, 24)
"""As shares of the weight for each station."""
_ROUNDS = ((1, 0.1), (4, 0.3), (4, 0.5))
"""So many runs, each with so many tries of each station at each site, at each temperature."""
_RUNS_RECOMBINED = 10
_RECOMBINING_NODES = 30
_TRIES_AT_ONCE = 200_000
_WORTH_REDUCING = 0.9


def reach_most(
    reaches: Bools,
    weights: Floats,
    *,
    stations: int,
    moves: int,
    required: Bools,
    today: Bools,
    control: Control,
    report: Report,
    threads: int = 1,
) -> None:
    """Choose `stations` rows of `reaches` (sites by cells), with all that are `required` and at
    most `moves` that are not of `today`, to reach the most weight. There must be such a choice.

    It returns once the last report's sites reach its bound, and else until `control` stops it.
    """
    whole = Cover(
        reaches=sparse.csr_array(reaches).astype(np.float64),
        weights=np.asarray(weights, dtype=np.float64),
        is_new=~today,
        stations=stations,
        moves=moves,
        sites=np.arange(len(reaches)),
    )
    _Search(whole, control, report, threads).run(whole.opening(required).simplified())


class _Search:
    def __init__(self, whole: Cover, control: Control, report: Report, threads: int) -> None:
        self._whole, self._control, self._report = whole, control, report
        self._threads, self._seeds, self._lock = threads, count(), threading.Lock()
        self._sites, self._value = np.empty(0, dtype=np.int64), -np.inf
        self._liked: deque[Ints] = deque(maxlen=_RUNS_RECOMBINED)
        self._bound = float(whole.weights.sum())
        whole_numbers = (whole.weights % 1 == 0).all()
        self._step = 0.99 if whole_numbers else 1e-9 * self._bound

    @property
    def _better(self) -> float:
        """What a better solution reaches at least."""
        return self._value + self._step

    def run(self, cover: Cover) -> None:
        """`cover` is a part of the problem that holds a better solution, if there is one."""
        with ThreadPoolExecutor(self._threads, "hexbeat-search") as pool:
            for runs, tries in _ROUNDS:
                list(pool.map(self._anneal, [cover] * runs, [tries] * runs))
                if runs > 1:
                    self._recombine(cover)
                reducing = pool.submit(self._reduced, cover)
                while self._threads > 1 and not reducing.done():
                    self._anneal(cover, _ROUNDS[-1][1], reducing.done)
                cover = reducing.result()
                if self._bound < self._better:
                    return
            tree, helpers = SharedTree(self._better), self._threads - 1
            proving = pool.submit(self._prove, cover, tree if helpers and is_large(cover) else None)
            # A better solution cuts the proof short, and SCIP is slow to find one.
            while helpers and not (proving.done() or tree.has_split.is_set()):
                for _ in range(runs):
                    self._anneal(cover, tries, proving.done)
                self._recombine(cover)
            helpers = 0 if proving.done() else helpers
            list(pool.map(self._prove, [cover] * helpers, [tree] * helpers))
            proving.result()

    def _prove(self, cover: Cover, tree: SharedTree | None) -> None:
        prove(cover, lambda: self._better, self._control, partial(self._note, cover), tree=tree)
        self._control.pause()

    def _note(self, cover: Cover, rows: Ints | None, bound: float = np.inf) -> None:
        with self._lock:
            before = self._value, self._bound
            if rows is not None and cover.value(rows) > self._value:
                self._sites = self._filled_up(cover.whole(rows))
                self._value = self._whole.value(self._sites)
            bound = min(self._bound, bound)
            self._bound = self._value if bound < self._better else bound
            if (self._value, self._bound) != before:
                self._report(self._sites, self._bound)

    def _filled_up(self, sites: Ints) -> Ints:
        """Fewer sites may reach all there is. Today's fill up first, as they are no move."""
        sites, whole = np.unique(sites), self._whole
        others = np.setdiff1d(np.arange(len(whole.sites)), sites)
        others = others[np.argsort(whole.is_new[others], kind="stable")]
        return np.union1d(sites, others[: whole.stations - len(sites)])

    def _anneal(self, cover: Cover, tries: float, is_over: Callable[[], bool] = bool) -> None:
        random = np.random.default_rng(next(self._seeds))
        order = random.permutation(len(cover.sites))
        stations = first_within_moves(order, cover.is_new, cover.stations, cover.moves)
        best, unit = stations.copy(), cover.weights.sum() / max(len(stations), 1)
        batches, steps = divmod(round(tries * len(stations) * len(order)), _TRIES_AT_ONCE)
        for heat in _HEATS * unit:
            for batch in [_TRIES_AT_ONCE] * batches + [steps]:
                self._control.pause()
                if len(stations) and not is_over():
                    wander(cover.arrays, cover.moves, stations, best, heat, batch, random)
        self._note(cover, best)
        if not is_over():
            self._liked.append(cover.sites[best])

    def _recombine(self, cover: Cover) -> None:
        """Each run gets other parts of town right, so SCIP picks among the sites of all."""
        few = cover.only(
            np.isin(cover.sites, np.concatenate([*self._liked, self._sites]))
        ).simplified()

        def take(rows: Ints | None, _bound_among_few: float) -> None:
            self._note(few, rows)

        prove(few, lambda: self._better, self._control, take, nodes=_RECOMBINING_NODES)

    def _reduced(self, cover: Cover) -> Cover:
        while cover.stations > 0 and len(cover.sites):
            priced, before = price(cover, self._control.pause, self._better), len(cover.sites)
            self._note(cover, None, priced.bound)
            if self._bound < self._better:
                return cover
            possible = priced.if_open >= self._better
            needed = priced.if_closed < self._better
            cover = cover.only(possible).opening(needed[possible]).simplified()
            if cover.stations > 0 and len(cover.sites) > _WORTH_REDUCING * before:
                return cover
        self._note(cover, np.empty(0, dtype=np.int64), cover.reached)
        return cover


@cache
def warm_up() -> None:
    """Call each kernel once."""
    none = np.zeros(2, dtype=np.bool_)
    reach_most(
        np.eye(2, dtype=np.bool_),
        np.ones(2),
        stations=1,
        moves=1,
        required=none,
        today=none,
        control=Control(),
        report=lambda sites, bound: None,
    )
