"""Signs drawn on single cells while a plan is edited. Each has its own shape and colour."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from districting import Region
from districting.arrays import Floats, Ints
from hexbeat.common.words import words_for
from hexbeat.results.maps.style import INK


@dataclass(frozen=True, kw_only=True)
class Marks:
    """Cells to mark, by id, as `PlanSettings` and clicks give them."""

    kept: Sequence[str] = ()
    barred: Sequence[str] = ()
    tied: Sequence[tuple[str, str]] = ()
    """Pairs of a cell and the cell of its station."""
    selected: Sequence[str] = ()
    broken: Sequence[str] = ()
    """Cells that break a rule."""


@dataclass(frozen=True)
class Sign:
    """All the marks of one kind."""

    kind: str
    """Its field of `Marks`."""
    label: str
    symbol: str
    colour: str
    cells: Ints
    lines: list[Floats]
    """In longitude and latitude. The dashboard draws its own, in pixels (marks.js)."""


def signs(region: Region, marks: Marks) -> list[Sign]:
    """The kinds of mark that are in use."""
    cross = np.array([(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)]) * 0.35
    looks = {
        "tied": (f"Tied to its {words_for(region).district}", "◇", INK, _ring(4, 0.22)),
        "broken": ("Breaks a rule", "△", "#b91010", _ring(3, 0.5)),
        "barred": ("Barred site", "✕", INK, cross),
        "kept": ("Kept site", "◯", "#0b6b3a", _ring(20, 0.85)),
        "selected": ("Selected", "⬡", "#0b3fd1", None),
    }
    marked = vars(marks) | {"tied": [cell for cell, _ in marks.tied]}
    return [
        Sign(kind, label, symbol, colour, cells, _figures(region, cells, figure))
        for kind, (label, symbol, colour, figure) in looks.items()
        if len(cells := region.cells_of(marked[kind]))
    ]


def _ring(corners: int, radius: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, corners + 1)
    return radius * np.column_stack([np.sin(angles), np.cos(angles)])


def _figures(region: Region, cells: Ints, figure: Floats | None) -> list[Floats]:
    """A figure, in radii of the median cell, in the middle of each cell; or else its outline."""
    shapes = region.shapes[cells]
    if figure is None:
        return [*map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shapes)))]
    centroids = shapely.centroid(shapes)
    is_inside = shapely.contains(shapes, centroids)
    middles = shapely.get_coordinates(
        np.where(is_inside, centroids, shapely.point_on_surface(shapes))
    )
    squeeze = np.cos(np.radians(middles[:, 1]))
    radius = np.sqrt(np.median(shapely.area(region.shapes)) * squeeze / np.pi)
    scales = np.column_stack([radius / squeeze, radius])
    return list(middles[:, None, :] + figure * scales[:, None, :])
