"""Lays out maps for print: one with its legend beside it, or several at one extent."""

import math
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.figure import Figure

from hexbeat.exports import map_keys
from hexbeat.exports.map_panel import draw_map
from hexbeat.exports.paper import LEADING, Page, drawing, figure_bytes, wrap
from hexbeat.exports.views import Panel, Sheet
from hexbeat.maps import aspect, style
from hexbeat.maps.content import Key, district_keys
from hexbeat.maps.credits import credit_lines
from hexbeat.maps.frame import Frame
from hexbeat.text import shorten

_WIDTH, _HEIGHT = 842, 595  # A4 landscape; a long legend or a second row makes a page longer
_MARGIN = 30
_INNER = _WIDTH - 2 * _MARGIN
_GUTTER = 12
_SINGLE_MAP_HEIGHT = 456
_WIDEST_SIDE_LEGEND = 0.36 * _INNER
_CAPTION = 7.8
_STATION = Key("Station", style.INK, "●")


def image_bytes(sheet: Sheet, kind: str, dpi: int = 300) -> bytes:
    """A sheet of maps as `png`, `svg` or `pdf`."""
    with drawing():
        return figure_bytes(lay_out(sheet, fill_page=kind == "pdf"), kind, dpi)


def lay_out(sheet: Sheet, *, fill_page: bool = False) -> Figure:
    """Draw a sheet. Without a title it has no margins either, for use inside a report.
    `fill_page` makes a short sheet a whole page all the same."""
    page = Page(_WIDTH)
    top = page.paragraph(_MARGIN, _MARGIN - 8, _INNER, sheet.title, 17, weight="bold")
    top = page.paragraph(_MARGIN, top + 1, _INNER, sheet.subtitle, 9.5, color=style.MUTED_INK)
    top = top + 9 if sheet.title else 2
    keys = _keys(sheet.panels)
    title = sheet.panels[0].map.legend_title
    columns = _columns_beside(title, keys) if len(sheet.panels) == 1 else 0
    legend_width = columns * map_keys.column_width(title, keys) + (_GUTTER if columns else 0)
    frame, bottom, tagged = _draw_panels(page, sheet.panels, top, _INNER - legend_width)
    if not tagged:
        keys = [replace(key, tag="") for key in keys]
    if columns:
        row = min(14, (frame.height - map_keys.HEADING) / math.ceil(len(keys) / columns))
        map_keys.draw_legend(page, title, keys, _MARGIN + frame.width + _GUTTER, top, columns, row)
    else:
        bottom = _legend_below(page, title, keys, bottom)
    if tagged and not any(key.tag for key in keys):
        bottom = _legend_below(page, "Stations", _tag_keys(sheet.panels), bottom)
    bottom = _small_print(page, sheet, frame, bottom + 7)
    if not sheet.title:
        return page.finish(bottom + 2, trim=_MARGIN - 2)
    height = bottom + _MARGIN - 12
    return page.finish(max(height, _HEIGHT) if fill_page or height > 0.9 * _HEIGHT else height)


def _keys(panels: Sequence[Panel]) -> list[Key]:
    """The panels' legends as one."""
    shown = [panel.map for panel in panels]
    keys = list(dict.fromkeys(key for each in shown for key in each.keys))
    # A district that had to change colour between the maps has both of them side by side.
    labels = [key.label for key in keys]
    keys.sort(key=lambda key: labels.index(key.label))
    return [*keys, _STATION] if shown[0].districts else keys


def _tag_keys(panels: Sequence[Panel]) -> list[Key]:
    named = [panel.map.districts for panel in panels if panel.map.districts]
    keys = (replace(key, colour=style.PAPER) for each in named for key in district_keys(each))
    return list(dict.fromkeys(keys))


def _columns_beside(title: str, keys: Sequence[Key]) -> int:
    """How many columns a legend takes beside a single map; 0 if it has to go below."""
    columns = math.ceil(len(keys) / ((_SINGLE_MAP_HEIGHT - map_keys.HEADING) // map_keys.ROW))
    return columns if columns * map_keys.column_width(title, keys) <= _WIDEST_SIDE_LEGEND else 0


def _legend_below(page: Page, title: str, keys: Sequence[Key], top: float) -> float:
    columns = max(1, int(_INNER // map_keys.column_width("", keys)))
    return map_keys.draw_legend(page, title, keys, _MARGIN, top + 8, columns, map_keys.ROW + 1)


def _draw_panels(
    page: Page, panels: Sequence[Panel], top: float, room: float
) -> tuple[Frame, float, bool]:
    """Returns the frame that they share, where they end, and whether any is labelled by tags."""
    region = panels[0].map.data.region
    across = 2 if len(panels) == 4 else min(len(panels), 3)
    width = (room - _GUTTER * (across - 1)) / across
    height = min(max(width * aspect(region), 0.55 * width), 400)
    frame = Frame.around(region, width, _SINGLE_MAP_HEIGHT if len(panels) == 1 else height)
    tagged = False
    for first in range(0, len(panels), across):
        row = panels[first : first + across]
        lefts = [_MARGIN + column * (width + _GUTTER) for column in range(len(row))]
        map_top = max(
            _caption(page, panel, left, top, width) for panel, left in zip(row, lefts, strict=True)
        )
        for panel, left in zip(row, lefts, strict=True):
            tagged |= draw_map(page, panel.map, frame, left, map_top)
        top = map_top + frame.height + _GUTTER
    return frame, top - _GUTTER, tagged


def _caption(page: Page, panel: Panel, left: float, top: float, width: float) -> float:
    if not panel.title:
        return top
    top = page.paragraph(left, top, width, shorten(panel.title, 90), 11, weight="bold")
    for line in panel.lines:
        top = page.paragraph(left, top, width, line, _CAPTION, color=style.MUTED_INK)
    return top + 4


def _small_print(page: Page, sheet: Sheet, frame: Frame, top: float) -> float:
    data = sheet.panels[0].map.data
    bottom = (
        map_keys.draw_scale_bar(page, frame, _MARGIN, top) if data.region.georeferenced else top
    )
    text = " ".join([*sheet.notes, *credit_lines(data), "Made with Hexbeat."])
    size, width = 6.8, _INNER - map_keys.SCALE_BAR_WIDTH
    if len(wrap(text, size, width)) == 1:
        top += LEADING * size / 2
    right = _WIDTH - _MARGIN
    return max(
        bottom, page.paragraph(right, top, width, text, size, ha="right", color=style.MUTED_INK)
    )
