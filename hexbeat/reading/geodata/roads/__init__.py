"""A road file of either kind."""

from pathlib import Path

from districting.arrays import Floats
from districting.progress import Progress, silent
from hexbeat.reading.archives import unpacked
from hexbeat.reading.geodata.content import RoadMap
from hexbeat.reading.geodata.features import LINES, layers_in, osm_format, table_layer
from hexbeat.reading.geodata.roads.lines import ROADS, roads_from_lines
from hexbeat.reading.geodata.roads.osm import read_osm
from hexbeat.reading.geodata.roads.osm_json import is_osm_json, ways_in
from hexbeat.reading.geodata.roads.window import WHOLE_EARTH, Window
from hexbeat.reading.layers import Layer, head_of, in_degrees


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
        layers = _layers(files, path, crs)
    progress(0.6, f"Joining the roads of {path.name}")
    return roads_from_lines(layers, path.name, window)


def _layers(files: list[Path], path: Path, crs: str | None) -> list[Layer]:
    if is_osm_json(head_of(files[0])):
        return [in_degrees(ways_in(files[0]))]
    # Beside the roads, a region's shapefiles may hold millions of buildings.
    layers = layers_in([file for file in files if ROADS(file.stem)], crs)
    if not any(layer.of_dimension(LINES) for layer in layers):
        layers += layers_in([file for file in files if not ROADS(file.stem)], crs)
    return layers or [table_layer(files, path, crs)]
