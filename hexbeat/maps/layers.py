"""pydeck layers of lines, areas and dots. Their data has fixed, short keys: deck.gl reads a key
as an expression, and every byte is sent again at each redraw."""

from collections.abc import Sequence

import numpy as np
import pydeck

from districting.arrays import Floats, Shapes
from hexbeat.maps.linework import lines_of, parts_of
from hexbeat.maps.style import rgb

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
    polygons = [part for part in parts_of(area) if part.geom_type == "Polygon"]
    rings = [[ring.round(_DECIMALS).tolist() for ring in lines_of(part)] for part in polygons]
    return pydeck.Layer(
        "SolidPolygonLayer",
        [{"p": polygon} for polygon in rings],
        id=layer_id,
        get_polygon="p",
        get_fill_color=rgb(colour),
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
