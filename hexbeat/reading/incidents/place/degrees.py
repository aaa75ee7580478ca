"""Which of two angles is the longitude, and its sign, going by where people live."""

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.mapping import LOCAL, AxisOrder, ColumnMapping, LongitudeSide
from hexbeat.reading.incidents.time.zones import zone_at

_SET_SIDE = "set the side of longitudes"


def likely_order(first: Floats, second: Floats, account: Account) -> AxisOrder:
    """The order that puts the incidents on inhabited land; as a rule latitude first if both do."""
    a, b = middle(first, second)
    lat_first, lon_first = is_inhabited(b, a), is_inhabited(a, b)
    if abs(a) > 90 or (lon_first and not lat_first):
        account.say("The longitude comes first, since only that gives a place on land.")
        return "lon-lat"
    if not (lon_first and lat_first):
        return "lat-lon"
    # Central Europe, turned round, falls in the deserts on both sides of the Gulf of Aden.
    turned = 0 < a < 23.5 and 41 < b < 60
    taken, other = (_place(a, b), _place(b, a))[:: 1 if turned else -1]
    account.warn(
        f"The {'longitude' if turned else 'latitude'} is taken to come first, which gives a place "
        f"{taken}. If the place is {other}, change the order."
    )
    return "lon-lat" if turned else "lat-lon"


def _place(lon: float, lat: float) -> str:
    return f"in the time zone {zone_at(lon, lat)} (latitude {lat:.2f}, longitude {lon:.2f})"


def middle(x: Floats, y: Floats) -> tuple[float, float]:
    """An actual position in the thick of the others; a median may fall in a bay between them."""
    away = np.abs(x - np.nanmedian(x)) + np.abs(y - np.nanmedian(y))
    nearest = np.nanargmin(away)
    return float(x[nearest]), float(y[nearest])


def region_zone(lon: Floats, lat: Floats, mapping: ColumnMapping) -> str:
    """As set, or as the positions show, or as the file is written in; "" if nothing tells."""
    if mapping.region_zone:
        return mapping.region_zone
    if np.isfinite(lon).any():
        return zone_at(*middle(lon, lat))
    return "" if mapping.time_zone in (None, LOCAL, "UTC") else str(mapping.time_zone)


def is_inhabited(lon: float, lat: float) -> bool:
    return abs(lon) <= 180 and -56 < lat < 72 and not zone_at(lon, lat).startswith("Etc/")


def as_named(lon: Floats, lat: Floats, account: Account) -> tuple[Floats, Floats]:
    x, y = middle(lon, lat)
    if abs(y) > 90 >= abs(x) or (not is_inhabited(x, y) and is_inhabited(y, x)):
        account.warn(
            "Longitude and latitude are swapped, since as named they give no place on land. "
            "Check the map."
        )
        return lat, lon
    return lon, lat


def with_sign(
    lon: Floats, lat: Floats, side: LongitudeSide | None, account: Account, *, whole: bool
) -> Floats:
    """American dispatch systems drop the minus, above all those that store `whole` millionths."""
    if side:
        account.say(f"Longitudes are {side} of Greenwich, as set.")
        return np.abs(lon) if side == "east" else -np.abs(lon)
    x, y = middle(lon, lat)
    if _could_be_north_american(x, y) and (whole or not is_inhabited(x, y)):
        account.warn(
            f"Longitudes have no sign, and are taken as west, in the time zone {zone_at(-x, y)}. "
            f"If that is wrong, {_SET_SIDE}."
        )
        return -np.abs(lon)
    return lon


def doubt_eastern_longitudes(lon: Floats, lat: Floats, account: Account) -> None:
    """For a file with American dates."""
    x, y = middle(lon, lat)
    if _could_be_north_american(x, y):
        account.warn(
            f"The positions lie in the time zone {zone_at(x, y)}. If they belong in "
            f"{zone_at(-x, y)}, the longitudes have lost their minus: {_SET_SIDE} to west."
        )


def _could_be_north_american(lon: float, lat: float) -> bool:
    return 52 < lon < 170 and lat > 17 and is_inhabited(-lon, lat)
