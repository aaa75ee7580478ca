"""Lays out maps for print: one with its legend beside it, or several at one extent."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.figure import Figure

from hexbeat.common.text import shorten
from hexbeat.common.words import words_for
from hexbeat.results.exports.map_keys import SCALE_BAR_WIDTH, Legend, draw_scale_bar, site_keys
from hexbeat.results.exports.map_panel import draw_map, needs_tags
from hexbeat.results.exports.paper import LEADING, Page, drawing, figure_bytes, wrap
from hexbeat.results.exports.views import Panel, Sheet
from hexbeat.results.maps import Map, aspect, style
from hexbeat.results.maps.content import district_keys
from hexbeat.results.maps.credits import credit_lines
from hexbeat.results.maps.frame import Frame

_WIDTH, _HEIGHT = 842, 595  # A4 landscape; a long legend or a second row makes a page longer
_MARGIN = 30
_INNER = _WIDTH - 2 * _MARGIN
_GUTTER = 12
_SINGLE_MAP_HEIGHT = 456
_WIDEST_SIDE = 0.44 * _INNER
_CAPTION = 7.8


def image_bytes(sheet: Sheet, kind: str, dpi: int = 300) -> bytes:
    """A sheet of maps as `png`, `webp`, `svg` or `pdf`."""
    with drawing():
        return figure_bytes(lay_out(sheet, fill_page=kind == "pdf"), kind, dpi)


def lay_out(sheet: Sheet, *, fill_page: bool = False) -> Figure:
    """Draw a sheet. Without a title it has no margins either, for use inside a report.
    `fill_page` makes a short sheet a whole page all the same."""
    page = Page(_WIDTH)
    top = page.paragraph(_MARGIN, _MARGIN - 8, _INNER, sheet.title, 17, weight="bold")
    top = page.paragraph(_MARGIN, top, _INNER, sheet.recommendation, 11, weight="bold")
    top = page.paragraph(_MARGIN, top + 1, _INNER, sheet.subtitle, 9.5, color=style.MUTED_INK)
    top = top + 9 if sheet.title else 2
    frame, beside, below = _arrange(sheet.panels)
    bottom = _draw_panels(page, sheet.panels, frame, top)
    left = _MARGIN + frame.width + _GUTTER
    for legend in beside:
        legend.draw(page, left, top, frame.height)
        left += legend.width
    for legend in below:
        bottom = legend.draw(page, _MARGIN, bottom + 8)
    bottom = _small_print(page, sheet, frame, bottom + 7)
    if not sheet.title:
        return page.finish(bottom + 2, trim=_MARGIN - 2)
    height = bottom + _MARGIN - 12
    return page.finish(max(height, _HEIGHT) if fill_page or height > 0.9 * _HEIGHT else height)


def _arrange(panels: Sequence[Panel]) -> tuple[Frame, list[Legend], list[Legend]]:
    """The frame that the maps share, the legends beside it, and those below it."""
    shown = [panel.map for panel in panels]
    region = shown[0].data.region
    # Tags take more legend, which leaves a single map less room, and so no room for names either.
    for tagged in (False, True):
        legends = _legends(shown, tagged=tagged)
        beside = [legend.no_higher_than(_SINGLE_MAP_HEIGHT) for legend in legends]
        while sum(each.width for each in beside) > (_WIDEST_SIDE if len(shown) == 1 else 0):
            beside.pop()
        across = _across(panels)
        width = (_INNER - _GUTTER * (across - 1) - sum(each.width for each in beside)) / across
        height = min(max(width * aspect(region), 0.55 * width), 400)
        frame = Frame.around(region, width, _SINGLE_MAP_HEIGHT if len(shown) == 1 else height)
        if not any(needs_tags(each, frame) for each in shown):
            break
    return frame, beside, [legend.no_wider_than(_INNER) for legend in legends[len(beside) :]]


def _across(panels: Sequence[Panel]) -> int:
    return 2 if len(panels) == 4 else min(len(panels), 3)


def _legends(shown: Sequence[Map], *, tagged: bool) -> list[Legend]:
    """The maps' legends as one, and a second that spells out the tags if that one does not."""
    keys = list(dict.fromkeys(key for each in shown for key in each.keys))
    # A district that had to change colour between the maps has both of them side by side.
    labels = [key.label for key in keys]
    keys.sort(key=lambda key: labels.index(key.label))
    keys = [key if tagged else replace(key, tag="") for key in keys]
    named = [each.districts for each in shown if each.districts]
    legends = [Legend(shown[0].legend_title, [*keys, *site_keys(shown)])]
    if tagged and not any(key.tag for key in keys):
        tags = (replace(key, colour=style.PAPER) for each in named for key in district_keys(each))
        legends.append(
            Legend(words_for(shown[0].data.region).say("Stations"), list(dict.fromkeys(tags)))
        )
    return legends


def _draw_panels(page: Page, panels: Sequence[Panel], frame: Frame, top: float) -> float:
    """Returns where they end."""
    across = _across(panels)
    lefts = [_MARGIN + column * (frame.width + _GUTTER) for column in range(across)]
    for first in range(0, len(panels), across):
        row = list(zip(panels[first:], lefts, strict=False))
        map_top = max(_caption(page, panel, left, top, frame.width) for panel, left in row)
        for panel, left in row:
            draw_map(page, panel.map, frame, left, map_top)
        top = map_top + frame.height + _GUTTER
    return top - _GUTTER


def _caption(page: Page, panel: Panel, left: float, top: float, width: float) -> float:
    if not panel.title:
        return top
    top = page.paragraph(left, top, width, shorten(panel.title, 90), 11, weight="bold")
    for line in panel.lines:
        top = page.paragraph(left, top, width, line, _CAPTION, color=style.MUTED_INK)
    return top + 4


def _small_print(page: Page, sheet: Sheet, frame: Frame, top: float) -> float:
    data = sheet.panels[0].map.data
    bottom = draw_scale_bar(page, frame, _MARGIN, top) if data.region.georeferenced else top
    text = " ".join([*sheet.notes, *credit_lines(data), "Made with Hexbeat."])
    size, width = 6.8, _INNER - SCALE_BAR_WIDTH
    if len(wrap(text, size, width)) == 1:
        top += LEADING * size / 2
    right = _WIDTH - _MARGIN
    return max(
        bottom, page.paragraph(right, top, width, text, size, ha="right", color=style.MUTED_INK)
    )
