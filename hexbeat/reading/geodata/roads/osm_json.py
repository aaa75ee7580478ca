"""The JSON in which Overpass and OpenStreetMap's own API give ways."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from districting import InputError
from hexbeat.reading.documents import damaged, json_documents
from hexbeat.reading.geodata.roads.osm_extract import refuse_if_incomplete
from hexbeat.reading.geodata.roads.osm_tags import KEYS
from hexbeat.reading.layers.layer import NO_SHAPE, Layer, table_of_records

_KEPT = frozenset({*KEYS, "name"})


def is_osm_json(head: bytes) -> bool:
    return re.match(rb'\s*\{[^\[]*"elements"\s*:\s*\[', head[:4096]) is not None


def ways_in(path: Path) -> Layer:
    """A line for each way, in pieces where nodes are missing."""
    try:
        (document,) = json_documents(path)
        refuse_if_incomplete(path.name, str(document.get("remark", "")))
        elements = document["elements"]
        nodes = {each["id"]: each for each in elements if each["type"] == "node" and "lon" in each}
        ways = [each for each in elements if each["type"] == "way"]
        places = (way.get("geometry") or map(nodes.get, way.get("nodes", ())) for way in ways)
        shapes = np.array([_line(each) for each in places], dtype=object)
        records = [
            {"osm_id": way.get("id")} | {k: v for k, v in way.get("tags", {}).items() if k in _KEPT}
            for way in ways
        ]
    except InputError:
        raise
    except NO_SHAPE as error:
        raise damaged(path, repr(error)) from None
    return Layer(path.name, shapes, table_of_records(records, path.name), "EPSG:4326")


def _line(places: Any) -> shapely.MultiLineString:
    pieces: list[list[tuple[float, float]]] = [[]]
    for place in places:
        if place:
            pieces[-1].append((float(place["lon"]), float(place["lat"])))
        else:
            pieces.append([])
    with np.errstate(invalid="ignore"):  # shapes that are not finite are counted later
        return shapely.MultiLineString([piece for piece in pieces if len(piece) > 1])
