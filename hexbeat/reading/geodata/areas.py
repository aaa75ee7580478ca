"""Laying the polygons of districts over the cells."""

from dataclasses import replace

import numpy as np
import shapely

from districting import InputError, Region
from districting.arrays import Ints
from districting.geography.layout import UNASSIGNED
from hexbeat.reading.geodata.content import Areas
from hexbeat.reading.geodata.names import pair_names, some_of
from hexbeat.text import counted

_LEAST_OVERLAP = 0.02  # of a cell


def label_cells(areas: Areas, region: Region, notes: list[str]) -> Ints:
    """For each cell, the area that holds its centre, or else most of it; -1 for none."""
    # A centre may have moved to the very edge of its cell, where rounding would decide.
    centres = 0.98 * region.centres + 0.02 * shapely.get_coordinates(
        shapely.centroid(region.shapes)
    )
    labels = np.full(len(region), UNASSIGNED)
    area, cell = shapely.STRtree(shapely.points(centres)).query(areas.shapes, "intersects")
    largest_first = np.argsort(-shapely.area(areas.shapes)[area], kind="stable")
    labels[cell[largest_first]] = area[largest_first]
    if overlapped := int(np.count_nonzero(np.bincount(cell) > 1)):
        notes.append(
            f"Where districts overlap, the smaller one counts: {counted(overlapped, 'cell')}."
        )

    rest = np.flatnonzero(labels == UNASSIGNED)
    area, cell = shapely.STRtree(region.shapes[rest]).query(areas.shapes, "intersects")
    shapes = region.shapes[rest[cell]]
    share = shapely.area(shapely.intersection(shapes, areas.shapes[area])) / shapely.area(shapes)
    order = np.argsort(share, kind="stable")
    order = order[share[order] >= _LEAST_OVERLAP]
    labels[rest[cell[order]]] = area[order]

    if (labels == UNASSIGNED).all():
        raise InputError(
            f"No district of {areas.name} overlaps the region. Choose a file of the same area, "
            "or check its coordinate system."
        )
    if empty := [areas.names[area] for area in np.setdiff1d(range(len(areas.names)), labels)]:
        notes.append(f"Outside the region, or too small to hold a cell: {some_of(empty)}.")
    return labels


def by_station(areas: Areas, region: Region) -> Areas:
    """Areas that name the same cell or station of today as theirs, such as beats, become one."""
    texts = [text for text in dict.fromkeys(areas.stations) if text]
    paired = pair_names([station.name for station in region.stations], texts)
    known = {texts[text]: region.stations[station].name for station, text in paired.items()}
    known |= dict.fromkeys(set(texts) & set(region.cell_ids) - known.keys(), "")
    groups: dict[str | int, list[int]] = {}
    for area, text in enumerate(areas.stations):
        groups.setdefault(text if text in known else area, []).append(area)
    if len(groups) == len(areas.stations):
        return areas
    firsts = [(group[0], len(group) > 1) for group in groups.values()]
    return replace(
        areas,
        names=tuple(
            (merged and known[areas.stations[first]]) or areas.names[first]
            for first, merged in firsts
        ),
        stations=tuple(areas.stations[first] for first, _ in firsts),
        shapes=np.array([shapely.union_all(areas.shapes[group]) for group in groups.values()]),
    )
