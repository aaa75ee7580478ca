"""From a projected coordinate system to longitude and latitude, and finding out which it is."""

from functools import lru_cache

import numpy as np
import pyproj
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from districting.arrays import Floats
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import SettingNeeded

_WGS84 = "EPSG:4326"
_MARGIN_DEGREES = 1.0
_METRES_A_DEGREE = 111_200
_WITHOUT_DATUM_METRES = 600
"""How far off the right system may be before its datum is shifted."""
_AGREEING_METRES = 100
_BEYOND_ANY_GRID = 4e7
_DECIMALS = {1: "one decimal", 2: "two decimals", 3: "three decimals", 4: "four decimals"}


def parse_crs(code: str) -> pyproj.CRS:
    try:
        crs = pyproj.CRS.from_user_input(code.strip())
    except (ProjError, UnicodeError):
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise SettingNeeded(
            f"{quoted(code)} is not a known coordinate system (CRS). Give its EPSG code, such as "
            "EPSG:27700.",
            "crs",
        )
    return crs


def to_degrees(x: Floats, y: Floats, crs: pyproj.CRS, account: Account) -> tuple[Floats, Floats]:
    """Surveyors in many countries call the northing x, so the other order is tried too."""
    if not fits_system(x, y, crs):
        if fits_system(y, x, crs):
            account.say(f"The two coordinates are swapped, since only then do they fit {crs.name}.")
            x, y = y, x
        elif decimals := _lost_decimals(x, y, crs):
            account.warn(
                f"The coordinates are taken to have {_DECIMALS[decimals]} without a mark, since "
                f"only then do they fit {crs.name}. Check the map."
            )
            x, y = x / 10**decimals, y / 10**decimals
        else:
            account.warn(
                f"The positions lie outside the area that {crs.name} is meant for. "
                "Check the coordinate system, and the map."
            )
    return _transformer(crs).transform(x, y)


def _lost_decimals(x: Floats, y: Floats, crs: pyproj.CRS) -> int:
    """How many of the last digits are decimals, if the numbers are too large for any grid."""
    if np.nanmedian(np.fmax(x, y)) <= _BEYOND_ANY_GRID:
        return 0
    return next((n for n in _DECIMALS if fits_system(x / 10**n, y / 10**n, crs)), 0)


def fits_system(x: Floats, y: Floats, crs: pyproj.CRS) -> bool:
    """Whether the positions fall in the area that a system is meant for."""
    middle = float(np.nanmedian(x)), float(np.nanmedian(y))
    return _is_meant_for(crs, *_transformer(crs).transform(*middle))


@lru_cache(maxsize=8)
def _transformer(crs: pyproj.CRS) -> pyproj.Transformer:
    try:
        return pyproj.Transformer.from_crs(crs, _WGS84, always_xy=True)
    except ProjError:
        raise SettingNeeded(
            f"{crs.name} is no system for the Earth. Give another.", "crs"
        ) from None


def infer_crs(x: Floats, y: Floats, lon: Floats, lat: Floats) -> str | None:
    """The EPSG system in which rows that have both kinds of position agree, if there is one."""
    both = np.flatnonzero(np.isfinite(x + y) & (np.abs(lon) <= 180) & (np.abs(lat) <= 90))
    if len(both) < 5:
        return None
    x, y, lon, lat = (axis[both[:: len(both) // 50 + 1]] for axis in (x, y, lon, lat))
    here = float(np.median(lon)), float(np.median(lat))
    systems = query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*here, *here))
    systems.sort(key=lambda system: system.area_of_use.north - system.area_of_use.south)  # type: ignore[union-attr]
    for system in systems:
        code = f"EPSG:{system.code}"
        try:
            rough = pyproj.Proj(code)(x, y, inverse=True)
            if _metres_off(*rough, lon, lat) > _WITHOUT_DATUM_METRES:
                continue
            exact = pyproj.Transformer.from_crs(code, _WGS84, always_xy=True).transform(x, y)
        except ProjError:
            continue
        if _metres_off(*exact, lon, lat) < _AGREEING_METRES:
            return code
    return None


def _metres_off(lon: Floats, lat: Floats, true_lon: Floats, true_lat: Floats) -> float:
    east = (lon - true_lon) * np.cos(np.radians(true_lat))
    return float(np.sort(np.hypot(east, lat - true_lat))[len(lon) * 3 // 4]) * _METRES_A_DEGREE


def _is_meant_for(crs: pyproj.CRS, lon: float, lat: float) -> bool:
    area = crs.area_of_use
    if area is None or not np.isfinite(lon + lat):
        return bool(np.isfinite(lon + lat))
    width = (area.east - area.west) % 360 or 360
    # National grids are used well beyond the strip of longitude that they are defined for.
    return (
        area.south - _MARGIN_DEGREES <= lat <= area.north + _MARGIN_DEGREES
        and (lon - area.west + 4 * _MARGIN_DEGREES) % 360 <= width + 8 * _MARGIN_DEGREES
    )
