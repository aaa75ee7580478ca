"""pydeck layers of lines, areas and dots. Their data has fixed, short keys: deck.gl reads a key
as an expression, and every byte is sent again at each redraw."""

import json
from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np
import pydeck
import shapely
from pydeck.bindings.json_tools import default_serialize

from districting.arrays import Floats, Ints, Shapes
from hexbeat.results.maps.linework import parts_of
from hexbeat.results.maps.style import rgb

DOT_PIXELS = 5

_DECIMALS = 5  # about a metre


def line_layer(
    layer_id: str, lines: Sequence[Floats], colour: str, width: float, alpha: int = 255
) -> pydeck.Layer:
    """Lines whose width is in pixels."""
    return pydeck.Layer(
        "PathLayer",
        [{"p": flat(line)} for line in lines],
        id=layer_id,
        get_path="p",
        position_format="'XY'",
        get_color=[*rgb(colour), alpha],
        get_width=width,
        width_units="'pixels'",
        joint_rounded=True,
    )


def area_layer(layer_id: str, area: Shapes | None, colour: str) -> pydeck.Layer:
    """The polygons of an area, with their holes."""
    parts = parts_of(area)
    polygons = flat_polygons(parts[shapely.get_dimensions(parts) == 2])
    return polygon_layer(layer_id, [{"p": polygon} for polygon in polygons], rgb(colour))


def polygon_layer(layer_id: str, data: list[dict[str, Any]], fill: list[int] | str) -> pydeck.Layer:
    """Each row's `p` is one of `flat_polygons`."""
    return pydeck.Layer(
        "SolidPolygonLayer",
        data,
        id=layer_id,
        get_polygon="p",
        position_format="'XY'",
        get_fill_color=fill,
    )


def dot_layer(layer_id: str, positions: Floats, fill: str, ring: str) -> pydeck.Layer:
    """Dots that keep their size at any zoom."""
    return pydeck.Layer(
        "ScatterplotLayer",
        [{"p": flat(position)} for position in positions],
        id=layer_id,
        get_position="p",
        get_radius=DOT_PIXELS,
        radius_units="'pixels'",
        get_fill_color=rgb(fill),
        stroked=True,
        get_line_color=rgb(ring),
        get_line_width=1.5,
        line_width_units="'pixels'",
    )


def flat(points: Floats) -> list[float]:
    """Longitudes and latitudes in turn."""
    return np.round(points, _DECIMALS).ravel().tolist()


def flat_lines(lines: Shapes) -> list[list[list[float]]]:
    """The parts of each line, each of them `flat`."""
    return _flat_pieces(len(lines), *shapely.get_parts(lines, return_index=True))


def flat_polygons(polygons: Shapes) -> list[Any]:
    """As deck.gl reads them fastest. Rings are left open, and have the polygon on their left."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    return [
        _flat_polygon([ring[:-2] for ring in each]) for each in _flat_pieces(len(polygons), *rings)
    ]


def _flat_polygon(rings: list[list[float]]) -> Any:
    positions = [*chain(*rings)]
    if len(rings) < 2:
        return positions
    return {"positions": positions, "holeIndices": [*accumulate(map(len, rings[:-1]))]}


def _flat_pieces(count: int, pieces: Shapes, owners: Ints) -> list[list[list[float]]]:
    numbers = flat(shapely.get_coordinates(pieces))
    ends = 2 * np.cumsum(shapely.get_num_coordinates(pieces))
    owned: list[list[list[float]]] = [[] for _ in range(count)]
    for owner, (start, end) in zip(owners.tolist(), pairwise([0, *ends.tolist()]), strict=True):
        owned[owner].append(numbers[start:end])
    return owned


def compact_json(described: object) -> str:
    """pydeck indents its JSON, which makes a map four times as large."""
    return json.dumps(described, default=default_serialize, separators=(",", ":"))
