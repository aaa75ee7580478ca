"""Cells, roads, driving times and neighbours. Nothing here reads a file."""

from districting.geography.cells import MAX_CELLS, RESOLUTIONS, cell_width
from districting.geography.extent import estimate_cells, suggest_resolution
from districting.geography.layout import nearest_station_plan

__all__ = [
    "MAX_CELLS",
    "RESOLUTIONS",
    "cell_width",
    "estimate_cells",
    "nearest_station_plan",
    "suggest_resolution",
]
