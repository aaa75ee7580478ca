"""OpenStreetMap's roads in a GIS file, where its tags have become columns."""

import re

import numpy as np
import pandas as pd
import shapely

from districting.arrays import Floats, Ints
from districting.geography.projection import LocalPlane
from hexbeat.common.text import counted
from hexbeat.reading.geodata.roads.classes import OSM_CLASSES
from hexbeat.reading.geodata.roads.columns import read_speeds
from hexbeat.reading.geodata.roads.directions import has_directions, read_directions
from hexbeat.reading.geodata.roads.osm_tags import KEYS, speeds_note, way_rules
from hexbeat.reading.layers import Layer

_ID = re.compile(r"(?i)osm_?(way_?)?id|@id|full_id")
_NOT_FOR_CARS = (
    *("footway", "path", "cycleway", "steps", "pedestrian", "bridleway", "construction"),
    *("proposed", "platform", "corridor", "track", *(f"track_grade{n}" for n in range(1, 6))),
)
_PACKED_TAG = re.compile(r'"([\w:]+)"=>"([^"]*)"')
_FIRST_OF_LIST = re.compile(r"^\[\W?([^'\",\]]*).*")
_YES_OR_NO = {"t": "yes", "true": "yes", "1": "yes", "f": "no", "false": "no", "0": "no"}
_YES_OR_NO |= {"y": "yes", "ft": "yes", "tf": "-1", "n": "no"}
_LIKE_A_TAG = re.compile(r"(?i)(max|min)speed|^oneway[:_]|^direction$")
_GEOFABRIK_ONE_WAY = {"f": "yes", "t": "-1", "b": "no"}


def is_from_osm(table: pd.DataFrame) -> bool:
    return any(map(_ID.fullmatch, table.columns)) or class_column(table) is not None


def class_column(table: pd.DataFrame) -> str | None:
    """The column with the tag `highway`. Others use its words too, so a name or an id must tell."""
    has_id = any(map(_ID.fullmatch, table.columns))
    for name in ("highway", "fclass", *(("type", "class") if has_id else ())):
        for column in (column for column in table.columns if column.lower() == name):
            given = table[column][table[column] != ""]
            if len(given) and given.isin([*OSM_CLASSES, *_NOT_FOR_CARS]).mean() > 0.5:
                return column
    return None


def read_tags(
    layer: Layer, highway: str, file: str, place: LocalPlane, notes: list[str]
) -> tuple[Floats, Ints, Ints]:
    """Each row's speeds along and against its line (0 where closed), its kind and its level."""
    table, metres = layer.table, shapely.length(place.flatten(layer.shapes))
    columns = _tag_columns(table) | {"highway": highway}
    texts = (table[column].tolist() for column in columns.values())
    number: dict[tuple[str, ...], int] = {}
    row = [number.setdefault(values, len(number)) for values in zip(*texts, strict=True)]
    tags = (_tags(dict(zip(columns, values, strict=True)), highway) for values in number)
    rules = np.array([way_rules(each) or (0,) * 5 for each in tags], dtype=np.float64)[row]
    kmh, is_open = rules[:, :2], rules[:, :2].any(axis=1)
    # Columns that are no tags were added by someone who knows the roads.
    added = table[[column for column in table.columns if not _LIKE_A_TAG.search(column)]]
    if not columns.keys() & {"oneway", "other_tags"} and has_directions(added):
        kmh *= read_directions(added, file, notes)
    if (speeds := read_speeds(added, file, place, notes)) is not None:
        kmh = np.where((kmh > 0) & (speeds[:, None] > 0), speeds[:, None], kmh)
    elif metres[is_open].sum():
        notes.append(speeds_note(file, np.average(rules[is_open, 4], weights=metres[is_open])))
    if closed := int(np.count_nonzero(~is_open)):
        notes.append(f"Left out as paths, closed roads or no roads: {counted(closed, 'line')}.")
    return kmh, rules[:, 2].astype(np.int64), rules[:, 3].astype(np.int64)


def _tag_columns(table: pd.DataFrame) -> dict[str, str]:
    """Formats replace a key's colon, and shapefiles keep only ten of its letters."""
    columns = {column.lower().replace(":", "_"): column for column in table.columns}
    found = {}
    for key in (*KEYS, "other_tags"):
        plain = key.replace(":", "_")
        if column := columns.get(plain) or columns.get(plain[:10]):
            found[key] = column
    return found


def _tags(values: dict[str, str], highway: str) -> dict[str, str]:
    packed = dict(_PACKED_TAG.findall(values.pop("other_tags", "")))
    tags = packed | {key: _FIRST_OF_LIST.sub(r"\1", text) for key, text in values.items() if text}
    for key in tags.keys() & {"oneway", "bridge", "tunnel"}:
        is_geofabriks = key == "oneway" and highway.lower() == "fclass"
        codes = _GEOFABRIK_ONE_WAY if is_geofabriks else _YES_OR_NO
        tags[key] = codes.get(tags[key].lower(), tags[key])
    if tags.get("highway", "").startswith("track_"):
        tags["highway"], tags["tracktype"] = tags["highway"].split("_", 1)
    return tags
