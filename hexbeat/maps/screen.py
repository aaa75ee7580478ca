"""Draws a map with pydeck."""

import json
import unicodedata
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import pydeck
import shapely
from pydeck.bindings.json_tools import default_serialize

from districting import Region
from hexbeat.districts import Districts
from hexbeat.maps import style
from hexbeat.maps.content import Map
from hexbeat.maps.frame import Frame
from hexbeat.maps.labels import label_stations
from hexbeat.maps.layers import DOT_PIXELS, area_layer, dot_layer, flat, line_layer
from hexbeat.maps.linework import borders, lines_of, move_arrows, screen_roads, thin
from hexbeat.maps.style import rgb
from hexbeat.text import WORD_JOINER

CELL_LAYER = "cells"

_TEXT_PIXELS = 12
_INSET = 0.93
_FEW_POINTS = 1000
_NARROW = 520  # pixels; minor roads would only blur a map smaller than this
_FONT = "Arial, Helvetica, sans-serif"
_TOOLTIP = {
    # As `text`, a tooltip is never read as HTML.
    "text": "{tip}",
    "style": {
        "backgroundColor": style.INK,
        "color": style.PAPER,
        "fontSize": "13px",
        "borderRadius": "6px",
        "whiteSpace": "pre-line",
        "maxWidth": "18rem",
    },
}
# Given no style at all, Streamlit would fetch one from Carto.
_BLANK_STYLE = "data:application/json," + quote(
    json.dumps(
        {
            "version": 8,
            "sources": {},
            "layers": [
                {
                    "id": "sheet",
                    "type": "background",
                    "paint": {"background-color": style.BACKGROUND},
                }
            ],
        }
    )
)


class _CompactDeck(pydeck.Deck):
    """pydeck indents its JSON, which makes a map four times as large."""

    def to_json(self) -> str:
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def to_deck(
    shown: Map,
    *,
    width: int = 800,
    height: int = 560,
    tiles: bool = False,
    revision: int = 0,
    side_streets: bool = True,
) -> pydeck.Deck:
    """The map for `st.pydeck_chart`, fitted to a size in pixels.

    `tiles` puts Carto's online map behind it, which tells Carto the area that is looked at.
    A new `revision` clears the chart's selection and keeps its pan and zoom.
    Without `side_streets`, few lines are drawn, for a browser that has no graphics card.
    """
    region = shown.data.region
    frame = Frame.around(region, width, height)
    tiles = tiles and region.georeferenced
    layers = [
        *([] if tiles else [area_layer("land", shown.data.backdrop.outline, style.LAND)]),
        *_cells(shown, f"{CELL_LAYER}-{revision}", see_through=tiles),
        *([] if tiles else _backdrop(shown, frame, side_streets)),
        *(_borders(shown, shown.districts) if shown.districts else []),
        *_signs(shown),
        *(_stations(shown, shown.districts, frame) if shown.districts else []),
    ]
    return _CompactDeck(
        layers=[layer for layer in layers if layer.data],
        initial_view_state=pydeck.ViewState(
            longitude=frame.longitude, latitude=frame.latitude, zoom=frame.zoom, max_pitch=0
        ),
        map_provider="carto" if tiles else None,
        map_style="light" if tiles else _BLANK_STYLE,
        tooltip=_TOOLTIP,
        height=height,
    )


def clicked_cells(selection: Mapping[str, Any]) -> list[str]:
    """The ids of the cells in the `selection` that `st.pydeck_chart` reports."""
    return [
        cell["id"].removeprefix(WORD_JOINER)
        for layer, cells in selection.get("objects", {}).items()
        if layer.startswith(CELL_LAYER)
        for cell in cells
    ]


def _cells(shown: Map, layer_id: str, *, see_through: bool) -> list[pydeck.Layer]:
    """Whole, slightly clear cells over smaller solid ones, which leaves pale seams. Outlines
    would look the same, and take seconds to draw without a graphics card."""
    region = shown.data.region
    colours = {fill: rgb(fill) for fill in set(shown.fills)}
    fills = [{"c": colours[fill]} for fill in shown.fills]
    whole = _hexagons(
        region,
        [
            {**fill, "id": _literal(cell_id), "tip": _literal(tip)}
            for fill, cell_id, tip in zip(fills, region.cell_ids, shown.tips, strict=True)
        ],
        size=1,
        id=layer_id,
        opacity=0.35 if see_through else 0.55,
        pickable=True,
        auto_highlight=True,
        highlight_color=[255, 255, 255, 130],
    )
    return [whole] if see_through else [_hexagons(region, fills, size=_INSET, id="insets"), whole]


def _hexagons(
    region: Region, cells: list[dict[str, Any]], *, size: float, **options: Any
) -> pydeck.Layer:
    options |= {"get_fill_color": "c", "extruded": False, "stroked": False}
    if region.resolution is not None:
        cells = [{"id": id, **cell} for id, cell in zip(region.cell_ids, cells, strict=True)]
        return pydeck.Layer(
            "H3HexagonLayer", cells, get_hexagon="id", high_precision=True, coverage=size, **options
        )
    rings = (ring[:-1] for ring in lines_of(shapely.convex_hull(region.shapes)))
    cells = [
        {**cell, "p": flat(size * ring + (1 - size) * ring.mean(axis=0))}
        for cell, ring in zip(cells, rings, strict=True)
    ]
    return pydeck.Layer("PolygonLayer", cells, get_polygon="p", position_format="'XY'", **options)


def _backdrop(shown: Map, frame: Frame, side_streets: bool) -> list[pydeck.Layer]:
    backdrop = shown.data.backdrop
    major, minor = screen_roads(backdrop)
    pixel = frame.metres_a_pixel / 111_000
    detail = pixel / 3 if side_streets else pixel
    outline, water = shapely.simplify([backdrop.outline, backdrop.water], detail)
    if not side_streets:
        major = thin(major, pixel, _FEW_POINTS)
    streets = lines_of(minor) if side_streets and frame.width > _NARROW else []
    return [
        area_layer("water", water, style.WATER),
        line_layer("shore", lines_of(outline), style.SHORE, 1),
        line_layer("minor-roads", streets, style.ROAD, 0.7, 45),
        line_layer("major-roads", lines_of(major), style.ROAD, 1.2, 95),
    ]


def _borders(shown: Map, districts: Districts) -> list[pydeck.Layer]:
    return [line_layer("borders", borders(shown.data.region, districts.plan), style.INK, 1.4)]


def _signs(shown: Map) -> list[pydeck.Layer]:
    halos = [line for sign in shown.signs for line in sign.lines]
    return [
        line_layer("halos", halos, style.PAPER, 4.5),
        *(line_layer(sign.label, sign.lines, sign.colour, 2.2) for sign in shown.signs),
    ]


def _stations(shown: Map, districts: Districts, frame: Frame) -> list[pydeck.Layer]:
    centres = shown.data.region.centres
    sites = centres[districts.plan.stations]
    moves = move_arrows(shown, frame, head=10)
    former = centres[[old for old, _ in shown.former_sites]]
    gap = DOT_PIXELS + 2
    labels = label_stations(shown, frame, _measure, gap=gap, rings=1)
    return [
        line_layer("move-halos", moves, style.PAPER, 4.5),
        line_layer("moves", moves, style.MOVE, 2),
        dot_layer("former-sites", former, style.PAPER, style.INK),
        dot_layer("stations", sites, style.INK, style.PAPER),
        pydeck.Layer(
            "TextLayer",
            [
                {"p": flat(sites[label.district]), "t": _literal(label.text), "o": label.offset}
                for label in labels
            ],
            id="names",
            get_position="p",
            get_text="t",
            get_pixel_offset="o",
            get_size=_TEXT_PIXELS,
            get_color=rgb(style.INK),
            character_set="'auto'",  # the default is ASCII, and drops the ü of Süd
            font_family=f"'{_FONT}'",
            font_weight=600,
            font_settings={"fontSize": 2 * _TEXT_PIXELS, "buffer": 4},
            background=True,
            get_background_color=[255, 255, 255, 225],
            background_padding=[3, 1],
            background_border_radius=3,
        ),
    ]


def _measure(text: str) -> tuple[float, float]:
    """A generous guess, as only the browser knows its font."""
    widths = (
        1.0 if unicodedata.east_asian_width(char) in "WF" else 0.76 if char.isupper() else 0.56
        for char in text
    )
    return _TEXT_PIXELS * sum(widths) + 6, _TEXT_PIXELS + 4


def _literal(text: str) -> str:
    """deck.gl takes any string that starts with @@ for code, even in a layer's data."""
    return WORD_JOINER + text if text.startswith("@@") else text
