"""The two moves of annealing: a cell to another district, and a station within its own.

Under C3 every cell also needs a closer neighbour here, which keeps districts connected.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner, kernel
from districting.solver.change import kept_by
from districting.solver.model import Model, pair_cost
from districting.solver.shapes import Ranks, rules_of

_LONG_SHIFTS = 0.3
"""The share of a station's moves that go two cells far."""


class Borders(NamedTuple):
    """An assignment, how far it breaks each rule, and the fine for that."""

    owner: Ints
    degree: Ints
    """How many neighbours each cell has."""
    lacking: Ints
    """The supporters that each cell lacks."""
    shape_fine: Floats
    load: Floats
    band_fine: Floats
    heir: Bools
    """Whether a station carries on the district of today in which it stands."""
    shifts: Bools
    """Whether a station may move."""
    excess: Floats
    """One number: the incidents that change district, less those that may."""
    change_fine: Floats


@kernel
def move_cells(
    model: Model, borders: Borders, temperature: float, random: np.random.Generator, room: Ints
) -> None:
    """Offer each cell to the district of one of its neighbours."""
    owner, lacking, load, heir = borders.owner, borders.lacking, borders.load, borders.heir
    shape_fine, band_fine, excess = borders.shape_fine, borders.band_fine, borders.excess
    rank, neighbours, level, band = model.rank, model.neighbours, model.level, model.band
    touched, lacking_after = room[0], room[1]
    chance, stride = random.random(), random.random()  # a draw for each cell would be slow
    for cell in range(len(owner)):
        chance += stride
        via = neighbours[cell, int((chance - int(chance)) * borders.degree[cell])]
        old, new = owner[cell], owner[via]
        if new == old or via < 0 or old == cell:
            continue
        if model.tie[cell] >= 0 or model.drive[new, cell] > model.max_drive:
            continue
        rise = pair_cost(model, new, cell) - pair_cost(model, old, cell)
        rise -= temperature * random.standard_exponential()
        work = model.load[cell]
        rise += band_fine[old] * (outside(load[old] - work, band) - outside(load[old], band))
        rise += band_fine[new] * (outside(load[new] + work, band) - outside(load[new], band))
        lost = kept_by(model.change, heir, old, cell) - kept_by(model.change, heir, new, cell)
        rise += borders.change_fine[0] * (max(excess[0] + lost, 0.0) - max(excess[0], 0.0))
        count = 0
        for slot in range(-1, borders.degree[cell]):
            other = cell if slot < 0 else neighbours[cell, slot]
            if owner[other] == old or (owner[other] == new and lacking[other]):
                touched[count] = other
                rise -= shape_fine[other] * lacking[other]
                count += 1
        owner[cell], place = new, 0
        while place < count and rise < 0:
            lacking_after[place] = lacking_of(rank, neighbours, level, owner, touched[place])
            rise += shape_fine[touched[place]] * lacking_after[place]
            place += 1
        if rise >= 0:
            owner[cell] = old
            continue
        load[old] -= work
        load[new] += work
        excess[0] += lost
        for place in range(count):
            lacking[touched[place]] = lacking_after[place]


@kernel
def move_stations(
    model: Model, borders: Borders, temperature: float, random: np.random.Generator
) -> None:
    """Offer each station a cell near it in its own district. The borders stay."""
    owner, lacking, shape_fine = borders.owner, borders.lacking, borders.shape_fine
    rank, neighbours, level, home = model.rank, model.neighbours, model.level, model.change.home
    target, rise = np.empty(len(owner), np.int64), np.empty(len(owner))
    after = np.empty(len(owner), np.int64)
    for old in range(len(owner)):
        if owner[old] == old:
            new = old
            for _ in range(1 + (random.random() < _LONG_SHIFTS)):
                new = neighbours[new, int(random.random() * borders.degree[new])]
            fits = owner[new] == old and model.candidates[new] and home[new] == home[old]
            if fits and borders.shifts[old] and new >= 0 and new != old:
                target[old], rise[old] = new, -temperature * random.standard_exponential()
            else:
                target[old], rise[old] = old, np.inf
    for cell in range(len(owner)):
        after[cell] = target[owner[cell]]
    for cell in range(len(owner)):
        old, new = owner[cell], after[cell]
        rise[old] += pair_cost(model, new, cell) - pair_cost(model, old, cell)
        rise[old] -= shape_fine[cell] * lacking[cell]
        if model.drive[new, cell] > model.max_drive:
            rise[old] = np.inf
    for cell in range(len(owner)):
        if rise[owner[cell]] < 0:
            rise[owner[cell]] += shape_fine[cell] * lacking_of(rank, neighbours, level, after, cell)
    for cell in range(len(owner)):
        old, new = owner[cell], after[cell]
        if rise[old] < 0:
            owner[cell], lacking[cell] = new, lacking_of(rank, neighbours, level, after, cell)
            borders.load[new], borders.band_fine[new] = borders.load[old], borders.band_fine[old]
            borders.heir[new], borders.shifts[new] = borders.heir[old], True


@inner
def outside(load: float, band: float) -> float:
    """How far a district's workload lies outside the band."""
    return max(0.0, abs(load - 1) - band - 1e-9)


@inner
def lacking_of(rank: Ranks, neighbours: Ints, level: int, owner: Ints, cell: int) -> int:
    """The supporters that a cell lacks in its district."""
    if not level:
        return 0
    site = owner[cell]
    (of_closer, own), (of_most, farthest) = rules_of(rank, neighbours, level, site, cell)
    of_closer = max(of_closer, min(of_most, 1))
    for slot in range(neighbours.shape[1]):
        other = neighbours[cell, slot]
        if other < 0:
            break
        if owner[other] == site:
            of_closer -= rank[site, other] < own
            of_most -= rank[site, other] < farthest
    return max(of_closer, of_most, 0)
