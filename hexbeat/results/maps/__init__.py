"""Maps of a study: what they show, and how they are drawn on screen."""

from hexbeat.results.maps.content import (
    Map,
    change_map,
    demand_map,
    district_map,
    drive_map,
    response_map,
)
from hexbeat.results.maps.frame import aspect
from hexbeat.results.maps.legend import legend_html
from hexbeat.results.maps.marks import Marks
from hexbeat.results.maps.screen import clicked_cells, to_deck

__all__ = [
    "Map",
    "Marks",
    "aspect",
    "change_map",
    "clicked_cells",
    "demand_map",
    "district_map",
    "drive_map",
    "legend_html",
    "response_map",
    "to_deck",
]
