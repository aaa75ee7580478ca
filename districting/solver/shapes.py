"""The shape rules as kernels: how far out each cell lies from a site, and what it needs."""

import heapq

import numpy as np
from numpy.typing import NDArray

from districting.arrays import Floats, Ints
from districting.kernels import kernel

Ranks = NDArray[np.uint16]
"""`rank[site, cell]` is 0 for the site itself and grows outward; tied cells share one."""
UNREACHED = np.iinfo(np.uint16).max
Rule = tuple[int, int]
"""So many of the cell's neighbours with a rank under this limit must be in its district."""


@kernel
def rank_by_flooding(distance: Floats, neighbours: Ints, sites: Ints, rank: Ranks) -> None:
    """Flood outward from each site, always taking the nearest reached cell next.

    Unlike plain distance, this gives a cell behind a bay a closer neighbour: the way round.
    """
    reached_from = np.full(len(distance), -1)
    for site in sites:
        rank[site] = UNREACHED
        reached_from[site] = site
        shore = [(-1.0, site)]
        level, level_distance = -1, -2.0
        while shore:
            how_far, cell = heapq.heappop(shore)
            has_closer = False
            for slot in range(neighbours.shape[1]):
                other = neighbours[cell, slot]
                if other < 0:
                    break
                has_closer |= rank[site, other] < level
                if reached_from[other] != site:
                    reached_from[other] = site
                    heapq.heappush(shore, (distance[site, other], other))
            if how_far != level_distance or not has_closer:
                level += 1
            rank[site, cell], level_distance = level, how_far


@kernel
def rules_of(rank: Ranks, neighbours: Ints, level: int, site: int, cell: int) -> tuple[Rule, Rule]:
    """The rule on N, the closer neighbours, and the rule on M, all but the farthest.

    A rule that does not apply needs 0 cells.
    """
    own = np.int64(rank[site, cell])
    closer = count = farthest = tied_farthest = 0
    exempt = level == 0 or cell == site
    for slot in range(neighbours.shape[1]):
        other = neighbours[cell, slot]
        if other < 0:
            break
        place = np.int64(rank[site, other])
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


@kernel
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
