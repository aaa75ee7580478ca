"""Driving times and neighbours, from the best source there is."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from districting import InputError
from districting.arrays import Bools, Floats, Ints
from districting.geography import barriers, driving
from districting.geography.cells import Cells
from districting.geography.neighbours import Island, link_islands, neighbour_table, still_parted
from districting.geography.projection import LocalPlane
from districting.geography.roads import Roads
from districting.geography.tiling import Tiling
from districting.progress import Progress, part_of
from districting.region import DriveSource
from hexbeat.building.coverage import another_place
from hexbeat.building.inputs import Inputs
from hexbeat.common.text import counted, quoted
from hexbeat.reading.geodata.content import Matrix
from hexbeat.reading.geodata.ids import find_ids
from hexbeat.reading.geodata.matrix import AreaMatrix

_ISLANDS_NAMED = 5


@dataclass(frozen=True, eq=False)
class Travel:
    source: DriveSource
    drive: Floats
    neighbours: Ints
    centres: Floats
    sites: Bools


def find_travel(
    cells: Tiling,
    distance: Floats,
    roads: Roads | None,
    anchors: driving.Anchors | None,
    inputs: Inputs,
    notes: list[str],
    progress: Progress,
) -> Travel:
    """`roads` are the usable ones among the inputs', and `anchors` where cells join them."""
    parted, irregular = np.zeros(len(cells.touching), dtype=np.bool_), not isinstance(cells, Cells)
    if roads and anchors and inputs.roads:
        water, looking = inputs.roads.water, part_of(progress, 0, 0.2)
        parted = barriers.parted_by_road(cells, roads, anchors, water, looking)
        if irregular:  # between large areas, even the street across their border may be a detour
            parted &= ~barriers.joined_by_street(cells, roads)
    source: DriveSource
    if inputs.matrix:
        source, drive = "matrix", _matrix_minutes(cells, inputs.matrix, notes)
        parted = parted if roads else barriers.parted_by_time(cells, drive)
    elif roads and anchors:
        source, searching = "roads", part_of(progress, 0.2, 0.9)
        drive = driving.road_minutes(cells, roads, anchors, cells.touching[~parted], searching)
        notes += _road_notes(anchors)
    else:
        source = "straight line"
        drive = driving.at_least_across_cell(driving.estimate_minutes(distance), cells)
        notes.append(
            f"Driving times are a straight-line estimate: {driving.ESTIMATE_DETOUR} times the "
            f"distance, at {driving.ESTIMATE_KMH:.0f} km/h. It knows no rivers, bridges or fast "
            "roads. Add a road file for real times."
        )

    progress(0.9, "Linking islands and bridges")
    if irregular:
        parted = still_parted(cells.touching, parted, drive)
    pairs, islands = link_islands(cells.touching[~parted], drive)
    if parted.any():
        notes.append(
            "Cells that touch do not count as neighbours where the drive between them is a long "
            f"detour, as across a river: {counted(int(parted.sum()), 'pair')} of {len(parted):,}."
        )
    notes += _island_notes(islands, cells, drive)
    if roads and anchors and len(links := barriers.crossings(cells, roads, anchors, pairs)):
        pairs = np.concatenate([pairs, links])
        notes.append(
            "Cells also count as neighbours where a bridge, tunnel or other road joins them "
            f"across a gap or a barrier: {counted(len(links), 'pair')}."
        )

    everywhere = np.ones(len(cells), dtype=np.bool_)
    travel = Travel(source, drive, neighbour_table(pairs, len(cells)), cells.centres, everywhere)
    if anchors is None:
        return travel
    sites = anchors.sites if anchors.sites.any() else everywhere
    return replace(travel, centres=anchors.centres, sites=sites)


def _road_notes(anchors: driving.Anchors) -> list[str]:
    notes = ["Driving times are the quickest routes between a major junction in each cell."]
    if off_road := int(np.count_nonzero(anchors.off_road)):
        notes.append(
            f"Reached by a straight-line estimate from the nearest road, which is up to "
            f"{anchors.off_road.max() / 1000:.1f} km away: {counted(off_road, 'cell')}."
        )
    return notes


def _island_notes(islands: list[Island], cells: Tiling, drive: Floats) -> list[str]:
    ids = cells.ids
    largest_first = sorted(islands, key=lambda island: -len(island.cells))
    notes = [
        f"A detached piece of {counted(len(island.cells), 'cell')} around "
        f"{LocalPlane.around(cells.centres[island.cells])} is linked to cell {ids[island.shore]}, "
        f"from which it is reached soonest, in {drive[island.shore, island.landing]:.1f} minutes."
        for island in largest_first[:_ISLANDS_NAMED]
    ]
    if rest := len(islands) - len(notes):
        notes.append(f"Linked in the same way: {counted(rest, 'smaller piece')}.")
    return notes


def _matrix_minutes(cells: Tiling, matrix: Matrix, notes: list[str]) -> Floats:
    if matrix.indexes is None and not isinstance(matrix, AreaMatrix):
        if len(matrix.minutes) != len(cells):
            raise InputError(
                f"{matrix.name} has {len(matrix.minutes):,} rows, and the region has "
                f"{len(cells):,} cells. Put the cells' ids in its first row and column."
            )
        notes.append(
            f"{matrix.name} names no cells, so it is read in the order of the region's cells."
        )
        drive = matrix.minutes.copy()
    else:
        known, rows = _known_cells(cells, matrix)
        metres, nearest = KDTree(cells.plane.metres(known)).query(cells.plane.metres(cells.centres))
        row = rows[nearest]
        missing = int(np.count_nonzero(metres))
        if missing > len(cells) / 2:
            cause = f"It lacks {missing:,} of the region's {counted(len(cells), 'cell')}"
            raise another_place(matrix.name, cause, LocalPlane.around(known), cells.centres)
        if missing:
            notes.append(
                f"Missing from {matrix.name}, and reached by a straight-line estimate from the "
                f"nearest cell that it has: {counted(missing, 'cell')}."
            )
        access = driving.estimate_minutes(metres)
        drive = matrix.minutes[np.ix_(row, row)] + access + access[:, None]
        np.fill_diagonal(drive, matrix.minutes[row, row])
    notes.append(f"Driving times are those of {matrix.name}.")
    return drive


def _known_cells(cells: Tiling, matrix: Matrix) -> tuple[Floats, Ints]:
    """The centres of the cells that a matrix names, and their rows in it."""
    if isinstance(cells, Cells) and matrix.indexes is not None:
        return cells.only(matrix.indexes).centres, np.arange(len(matrix.indexes))
    found = find_ids(matrix.ids if isinstance(matrix, AreaMatrix) else (), cells.ids)
    if not len(rows := np.flatnonzero(found >= 0)):
        raise InputError(
            f"{matrix.name} names none of the region's cells, such as {quoted(cells.ids[0])}. "
            "Build on the kind of cell that it was made for, or without it."
        )
    return cells.centres[found[rows]], rows
