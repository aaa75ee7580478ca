"""Longitude and latitude of each row, whatever system and order the file has them in."""

from dataclasses import dataclass

import numpy as np

from districting.arrays import Bools, Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.coordinates import Pairs, parse_pairs
from hexbeat.reading.incidents.mapping import AxisOrder, ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.projections import parse_crs, to_degrees
from hexbeat.reading.incidents.zones import zone_at
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import has_value, matches

_MASK = r"\d[*xX#?]+$|^[*xX#?]{2,}|(?i:redact|mask|withheld|suppress)"


@dataclass(frozen=True, eq=False)
class Positions:
    lon: Floats
    """NaN where a row has no usable position."""
    lat: Floats
    placeholder: Bools
    axis_order: AxisOrder | None
    """As decided, where one column holds both numbers in degrees."""


def read_positions(rows: Rows, mapping: ColumnMapping, account: Account) -> Positions:
    """The positions in the mapping's columns, of which at least one is usable."""
    pairs = parse_pairs(rows, mapping.position)
    usable = pairs.usable
    if not usable.any():
        raise _no_positions(rows, mapping.position)
    x, y = np.where(usable, pairs.x, np.nan), np.where(usable, pairs.y, np.nan)
    order = None
    if pairs.in_degrees:
        account.say(f"Positions are read from {quoted(mapping.position)}, in degrees (WGS 84).")
        if mapping.crs and parse_crs(mapping.crs).is_projected:
            account.say(f"{mapping.crs} is not needed for them.")
        if pairs.ordered:
            lon, lat = _as_named(x, y, account)
        else:
            order = mapping.axis_order or likely_order(x, y, account)
            lon, lat = (y, x) if order == "lat-lon" else (x, y)
        lon = np.where((lon > 180) & (lon <= 360), lon - 360, lon)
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


def likely_order(first: Floats, second: Floats, account: Account) -> AxisOrder:
    """The order that puts the incidents on inhabited land; latitude first if both do."""
    a, b = middle(first, second)
    lat_first, lon_first = _is_inhabited(b, a), _is_inhabited(a, b)
    if abs(a) > 90 or (lon_first and not lat_first):
        account.say("The longitude comes first, since only that gives a place on land.")
        return "lon-lat"
    if lon_first and lat_first:
        account.warn(
            f"The latitude is taken to come first, which gives a place in the time zone "
            f"{zone_at(b, a)}. If the place is in {zone_at(a, b)}, change the order."
        )
    return "lat-lon"


def middle(x: Floats, y: Floats) -> tuple[float, float]:
    """An actual position in the thick of the others; a median may fall in a bay between them."""
    away = np.abs(x - np.nanmedian(x)) + np.abs(y - np.nanmedian(y))
    nearest = np.nanargmin(away)
    return float(x[nearest]), float(y[nearest])


def _is_inhabited(lon: float, lat: float) -> bool:
    return abs(lon) <= 180 and -56 < lat < 72 and not zone_at(lon, lat).startswith("Etc/")


def _as_named(lon: Floats, lat: Floats, account: Account) -> tuple[Floats, Floats]:
    x, y = middle(lon, lat)
    if abs(y) > 90 >= abs(x) or (not _is_inhabited(x, y) and _is_inhabited(y, x)):
        account.warn(
            "Longitude and latitude are swapped, since as named they give no place on land. "
            "Check the map."
        )
        return lat, lon
    return lon, lat


def _from_grid(pairs: Pairs, mapping: ColumnMapping, account: Account) -> tuple[Floats, Floats]:
    columns, code = quoted(mapping.position), mapping.crs or pairs.crs
    crs = parse_crs(code) if code else None
    x, y = middle(pairs.x, pairs.y)
    if crs is not None and crs.is_projected:
        account.say(f"Positions are read from {columns}, in {crs.name} ({code}).")
        swap = not pairs.ordered and mapping.axis_order == "lat-lon"
        return to_degrees(*((pairs.y, pairs.x) if swap else (pairs.x, pairs.y)), crs, account)
    # No grid in metres or feet has northings from 20 million up together with such names.
    if (
        vocabulary.LATITUDE(mapping.position[-1])
        and abs(y) > 2e7
        and _is_inhabited(x / 1e6, y / 1e6)
    ):
        account.warn(f"{columns} are taken as millionths of a degree. Check the map.")
        return pairs.x / 1e6, pairs.y / 1e6
    raise SettingNeeded(
        f"The positions in {columns}, such as {x:.0f} and {y:.0f}, are not in degrees. Give their "
        "coordinate system (CRS) as an EPSG code, such as EPSG:27700 for the British grid. "
        "Whoever keeps your maps will know it.",
        "crs",
    )


def _no_positions(rows: Rows, columns: tuple[str, ...]) -> SettingNeeded:
    written = rows[columns[0]].filter(has_value(rows[columns[0]]))
    if not len(written):
        cause = "empty"
    elif 2 * matches(written, _MASK).sum() > len(written):
        cause = f"masked, such as {quoted(written[0].as_py())}"
    else:
        cause = f"a placeholder or unreadable, such as {quoted(written[0].as_py())}"
    return SettingNeeded(
        f"No row has a usable position: every one in {quoted(columns)} is {cause}. Ask for an "
        "export with full coordinates, or choose other columns.",
        "position",
    )
