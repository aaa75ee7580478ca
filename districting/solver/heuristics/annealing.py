"""Draw borders for given stations by moving one cell at a time, with simulated annealing.

A broken rule is fined, and a fine grows for as long as its rule stays broken. Under C3 every
cell also needs a closer neighbour here, which keeps districts connected.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Floats, Ints
from districting.kernels import inner, kernel
from districting.solver.model import Model
from districting.solver.shapes import Ranks, rules_of

_FINE_GROWTH = 100
"""The logarithm of what a fine would grow by over a whole run."""
_FASTEST_GROWTH = 1.1
_HIGHEST_FINE = 1e100
_FIRST_FINE = 0.1
_COOLING = 0.01
_SETTLING_SWEEPS = 30


class _Borders(NamedTuple):
    owner: Ints
    lacking: Ints
    """The supporters that each cell lacks."""
    load: Floats
    shape_fine: Floats
    band_fine: Floats
    fine_growth: float


def draw_borders(
    model: Model, owner: Ints, sweeps: int, *, seed: int, heat: float = 0.03
) -> Ints | None:
    """The best assignment found from `owner` on, or None if each one broke a limit.

    `heat` is the first temperature, as a share of a cell's mean cost.
    """
    owner = np.where(model.tie >= 0, model.tie, owner)
    if model.drive[owner, np.arange(len(owner))].max() > model.max_drive:
        return None
    cost = model.cost_of(owner)
    mean_cost = float(cost.mean()) + 1e-9
    fine = _FIRST_FINE * (mean_cost + cost)
    band_fine = np.full(len(owner), _FIRST_FINE * mean_cost * len(owner) / model.stations)
    growth = min(_FASTEST_GROWTH, float(np.exp(_FINE_GROWTH / sweeps)))
    borders = _Borders(owner, np.zeros_like(owner), np.zeros(len(owner)), fine, band_fine, growth)
    random = np.random.default_rng(seed)
    best = _anneal(model, borders, heat * mean_cost * np.geomspace(1, _COOLING, sweeps), random)
    if best[0] < 0:
        return None
    firm = np.full(len(owner), 1e9 * mean_cost)
    borders = borders._replace(owner=best, shape_fine=firm, band_fine=1e6 * firm)
    return _anneal(model, borders, np.zeros(_SETTLING_SWEEPS), random)


@kernel
def _anneal(
    model: Model, borders: _Borders, temperatures: Floats, random: np.random.Generator
) -> Ints:
    owner, lacking, load = borders.owner, borders.lacking, borders.load
    load.fill(0.0)
    for cell in range(len(owner)):
        lacking[cell] = _lacking(model.rank, model.neighbours, model.level, owner, cell)
        load[owner[cell]] += model.load[cell]
    best, least = np.empty(len(owner), np.int64), np.inf
    best[0] = -1
    touched = np.empty((2, model.neighbours.shape[1] + 1), np.int64)
    # Only a workload band wants stations far from where the relaxation has put them.
    stations_move = model.balanced and not model.support and model.moves >= model.stations
    for temperature in temperatures:
        if not _raise_fines(model, borders):
            cost = 0.0
            for cell in range(len(owner)):
                cost += model.drive[owner[cell], cell] * model.weights[cell]
            if cost < least:
                least = cost
                for cell, station in enumerate(owner):
                    best[cell] = station
        _sweep(model, borders, temperature, random, touched[0], touched[1])
        if stations_move:
            _shift_station(model, borders, temperature, random.random(), random.random())
    return best


@inner
def _raise_fines(model: Model, borders: _Borders) -> bool:
    """Raise the fine of each broken rule. False if there is none."""
    broken, growth = False, borders.fine_growth
    for cell in range(len(borders.owner)):
        if borders.lacking[cell]:
            borders.shape_fine[cell] = min(borders.shape_fine[cell] * growth, _HIGHEST_FINE)
            broken = True
        is_station = borders.owner[cell] == cell
        if model.balanced and is_station and _outside(borders.load[cell], model.band):
            borders.band_fine[cell] = min(borders.band_fine[cell] * growth, _HIGHEST_FINE)
            broken = True
    return broken


@kernel
def _sweep(
    model: Model,
    borders: _Borders,
    temperature: float,
    random: np.random.Generator,
    touched: Ints,
    lacking_after: Ints,
) -> None:
    """Offer each cell to the district of one of its neighbours."""
    owner, lacking, load, shape_fine, band_fine, _ = borders
    rank, neighbours, drive, level = model.rank, model.neighbours, model.drive, model.level
    width = neighbours.shape[1]
    for cell in range(len(owner)):
        via = neighbours[cell, int(random.random() * width)]
        old, new = owner[cell], owner[via]
        if via < 0 or new == old or old == cell or model.tie[cell] >= 0:
            continue
        if drive[new, cell] > model.max_drive:
            continue
        change = (drive[new, cell] - drive[old, cell]) * model.weights[cell]
        change += temperature * np.log(1 - random.random())
        for station, moved in ((old, -model.load[cell]), (new, model.load[cell])):
            before, after = load[station], load[station] + moved
            change += band_fine[station] * (
                _outside(after, model.band) - _outside(before, model.band)
            )
        count, at_best = 0, change
        for slot in range(-1, width):
            other = cell if slot < 0 else neighbours[cell, slot]
            if other >= 0 and (owner[other] == old or owner[other] == new):
                touched[count] = other
                at_best -= shape_fine[other] * lacking[other]
                count += 1
        if at_best >= 0:
            continue
        owner[cell] = new
        for place in range(count):
            other = touched[place]
            lacking_after[place] = _lacking(rank, neighbours, level, owner, other)
            change += shape_fine[other] * (lacking_after[place] - lacking[other])
        if change >= 0:
            owner[cell] = old
            continue
        load[old] -= model.load[cell]
        load[new] += model.load[cell]
        for place in range(count):
            lacking[touched[place]] = lacking_after[place]


@inner
def _shift_station(
    model: Model, borders: _Borders, temperature: float, which: float, chance: float
) -> None:
    """Offer a district's station a move to a neighbouring cell of that district."""
    owner, lacking, load, shape_fine, band_fine, _ = borders
    rank, neighbours, drive = model.rank, model.neighbours, model.drive
    place, slot = divmod(int(which * model.stations * neighbours.shape[1]), neighbours.shape[1])
    old = -1
    while place >= 0:
        old += 1
        place -= owner[old] == old
    new = neighbours[old, slot]
    if new < 0 or owner[new] != old or model.required[old] or not model.candidates[new]:
        return
    change = temperature * np.log(1 - chance)
    _hand_over(owner, old, new)
    for cell in range(len(owner)):
        if owner[cell] == new:
            lacks = _lacking(rank, neighbours, model.level, owner, cell)
            change += (drive[new, cell] - drive[old, cell]) * model.weights[cell]
            change += shape_fine[cell] * (lacks - lacking[cell])
            change = np.inf if drive[new, cell] > model.max_drive else change
    if change >= 0:
        _hand_over(owner, new, old)
        return
    load[new], band_fine[new] = load[old], band_fine[old]
    for cell in range(len(owner)):
        if owner[cell] == new:
            lacking[cell] = _lacking(rank, neighbours, model.level, owner, cell)


@inner
def _hand_over(owner: Ints, old: int, new: int) -> None:
    for cell in range(len(owner)):
        if owner[cell] == old:
            owner[cell] = new


@inner
def _outside(load: float, band: float) -> float:
    return max(0.0, abs(load - 1) - band - 1e-9)


@inner
def _lacking(rank: Ranks, neighbours: Ints, level: int, owner: Ints, cell: int) -> int:
    site = owner[cell]
    (of_closer, own), (of_most, farthest) = rules_of(rank, neighbours, level, site, cell)
    of_closer = max(of_closer, min(of_most, 1))
    for slot in range(neighbours.shape[1]):
        other = neighbours[cell, slot]
        if other >= 0 and owner[other] == site:
            of_closer -= rank[site, other] < own
            of_most -= rank[site, other] < farthest
    return max(of_closer, of_most, 0)
