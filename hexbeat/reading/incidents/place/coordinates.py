"""Pairs of numbers from two columns, or from one of pairs, WKT, WKB, GeoJSON or H3 ids."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import h3
import numpy as np
import pyarrow.compute as pc
import shapely

from districting.arrays import Bools, Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, as_text, distinct, has_value, matches, normalise

_NUMBER = r"[-+−]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_FINE = r"[-+−]?(?:\d+\.\d+|\d{5,})"
_COMMA = r"[-+−]?\d+,\d+"
_ANGLE = r"\d[\d.,°º'′’\"″” ]*"
# Each spelling of a pair, and whether it has x first by definition.
_PAIRS = (
    (rf"(?i)point ?z?m? ?\(+ ?(?P<a>{_NUMBER}|{_COMMA}) +(?P<b>{_NUMBER}|{_COMMA})[ )]", True),
    (rf"coordinates\W+?(?P<a>{_NUMBER}), *(?P<b>{_NUMBER})", True),
    (rf"(?is)\b(?:lon|lng|x)\w*\W+?(?P<a>{_NUMBER}).*\b(?:lat|y)\w*\W+?(?P<b>{_NUMBER})", True),
    (rf"(?is)\b(?:lat|y)\w*\W+?(?P<b>{_NUMBER}).*\b(?:lon|lng|x)\w*\W+?(?P<a>{_NUMBER})", True),
    (rf"^\(?(?P<b>{_ANGLE}[NS])[,; ]+(?P<a>{_ANGLE}[EWO])\)?$", True),
    (rf"[(\[] ?(?P<a>{_NUMBER})°?(?:[,;] ?| )(?P<b>{_NUMBER})°? ?[)\]]$", False),
    (rf"(?i)^(?:https?|geo):(?:\S*?[=@/])?(?P<b>{_FINE})(?:,|%2C)(?P<a>{_FINE})", True),
    (rf"^(?P<a>{_FINE})°? ?[,;/| ] *(?P<b>{_FINE})°?$", False),
    (rf"^[(\[]?(?P<a>{_COMMA})(?: ?[;/|] ?|,? )(?P<b>{_COMMA})[)\]]?$", False),
)
_H3 = r"^(8[0-9a-fA-F]{14}|[56]\d{17})$"
_WKB_POINT = r"^0101[0-9a-fA-F]{38,62}$"
_DEGREES = re.compile(
    r"(?i)([NSEWO-]?) ?(\d{1,3}(?:\.\d+)?)[°º: ]*(?:(?<!\d)(\d\d?(?:\.\d+)?)['′’: ]*)?"
    r"(?:(?<!\d)(\d\d?(?:\.\d+)?)[\"″”'′ ]*)?(?<![:])([NSEWO]?)"
)
_LARGEST = 1e12
_PLACEHOLDERS = (0, 1, 99, 999, 9999, 99999, 999999, 9999999, 90, 180)


@dataclass(frozen=True, eq=False)
class Pairs:
    """The two numbers of each row's position, in the file's own system; NaN where unreadable."""

    x: Floats
    y: Floats
    ordered: bool = True
    """False where nothing says which number is which: `x` is then the one written first."""
    crs: str | None = None
    """What the text itself declares."""

    @property
    def placeholders(self) -> Bools:
        """0, -1 and the like, unless one of them is an ordinary value here, as 0 is in London."""
        odd = [np.isin(np.abs(axis), _PLACEHOLDERS) for axis in (self.x, self.y)]
        found = odd[0] & odd[1]
        for axis, suspect in zip((self.x, self.y), odd, strict=True):
            others = axis[~suspect & np.isfinite(axis)]
            if suspect.any() and len(others):
                found |= suspect & (np.abs(axis - np.median(others)) > 1.5)
        return found & np.isfinite(self.x + self.y)

    @property
    def usable(self) -> Bools:
        return np.isfinite(self.x + self.y) & ~self.placeholders

    @property
    def in_degrees(self) -> bool:
        usable = self.usable
        small = (np.abs(self.x[usable]) <= 360) & (np.abs(self.y[usable]) <= 360)
        return bool(2 * small.sum() >= usable.sum())


def parse_pairs(rows: Rows, columns: Sequence[str]) -> Pairs:
    if len(columns) == 1:
        return _from_one_column(rows[columns[0]], columns[0])
    x, y = (_parse_axis(rows[column], column) for column in columns)
    return Pairs(x, y)


def _parse_axis(text: Text, name: str) -> Floats:
    numbers = parse_numbers(text, in_doubt="decimal")
    known = numbers[np.isfinite(numbers) & (numbers != 0)]
    if len(known) and not (vocabulary.LONGITUDE(name) or vocabulary.LATITUDE(name)):
        low, high = np.quantile(np.abs(known), [0.1, 0.9])
        if high > 180 or high - low > 3:  # too wide for degrees, so 532,350 is metres
            numbers = parse_numbers(text, in_doubt="thousands")
    unread = np.isnan(numbers)
    unread[unread] = has_value(text.filter(unread))
    if unread.any():
        codes, values = distinct(text.filter(unread))
        numbers[unread] = np.array([_parse_degrees(value, name) for value in values])[codes]
    return np.where(np.abs(numbers) < _LARGEST, numbers, np.nan)


def _parse_degrees(value: str, name: str) -> float:
    """From 47.6°N, W 122.3 or 47°36'22"N."""
    found = _DEGREES.fullmatch(value[:40].strip().replace(",", ".").replace("−", "-"))
    if not found or not re.search(r"(?i)[°ºNSEWO]", value):
        return np.nan
    before, degrees, minutes, seconds, after = found.groups()
    size = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    side = (before + after).upper()
    if "O" in side and not re.search("(?i)l(ä|ae?|e)ng", name):  # Ost, but also oeste and ouest
        return -size if "longit" in name.lower() else np.nan
    return -size if set(side) & set("-SW") else size


def _from_one_column(text: Text, name: str) -> Pairs:
    text = normalise(text, "NFKC")
    probe = text.filter(matches(text, r"\d"))
    probe = probe[:: len(probe) // 300 + 1]
    if 2 * matches(probe, _H3).sum() > len(probe):
        return _from_h3(text)
    if 2 * matches(probe, _WKB_POINT).sum() > len(probe):
        return _from_wkb(text)
    pattern, ordered = max(_PAIRS, key=lambda spelling: matches(probe, spelling[0]).sum())
    found = pc.extract_regex(text, pattern)
    a, b = (_parse_axis(as_text(pc.struct_field(found, part)), "lon") for part in "ab")
    declared = re.match(r"(?i)srid=(\d+);", probe[0].as_py()) if len(probe) else None
    ordered = ordered or vocabulary.LON_FIRST(name)
    return Pairs(a, b, ordered, f"EPSG:{declared[1]}" if declared else None)


def _from_wkb(text: Text) -> Pairs:
    """Points in hexadecimal, as PostGIS writes them."""
    written = pc.if_else(matches(text, _WKB_POINT), text, None).to_numpy(zero_copy_only=False)
    with np.errstate(invalid="ignore"):
        points = shapely.from_wkb(written, on_invalid="ignore")
        corners = shapely.bounds(points)
    x, y, _, _ = np.where(np.abs(corners) < _LARGEST, corners, np.nan).T
    system = shapely.get_srid(points).max()
    return Pairs(x, y, crs=f"EPSG:{system}" if system > 0 else None)


def _from_h3(text: Text) -> Pairs:
    codes, cells = distinct(pc.if_else(matches(text, _H3), text, ""))
    cells = [cell if len(cell) <= 15 else f"{int(cell):x}" for cell in cells]
    centres = [
        h3.cell_to_latlng(cell) if cell and h3.is_valid_cell(cell) else (np.nan, np.nan)
        for cell in cells
    ]
    lat, lon = np.array(centres)[codes].T
    return Pairs(lon, lat)
