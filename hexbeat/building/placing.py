"""Incidents in a planner's own areas, by the area that they name or by their position."""

from dataclasses import replace

import numpy as np
import shapely

from districting import Incidents, InputError
from districting.arrays import Bools, Floats, Ints
from districting.geography.extent import positions_of
from districting.geography.polygons import Polygons
from districting.geography.projection import LocalPlane
from districting.geography.scattering import scatter
from hexbeat.building.coverage import BORDER_METRES, another_place
from hexbeat.common.text import counted
from hexbeat.reading.geodata.content import RoadMap
from hexbeat.reading.geodata.names import some_of
from hexbeat.reading.geodata.own_areas import OwnAreas

_ACROSS_THE_STREET_METRES = 100.0


def polygons_of(areas: OwnAreas) -> Polygons:
    plane = LocalPlane.around(shapely.get_coordinates(shapely.point_on_surface(areas.shapes)))
    return Polygons(areas.ids, areas.shapes, plane)


def with_positions(
    incidents: Incidents, areas: OwnAreas | None, road_map: RoadMap | None, notes: list[str]
) -> tuple[Incidents, Ints]:
    """The incidents that can be placed, and the area that each names, or -1.
    Those without a position get one in their area."""
    lacking, named = np.isnan(incidents.lon), np.full(len(incidents), -1)
    if areas is None:
        if lacking.all():
            raise InputError(
                "The incidents name an area and have no position. Add the file with the areas' "
                "polygons (--areas)."
            )
        cause = "naming only an area, while no file of areas is given"
        return _without(incidents, lacking, cause, notes), named[~lacking]
    cells = polygons_of(areas)
    if incidents.area is not None:
        named = _named_areas(incidents, areas, cells, notes)
    if (lost := lacking & (named < 0)).any():
        cause = f"having no position, and no area that is in {areas.name}"
        incidents = _without(incidents, lost, cause, notes)
        lacking, named = lacking[~lost], named[~lost]
    if not lacking.any():
        return incidents, named
    points = positions_of(incidents)
    points[lacking] = scatter(cells, named[lacking], road_map.roads if road_map else None)
    where = "along its streets" if road_map else "over it"
    notes.append(
        f"Known only by their area, and spread at random {where}: "
        f"{counted(lacking.sum(), 'incident')}."
    )
    return replace(incidents, lon=points[:, 0].copy(), lat=points[:, 1].copy()), named


def _named_areas(incidents: Incidents, areas: OwnAreas, cells: Polygons, notes: list[str]) -> Ints:
    assert incidents.area is not None
    codes, texts = incidents.area.codes, incidents.area.names
    named = np.append(areas.find(texts), -1)[codes]
    unknown, placed = (codes >= 0) & (named < 0), ~np.isnan(incidents.lon)
    calls = np.bincount(codes[unknown], minlength=len(texts))
    strangers = [texts[code] for code in np.argsort(-calls, kind="stable") if calls[code]]
    if not placed.any() and 2 * unknown.sum() > len(named):
        raise InputError(
            f"{unknown.sum():,} of {counted(len(named), 'incident')} name an area that "
            f"{areas.name} lacks: {some_of(strangers)}. Its ids are {some_of(areas.ids)}. Choose "
            "the column that holds the same ids (--area-id), or another file."
        )
    if strangers:
        notes.append(
            f"Naming an area that {areas.name} lacks: {counted(unknown.sum(), 'incident')}, in "
            f"{some_of(strangers)}."
            + " Where they have a position, that counts."
            * bool(placed[unknown].any())
        )
    both = np.flatnonzero(placed & (named >= 0))
    metres = cells.metres_to(positions_of(incidents)[both], named[both])
    far = int(np.count_nonzero(metres > _ACROSS_THE_STREET_METRES))
    if 2 * far > len(both):
        notes.append(
            f"The areas that the incidents name do not seem to be those of {areas.name}: "
            f"{far:,} of {len(both):,} lie elsewhere. Their positions count instead."
        )
        named[both] = -1
    elif far:
        notes.append(
            f"More than {_ACROSS_THE_STREET_METRES:.0f} m outside the area that they name: "
            f"{counted(far, 'incident')}."
        )
    return named


def in_cells(
    incidents: Incidents, named: Ints, cells: Polygons, file: str, notes: list[str]
) -> tuple[Incidents, Ints]:
    """The incidents in or near the cells, and the cell of each.

    The area that a record names comes first: a position is often that of the border street.
    """
    homes, rest, points = named.copy(), np.flatnonzero(named < 0), positions_of(incidents)
    homes[rest] = cells.locate(points[rest])
    if (homes < 0).all():
        raise another_place(file, "No incident lies in the cells made from it", cells.plane, points)
    outside = np.flatnonzero(homes < 0)
    homes[outside] = cells.locate(points[outside], BORDER_METRES)
    if len(near := outside[homes[outside] >= 0]):
        notes.append(_kept_note(cells.metres_to(points[near], homes[near])))
    cause = f"lying more than {BORDER_METRES:.0f} m outside every cell"
    return _without(incidents, homes < 0, cause, notes), homes[homes >= 0]


def _kept_note(metres: Floats) -> str:
    return (
        f"In no cell, and counted for the nearest, which is up to {max(metres.max(), 1):.0f} m "
        f"away: {counted(len(metres), 'incident')}."
    )


def _without(incidents: Incidents, lost: Bools, cause: str, notes: list[str]) -> Incidents:
    if not lost.any():
        return incidents
    notes.append(f"Left out for {cause}: {lost.sum():,} of {counted(len(lost), 'incident')}.")
    return incidents.select(~lost)
