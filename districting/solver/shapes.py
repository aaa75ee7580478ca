"""The shape rules as kernels: how far out each cell lies from a site, and what it needs."""

import numpy as np
from numpy.typing import NDArray

from districting.arrays import Floats, Ints
from districting.kernels import as_int, inner, kernel

Ranks = NDArray[np.uint16]
"""`rank[site, cell]` is 0 for the site itself and grows outward; tied cells share one."""
UNREACHED = np.iinfo(np.uint16).max
_ON_SHORE = UNREACHED - 1
Rule = tuple[int, int]
"""So many of the cell's neighbours with a rank under this limit must be in its district."""


@kernel
def rank_by_flooding(distance: Floats, neighbours: Ints, sites: Ints, rank: Ranks) -> None:
    """Flood outward from each site, always taking the nearest reached cell next.

    Unlike plain distance, this gives a cell behind a bay a closer neighbour: the way round.
    """
    cells = len(distance)
    queue = np.empty(cells, np.int64)
    for site in sites:
        for cell in range(cells):
            rank[site, cell] = UNREACHED
        queue[0], flooded, reached = site, 0, 1
        level, level_distance = -1, np.nan
        while flooded < reached:
            cell = queue[flooded]
            flooded += 1
            how_far = distance[site, cell] if cell != site else -1.0
            has_closer = False
            for slot in range(neighbours.shape[1]):
                other = neighbours[cell, slot]
                if other < 0:
                    break
                has_closer |= rank[site, other] < level
                if rank[site, other] == UNREACHED:
                    rank[site, other] = _ON_SHORE
                    reached += 1
                    _insert(queue[flooded:reached], distance[site], other)
            if how_far != level_distance or not has_closer:
                level += 1
            rank[site, cell], level_distance = level, how_far


@inner
def _insert(shore: Ints, distance: Floats, cell: int) -> None:
    """Sort the cell into the shore, whose last place is free. It belongs near that end."""
    place, how_far = len(shore) - 1, distance[cell]
    while place and (how_far, cell) < (distance[shore[place - 1]], shore[place - 1]):
        shore[place] = shore[place - 1]
        place -= 1
    shore[place] = cell


@kernel
def rules_of(rank: Ranks, neighbours: Ints, level: int, site: int, cell: int) -> tuple[Rule, Rule]:
    """The rule on N, the closer neighbours, and the rule on M, all but the farthest.

    A rule that does not apply needs 0 cells.
    """
    own = as_int(rank[site, cell])
    closer = count = farthest = tied_farthest = 0
    exempt = level == 0 or cell == site
    for slot in range(neighbours.shape[1]):
        other = neighbours[cell, slot]
        if other < 0:
            break
        place = as_int(rank[site, other])
        exempt |= other == site
        count += 1
        closer += place < own
        tied_farthest = 1 if place > farthest else tied_farthest + (place == farthest)
        farthest = max(farthest, place)
    surrounded = level == 3 and count - tied_farthest == 5
    if exempt:
        of_closer = 0
    elif level == 1 or closer <= 1:
        of_closer = 1
    else:
        of_closer = 0 if surrounded else 2
    return (of_closer, own), (3 if surrounded and not exempt else 0, farthest)


@inner
def supporters_in_order(
    rank: Ranks, neighbours: Ints, site: int, cell: int, limit: int, value: Floats, slots: Ints
) -> int:
    """Fill `slots` with the places of a rule's supporters in the cell's row of `neighbours`,
    by rising `value`, and count them."""
    count = 0
    for slot in range(neighbours.shape[1]):
        other = neighbours[cell, slot]
        if other < 0:
            break
        if rank[site, other] < limit:
            place = count
            while place > 0 and value[neighbours[cell, slots[place - 1]]] > value[other]:
                slots[place] = slots[place - 1]
                place -= 1
            slots[place] = slot
            count += 1
    return count
