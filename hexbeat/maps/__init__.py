"""Maps of a study: what they show, and how they are drawn on screen."""

from hexbeat.maps.content import Map, change_map, demand_map, district_map, drive_map, response_map
from hexbeat.maps.frame import aspect
from hexbeat.maps.legend import legend_html
from hexbeat.maps.marks import Marks
from hexbeat.maps.screen import clicked_cells, to_deck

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
