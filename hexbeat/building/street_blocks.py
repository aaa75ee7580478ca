"""A region of street blocks."""

import zlib

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from districting import Incidents, InputError
from districting.arrays import Floats, Ints, Shapes
from districting.geography.blocks import join_faces
from districting.geography.cells import MAX_CELLS, Cells
from districting.geography.extent import footprint, ideal_cells, positions_of, suggest_resolution
from districting.geography.faces import Faces, faces_of
from districting.geography.polygons import Polygons
from districting.geography.projection import LocalPlane
from districting.geography.tiling import area_of, width_of
from districting.progress import Progress
from hexbeat.building import coverage, placing
from hexbeat.building.ground import Ground
from hexbeat.building.inputs import Inputs
from hexbeat.building.irregular import ground_of
from hexbeat.common.text import counted
from hexbeat.reading.geodata.overlay import label_points

_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
_HAIRLINE_METRES = 2.0


def on_blocks(
    incidents: Incidents, inputs: Inputs, size: float | None, notes: list[str], progress: Progress
) -> Ground:
    """`size` is the metres across a block; without it, one is suggested."""
    if inputs.roads is None:
        raise InputError("Street blocks are made from roads. Add a file of them (--roads).")
    points = positions_of(incidents)
    plane = LocalPlane.around(points)
    land = _land(incidents, inputs, plane, notes)
    size = _size(size, land, len(incidents), notes)

    progress(0.1, "Cutting the land along its streets")
    water = inputs.roads.water and shapely.make_valid(plane.flatten(inputs.roads.water))
    faces = faces_of(land, inputs.roads.roads, water, plane, size)
    progress(0.6, "Joining small blocks")
    sizes = np.full(len(faces.shapes), area_of(size))
    blocks = join_faces(
        faces, sizes, _with_station(faces, inputs, plane), _today(faces, inputs, plane)
    )
    cells = Polygons(_ids(blocks), _in_degrees(blocks, plane), plane)

    progress(0.8, "Placing incidents in blocks")
    unnamed = np.full(len(incidents), -1)
    incidents, homes = placing.in_cells(incidents, unnamed, cells, inputs.roads.name, notes)
    ground = ground_of(cells, incidents, homes, inputs, notes)
    if len(cells) < 2:
        raise InputError(
            f"The streets of {inputs.roads.name} leave only one block of {size:,.0f} m. Choose a "
            "smaller size, or a file with all streets."
        )
    notes.append(
        f"The land is cut along its streets and waters into {counted(len(cells), 'block')}, half "
        f"of them more than {round(cells.width, -1):,.0f} m across."
    )
    return ground


def _land(
    incidents: Incidents, inputs: Inputs, plane: LocalPlane, notes: list[str]
) -> BaseGeometry:
    points = positions_of(incidents)
    given = coverage.given_land(inputs, points, plane)
    if given is not None and inputs.boundary:
        return shapely.make_valid(given, method="structure", keep_collapsed=False)
    if given is None:
        notes.append("With no boundary, the region is the land around and between the incidents.")
        return _around(points, suggest_resolution(incidents), plane)
    notes.append(coverage.SHAPED_BY_DISTRICTS)
    closed = given.buffer(_HAIRLINE_METRES, join_style="mitre")
    closed = closed.buffer(-_HAIRLINE_METRES, join_style="mitre")
    near = closed.simplify(5).buffer(coverage.BORDER_METRES - 10)
    if not len(beyond := points[~shapely.contains_xy(near, *plane.metres(points).T)]):
        return closed
    return closed.union(_around(beyond, suggest_resolution(incidents), plane))


def _around(points: Floats, resolution: int, plane: LocalPlane) -> BaseGeometry:
    """The land that hexagons would cover, with its outline smoothed."""
    occupied = Cells.at(points, resolution, plane)
    cells = occupied.filling(footprint(occupied))
    swollen = shapely.union_all(plane.flatten(cells.shapes)).buffer(cells.width, quad_segs=4)
    return swollen.buffer(-0.95 * cells.width, quad_segs=4).simplify(cells.width / 25)


def _size(asked: float | None, land: BaseGeometry, incidents: int, notes: list[str]) -> float:
    if asked is None:
        size = float(f"{width_of(np.array(land.area / ideal_cells(incidents))):.2g}")
        notes.append(
            f"A block size of {size:,.0f} m was chosen to suit the area and the number of "
            "incidents."
        )
        return size
    if (count := land.area / area_of(asked)) > MAX_CELLS:
        least = np.ceil(width_of(np.array(land.area / MAX_CELLS)) / 10) * 10
        raise InputError(
            f"At {asked:,.0f} m the region has up to {count:,.0f} blocks, and the limit is "
            f"{MAX_CELLS:,}. Choose {least:,.0f} m or more, or give a boundary around a smaller "
            "area."
        )
    return asked


def _with_station(faces: Faces, inputs: Inputs, plane: LocalPlane) -> Ints:
    points = plane.metres(inputs.stations.points) if inputs.stations else np.empty((0, 2))
    return shapely.STRtree(faces.shapes).query(shapely.points(points), "intersects")[1]


def _today(faces: Faces, inputs: Inputs, plane: LocalPlane) -> Ints:
    """Each face's district of today, so that blocks keep to the borders that there are."""
    middles = plane.degrees(shapely.get_coordinates(shapely.point_on_surface(faces.shapes)))
    if inputs.districts:
        return label_points(inputs.districts, middles)
    if inputs.areas and inputs.areas.districts:
        codes = np.unique(inputs.areas.districts, return_inverse=True)[1]
        return np.append(codes, -1)[placing.polygons_of(inputs.areas).locate(middles)]
    return np.zeros(len(middles), dtype=np.int64)


def _in_degrees(blocks: Shapes, plane: LocalPlane) -> Shapes:
    shapes = plane.unflatten(blocks)
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes


def _ids(blocks: Shapes) -> tuple[str, ...]:
    """Two letters stand for this cutting, so that no plan is read onto the blocks of another."""
    mark = zlib.crc32(np.round(shapely.area(blocks), -2).astype("<i8").tobytes())
    letters = "".join(_LETTERS[digit % len(_LETTERS)] for digit in divmod(mark, len(_LETTERS)))
    return tuple(f"{letters}{number + 1:04}" for number in range(len(blocks)))
