"""Which columns say where an incident was."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.place.coordinates import Pairs, parse_pairs
from hexbeat.reading.incidents.place.degrees import likely_order
from hexbeat.reading.incidents.place.projections import fits_system, infer_crs, parse_crs
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import has_value, matches

# Names that differ in nothing else are a pair even when run together, as POINTX and POINTY.
_TWINS = (("long", "lat"), ("lon", "lat"), ("lng", "lat"), ("x", "y"))
_MAY_BE_A_POSITION = r"\d[^\d]+\d.*[)\]}]|\d{2}.*[,;/| ].*\d{2}|^[0-9a-fA-F]{15,}$"
_MOST_OF_A_KIND = 12
_LEAST_GAIN = 0.01
"""The share of rows that makes it worth looking for the system of a more complete pair."""
_SMALLEST_GRID_VALUE = 1000


@dataclass(frozen=True, eq=False)
class _Candidate:
    columns: tuple[str, ...]
    pairs: Pairs

    @property
    def share(self) -> float:
        return float(self.pairs.usable.mean())

    @property
    def merit(self) -> tuple[bool, bool, float, bool, bool, int]:
        """The incident's own position, the most complete, the simplest and the finest."""
        name, usable = " ".join(self.columns), self.pairs.usable
        return (
            bool(usable.any()),
            not words.OTHER_PLACE(name) or words.CALL(name) > words.ELSEWHERE(name),
            self.share,
            self.pairs.in_degrees,
            self.pairs.ordered and not words.COARSE(name),
            len(np.unique(self.pairs.x[usable].round(4))) + len(self.columns),
        )


def guess_position(
    sample: Rows, crs: str | None, account: Account
) -> tuple[tuple[str, ...], str | None]:
    """The position's columns, and their coordinate system if it is given or can be found."""
    named = [*_named_pairs(sample), *_single_columns(sample)]
    candidates = sorted(named, key=lambda found: found.merit, reverse=True)
    if not any(found.share for found in candidates):
        if columns := _unnamed_grid(sample, crs) or _unnamed_degrees(sample, account):
            account.warn(f"By their values, {quoted(columns)} are the position. Check the map.")
        return columns or (candidates[0].columns if candidates else ()), crs
    best = candidates[0]
    peers = [found for found in candidates if found.merit[:2] == best.merit[:2]]
    degrees = next((found for found in peers if found.pairs.in_degrees), None)
    grid_is_known = best.pairs.crs or (crs and parse_crs(crs).is_projected)
    if degrees is None or degrees is best or grid_is_known:
        return best.columns, crs
    if best.share - degrees.share < _LEAST_GAIN:
        return degrees.columns, crs
    both = best.pairs.usable & degrees.pairs.usable
    axes = (best.pairs.x, best.pairs.y, degrees.pairs.x, degrees.pairs.y)
    if grid := infer_crs(*(axis[both] for axis in axes)):
        account.say(
            f"{quoted(best.columns)} are more complete than {quoted(degrees.columns)}. Rows that "
            f"have both show them to be in {grid}."
        )
        return best.columns, grid
    account.warn(
        f"{quoted(best.columns)} give a position for {best.share:.0%} of the rows, and "
        f"{quoted(degrees.columns)} for only {degrees.share:.0%}. To use them, give their "
        "coordinate system (CRS)."
    )
    return degrees.columns, crs


def _named_pairs(sample: Rows) -> Iterator[_Candidate]:
    names = list(sample.columns)
    degrees = _matched(names, words.LONGITUDE, words.LATITUDE)
    others = [name for name in names if not (words.LONGITUDE(name) or words.LATITUDE(name))]
    for columns in dict.fromkeys(
        [*degrees, *_matched(others, words.EASTING, words.NORTHING), *_twins(others)]
    ):
        pairs = parse_pairs(sample, columns)
        if columns in degrees or _could_be_a_place(pairs):
            yield _Candidate(columns, pairs)


def _could_be_a_place(pairs: Pairs) -> bool:
    """Counts named "E" and "N" are not; masks and zeros are, so as to say what is wrong."""
    x, y = pairs.x[pairs.usable], pairs.y[pairs.usable]
    if not len(x):
        return bool(np.isnan(pairs.x).any() or not (pairs.x.any() or pairs.y.any()))
    if pairs.in_degrees:
        return bool((x % 1).any() and (y % 1).any())
    return bool(np.median(np.abs(x) + np.abs(y)) > _SMALLEST_GRID_VALUE)


def _matched(names: list[str], across: Terms, up: Terms) -> list[tuple[str, ...]]:
    """Pairs whose names agree apart from the axis, and then those that are left over."""
    xs = [name for name in names if across(name) and not up(name)][:_MOST_OF_A_KIND]
    ys = [name for name in names if up(name) and not across(name)][:_MOST_OF_A_KIND]
    alike = [(x, y) for x, y in product(xs, ys) if across.without(x) == up.without(y)]
    taken = {name for pair in alike for name in pair}
    left = ([name for name in axis if name not in taken] for axis in (xs, ys))
    return [*alike, *zip(*left, strict=False)]


def _twins(names: list[str]) -> Iterator[tuple[str, ...]]:
    known = {name.lower(): name for name in names}
    for (lower, name), (across, up) in product(known.items(), _TWINS):
        for before, _, after in (lower.partition(across), lower.rpartition(across)):
            if across in lower and (twin := known.get(before + up + after)):
                yield name, twin


def _single_columns(sample: Rows) -> Iterator[_Candidate]:
    for name, text in sample.columns.items():
        if matches(text, _MAY_BE_A_POSITION).any():
            pairs = parse_pairs(sample, (name,))
            read = np.isfinite(pairs.x + pairs.y).sum()
            if read > 0.3 * has_value(text).sum() and _could_be_a_place(pairs):
                yield _Candidate((name,), pairs)


def _unnamed_degrees(sample: Rows, account: Account) -> tuple[str, ...]:
    for columns, x, y in _neighbours(sample, r"^-?\d{1,3}[.,]\d{3,}$", spread=2):
        return columns[::-1] if likely_order(x, y, account) == "lat-lon" else columns
    return ()


def _unnamed_grid(sample: Rows, crs: str | None) -> tuple[str, ...]:
    """Large numbers may be anything, so only a given system can vouch for them."""
    for columns, x, y in _neighbours(sample, r"^-?\d{5,8}([.,]\d+)?$", spread=300_000):
        if crs and (fits_system(x, y, parse_crs(crs)) or fits_system(y, x, parse_crs(crs))):
            return columns
    return ()


def _neighbours(
    sample: Rows, spelling: str, spread: float
) -> Iterator[tuple[tuple[str, ...], Floats, Floats]]:
    """Neighbouring columns of such numbers that vary as little as a region's coordinates do."""
    spelled = {
        name
        for name, text in sample.columns.items()
        if 2 * matches(text, spelling).sum() > has_value(text).sum() and not words.IDENTIFIER(name)
    }
    for columns in filter(spelled.issuperset, pairwise(sample.columns)):
        pairs = parse_pairs(sample, columns)
        x, y = pairs.x[pairs.usable], pairs.y[pairs.usable]
        if len(x) and np.ptp(np.quantile([x, y], [0.25, 0.75], axis=1), axis=0).max() < spread:
            yield columns, x, y
