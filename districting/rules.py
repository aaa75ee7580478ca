"""The shape rules C1 to C3, written for reading. The solver has its own, fast, version."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from districting.plan_settings import Constraints
from districting.region import Region


class Rule(NamedTuple):
    """A cell belongs to a district only if `needed` of its `supporters` do too."""

    cell: int
    needed: int
    supporters: list[int]


def neighbour_lists(region: Region) -> list[list[int]]:
    """Each cell's neighbours, without the padding."""
    return [[other for other in row if other >= 0] for row in region.neighbours.tolist()]


def shape_rules(
    region: Region,
    neighbours: list[list[int]],
    constraints: Constraints,
    station: int,
    cells: Iterable[int],
) -> list[Rule]:
    """What (9) to (13) ask of these cells if they are served from `station`."""
    if constraints == "C0":
        return []
    bound = [cell for cell in cells if cell != station and cell not in neighbours[station]]
    wanted = {other for cell in bound for other in (cell, *neighbours[cell])}
    place = _flood(region.distance[station].tolist(), neighbours, station, wanted)
    rules = []
    for cell in bound:
        if cell not in place:
            rules.append(Rule(cell, 1, []))
            continue
        closer = [other for other in neighbours[cell] if place[other] < place[cell]]
        farthest = max(place[other] for other in neighbours[cell])
        all_but_farthest = [other for other in neighbours[cell] if place[other] < farthest]
        surrounded = constraints == "C3" and len(all_but_farthest) == 5
        if surrounded:
            rules.append(Rule(cell, 3, all_but_farthest))
        if constraints == "C1" or len(closer) <= 1:
            rules.append(Rule(cell, 1, closer))
        elif not surrounded:
            rules.append(Rule(cell, 2, closer))
    return rules


def _flood(
    distance: list[float], neighbours: list[list[int]], station: int, wanted: set[int]
) -> dict[int, int]:
    """Each cell's place when flooding outward, the nearest reached cell first.

    Cells at one distance share a place, unless that leaves one without a closer neighbour.
    """
    place = {station: 0}
    reached = {station, *neighbours[station]}
    shore = sorted((distance[cell], cell) for cell in neighbours[station])
    missing = wanted - {station}
    last_place, last_distance = 0, None
    while shore and missing:
        how_far, cell = heapq.heappop(shore)
        supported = any(place.get(other, last_place) < last_place for other in neighbours[cell])
        if how_far != last_distance or not supported:
            last_place += 1
        place[cell], last_distance = last_place, how_far
        missing.discard(cell)
        for other in neighbours[cell]:
            if other not in reached:
                reached.add(other)
                heapq.heappush(shore, (distance[other], other))
    return place
