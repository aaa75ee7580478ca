"""Reading a geographic file as a build will, to say at once what it holds or what is wrong."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

from districting import InputError
from districting.arrays import Floats
from districting.geography.projection import LocalPlane
from hexbeat.common.text import counted
from hexbeat.reading import limits
from hexbeat.reading.geodata.content import Named, RoadMap
from hexbeat.reading.geodata.matrix import read_matrix
from hexbeat.reading.geodata.neighbourhoods import read_neighbourhoods
from hexbeat.reading.geodata.own_areas import area_layer
from hexbeat.reading.geodata.places import read_boundary, read_districts, read_stations
from hexbeat.reading.geodata.roads import read_roads
from hexbeat.reading.geodata.roads.window import Window
from hexbeat.reading.tables import open_tables

_QUICK_BYTES = 30 << 20
"""Larger files of roads or times take too long to read twice."""


@dataclass(frozen=True)
class Checked:
    summary: str
    notes: tuple[str, ...] = ()
    name_column: str | None = None
    name_choices: dict[str, str] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        """The notes that say that the file was cut short."""
        return [note for note in self.notes if re.match("Rows (are|may be) missing", note)]


def check_file(kind: str, path: Path, crs: str | None, around: Floats | None) -> Checked:
    """`kind` is one of a study's sources. `around` are points of the region, if any are known."""
    limits.check_file(path)
    if kind in ("roads", "matrix") and path.stat().st_size > _QUICK_BYTES:
        return Checked("This large file is checked when the study is built.")
    if kind == "roads":
        return checked_roads(read_roads(path, around, crs))
    if kind == "matrix":
        return _matrix(path)
    if kind == "stations":
        places = read_stations(path, crs)
        _check_place(path, shapely.points(places.points), around)
        return _named(places, "station")
    if kind in ("districts", "neighbourhoods"):
        areas = (read_districts if kind == "districts" else read_neighbourhoods)(path, crs)
        _check_place(path, areas.shapes, around)
        return _named(areas, kind.removesuffix("s"))
    if kind == "areas":
        layer = area_layer(path, crs)
        _check_place(path, layer.shapes, around)
        return Checked(f"{counted(len(layer), 'polygon')}.", layer.notes)
    boundary = read_boundary(path, crs)
    _check_place(path, np.array([boundary.area]), around)
    plane = LocalPlane.around(shapely.get_coordinates(boundary.area))
    return Checked(f"{plane.flatten(boundary.area).area / 1e6:,.1f} km².", boundary.notes)


def checked_roads(road_map: RoadMap) -> Checked:
    summary = f"{road_map.roads.metres.sum() / 1000:,.0f} km of road."
    return Checked(summary, (*road_map.notes, *road_map.credits))


def _named(things: Named, noun: str) -> Checked:
    summary = f"{counted(len(things.names), noun)}."
    return Checked(summary, things.notes, things.name_column, things.name_choices)


def _matrix(path: Path) -> Checked:
    """Its cells may be areas that are yet to be uploaded, so a table of any kind passes."""
    try:
        matrix = read_matrix(path)
    except InputError:
        with open_tables(path):
            return Checked("A table. Its cells are matched when the study is built.")
    return Checked(f"Times between {counted(len(matrix.minutes), 'cell')}.", matrix.notes)


def _check_place(path: Path, shapes: np.ndarray, around: Floats | None) -> None:
    points = shapely.get_coordinates(shapes)
    if around is None or Window.around(around).holds(*points.T).any():
        return
    if not shapely.intersects(shapes, shapely.multipoints(around)).any():
        raise InputError(
            f"{path.name} seems to be of another place: it lies around "
            f"{LocalPlane.around(points)}, and the incidents around {LocalPlane.around(around)}. "
            "Choose a file of the same area, or check its coordinate system."
        )
