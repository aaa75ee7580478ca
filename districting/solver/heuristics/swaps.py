"""Search for good sites by swapping one station at a time, each cell going to its nearest.

Shapes and the workload band are ignored; breaking d̄ or q costs more than any driving.
"""

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner, kernel
from districting.solver.core import CLOSED, FREE, OPEN, Status, first_within_moves
from districting.solver.model import Model, pair_cost


def search_sites(model: Model, status: Status, liking: Floats) -> Ints:
    """Start from the sites liked most that δ allows, and swap until no swap helps."""
    order = np.lexsort((-liking, status != OPEN))
    order = order[status[order] != CLOSED]
    stations = first_within_moves(order, ~model.today, model.stations, model.moves)
    fine = 1 + 2 * float(model.cost_at(model.drive[stations].min(axis=0)).sum() + model.late.sum())
    _swap_while_better(model, stations, status == FREE, fine)
    return np.sort(stations)


def keeps_reach_and_support(model: Model, stations: Ints) -> bool:
    """Whether these stations can keep d̄ and q."""
    covered = model.drive[stations].min(axis=0).max() <= model.max_drive
    return bool(covered and model.nearby(stations)[:, stations].sum(axis=1).min() >= model.support)


def keeps_limits(model: Model, stations: Ints) -> bool:
    """Whether they also keep δ, and hold the required sites."""
    moved, required = (~model.today[stations]).sum(), model.required[stations].sum()
    allowed = moved <= model.moves and required == model.required.sum()
    return bool(allowed and keeps_reach_and_support(model, stations))


@kernel
def _swap_while_better(model: Model, stations: Ints, movable: Bools, fine: float) -> None:
    cells = len(movable)
    nearest, best, second = np.empty(cells, np.int64), np.empty(cells), np.empty(cells)
    closing_cost, change = np.empty(len(stations)), np.empty(len(stations))
    _assign(model, stations, fine, nearest, best, second, closing_cost)
    site = unimproved = 0
    while unimproved < cells:
        site, unimproved = (site + 1) % cells, unimproved + 1
        taken, moved = False, int(not model.today[site])
        for place, station in enumerate(stations):
            taken |= station == site
            moved += not model.today[station]
            change[place] = closing_cost[place]
        if taken or not movable[site]:
            continue
        gain = 0.0
        for cell in range(cells):
            cost = _cost(model, site, cell, fine)
            if cost < second[cell]:
                gain += max(0.0, best[cell] - cost)
                change[nearest[cell]] -= second[cell] - max(cost, best[cell])
        if model.support:
            _add_support_fines(model, stations, site, fine, change)
        leaving, least = -1, gain - 1e-13 * fine
        for place, station in enumerate(stations):
            within_moves = moved - (not model.today[station]) <= model.moves
            if movable[station] and within_moves and change[place] < least:
                leaving, least = place, change[place]
        if leaving >= 0:
            stations[leaving], unimproved = site, 0
            _assign(model, stations, fine, nearest, best, second, closing_cost)


@inner
def _cost(model: Model, site: int, cell: int, fine: float) -> float:
    too_far = model.drive[site, cell] > model.max_drive
    return pair_cost(model, site, cell) + (fine if too_far else 0.0)


@inner
def _assign(
    model: Model,
    stations: Ints,
    fine: float,
    nearest: Ints,
    best: Floats,
    second: Floats,
    closing_cost: Floats,
) -> None:
    """Each cell's nearest station, its two lowest costs, and what closing each station costs."""
    for cell in range(len(best)):
        nearest[cell], best[cell], second[cell] = 0, 4 * fine, 4 * fine
    for place, station in enumerate(stations):
        for cell in range(len(best)):
            cost = _cost(model, station, cell, fine)
            second[cell] = min(second[cell], max(cost, best[cell]))
            if cost < best[cell]:
                best[cell], nearest[cell] = cost, place
    closing_cost.fill(0.0)
    for cell in range(len(best)):
        closing_cost[nearest[cell]] += second[cell] - best[cell]


@inner
def _add_support_fines(
    model: Model, stations: Ints, site: int, fine: float, change: Floats
) -> None:
    """Add what the fines for q change by if `site` takes each station's place."""
    drive, minutes, needed = model.drive, model.support_minutes, model.support
    for place in range(len(stations) + 1):
        station = stations[place] if place < len(stations) else site
        before = 0
        for other in stations:
            before += other != station and drive[station, other] <= minutes
        with_site = before + (station != site and drive[station, site] <= minutes)
        short_before = max(0, needed - before) if station != site else 0
        for leaving, other in enumerate(stations):
            after = with_site - (drive[station, other] <= minutes)
            short_after = max(0, needed - after) if other != station else 0
            change[leaving] += fine * (short_after - short_before)
