"""Branch and bound on the sites. Each part is bounded and reduced; SCIP settles the small ones."""

import heapq
import itertools
import threading
from dataclasses import dataclass, field

import numpy as np

from districting.arrays import Ints
from districting.solver.annealing import draw_borders
from districting.solver.branching import answered, cell_questions, decided, site_questions, Question
from districting.solver.control import Control
from districting.solver.core import FREE, OPEN, settle, whole_core
from districting.solver.incumbent import Incumbent
from districting.solver.model import Model
from districting.solver.proving import prove
from districting.solver.reduction import reduce
from districting.solver.relaxation import P, STATS, Relaxation
from districting.solver.siting import find_sites
from districting.solver.swaps import keeps_reach_and_support, search_sites
import time
def log(*a):
    if P.get("log"): print("%.2f" % (time.process_time() - STATS.get("t0", 0)), *a, flush=True)
P.update(group=1, radius=1.0, small=150, cands=3, known=2, cells=20, stake=1, mix=1, oracle=0, stall=0.1, window=3, nodes=200, sweeps=300, heat=0.03, dive=30, sb=3, lsweeps=100)


@dataclass(order=True)
class Node:
    bound: float
    number: int
    relaxation: Relaxation = field(compare=False)
    effort: int = field(compare=False, default=1)


class Search:
    def __init__(self, model: Model, incumbent: Incumbent, control: Control) -> None:
        self.model, self.incumbent, self.control = model, incumbent, control
        self.waiting: list[Node] = []
        self.active: dict[int, float] = {0: 0.0}
        self.changed = threading.Condition()
        self.numbers = itertools.count(1)
        self.tried: set[bytes] = set()
        self.proven: set[bytes] = set()
        self.explored = 0
        self.gains = {}

    @property
    def bound(self) -> float:
        with self.changed:
            return min([*self.active.values(), *(node.bound for node in self.waiting[:1])], default=np.inf)

    def begin(self) -> None:
        model = self.model
        if P["oracle"]: self.incumbent.cutoff = self.incumbent._cost = P["opt"] * (1 + 1e-7)
        core, whole = whole_core(model)
        status = settle(model, core, whole)
        children = []
        if status is not None:
            liking = np.random.default_rng(0).random(len(status)) ** (1 / (model.weights + 1e-9)) + model.today
            stations = search_sites(model, status, liking)
            possible = True
            if not keeps_reach_and_support(model, stations):
                found, complete = find_sites(model, status, self.control)
                possible = found is not None or not complete
                if found is not None:
                    stations = search_sites(model, status, 1.0 * np.isin(np.arange(len(status)), found))
            if possible:
                self.quick(stations)
                root = Relaxation.around(model, core, status, stations)
                del core
                root = self.tighten(root, 0, window=6)
                log("root", root.valuation.bound, self.incumbent.cutoff, STATS["rounds"])
                if root.valuation.bound < self.incumbent.cutoff:
                    self.quick(search_sites(model, status, root.opened))
                children = [Node(root.valuation.bound, next(self.numbers), root)]
        self.finish(0, children)

    def quick(self, stations: Ints) -> None:
        model = self.model
        if keeps_reach_and_support(model, stations):
            owner = stations[model.drive[stations].argmin(axis=0)]
            owner[stations] = stations
            if model.drive[owner, np.arange(len(owner))] @ model.weights < self.incumbent.cutoff:
                self.incumbent.offer(draw_borders(model, owner, int(P["sweeps"]) if model.level or model.balanced else 2, P["heat"], 0))
                log("quick", self.incumbent.cutoff)

    def finish(self, number: int, children: list[Node]) -> None:
        with self.changed:
            for child in children:
                heapq.heappush(self.waiting, child)
            del self.active[number]
            self.changed.notify_all()

    def work(self) -> None:
        while True:
            with self.changed:
                while not self.waiting and self.active:
                    self.control.pause()
                    self.changed.wait(0.05)
                if not self.waiting:
                    return
                node = heapq.heappop(self.waiting)
                self.active[node.number] = node.bound
            self.finish(node.number, self.explore(node) if node.bound < self.incumbent.cutoff else [])

    def tighten(self, relaxation: Relaxation, number: int | None = None, window: int = 0, most: int = 300) -> Relaxation:
        window = window or int(P["window"])
        best, history = relaxation, []
        for _ in range(most):
            if best.valuation.bound >= self.incumbent.cutoff:
                break
            self.control.pause()
            relaxation = relaxation.improved(int(P["iters"]))
            bound = relaxation.valuation.bound
            if not history or bound > history[-1]:
                best = relaxation
                if number is not None:
                    self.active[number] = max(self.active[number], bound)
            history.append(best.valuation.bound)
            scale = min(self.incumbent.cutoff - history[-1], 0.01 * abs(history[-1]))
            if len(history) > window and history[-1] - history[-1 - window] < P["stall"] * scale and abs(relaxation.estimate - bound) < 3 * P["stall"] * scale:
                break
        return best

    def narrow(self, relaxation: Relaxation | None, number: int | None = None) -> Relaxation | None:
        if relaxation is None:
            return None
        relaxation = reduce(self.tighten(relaxation, number), self.incumbent.cutoff)
        return relaxation

    def explore(self, node: Node) -> list[Node]:
        self.explored += 1
        STATS["nodes"] = self.explored
        dive_due = (self.explored - 1) % P["dive"] == 0
        r = node.relaxation
        if self.explored == 1:
            r = reduce(r, self.incumbent.cutoff)
        r = self.narrow(r, node.number)
        if r is not None and (dive_due or np.minimum(r.opened, 1 - r.opened).max() < 0.1) and self.size(r) > P["small"] and not P["oracle"]:
            before = self.incumbent.cutoff
            self.dive(r)
            if self.incumbent.cutoff < before:
                r = self.narrow(reduce(r, self.incumbent.cutoff), node.number)
        if r is None:
            return []
        bound = self.active[node.number]
        free = (r.status == FREE).sum()
        if dive_due: log("node", self.explored, len(self.waiting), "%.4f%%" % (100 - 100 * bound / self.incumbent.cutoff), self.incumbent.cutoff, "free", free, "pairs", self.size(r), STATS["rounds"], STATS.get("last"))
        if not free and (r.status == OPEN).tobytes() in self.proven:
            return []
        questions = [q for pair in itertools.zip_longest(site_questions(r), cell_questions(r, int(P["cells"]))) for q in pair if q]
        if not questions or self.size(r) <= P["small"] or (self.incumbent.cutoff - bound < 1e-6 * bound):
            bound = max(bound, self.prove(r, int(P["nodes"]) * node.effort))
            if bound >= self.incumbent.cutoff:
                return []
            if not questions:
                return [Node(bound, next(self.numbers), r, node.effort * 4)]
        known = sorted((q for q in questions if q.key in self.gains), key=lambda q: -self.gains[q.key] * q.doubt)
        fresh = [q for q in questions if q.key not in self.gains]
        trials = known[:int(P["known"])] + fresh[:int(P["cands"] if self.explored > 3 else 3 * P["cands"])]
        best, top = [], -1.0
        for q in trials:
            parts = [self.tighten(part, most=int(P["sb"])) for yes in (True, False) if (part := answered(r, q, yes))]
            parts = [part for part in parts if part.valuation.bound < self.incumbent.cutoff]
            gap = self.incumbent.cutoff - bound
            gains = [np.clip(P["mix"] * (part.estimate - r.estimate) + (1 - P["mix"]) * (part.valuation.bound - r.valuation.bound), 0.01 * gap, gap) for part in parts] + [gap] * (2 - len(parts))
            score = np.sqrt(np.prod(gains))
            self.gains[q.key] = 0.5 * (self.gains.get(q.key, score / q.doubt) + score / q.doubt)
            if len(parts) < 2:
                best, kind = parts, "cut"
                break
            if score > top:
                best, top, kind = parts, score, "site" if q.cell is None else "cell"
        STATS[kind] = STATS.get(kind, 0) + 1
        return [Node(max(bound, part.valuation.bound), next(self.numbers), part) for part in best]

    def size(self, r: Relaxation) -> int:
        return len(r.core.cell) - len(r.status)

    def prove(self, r: Relaxation, nodes: int) -> float:
        t = time.thread_time()
        bound = prove(r, self.incumbent, self.control, nodes)
        STATS["scip"] = STATS.get("scip", 0) + time.thread_time() - t; STATS["scips"] = STATS.get("scips", 0) + 1
        if time.thread_time() - t > 0.3: log("scip", self.size(r), (r.status == FREE).sum(), bound, "%.2f" % (time.thread_time() - t))
        return bound

    def dive(self, r: Relaxation | None) -> None:
        while r is not None and (r.status == FREE).any():
            opened = np.where(r.status == FREE, r.opened, -1)
            sure = opened > 0.9
            sure[np.where(sure, -1, opened).argmax()] |= np.where(sure, -1, opened).max() > 0.1 or not sure.any()
            r = self.narrow(decided(r, sure, OPEN) or decided(r, np.array([opened.argmax()]), OPEN))
        if r is None or (key := (r.status == OPEN).tobytes()) in self.tried:
            return
        self.tried.add(key)
        if (self.model.level or self.model.balanced) and self.size(r) > P["small"]:
            self.incumbent.offer(draw_borders(self.model, r.rounded(), int(P["lsweeps"]), P["heat"] / 3, self.explored))
            log("annealed", r.valuation.bound, self.incumbent.cutoff)
            r = self.narrow(reduce(r, self.incumbent.cutoff))
        if r is None or self.prove(r, int(P["nodes"])) >= self.incumbent.cutoff:
            self.proven.add(key)
        log("dived", self.incumbent.cutoff)
