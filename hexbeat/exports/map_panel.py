"""Draws one map on a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.patches import FancyBboxPatch, Rectangle
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from districting.arrays import Floats
from hexbeat.districts import Districts
from hexbeat.districts.shapes import joined
from hexbeat.exports.paper import Page, text_width
from hexbeat.maps import Map, style
from hexbeat.maps.frame import Frame
from hexbeat.maps.labels import Label, label_stations
from hexbeat.maps.linework import borders, lines_of, move_arrows, parts_of

_NARROW = 300  # points


def needs_tags(shown: Map, frame: Frame) -> bool:
    """Whether the map is too crowded for names, so that a legend has to explain its labels."""
    return shown.districts is not None and any(
        label.is_tag for label in _Lettering.of(shown.districts, frame).labels(shown, frame)
    )


def draw_map(page: Page, shown: Map, frame: Frame, left: float, top: float) -> None:
    """Draw a map with its top left corner at a point."""
    sheet = Rectangle(
        (left, top), frame.width, frame.height, fc=style.BACKGROUND, ec="#c9d1d9", lw=0.5, zorder=0
    )
    page.axes.add_artist(sheet)
    panel = _Panel(page, frame, sheet)
    region, backdrop = shown.data.region, shown.data.backdrop
    fills = np.array(shown.fills)
    panel.area(backdrop.outline, style.LAND)
    # One shape for each colour: cell by cell, viewers show hairlines between the hexagons.
    for colour in dict.fromkeys(shown.fills):
        panel.area(joined(region, fills == colour), colour)
    panel.lines(lines_of(region.shapes), style.PAPER, 0.3, alpha=0.3)
    panel.area(backdrop.water, style.WATER)
    panel.lines(lines_of(backdrop.outline), style.SHORE, 0.5)
    weight = 1 if frame.width > _NARROW else 0.7
    panel.lines(lines_of(backdrop.minor_roads), style.ROAD, 0.25 * weight, alpha=0.25)
    panel.lines(lines_of(backdrop.major_roads), style.ROAD, 0.65 * weight, alpha=0.55)
    if shown.districts:
        panel.lines(borders(region, shown.districts.plan), style.INK, 0.85 * weight)
        _draw_stations(panel, shown, shown.districts)


@dataclass(frozen=True)
class _Panel:
    page: Page
    frame: Frame
    sheet: Rectangle

    def points(self, positions: Floats) -> Floats:
        return self.frame.pixels(positions) + np.array(self.sheet.get_xy())

    def area(self, area: BaseGeometry | None, colour: str) -> None:
        polygons = [part for part in parts_of(area) if part.geom_type == "Polygon"]
        if polygons:
            rings = lines_of(shapely.orient_polygons(polygons))
            path = Path.make_compound_path(*(Path(self.points(r), closed=True) for r in rings))
            self._add(PathCollection([path], facecolors=colour, edgecolors=colour, linewidths=0.2))

    def lines(self, lines: Sequence[Floats], colour: str, width: float, alpha: float = 1) -> None:
        if not lines:
            return
        # As a single path, roads keep an SVG small and do not darken where they cross.
        codes = np.full(sum(map(len, lines)), Path.LINETO)
        codes[np.cumsum([0, *map(len, lines[:-1])])] = Path.MOVETO
        path = Path(self.points(np.concatenate(lines)), codes)
        look: dict[str, Any] = {"joinstyle": "round", "capstyle": "round", "alpha": alpha}
        self._add(
            PathCollection([path], facecolors="none", edgecolors=colour, linewidths=width, **look)
        )

    def dots(self, positions: Floats, radius: float, fill: str, ring: str) -> None:
        x, y = self.points(positions).T
        self.page.axes.scatter(x, y, (2 * radius) ** 2, fill, ec=ring, lw=0.8, zorder=10)

    def _add(self, collection: PathCollection) -> None:
        self.page.axes.add_collection(collection, autolim=False)
        collection.set_clip_path(self.sheet)


@dataclass(frozen=True)
class _Lettering:
    """The size of the labels' text and of the stations' dots, in points."""

    size: float
    radius: float

    @classmethod
    def of(cls, districts: Districts, frame: Frame) -> Self:
        crowded = frame.width * frame.height / len(districts.names) < 3000
        return cls(6.0, 2.2) if crowded else cls(7.5, 3.0)

    def box(self, text: str) -> tuple[float, float]:
        return text_width(text, self.size, bold=True) + 4, self.size + 3

    def labels(self, shown: Map, frame: Frame) -> list[Label]:
        return label_stations(shown, frame, self.box, gap=self.radius + 1.2, rings=4)


def _draw_stations(panel: _Panel, shown: Map, districts: Districts) -> None:
    centres, frame = shown.data.region.centres, panel.frame
    sites, former = (
        centres[districts.plan.stations],
        centres[[old for old, _ in shown.former_sites]],
    )
    lettering = _Lettering.of(districts, frame)
    moves = move_arrows(shown, frame, head=3 * lettering.radius)
    panel.lines(moves, style.PAPER, 2.6)
    panel.lines(moves, style.MOVE, 1.1)
    panel.dots(former, lettering.radius, style.PAPER, style.INK)
    panel.dots(sites, lettering.radius, style.INK, style.PAPER)
    for label in lettering.labels(shown, frame):
        station = panel.points(sites[[label.district]])[0]
        _draw_label(panel.page, label, station, lettering.box(label.text), lettering.size)


def _draw_label(
    page: Page, label: Label, station: Floats, box: tuple[float, float], size: float
) -> None:
    x, y = middle = station + label.offset
    if label.detached:
        leader = LineCollection([[station, middle]], colors=style.INK, linewidths=0.5, zorder=9)
        page.axes.add_collection(leader, autolim=False)
    corner = (x - box[0] / 2, y - box[1] / 2)
    rounded = "round,pad=0,rounding_size=2"
    page.axes.add_artist(
        FancyBboxPatch(corner, *box, boxstyle=rounded, fc=style.PAPER, lw=0, alpha=0.9, zorder=15)
    )
    page.text(x, y, label.text, size, ha="center", weight="bold")
