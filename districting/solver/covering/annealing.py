"""Good sites quickly: stations wander, and take a worse site less readily as it gets colder."""

import numpy as np

from districting.arrays import Floats, Ints
from districting.kernels import as_int, inner, kernel
from districting.solver.covering.cover import Arrays, Lists, sum_over

_TRIES = 8
"""Of a station that has been lifted, before it is put down again."""
_FAR_SHARE = 0.15
"""Of the tries, those of any site and not of one close by."""


@kernel
def wander(
    cover: Arrays,
    moves: int,
    stations: Ints,
    best: Ints,
    heat: float,
    tries: int,
    random: np.random.Generator,
) -> None:
    """Move `stations` about at one temperature. `best` takes any sites that beat its own."""
    cells_of, sites_of, weights, is_new = cover
    times_reached, unreached = np.zeros(len(weights), dtype=np.int64), weights.copy()
    record = value = 0.0
    for site in best:
        record += sum_over(cells_of, site, unreached)
        _shift(cover, times_reached, unreached, site, 1)
    for site in best:
        _shift(cover, times_reached, unreached, site, -1)
    for site in stations:
        value += sum_over(cells_of, site, unreached)
        _shift(cover, times_reached, unreached, site, 1)
        moves -= is_new[site]
    for _ in range(tries // _TRIES + 1):
        station = int(random.random() * len(stations))
        site = stations[station]
        _shift(cover, times_reached, unreached, site, -1)
        moves += is_new[site]
        gain = sum_over(cells_of, site, unreached)
        value -= gain
        for _ in range(_TRIES):
            if random.random() < _FAR_SHARE:
                other = int(random.random() * len(is_new))
            else:
                other = _any_of(sites_of, _any_of(cells_of, site, random.random()), random.random())
            if moves >= is_new[other]:
                offer = sum_over(cells_of, other, unreached)
                if offer >= gain or offer - gain > heat * np.log(random.random()):
                    site, gain = other, offer
        stations[station] = site
        _shift(cover, times_reached, unreached, site, 1)
        moves -= is_new[site]
        value += gain
        if value > record:
            record = value
            for at in range(len(best)):
                best[at] = stations[at]


@inner
def _shift(cover: Arrays, times_reached: Ints, unreached: Floats, site: int, by: int) -> None:
    """Open (1) or close (-1) a site."""
    starts, cells = cover.cells_of
    for at in range(starts[site], starts[site + 1]):
        cell = cells[np.uint64(at)]
        times_reached[cell] += by
        unreached[cell] = cover.weights[cell] * (times_reached[cell] == 0)


@inner
def _any_of(lists: Lists, row: int, draw: float) -> int:
    first = lists.starts[row]
    return as_int(lists.items[first + int(draw * (lists.starts[row + 1] - first))])
