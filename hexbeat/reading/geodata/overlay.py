"""Laying the polygons of districts over the cells."""

from dataclasses import replace

import numpy as np
import shapely

from districting import InputError, Region
from districting.arrays import Floats, Ints, Shapes
from districting.geography.layout import UNASSIGNED
from hexbeat.common.text import counted
from hexbeat.reading.geodata.content import Areas
from hexbeat.reading.geodata.names import pair_names, some_of

_LEAST_OVERLAP = 0.02  # of a cell


def label_points(areas: Areas, points: Floats) -> Ints:
    """For each point, the smallest area that holds it; -1 for none."""
    labels = np.full(len(points), UNASSIGNED)
    west_to_east = np.argsort(points[:, 0])
    lon, lat = points[west_to_east].T
    for area in np.argsort(-shapely.area(areas.shapes), kind="stable"):
        west, _, east, _ = areas.shapes[area].bounds
        span = slice(np.searchsorted(lon, west), np.searchsorted(lon, east, "right"))
        inside = shapely.intersects_xy(areas.shapes[area], lon[span], lat[span])
        labels[west_to_east[span][inside]] = area
    return labels


def label_cells(areas: Areas, region: Region, notes: list[str]) -> Ints:
    """For each cell, the area that holds its centre, or else most of it; -1 for none.

    An irregular cell's centre may lie on the street that is the border, so its land decides.
    """
    labels, shapes = np.full(len(region), UNASSIGNED), region.shapes
    largest_first = np.argsort(-shapely.area(areas.shapes), kind="stable")
    if region.cell_kind == "hexagons":
        # A centre may have moved to the very edge of its cell, where rounding would decide.
        centres = 0.98 * region.centres + 0.02 * shapely.get_coordinates(shapely.centroid(shapes))
        holder, cell = shapely.STRtree(shapely.points(centres)).query(
            areas.shapes[largest_first], "intersects"
        )
    else:
        holder, cell, share = _shares(areas.shapes[largest_first], shapes)
        holder, cell = holder[share > 0.5], cell[share > 0.5]
    labels[cell] = largest_first[holder]
    if overlapped := int(np.count_nonzero(np.bincount(cell) > 1)):
        notes.append(
            f"Where districts overlap, the smaller one counts: {counted(overlapped, 'cell')}."
        )

    rest = np.flatnonzero(labels == UNASSIGNED)
    area, cell, share = _shares(areas.shapes, shapes[rest])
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


def _shares(areas: Shapes, cells: Shapes) -> tuple[Ints, Ints, Floats]:
    """Each area in turn with each cell that it meets, and the share of the cell that it holds."""
    area, cell = shapely.STRtree(cells).query(areas, "intersects")
    shapely.prepare(areas)
    share, cut = np.ones(len(cell)), ~shapely.contains_properly(areas[area], cells[cell])
    common = shapely.intersection(cells[cell[cut]], areas[area[cut]])
    share[cut] = shapely.area(common) / shapely.area(cells[cell[cut]])
    return area, cell, share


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
