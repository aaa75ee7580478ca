"""Lays out the brief on one A4 page: words on the left, maps on the right."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from hexbeat.common.text import shorten
from hexbeat.results.exports.brief import Brief
from hexbeat.results.exports.brief_maps import MAP_HEIGHT, MAP_WIDTH, SmallMap
from hexbeat.results.exports.map_keys import Legend
from hexbeat.results.exports.map_panel import draw_map
from hexbeat.results.exports.paper import LEADING, Page, drawing, figure_bytes, text_width, wrap
from hexbeat.results.exports.subject import Subject
from hexbeat.results.maps import style

_WIDTH, _HEIGHT = 595, 842
_MARGIN = 34
_INNER = _WIDTH - 2 * _MARGIN
_COLUMN = _INNER - MAP_WIDTH - 16
_ACCENT, _TINT, _RULE = "#0b5c94", "#f1f5f9", "#dde3e9"
_STATUS_COLOURS = {"met": "#0b6b3a", "missed": "#b42318"}
_SIZES = (9.4, 9.0, 8.6, 8.2, 7.8, 7.4, 7.0, 6.5, 6.0, 5.0)
_SMALL_PRINT = 6.2
_HEADING = 19.0


def brief_bytes(subject: Subject, kind: str) -> bytes:
    """As `pdf`, `png` or `svg`."""
    brief = Brief.of(subject)
    with drawing():
        return figure_bytes(lay_out_brief(brief), kind, 200)


def lay_out_brief(brief: Brief) -> Figure:
    """In the largest letters that keep it to one page."""
    page, top, _ = _words(brief)
    _maps(page, brief, top, _foot(brief) - 4)
    page.paragraph(
        _MARGIN, _foot(brief), _INNER, brief.small_print, _SMALL_PRINT, color=style.MUTED_INK
    )
    return page.finish(_HEIGHT)


def letter_size(brief: Brief) -> float:
    """In points, for a browser that is to print it on one page too."""
    with drawing():
        return _words(brief)[2]


def _foot(brief: Brief) -> float:
    return (
        _HEIGHT - 22 - LEADING * _SMALL_PRINT * len(wrap(brief.small_print, _SMALL_PRINT, _INNER))
    )


def _words(brief: Brief) -> tuple[Page, float, float]:
    """The page without its maps, where they start, and the size of its letters."""
    for size in _SIZES:
        page = Page(_WIDTH)
        top = _opening(page, brief, size)
        if _sections(page, brief, top, size) <= _foot(brief) - 4:
            break
    return page, top, size


def small_map_bytes(shown: SmallMap) -> bytes:
    """One of the brief's maps with its legend, as WebP."""
    with drawing():
        page = Page(MAP_WIDTH)
        return figure_bytes(page.finish(_map(page, shown, 0, 0)), "webp", 300)


def _opening(page: Page, brief: Brief, size: float) -> float:
    """The title, and the verdict in its box. Like all that draw here, it returns where it ends."""
    page.text(_MARGIN, 30, brief.kicker.upper(), 7, color=_ACCENT, weight="bold")
    box = page.paragraph(_MARGIN, 36, _INNER, shorten(brief.title, 110), 14.5, weight="bold") + 5
    left, width = _MARGIN + 12, _INNER - 22
    top = page.paragraph(left, box + 6, width, brief.recommendation, size + 3.4, weight="bold")
    bottom = page.paragraph(left, top + 1, width, brief.verdict, size + 0.5) + 7
    for wide, colour in ((_INNER, _TINT), (3, _ACCENT)):
        page.axes.add_artist(Rectangle((_MARGIN, box), wide, bottom - box, fc=colour, lw=0))
    return bottom + 2


def _heading(page: Page, left: float, top: float, text: str) -> float:
    page.text(left, top + _HEADING - 8, shorten(text, 48), 10, color=_ACCENT, weight="bold")
    return top + _HEADING


def _sections(page: Page, brief: Brief, top: float, size: float) -> float:
    for heading, content in brief.sections.items():
        top = _heading(page, _MARGIN, top, heading)
        if isinstance(content, pd.DataFrame):
            top = _table(page, content, top, size)
            continue
        for line in content:
            page.text(_MARGIN, top + LEADING * size / 2, "•", size, color=_ACCENT)
            top = page.paragraph(_MARGIN + 8, top, _COLUMN - 8, line, size) + 1.5
    return top


def _table(page: Page, table: pd.DataFrame, top: float, size: float) -> float:
    rows = [("", *table.columns), *table.itertuples(name=None)]
    # A figure and whether it meets its standard stand on two lines.
    cells = [[value.split(", ") for value in values] for _, *values in rows]
    wide = (
        max(text_width(line, size, bold=True) for row in cells for cell in row for line in cell)
        + 12
    )
    right = _MARGIN + _COLUMN
    for number, ((label, *_), row) in enumerate(zip(rows, cells, strict=True)):
        bottom = page.paragraph(_MARGIN, top + 1, _COLUMN - 2 * wide, label, size)
        for edge, cell in zip((right - wide, right), row, strict=True):
            for at, line in enumerate(cell):
                colour = _STATUS_COLOURS.get(line.split()[-1], style.INK)
                weight = "bold" if number == 0 or edge == right else "normal"
                middle = top + 1 + LEADING * size * (at + 0.5)
                page.text(edge, middle, line, size, ha="right", weight=weight, color=colour)
                bottom = max(bottom, middle + LEADING * size / 2)
        top = bottom + 1
        page.axes.plot([_MARGIN, right], [top, top], color=_RULE, lw=0.5)
    return top


def _maps(page: Page, brief: Brief, top: float, bottom: float) -> None:
    """They shrink if a long verdict leaves them too little room."""
    legends = sum(_legend_height(each) for each in brief.maps)
    height = min(1.15 * MAP_HEIGHT, (bottom - top - legends) / len(brief.maps) - _HEADING)
    left = _WIDTH - _MARGIN - MAP_WIDTH
    for shown in brief.maps:
        top = _map(page, shown, left, _heading(page, left, top, shown.title), height)


def _legend(shown: SmallMap) -> Legend:
    return Legend("", shown.map.keys).no_wider_than(MAP_WIDTH + 14)


def _legend_height(shown: SmallMap) -> float:
    return _legend(shown).draw(Page(MAP_WIDTH), 0, -12) if shown.map.keys else 0


def _map(page: Page, shown: SmallMap, left: float, top: float, height: float = MAP_HEIGHT) -> float:
    frame = shown.frame(height)
    draw_map(page, shown.map, frame, left, top, named=shown.named(frame))
    # The legend has no title, so it moves up by the room for one.
    return _legend(shown).draw(page, left, top + height - 12) if shown.map.keys else top + height
