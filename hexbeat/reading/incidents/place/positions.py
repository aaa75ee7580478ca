"""Longitude and latitude of each row, whatever system and order the file has them in."""

from dataclasses import dataclass

import numpy as np

from districting.arrays import Bools, Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import AxisOrder, ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.place.coordinates import Pairs, parse_pairs
from hexbeat.reading.incidents.place.degrees import (
    as_named,
    is_inhabited,
    likely_order,
    middle,
    with_sign,
)
from hexbeat.reading.incidents.place.projections import parse_crs, to_degrees
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import has_value, matches

_MASK = r"\d[*xX#?]+$|^[*xX#?]{2,}|(?i:redact|mask|withheld|suppress)"
_PARTS_OF_A_DEGREE = {1e6: "millionths", 1e7: "ten-millionths"}


@dataclass(frozen=True, eq=False)
class Positions:
    lon: Floats
    """NaN where a row has no usable position."""
    lat: Floats
    placeholder: Bools
    axis_order: AxisOrder | None
    """As decided, where one column holds both numbers in degrees."""


def read_positions(rows: Rows, mapping: ColumnMapping, account: Account) -> Positions:
    """The positions in the mapping's columns, of which at least one is usable, if it has any."""
    if not mapping.position:
        nowhere = np.full(len(rows), np.nan)
        return Positions(nowhere, nowhere, np.zeros(len(rows), dtype=bool), None)
    pairs = parse_pairs(rows, mapping.position)
    usable = pairs.usable
    if not usable.any():
        raise _no_positions(rows, mapping.position)
    x, y = np.where(usable, pairs.x, np.nan), np.where(usable, pairs.y, np.nan)
    order = None
    if mapping.axis_order and pairs.ordered:
        account.warn(
            f"The order in a pair is not used: {quoted(mapping.position)} already say which "
            "number is which. To turn them round, name two columns in the other order."
        )
    if pairs.in_degrees:
        if pairs.ordered:
            lon, lat = as_named(x, y, account)
        else:
            order = mapping.axis_order or likely_order(x, y, account)
            lon, lat = (y, x) if order == "lat-lon" else (x, y)
        lon, lat = _from_degrees(lon, lat, mapping, account)
    else:
        lon, lat = _from_grid(Pairs(x, y, pairs.ordered, pairs.crs), mapping, account)
    on_earth = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
    if not on_earth.any():
        raise SettingNeeded(
            f"The numbers in {quoted(mapping.position)} give no place on Earth. "
            "Check the columns, their order and the coordinate system.",
            "position" if pairs.in_degrees else "crs",
        )
    lon, lat = np.where(on_earth, lon, np.nan), np.where(on_earth, lat, np.nan)
    return Positions(lon, lat, pairs.placeholders, order)


def _from_degrees(
    lon: Floats, lat: Floats, mapping: ColumnMapping, account: Account
) -> tuple[Floats, Floats]:
    lon = np.where((lon > 180) & (lon <= 360), lon - 360, lon)
    lon = with_sign(lon, lat, mapping.longitude_side, account, whole=False)
    columns, crs = quoted(mapping.position), parse_crs(mapping.crs) if mapping.crs else None
    if crs is not None and crs.is_geographic:
        account.say(f"Positions are read from {columns}, in degrees ({crs.name}).")
        return to_degrees(lon, lat, crs, account)
    account.say(f"Positions are read from {columns}, in degrees (WGS 84).")
    if crs is not None:
        account.say(f"{mapping.crs} is not needed for them.")
    return lon, lat


def _from_grid(pairs: Pairs, mapping: ColumnMapping, account: Account) -> tuple[Floats, Floats]:
    columns, code = quoted(mapping.position), mapping.crs or pairs.crs
    crs = parse_crs(code) if code else None
    x, y = middle(pairs.x, pairs.y)
    if crs is not None and crs.is_projected:
        account.say(f"Positions are read from {columns}, in {crs.name} ({code}).")
        if mapping.longitude_side:
            account.warn("The side of longitudes is not used: the positions are not in degrees.")
        swap = not pairs.ordered and mapping.axis_order == "lat-lon"
        return to_degrees(*((pairs.y, pairs.x) if swap else (pairs.x, pairs.y)), crs, account)
    # No grid in metres or feet has northings from 20 million up together with such names.
    named_degrees = vocabulary.LATITUDE(mapping.position[-1])
    for scale, parts in _PARTS_OF_A_DEGREE.items() if named_degrees and abs(y) > 2e7 else ():
        if any(is_inhabited(lon / scale, y / scale) for lon in (x, -x)):
            account.warn(f"{columns} are taken as {parts} of a degree. Check the map.")
            lon, lat = pairs.x / scale, pairs.y / scale
            return with_sign(lon, lat, mapping.longitude_side, account, whole=True), lat
    lost_marks = " If a spreadsheet has dropped their decimal marks, export the file again."
    raise SettingNeeded(
        f"The positions in {columns}, such as {x:.0f} and {y:.0f}, are not in degrees. Give their "
        "coordinate system (CRS) as an EPSG code, such as EPSG:27700 for the British grid. "
        "Whoever keeps your maps will know it." + lost_marks * named_degrees,
        "crs",
    )


def _no_positions(rows: Rows, columns: tuple[str, ...]) -> SettingNeeded:
    written = rows[columns[0]].filter(has_value(rows[columns[0]]))
    if not len(written):
        cause = "empty"
    elif 2 * matches(written, _MASK).sum() > len(written):
        cause = f"masked, such as {quoted(written[0].as_py())}"
    elif matches(written, r"^0+([.,]0*)?$").all():
        cause = "0, a placeholder"
    else:
        cause = f"a placeholder or unreadable, such as {quoted(written[0].as_py())}"
    return SettingNeeded(
        f"No row has a usable position: every one in {quoted(columns)} is {cause}. Ask for an "
        "export with full coordinates, or choose other columns, or one that names an area.",
        "position",
    )
