"""Draws one map on a page."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.patches import FancyBboxPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from shapely.geometry.base import BaseGeometry

from districting.arrays import Floats
from hexbeat.common.words import words_for
from hexbeat.results.exports.map_names import PlaceName, place_names
from hexbeat.results.exports.paper import Page, text_width
from hexbeat.results.maps import Map, style
from hexbeat.results.maps.frame import Frame
from hexbeat.results.maps.labels import Label, label_stations
from hexbeat.results.maps.linework import borders, lines_of, move_arrows, parts_of
from hexbeat.results.plans import Districts
from hexbeat.results.plans.shapes import joined

_NARROW = 300  # points


def needs_tags(shown: Map, frame: Frame, named: Collection[int] | None = None) -> bool:
    """Whether the map is too crowded for names, so that a legend has to explain its labels."""
    if shown.districts is None:
        return False
    labels = _Lettering.of(shown.districts, frame).labels(shown, frame, named)
    return any(label.is_tag for label in labels)


def draw_map(
    page: Page,
    shown: Map,
    frame: Frame,
    left: float,
    top: float,
    *,
    named: Collection[int] | None = None,
) -> None:
    """Draw a map with its top left corner at a point. With `named`, only the stations in those
    cells get a label."""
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
    taken = []
    if shown.districts:
        panel.lines(borders(region, shown.districts.plan), style.INK, 0.85 * weight)
        taken = _draw_stations(panel, shown, shown.districts, named)
    for name in place_names(backdrop, frame, taken):
        panel.name(name)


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

    def dots(
        self, positions: Floats, radius: float, fill: str, ring: str, marker: str = "o"
    ) -> None:
        x, y = self.points(positions).T
        look: dict[str, Any] = {"marker": marker, "ec": ring, "lw": 0.8, "zorder": 10}
        self.page.axes.scatter(x, y, (2 * radius) ** 2, fill, **look).set_clip_path(self.sheet)

    def name(self, name: PlaceName) -> None:
        left, top = self.sheet.get_xy()
        self.page.axes.text(
            left + name.x,
            top + name.y,
            name.text,
            fontsize=name.size,
            style="italic" if name.is_town else "normal",
            color=style.INK if name.is_town else style.ROAD,
            rotation=name.degrees,
            rotation_mode="anchor",
            ha="center",
            va="center_baseline",
            path_effects=[withStroke(linewidth=1.6, foreground=style.PAPER, alpha=0.75)],
            zorder=8,
        )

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

    def labels(self, shown: Map, frame: Frame, named: Collection[int] | None = None) -> list[Label]:
        """Of the stations in the frame, those that are `named`: by default all."""
        assert shown.districts
        stations = shown.districts.plan.stations
        dots = frame.pixels(shown.data.region.centres[stations])
        wanted = ((dots >= 0) & (dots <= [frame.width, frame.height])).all(axis=1)
        wanted &= True if named is None else np.isin(stations, list(named))
        only = np.flatnonzero(wanted)
        return label_stations(shown, frame, self.box, gap=self.radius + 1.2, rings=4, only=only)


def _draw_stations(
    panel: _Panel, shown: Map, districts: Districts, named: Collection[int] | None
) -> list[BaseGeometry]:
    """Returns the boxes that they and their labels take up in the frame."""
    region, frame, stations = shown.data.region, panel.frame, districts.plan.stations
    centres, former = region.centres, [old for old, _ in shown.former_sites]
    lettering = _Lettering.of(districts, frame)
    radius = lettering.radius
    moves = move_arrows(shown, frame, head=3 * radius)
    panel.lines(moves, style.PAPER, 2.6)
    panel.lines(moves, style.MOVE, 1.1)
    if words_for(region).has_stations:
        is_new = np.isin(stations, list(districts.new_sites))
        panel.dots(centres[former], radius, style.PAPER, style.INK)
        panel.dots(centres[stations[~is_new]], radius, style.INK, style.PAPER)
        panel.dots(centres[stations[is_new]], 1.15 * radius, style.MOVE, style.PAPER, marker="D")
    dots = frame.pixels(centres[[*stations, *former]])
    taken = [shapely.box(*(dot - radius), *(dot + radius)) for dot in dots]
    for label in lettering.labels(shown, frame, named):
        box, station = lettering.box(label.text), panel.points(centres[stations[[label.district]]])
        _draw_label(panel.page, label, station[0], box, lettering.size)
        middle, half = dots[label.district] + label.offset, np.array(box) / 2
        taken.append(shapely.box(*(middle - half), *(middle + half)))
    return taken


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
