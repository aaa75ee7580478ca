"""A road file of either kind."""

from pathlib import Path

from districting.arrays import Floats
from districting.progress import Progress, silent
from hexbeat.reading.archives import unpacked
from hexbeat.reading.geodata.content import RoadMap
from hexbeat.reading.geodata.features import layers_in, osm_format, table_layer
from hexbeat.reading.geodata.osm import read_osm
from hexbeat.reading.geodata.road_lines import roads_from_lines
from hexbeat.reading.geodata.window import WHOLE_EARTH, Window
from hexbeat.reading.layers import head_of


def read_roads(
    path: Path, around: Floats | None, crs: str | None = None, progress: Progress = silent
) -> RoadMap:
    """The roads around some points or anywhere, from OpenStreetMap or from a GIS file of lines."""
    window = WHOLE_EARTH if around is None else Window.around(around)
    progress(0.0, f"Reading {path.name}")
    with unpacked(path) as files:
        for file in files:
            if form := osm_format(head_of(file)):
                return read_osm(file, form, window, progress)
        layers = layers_in(files, crs) or [table_layer(files, path, crs)]
    progress(0.6, f"Joining the roads of {path.name}")
    return roads_from_lines(layers, path.name, window)
