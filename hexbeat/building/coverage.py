"""Which incidents and which cells belong to the region."""

import numpy as np
import shapely
from h3.api import basic_int as h3
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from districting import Incidents, InputError
from districting.arrays import Floats, Ints
from districting.geography.cells import MAX_COVER, RESOLUTIONS, Cells, cell_width, check_cell_count
from districting.geography.extent import (
    REMOTE_METRES,
    footprint,
    inhabited,
    positions_of,
    suggest_resolution,
)
from districting.geography.projection import LocalPlane
from districting.geography.roads import Roads
from hexbeat.building.inputs import Inputs
from hexbeat.common.text import counted
from hexbeat.reading.geodata.content import Boundary, RoadMap
from hexbeat.reading.geodata.overlay import label_points

BORDER_METRES = 500.0
"""Piers, beaches and boundary streets lie just outside an outline."""
SHAPED_BY_DISTRICTS = (
    "With no boundary, the region is today's districts that have an incident, and the places of "
    "any incidents beyond them."
)
_STEPS_A_CELL = 4
_SAMPLE = 5000


def within_boundary(incidents: Incidents, boundary: Boundary, notes: list[str]) -> Incidents:
    """The incidents inside the boundary, or just outside it."""
    points = positions_of(incidents)
    plane = LocalPlane.around(shapely.get_coordinates(boundary.area))
    area, xy = plane.flatten(boundary.area), plane.metres(points)
    inside = shapely.intersects_xy(boundary.as_drawn or boundary.area, *points.T)
    near = inside | shapely.contains_xy(area.simplify(5).buffer(BORDER_METRES), *xy.T)
    if not inside.any():
        raise another_place(boundary.name, "No incident lies inside it", plane, points)
    if len(just_outside := xy[near & ~inside]):
        shapely.prepare(area)
        farthest = shapely.length(shapely.shortest_line(area, shapely.points(just_outside))).max()
        notes.append(
            f"Kept, though outside the boundary by up to {max(farthest, 1):.0f} m: "
            f"{counted(len(just_outside), 'incident')}."
        )
    if near.all():
        return incidents
    notes.append(
        f"Left out for lying more than {BORDER_METRES:.0f} m outside the boundary: "
        f"{np.count_nonzero(~near):,} of {counted(len(near), 'incident')}."
    )
    return incidents.select(near)


def another_place(name: str, cause: str, theirs: LocalPlane, incidents: Floats) -> InputError:
    """The refusal of a file that lies around `theirs`, away from the incidents."""
    return InputError(
        f"{name} seems to be of another place. {cause}: it lies around {theirs}, and the "
        f"incidents around {LocalPlane.around(incidents)}. Choose a file of the same area, or "
        "check its coordinate system."
    )


def given_land(inputs: Inputs, points: Floats, plane: LocalPlane) -> BaseGeometry | None:
    """In metres: the boundary, or else those of today's districts that have an incident."""
    if inputs.boundary:
        return plane.flatten(inputs.boundary.area)
    if not inputs.districts:
        return None
    busy = np.setdiff1d(label_points(inputs.districts, points), [-1])
    return plane.flatten(shapely.union_all(inputs.districts.shapes[busy])) if len(busy) else None


def choose_resolution(
    asked: int | None,
    incidents: Incidents,
    inputs: Inputs,
    land: BaseGeometry | None,
    notes: list[str],
) -> int:
    if asked is not None and asked not in RESOLUTIONS:
        raise InputError(
            f"There is no resolution {asked} to plan with. Choose one from {RESOLUTIONS[0]} "
            f"(cells {cell_width(RESOLUTIONS[0]) / 1000:.0f} km across) to {RESOLUTIONS[-1]} "
            f"({cell_width(RESOLUTIONS[-1]):.0f} m)."
        )
    if inputs.matrix and inputs.matrix.indexes is not None:
        given = h3.get_resolution(int(inputs.matrix.indexes[0]))
        if asked not in (None, given):
            raise InputError(
                f"{inputs.matrix.name} holds cells of resolution {given}, not {asked}. Choose "
                f"resolution {given}, or give times between cells of resolution {asked}."
            )
        return given
    if asked is not None:
        return asked
    area = None if land is None else land.area
    resolution = suggest_resolution(incidents, square_metres=area)
    notes.append(
        f"Resolution {resolution} was chosen to suit the area and the number of incidents: "
        f"cells are about {round(cell_width(resolution), -1):,.0f} m across."
    )
    return resolution


def cover(occupied: Cells, inputs: Inputs, land: BaseGeometry | None, notes: list[str]) -> Cells:
    """The cells with incidents, and those between them or on the `land`."""
    check_cell_count(len(occupied), occupied.resolution)
    if inputs.boundary:
        return occupied.filling(land)
    if inputs.matrix and inputs.matrix.indexes is not None:
        notes.append(f"With no boundary, the region takes the cells of {inputs.matrix.name}.")
        return occupied.plus(inputs.matrix.indexes)
    if land is None:
        notes.append(
            "With no boundary, the region is the cells with incidents and those between them."
        )
        cells = occupied.filling(footprint(occupied))
    else:
        notes.append(SHAPED_BY_DISTRICTS)
        near = land.simplify(occupied.width / 4).buffer(occupied.width, quad_segs=2)
        beyond = occupied.only(occupied.indexes[~shapely.contains_xy(near, *occupied.xy.T)])
        cells = occupied.filling(land).filling(footprint(beyond))
    check_cell_count(len(cells), cells.resolution, MAX_COVER)
    return cells


def usable_roads(
    road_map: RoadMap, points: Floats, plane: LocalPlane, width: float, notes: list[str]
) -> Roads:
    """The part of the roads on which all of the incidents' surroundings can be reached."""
    sample = points[:: len(points) // _SAMPLE + 1]
    given = road_map.roads.in_steps_of(min(width / _STEPS_A_CELL, REMOTE_METRES / 2), plane)

    def share_near(roads: Roads) -> float:
        metres = KDTree(plane.metres(roads.points)).query(plane.metres(sample))[0]
        return float(np.mean(metres <= REMOTE_METRES))

    if (share := share_near(given)) < 0.5:
        cause = f"Only {share:.0%} of the incidents are within 1 km of its roads"
        raise another_place(road_map.name, cause, LocalPlane.around(given.points), points)
    roads = given.serving(sample, plane)
    if not len(roads) or share_near(roads) < share / 3:
        raise InputError(
            f"The roads in {road_map.name} do not join up into a network. Use a file with all "
            "streets, in which they meet at junctions, such as an OpenStreetMap extract."
        )
    if (lost := 1 - roads.metres.sum() / given.metres.sum()) >= 0.005:
        notes.append(
            f"{lost:.0%} of the roads' length is not used, since one cannot drive both to and "
            "from it on the rest."
        )
    return roads


def without_wilderness(
    cells: Cells, needed: Ints, roads: Roads, road_map: RoadMap, notes: list[str]
) -> Cells:
    """The cells that have a road or are `needed`, given as H3 indexes."""
    stops = roads.points[roads.stops] if roads.stops.any() else roads.points
    kept = inhabited(cells, np.isin(cells.indexes, needed), stops, road_map.water)
    if left_out := int(np.count_nonzero(~kept)):
        notes.append(
            "Left out as water or wilderness, with neither a road nor an incident: "
            f"{counted(left_out, 'cell')}."
        )
    return cells.only(cells.indexes[kept])
