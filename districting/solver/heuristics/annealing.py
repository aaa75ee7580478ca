"""Draw borders by simulated annealing, one cell at a time.

A broken rule is fined, and a fine grows for as long as its rule stays broken. Under a workload
band or a limit on change it also eases while the rule is kept, so that the search goes on
crossing the edge, where the best plans lie.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner, kernel
from districting.solver.change import kept_by
from districting.solver.heuristics.moves import (
    Borders,
    lacking_of,
    move_cells,
    move_stations,
    outside,
)
from districting.solver.model import Model, pair_cost

_FINE_GROWTH = 150
"""The logarithm of what a fine would grow by over a whole run."""
_FASTEST_GROWTH = 1.1
_EASING = 0.1
"""As a share of the growth."""
_HIGHEST_FINE = 1e100
_FIRST_FINE = 0.1
_LEAST_HEAT = 0.01
_LEAST_COOLING = 0.01
_SETTLING_SWEEPS = 30
_SWEEPS_A_SHIFT = 4


class _Schedule(NamedTuple):
    temperatures: Floats
    growth: float
    easing: float
    least_shape_fine: Floats


def draw_borders(
    model: Model,
    owner: Ints,
    sweeps: int,
    *,
    seed: int,
    heat: float = 0.03,
    strictness: float = 1.0,
) -> Ints | None:
    """The best assignment found from `owner` on, or None if each one broke a limit.

    `heat` is the first temperature, as a share of a cell's mean cost. `strictness` multiplies
    the fines: the limits are then kept more often, by dearer plans.
    """
    owner = np.where(model.tie >= 0, model.tie, owner)
    if model.drive[owner, np.arange(len(owner))].max() > model.max_drive:
        return None
    cost = model.cost_of(owner)
    mean_cost = float(cost.mean()) + 1e-9
    borders = _borders(model, owner, strictness * _FIRST_FINE * (mean_cost + cost))
    # Under coverage the last sweeps are cold enough to feel the drive, which decides ties.
    driving = float((model.drive[owner, np.arange(len(owner))] * model.weights).mean())
    coldest = (driving + 1e-9) * (_LEAST_HEAT if model.is_tight else _LEAST_COOLING * heat)
    growth = min(_FASTEST_GROWTH, float(np.exp(_FINE_GROWTH / sweeps)))
    schedule = _Schedule(
        np.geomspace(heat * mean_cost, coldest, sweeps),
        growth,
        growth**-_EASING if model.is_tight else 1.0,
        borders.shape_fine.copy(),
    )
    random = np.random.default_rng(seed)
    best = _anneal(model, borders, schedule, random)
    if best[0] < 0:
        return None
    firm = _borders(model, best, np.full(len(owner), 1e9 * mean_cost), 1e6)
    return _anneal(model, firm, schedule._replace(temperatures=np.zeros(_SETTLING_SWEEPS)), random)


def _borders(model: Model, owner: Ints, shape_fine: Floats, firmness: float = 1.0) -> Borders:
    cells = len(owner)
    is_station = owner == np.arange(cells)
    whole_fine = firmness * float(shape_fine.sum()) / 2
    return Borders(
        owner=owner,
        degree=(model.neighbours >= 0).sum(axis=1),
        lacking=np.zeros_like(owner),
        shape_fine=shape_fine,
        load=np.bincount(owner, model.load, cells).astype(np.float64),
        band_fine=np.full(cells, whole_fine / model.stations),
        heir=model.change.heirs(is_station),
        shifts=_may_shift(model, is_station),
        excess=np.zeros(1),
        change_fine=np.full(1, whole_fine / max(model.change.counts.sum(), 1)),
    )


def _may_shift(model: Model, is_station: Bools) -> Bools:
    """The stations whose move can break neither δ nor q, nor change who carries a district on."""
    # For the drive alone, the relaxation and the swaps have put them where they belong.
    if model.support or not (model.is_tight or model.late.any()):
        return np.zeros_like(is_station)
    shifts = is_station & ~model.required & (~model.today | (model.moves >= model.stations))
    if model.change.is_limited:
        home = model.change.home
        shifts &= np.bincount(home[is_station], minlength=len(home))[home] == 1
    return shifts


@kernel
def _anneal(
    model: Model, borders: Borders, schedule: _Schedule, random: np.random.Generator
) -> Ints:
    owner = borders.owner
    borders.excess[0] = model.change.least_kept
    stations_move = False
    for cell in range(len(owner)):
        borders.lacking[cell] = lacking_of(model.rank, model.neighbours, model.level, owner, cell)
        borders.excess[0] -= kept_by(model.change, borders.heir, owner[cell], cell)
        stations_move |= borders.shifts[cell]
    best, least = np.empty(len(owner), np.int64), np.inf
    best[0] = -1
    room = np.empty((2, model.neighbours.shape[1] + 1), np.int64)
    for sweep, temperature in enumerate(schedule.temperatures):
        if not _adjust_fines(model, borders, schedule):
            cost = 0.0
            for cell in range(len(borders.owner)):
                cost += pair_cost(model, owner[cell], cell)
            if cost < least:
                least = cost
                for cell, station in enumerate(owner):
                    best[cell] = station
        move_cells(model, borders, temperature, random, room)
        if stations_move and sweep % _SWEEPS_A_SHIFT == 0:
            move_stations(model, borders, temperature, random)
    return best


@inner
def _adjust_fines(model: Model, borders: Borders, schedule: _Schedule) -> bool:
    """Raise the fine of each broken rule, and ease the others. False if none is broken."""
    any_broken = borders.excess[0] > 0
    borders.change_fine[0] = _adjusted(schedule, borders.change_fine[0], any_broken)
    for cell in range(len(borders.owner)):
        broken = borders.lacking[cell] > 0
        fine = _adjusted(schedule, borders.shape_fine[cell], broken)
        borders.shape_fine[cell] = max(fine, schedule.least_shape_fine[cell])
        any_broken |= broken
        if borders.owner[cell] == cell and model.balanced:
            broken = outside(borders.load[cell], model.band) > 0
            borders.band_fine[cell] = _adjusted(schedule, borders.band_fine[cell], broken)
            any_broken |= broken
    return bool(any_broken)


@inner
def _adjusted(schedule: _Schedule, fine: float, broken: bool) -> float:
    return min(fine * (schedule.growth if broken else schedule.easing), _HIGHEST_FINE)
