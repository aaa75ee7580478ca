"""Class, speed, direction and level of each line, from whichever columns a GIS file has."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from districting.arrays import Floats, Ints
from districting.geography.projection import LocalPlane
from districting.geography.roads import Kind, Level
from hexbeat.common.text import counted, quoted
from hexbeat.reading.geodata.names import NAME, some_of
from hexbeat.reading.geodata.roads.classes import (
    KMH_A_MPH,
    UNKNOWN_CLASS,
    RoadClass,
    class_named,
    limit_kmh,
)
from hexbeat.reading.geodata.roads.directions import read_directions
from hexbeat.reading.incidents.terms import Terms, words_of
from hexbeat.reading.incidents.time.zones import zone_at

_CLASS = Terms(
    "*class* highway mtfcc *type *typ *function* func* categor* hierarchy *klasse nature feature*"
)
_MOST_CLASSES = 200
_STREET_SUFFIXES = {"st", "ave", "av", "rd", "dr", "blvd", "ln", "avenue", "drive", "lane"}
_SPEED = Terms("*speed* spd* *mph *kmh *kph km_h *tempo* *geschw* vmax vitesse* veloci* *snelheid")
_MAIN_ROAD_FASTER = 1.25  # than the usual street, where nothing else gives a class
_YES = {"yes", "y", "true", "t", "1", "ja", "viaduct"}
_LEVELS = {Level.BRIDGE: Terms("*bridge brucke pont"), Level.TUNNEL: Terms("*tunnel")}
_SIGNS_IN_MPH = re.compile(
    r"Europe/(London|Isle_of_Man|Jersey|Guernsey)|Pacific/(Honolulu|Guam)|America/(New_York|Chicago"
    r"|Denver|Los_Angeles|Phoenix|Detroit|Boise|Anchorage|Juneau|Sitka|Nome|Menominee|Puerto_Rico"
    r"|Indiana|Kentucky|North_Dakota)"
)


def read_attributes(
    table: pd.DataFrame, file: str, place: LocalPlane, notes: list[str]
) -> tuple[Floats, Ints, Ints]:
    """Each row's speeds along and against its line (0 where closed), its kind and its level."""
    classes = _classes(table, file, notes)
    kind = np.array([(each or UNKNOWN_CLASS)[0] for each in classes], dtype=np.int64)
    usual = np.array([each[1] if each else 0 for each in classes], dtype=np.float64)
    if (given := read_speeds(table, file, place, notes)) is None:
        notes.append(
            f"{file} gives no speeds, so each road is driven at a usual one for its class: "
            f"{UNKNOWN_CLASS[1]:.0f} km/h where that is not known."
        )
        given = np.full(len(table), np.nan)
    if (kind == Kind.STREET).all() and np.isfinite(given).any():
        kind[given > np.nanmedian(given)] = Kind.COLLECTOR
        kind[given > _MAIN_ROAD_FASTER * np.nanmedian(given)] = Kind.MAIN
    speed = np.where(np.isnan(given) | (usual == 0), usual, given)
    level = np.zeros(len(table), dtype=np.int64)
    for each, terms in _LEVELS.items():
        for column in filter(terms, table.columns):
            level[table[column].str.lower().isin(_YES)] = each
    return speed[:, None] * read_directions(table, file, notes), kind, level


def _classes(table: pd.DataFrame, file: str, notes: list[str]) -> list[RoadClass | None]:
    best, known, best_share = "", {}, 0.5
    for column in table.columns:
        values = table[column].unique().tolist()
        if not _CLASS(column) or NAME(column) or len(values) > _MOST_CLASSES:
            continue
        # A column of street types (Lane, Trail, Walk) is part of the address, not a class.
        if _STREET_SUFFIXES & set(map(words_of, values)):
            continue
        meanings = {}
        for value in values:
            with suppress(KeyError):
                meanings[value] = class_named(value)
        share = table[column].isin(list(meanings)).mean() + 0.05 * len(set(meanings.values()))
        if share > best_share and any(meanings.values()):
            best, known, best_share = column, meanings, share
    if not best:
        notes.append(f"No column of {file} gives a known class of road, so all count as streets.")
        return [UNKNOWN_CLASS] * len(table)
    classes = [known.get(value, UNKNOWN_CLASS) for value in table[best].tolist()]
    notes.append(f"Road classes are read from the column {quoted(best)} of {file}.")
    if unknown := sorted(set(table[best].unique()) - known.keys() - {""}):
        notes.append(f"Unknown classes of road count as streets: {some_of(unknown)}.")
    if closed := classes.count(None):
        notes.append(
            f"Left out as paths or other lines that are no roads: {counted(closed, 'line')}."
        )
    return classes


def read_speeds(
    table: pd.DataFrame, file: str, place: LocalPlane, notes: list[str]
) -> Floats | None:
    """In km/h; NaN where a row has none."""
    found = {}
    for column in filter(_SPEED, table.columns):
        unit, reason = _speed_unit(column, table[column], place)
        limits = {value: limit_kmh(value, unit) for value in table[column].unique()}
        kmh = table[column].map(limits).to_numpy(np.float64, na_value=np.nan)
        # Speed classes from 1 to 8 and counts of speed humps are no speeds.
        if np.isfinite(kmh).any() and np.nanmedian(kmh) >= 15:
            found[column] = kmh, reason
    if not found:
        return None
    column = max(found, key=lambda name: np.isfinite(found[name][0]).sum())
    kmh, reason = found[column]
    notes.append(f"Speeds are read from the column {quoted(column)} of {file}, in {reason}.")
    if missing := int(np.isnan(kmh).sum()):
        notes.append(f"Without a speed, and driven as their class is: {counted(missing, 'line')}.")
    return kmh


def _speed_unit(column: str, values: pd.Series, place: LocalPlane) -> tuple[float, str]:
    if "mph" in column.lower():
        return KMH_A_MPH, "mph"
    # OpenStreetMap's bare numbers are km/h everywhere.
    if re.search("km|kph|^maxspeed$", column.lower()) or values.str.contains("mph").any():
        return 1.0, "km/h unless marked mph"
    hint = "To say otherwise, put {} in the column's name"
    if _SIGNS_IN_MPH.match(zone_at(place.lon, place.lat)):
        return KMH_A_MPH, f"mph, as on signs there. {hint.format('kmh')}"
    return 1.0, f"km/h, as on signs there. {hint.format('mph')}"
