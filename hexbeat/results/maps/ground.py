"""What all maps of a study share: its cells and their surroundings, as pydeck layers."""

from collections.abc import Sequence
from typing import Any

import pydeck
import shapely

from districting import Region
from districting.arrays import Floats
from hexbeat.common.text import one_line
from hexbeat.model.study_data import Backdrop, StudyData
from hexbeat.results.maps import style
from hexbeat.results.maps.frame import city_bounds
from hexbeat.results.maps.layers import (
    area_layer,
    flat,
    flat_lines,
    flat_polygons,
    line_layer,
    polygon_layer,
)
from hexbeat.results.maps.linework import lines_of, screen_roads

SEAM_ALPHA = 90

_DETAIL = 5e-5  # degrees, or about five metres


def describe_ground(data: StudyData) -> dict[str, Any]:
    """`GroundData` of assets/dashboard/map/types.d.ts. The browser fills in the colours of the
    cells, and the seams, rim and borders around them."""
    region, backdrop = data.region, data.backdrop
    land, *lines = backdrop_layers(backdrop)
    streets = shapely.simplify(shapely.line_merge(backdrop.streets), _DETAIL)
    return {
        "layers": [
            land,
            polygon_layer("cells", cell_parts(region), "c"),
            line_layer("seams", [], style.PAPER, 1, SEAM_ALPHA),
            *lines,
            line_layer("rim", [], style.SHORE, 1),
            border_layer([]),
        ],
        "centres": flat(region.centres),
        "home": city_bounds(region).tolist(),
        "all": shapely.total_bounds(region.shapes).tolist(),
        "toScale": region.georeferenced,
        "towns": [
            {"name": one_line(name), "p": [point.x, point.y]}
            for name, point in zip(backdrop.town_names, backdrop.towns, strict=True)
        ],
        "streets": [
            {"name": one_line(name), "lines": lines}
            for name, lines in zip(backdrop.street_names, flat_lines(streets), strict=True)
        ],
        "ids": region.cell_ids if region.cell_kind == "areas" else [],
    }


def cell_parts(region: Region) -> list[dict[str, Any]]:
    """A row for each polygon. An area may have several."""
    parts, cells = shapely.get_parts(region.shapes, return_index=True)
    polygons = flat_polygons(parts)
    return [{"p": p, "cell": cell} for p, cell in zip(polygons, cells.tolist(), strict=True) if p]


def backdrop_layers(backdrop: Backdrop) -> list[pydeck.Layer]:
    """The land, which lies under the cells, and then what lies on them."""
    major, minor = screen_roads(backdrop)
    outline, water = shapely.simplify([backdrop.outline, backdrop.water], _DETAIL)
    # Without a graphics card, lines of one pixel are drawn several times faster than wider ones.
    return [
        area_layer("land", outline, style.LAND),
        area_layer("water", water, style.WATER),
        line_layer("shore", lines_of(outline), style.SHORE, 1),
        line_layer("minor-roads", lines_of(minor), style.ROAD, 1, 55),
        line_layer("major-roads", lines_of(major), style.ROAD, 1, 120),
    ]


def border_layer(lines: Sequence[Floats]) -> pydeck.Layer:
    return line_layer("borders", lines, style.INK, 1.4)
