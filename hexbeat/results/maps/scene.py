"""What one map shows on its ground, in few bytes: it is sent again at every change."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pydeck

from hexbeat.common.text import one_line
from hexbeat.common.words import words_for
from hexbeat.results.maps import style
from hexbeat.results.maps.content import Map
from hexbeat.results.maps.frame import Frame
from hexbeat.results.maps.layers import compact_json, line_layer
from hexbeat.results.maps.linework import move_arrows
from hexbeat.results.plans import Districts
from hexbeat.results.plans.names import NEW_SITE


def describe_scene(shown: Map, frame: Frame) -> dict[str, Any]:
    """Most of `Scene` of assets/dashboard/map/types.d.ts. Districts are in the order of their
    names."""
    palette: dict[str, int] = {}
    tip_lines: dict[str, int] = {}
    fills = _numbered(shown.fills, palette)
    tips = {tip: _numbered(tip.split("\n"), tip_lines) for tip in dict.fromkeys(shown.tips)}
    named = shown.districts
    return {
        "title": shown.legend_title,
        "layers": json.loads(compact_json(move_layers(shown, frame))),
        "marks": {sign.kind: sign.cells.tolist() for sign in shown.signs},
        "palette": list(palette),
        "fills": fills,
        "tipLines": list(tip_lines),
        "tips": [tips[tip] for tip in shown.tips],
        "owners": np.argsort(named.order)[named.plan.districts].tolist() if named else None,
        "districts": [_district(named, at) for at in named.order] if named else [],
        "formerSites": [old for old, _ in shown.former_sites],
        "hasStations": words_for(shown.data.region).has_stations,
    }


def move_layers(shown: Map, frame: Frame) -> list[pydeck.Layer]:
    """The arrows of stations that move."""
    moves = move_arrows(shown, frame, head=10)
    return [
        line_layer("move-halos", moves, style.PAPER, 4.5),
        line_layer("moves", moves, style.MOVE, 2),
    ]


def _district(named: Districts, at: int) -> dict[str, Any]:
    site, name = int(named.plan.stations[at]), one_line(named.names[at])
    return {
        "name": name,
        "label": name.replace(NEW_SITE, "*"),
        "tag": named.tags[at],
        "colour": named.colours[at],
        "site": site,
        "isNew": site in named.new_sites,
    }


def _numbered(texts: Iterable[str], numbers: dict[str, int]) -> list[int]:
    return [numbers.setdefault(text, len(numbers)) for text in texts]
