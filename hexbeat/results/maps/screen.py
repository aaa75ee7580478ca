"""A map as one `pydeck.Deck`, for a notebook or a page of one's own."""

import json
import unicodedata
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import numpy as np
import pydeck

from hexbeat.common.text import WORD_JOINER
from hexbeat.common.words import words_for
from hexbeat.results.maps import style
from hexbeat.results.maps.content import Map
from hexbeat.results.maps.frame import Frame
from hexbeat.results.maps.ground import SEAM_ALPHA, backdrop_layers, border_layer, cell_parts
from hexbeat.results.maps.labels import label_stations
from hexbeat.results.maps.layers import DOT_PIXELS, compact_json, dot_layer, flat, line_layer
from hexbeat.results.maps.linework import borders
from hexbeat.results.maps.scene import move_layers
from hexbeat.results.maps.style import rgb
from hexbeat.results.plans import Districts

CELL_LAYER = "cells"

_TEXT_PIXELS = 12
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
    def to_json(self) -> str:
        return compact_json(self)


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
    Without `side_streets`, only the main roads are drawn.
    """
    region = shown.data.region
    frame = Frame.around(region, width, height)
    tiles = tiles and region.georeferenced
    backdrop = [] if tiles else backdrop_layers(shown.data.backdrop)
    has_room = side_streets and width > _NARROW
    layers = [
        *backdrop[:1],
        _cells(shown, f"{CELL_LAYER}-{revision}", see_through=tiles),
        *(layer for layer in backdrop[1:] if has_room or layer.id != "minor-roads"),
        *([border_layer(borders(region, shown.districts.plan))] if shown.districts else []),
        *(line_layer(sign.label, sign.lines, sign.colour, 1.3) for sign in shown.signs),
        *move_layers(shown, frame),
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


def _cells(shown: Map, layer_id: str, *, see_through: bool) -> pydeck.Layer:
    region = shown.data.region
    cells = [
        {"c": rgb(fill), "id": _literal(cell_id), "tip": _literal(tip)}
        for fill, cell_id, tip in zip(shown.fills, region.cell_ids, shown.tips, strict=True)
    ]
    options = {
        "id": layer_id,
        "get_fill_color": "c",
        "get_line_color": [*rgb(style.PAPER), SEAM_ALPHA],
        "line_width_units": "'pixels'",
        "extruded": False,
        "opacity": 0.35 if see_through else 1,
        "pickable": True,
        "auto_highlight": True,
        "highlight_color": [255, 255, 255, 130],
    }
    if region.resolution is not None:
        return pydeck.Layer(
            "H3HexagonLayer", cells, get_hexagon="id", high_precision=True, **options
        )
    parts = [cells[part["cell"]] | {"p": part["p"]} for part in cell_parts(region)]
    return pydeck.Layer("PolygonLayer", parts, get_polygon="p", position_format="'XY'", **options)


def _stations(shown: Map, districts: Districts, frame: Frame) -> list[pydeck.Layer]:
    centres = shown.data.region.centres
    sites = centres[districts.plan.stations]
    former = centres[[old for old, _ in shown.former_sites]]
    is_new = np.isin(districts.plan.stations, list(districts.new_sites))
    has_stations = words_for(shown.data.region).has_stations
    gap = DOT_PIXELS + 2
    labels = label_stations(shown, frame, _measure, gap=gap, rings=1)
    return [
        dot_layer("former-sites", former, style.PAPER, style.INK),
        dot_layer("stations", sites[~is_new & has_stations], style.INK, style.PAPER),
        dot_layer("new-sites", sites[is_new], style.MOVE, style.PAPER),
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
