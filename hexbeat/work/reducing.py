"""What a study keeps of a file of stations, districts or a boundary: shapes and names only."""

import json
from pathlib import Path
from typing import Any

import shapely

from hexbeat.studies.sources import File
from hexbeat.text import escape_formula

REDUCIBLE = ("boundary", "stations", "districts")


def reduced(kind: str, path: Path, crs: str | None) -> File:
    """A GeoJSON file that builds the same region. Roads and matrices stay as they are."""
    from hexbeat.reading.geodata.places import read_boundary, read_districts, read_stations

    columns: dict[str, tuple[str, ...]] = {}
    if kind == "boundary":
        shapes: Any = [read_boundary(path, crs).area]
    elif kind == "stations":
        places = read_stations(path, crs)
        shapes, columns = shapely.points(places.points), {"name": _as_fields(places.names)}
    elif kind == "districts":
        areas = read_districts(path, crs)
        shapes, columns = areas.shapes, {"name": _as_fields(areas.names)}
        columns |= {"station": areas.stations} if any(areas.stations) else {}
    else:
        return path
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
