"""What explains a printed map: its legend and scale bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Self

from matplotlib.patches import Polygon, Rectangle

from hexbeat.common.text import shorten
from hexbeat.common.words import words_for
from hexbeat.results.exports.paper import Page, text_width
from hexbeat.results.maps import style
from hexbeat.results.maps.content import Key, Map
from hexbeat.results.maps.frame import Frame

SCALE_BAR_WIDTH = 166.0

_TIGHT_ROW = 10.2
_HEADING = 15.0
_GAP = 14.0
_SIZE = 7.2
_PATCH = 17.0
_LONGEST_LABEL = 48
_LONGEST_BAR = 110.0
_METRES_A_MILE = 1609.344


@dataclass(frozen=True)
class Legend:
    """Keys that run down each column in turn. A column is as wide as its longest label."""

    title: str
    keys: Sequence[Key]
    rows: int = 1

    def no_higher_than(self, height: float) -> Self:
        """In as few columns as that allows, all about as long."""
        columns = math.ceil(len(self.keys) / ((height - _HEADING) // _TIGHT_ROW))
        return replace(self, rows=math.ceil(len(self.keys) / columns))

    def no_wider_than(self, width: float) -> Self:
        """In as few rows as that allows."""
        shapes = (replace(self, rows=rows) for rows in range(1, len(self.keys)))
        one_column = replace(self, rows=len(self.keys))
        return next((each for each in shapes if each.width <= width), one_column)

    @property
    def width(self) -> float:
        """With a gap after the last column."""
        return max(sum(self._column_widths), text_width(self.title, _SIZE + 1, bold=True) + _GAP)

    @property
    def _column_widths(self) -> list[float]:
        widths = [text_width(shorten(key.label, _LONGEST_LABEL), _SIZE) for key in self.keys]
        starts = range(0, len(widths), self.rows)
        return [_PATCH + 5 + max(widths[start : start + self.rows]) + _GAP for start in starts]

    def draw(self, page: Page, left: float, top: float, height: float | None = None) -> float:
        """The rows are tight, or spread over some of `height`. Returns where the legend ends."""
        row = _TIGHT_ROW + 1 if height is None else min(14, (height - _HEADING) / self.rows)
        page.text(left, top + 5, self.title, _SIZE + 1, weight="bold")
        lefts = list(accumulate(self._column_widths, initial=left))
        for number, key in enumerate(self.keys):
            column, line = divmod(number, self.rows)
            _draw_key(page, key, lefts[column], top + _HEADING + (line + 0.5) * row, row)
        return top + _HEADING + self.rows * row


def _draw_key(page: Page, key: Key, x: float, y: float, row: float) -> None:
    if key.symbol:
        page.text(x + _PATCH / 2, y, key.symbol, _SIZE + 1, ha="center", color=key.colour)
    else:
        corner = (x, y - row / 2 + 1)
        patch = Rectangle(corner, _PATCH, row - 2, fc=key.colour, ec="#00000033", lw=0.3)
        page.axes.add_artist(patch)
        if key.tag:
            page.text(x + _PATCH / 2, y, key.tag, 5.6, ha="center", weight="bold")
    page.text(x + _PATCH + 5, y, shorten(key.label, _LONGEST_LABEL), _SIZE)


def site_keys(shown: Sequence[Map]) -> list[Key]:
    """What the stations of these maps look like."""
    named = [each.districts for each in shown if each.districts]
    if not (named and words_for(shown[0].data.region).has_stations):
        return []
    new = [Key("New site", style.MOVE, "◆")] if any(each.new_sites for each in named) else []
    return [Key("Station", style.INK, "●"), *new]


def draw_scale_bar(page: Page, frame: Frame, left: float, top: float) -> float:
    """An arrow to the north, then kilometres above miles. Returns where it ends."""
    arrow = [(left + 3.5, top), (left + 7, top + 10), (left + 3.5, top + 7.5), (left, top + 10)]
    page.axes.add_artist(Polygon(arrow, fc=style.INK, lw=0))
    page.text(left + 3.5, top + 14.5, "N", 6.8, ha="center")
    left += 16
    for y, unit, metres in ((top + 5, "km", 1000.0), (top + 14, "mi", _METRES_A_MILE)):
        length = _round_down(_LONGEST_BAR * frame.metres_a_pixel / metres)
        right = left + length * metres / frame.metres_a_pixel
        xs, ys = [left, left, right, right], [y - 2.5, y + 1.5, y + 1.5, y - 2.5]
        page.axes.plot(xs, ys, color=style.INK, lw=0.7, gid=f"scale-{unit}")
        page.text(right + 4, y, f"{length:g} {unit}", 6.8)
    return top + 19


def _round_down(length: float) -> float:
    power = 10.0 ** math.floor(math.log10(length))
    return max(step * power for step in (1, 2, 5) if step * power <= length or step == 1)
