"""Signs drawn on single cells while a plan is edited. Each has its own shape and colour."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from districting import Region
from districting.arrays import Floats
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

    label: str
    symbol: str
    colour: str
    lines: list[Floats]
    """In longitude and latitude."""


def signs(region: Region, marks: Marks) -> list[Sign]:
    """The kinds of mark that are in use."""
    tied = _figures(region, [cell for cell, _ in marks.tied], _ring(4, 0.22))
    cross = np.array([(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)]) * 0.35
    outlines = shapely.get_rings(shapely.get_parts(region.shapes[region.cells_of(marks.selected)]))
    kinds = [
        Sign(f"Tied to its {words_for(region).district}", "◇", INK, tied),
        Sign("Breaks a rule", "△", "#c81e1e", _figures(region, marks.broken, _ring(3, 0.5))),
        Sign("Barred site", "✕", INK, _figures(region, marks.barred, cross)),
        Sign("Kept site", "◯", "#0b6b3a", _figures(region, marks.kept, _ring(20, 0.85))),
        Sign("Selected", "⬡", "#0b3fd1", [shapely.get_coordinates(line) for line in outlines]),
    ]
    return [kind for kind in kinds if kind.lines]


def _ring(corners: int, radius: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, corners + 1)
    return radius * np.column_stack([np.sin(angles), np.cos(angles)])


def _figures(region: Region, cell_ids: Sequence[str], figure: Floats) -> list[Floats]:
    """A figure, given in radii of the median cell, in the middle of each of the cells."""
    if not len(cell_ids):
        return []
    shapes = region.shapes[region.cells_of(cell_ids)]
    centroids = shapely.centroid(shapes)
    is_inside = shapely.contains(shapes, centroids)
    middles = shapely.get_coordinates(
        np.where(is_inside, centroids, shapely.point_on_surface(shapes))
    )
    squeeze = np.cos(np.radians(middles[:, 1]))
    radius = np.sqrt(np.median(shapely.area(region.shapes)) * squeeze / np.pi)
    scales = np.column_stack([radius / squeeze, radius])
    return list(middles[:, None, :] + figure * scales[:, None, :])
