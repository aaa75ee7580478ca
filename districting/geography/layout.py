"""Plans from what is known of a layout: its stations, and perhaps its districts."""

import heapq
from collections.abc import Iterable

import numpy as np

from districting.arrays import Ints
from districting.geography.neighbours import pieces_of
from districting.plan import Plan
from districting.region import Region

UNASSIGNED = -1


def nearest_station_plan(region: Region) -> Plan:
    """Connected districts, in which cells go to the station of today that reaches them soonest."""
    assignment = np.full(len(region), UNASSIGNED)
    assignment[region.station_cells] = region.station_cells
    names = {station.cell: station.name for station in region.stations}
    return Plan(grow_districts(region, assignment), names)


def grow_districts(region: Region, assignment: Ints, within: Ints | None = None) -> Ints:
    """Spread districts over the unassigned cells from neighbour to neighbour, nearest first.

    `within` labels the cells; a district then spreads only among cells of one label.
    """
    assignment = assignment.copy()
    label = np.zeros(len(region), dtype=np.int64) if within is None else within

    def offers(cell: int) -> Iterable[tuple[float, int, int]]:
        station = int(assignment[cell])
        for other in region.neighbours[cell].tolist():
            if other >= 0 and assignment[other] == UNASSIGNED and label[other] == label[cell]:
                yield float(region.drive[station, other]), other, station

    waiting = [offer for cell in np.flatnonzero(assignment >= 0) for offer in offers(int(cell))]
    heapq.heapify(waiting)
    while waiting:
        _, cell, station = heapq.heappop(waiting)
        if assignment[cell] == UNASSIGNED:
            assignment[cell] = station
            for offer in offers(cell):
                heapq.heappush(waiting, offer)
    return assignment


def parts_of(region: Region, labels: Ints) -> Ints:
    """For each cell, the number of its connected part among the cells with its label."""
    cell, slot = np.nonzero(region.neighbours >= 0)
    pairs = np.column_stack([cell, region.neighbours[cell, slot]])
    return pieces_of(pairs[labels[pairs[:, 0]] == labels[pairs[:, 1]]], len(region))


def best_site(region: Region, sites: Ints, cells: Ints) -> int:
    """The one of `sites` from which the incidents in `cells` are reached soonest."""
    weights = np.bincount(region.incident_cells, minlength=len(region))[cells] + 1e-3
    return int(sites[(region.drive[np.ix_(sites, cells)] @ weights).argmin()])
