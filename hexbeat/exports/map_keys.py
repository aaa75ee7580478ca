"""What explains a printed map: its legend and scale bar."""

import math
from collections.abc import Sequence

from matplotlib.patches import Polygon, Rectangle

from hexbeat.exports.paper import Page, text_width
from hexbeat.maps import style
from hexbeat.maps.content import Key
from hexbeat.maps.frame import Frame
from hexbeat.text import shorten

ROW = 10.2
HEADING = 15.0
SCALE_BAR_WIDTH = 166.0

_SIZE = 7.2
_PATCH = 17.0
_LONGEST_LABEL = 38
_LONGEST_BAR = 110.0
_METRES_A_MILE = 1609.344


def column_width(title: str, keys: Sequence[Key]) -> float:
    """What one column of a legend needs."""
    labels = max(text_width(shorten(key.label, _LONGEST_LABEL), _SIZE) for key in keys)
    return max(_PATCH + 5 + labels, text_width(title, _SIZE + 1, bold=True)) + 12


def draw_legend(
    page: Page, title: str, keys: Sequence[Key], left: float, top: float, columns: int, row: float
) -> float:
    """A legend that runs down each column in turn, with rows `row` apart. Returns its end."""
    page.text(left, top + 5, title, _SIZE + 1, weight="bold")
    rows, width = math.ceil(len(keys) / columns), column_width("", keys)
    for number, key in enumerate(keys):
        x, y = left + number // rows * width, top + HEADING + (number % rows + 0.5) * row
        if key.symbol:
            page.text(x + _PATCH / 2, y, key.symbol, _SIZE + 1, ha="center", color=key.colour)
        else:
            corner = (x, y - row / 2 + 1)
            patch = Rectangle(corner, _PATCH, row - 2, fc=key.colour, ec="#00000033", lw=0.3)
            page.axes.add_artist(patch)
            if key.tag:
                page.text(x + _PATCH / 2, y, key.tag, 5.6, ha="center", weight="bold")
        page.text(x + _PATCH + 5, y, shorten(key.label, _LONGEST_LABEL), _SIZE)
    return top + HEADING + rows * row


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
