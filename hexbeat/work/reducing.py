"""What a study keeps of a file of stations, districts or a boundary: shapes and names only."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import shapely

from hexbeat.common.text import escape_formula
from hexbeat.studies.sources import File

REDUCIBLE = ("boundary", "stations", "districts", "neighbourhoods")
NAME_CHOICE = {"stations": "station_name", "districts": "district_name"}
"""Which of the `Choices` holds the column of names, for each kind of file."""


def reduced(
    kind: str, path: Path, crs: str | None, choices: Mapping[str, Any] | None = None
) -> File:
    """A GeoJSON file that builds the same region. Roads and matrices stay as they are."""
    from hexbeat.reading.geodata.neighbourhoods import read_neighbourhoods
    from hexbeat.reading.geodata.places import read_boundary, read_districts, read_stations

    columns: dict[str, tuple[str, ...]] = {}
    name = (choices or {}).get(NAME_CHOICE.get(kind, ""))
    if kind == "boundary":
        shapes: Any = [read_boundary(path, crs).area]
    elif kind == "stations":
        places = read_stations(path, crs, name)
        shapes, columns = shapely.points(places.points), {"name": _as_fields(places.names)}
    elif kind == "districts":
        areas = read_districts(path, crs, name)
        shapes, columns = areas.shapes, {"name": _as_fields(areas.names)}
        columns |= {"station": areas.stations} if any(areas.stations) else {}
    elif kind == "neighbourhoods":
        areas = read_neighbourhoods(path, crs)
        shapes, columns = areas.shapes, {"name": _as_fields(areas.names)}
    else:
        return path
    if name:  # the next build asks for this column again
        columns.setdefault(name, columns["name"])
    features = [
        {
            "type": "Feature",
            "properties": {column: values[row] for column, values in columns.items()},
            "geometry": shape.__geo_interface__,
        }
        for row, shape in enumerate(shapes)
    ]
    content = json.dumps({"type": "FeatureCollection", "features": features})
    return f"{path.stem}.geojson", content.encode()


def _as_fields(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(escape_formula, names))
