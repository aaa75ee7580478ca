"""Minutes from a column of durations, or from the call to a later moment."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from districting.arrays import Bools, Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.mapping import LOCAL
from hexbeat.reading.incidents.time.stamps import DAY, MINUTE, Stamps, parse_clock
from hexbeat.reading.incidents.time.zones import to_utc
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.text import Text, as_text, matches

USUAL_UNITS = ("seconds", "minutes", "hours", "days")
MINUTES_IN = {
    "milliseconds": 1 / 60_000,
    "seconds": 1 / 60,
    "minutes": 1,
    "hours": 60,
    "days": 1440,
}
NAMED_UNITS = {
    "milliseconds": vocabulary.MILLISECONDS,
    "seconds": vocabulary.SECONDS,
    "minutes": vocabulary.MINUTES,
    "hours": vocabulary.HOURS,
}
_AMOUNT = r"\d+(?:[.,]\d+)?"
_SPELLINGS = (
    rf"^(?:(?P<days>\d+)(?: days?,? |[ .]))?"
    rf"(?P<hours>\d+):(?P<minutes>\d\d):(?P<seconds>{_AMOUNT})$",
    rf"(?i)^(?:PT)?(?:(?P<hours>{_AMOUNT}) ?(?:h|std)[a-z]*\.? ?)?"
    rf"(?:(?P<minutes>{_AMOUNT}) ?m[a-z]*\.? ?)?(?:(?P<seconds>{_AMOUNT}) ?s[a-z]*\.?)?$",
)
_TWO_PARTS = r"^(?P<whole>\d+):(?P<sixtieths>\d\d)$"


@dataclass(frozen=True, eq=False)
class Amounts:
    """A column of durations, whose unit may still be open."""

    numbers: Floats
    units: tuple[str, ...]
    """Those that its name and its spelling allow."""

    def minutes(self, unit: str) -> Floats:
        return self.numbers * MINUTES_IN[unit]


def read_amounts(text: Text, name: str) -> Amounts:
    numbers = parse_numbers(text)
    units: tuple[str, ...] = USUAL_UNITS
    if 2 * np.isfinite(numbers).sum() < matches(text, r"\d").sum():
        spelled = np.fmax(*(_spelled_minutes(text, pattern) for pattern in _SPELLINGS))
        parts = pc.extract_regex(text, _TWO_PARTS)
        numbers = _part(parts, "whole") + _part(parts, "sixtieths") / 60
        if np.isfinite(spelled).sum() >= np.isfinite(numbers).sum():
            return Amounts(spelled, ("minutes",))
        units = ("minutes", "hours")
    named = next((unit for unit, terms in NAMED_UNITS.items() if terms(name)), None)
    if named and (named in units or units is USUAL_UNITS):
        units = (named,)
    return Amounts(numbers.clip(-1e12, 1e12), units)


def minutes_to_clock(call: Floats, text: Text) -> Floats | None:
    """Until the next time that a clock shows the text; None if the column holds durations."""
    spelled = 2 * matches(text, r"^\d\d?[:h]\d\d|\d\d:\d\d").sum() > matches(text, r"\d").sum()
    clock = parse_clock(text)
    # A call written with seconds may seem to come after a dispatch written without.
    minutes = np.maximum((clock - call + MINUTE) % DAY - MINUTE, 0) / MINUTE
    known = np.isfinite(minutes)
    if not known.any():
        return None
    soon = np.median(minutes[known]) < min(np.median(clock[known]) / MINUTE, 360 if spelled else 90)
    return (
        minutes if soon and (spelled or known.sum() >= 0.95 * matches(text, r"\d").sum()) else None
    )


def nearest_reading(later: Stamps, call: Floats) -> Floats:
    """A later time lies close to its call, which tells its day order."""
    closer = np.abs(later.month_first - call) < np.abs(later.day_first - call)
    return np.where(closer, later.month_first, later.written())


def minutes_between(
    start: tuple[Floats, Floats], end: tuple[Floats, Floats], time_zone: str | None, zone: str
) -> Floats:
    """Real minutes between two columns, each given as times written and their stated offsets."""
    (call, call_offset), (later, later_offset) = start, end
    seconds = later - call
    stated = np.isfinite(call_offset + later_offset) & (time_zone != LOCAL)
    seconds[stated] -= (later_offset - call_offset)[stated]
    source = zone if time_zone in (None, LOCAL) else str(time_zone)
    if np.isfinite(call_offset).any() != np.isfinite(later_offset).any():
        converted = _instant(later, later_offset, source) - _instant(call, call_offset, source)
        known = np.isfinite(seconds)
        if known.any() and abs(np.median(converted[known])) < abs(np.median(seconds[known])):
            return converted / MINUTE
    crossing = ~stated & np.isfinite(seconds) & _near_clock_change(call, later, source)
    seconds[crossing] = _across_clock_changes(call[crossing], later[crossing], source)
    return seconds / MINUTE


def _near_clock_change(start: Floats, end: Floats, zone: str) -> Bools:
    """Whether the clocks change between two times, or within a day of them."""
    first, last = (
        np.nan_to_num(at).clip(0, 5e9) for at in (np.fmin(start, end), np.fmax(start, end))
    )
    days = np.arange(first[first > 0].min(initial=5e9) // DAY - 1, last.max() // DAY + 3) * DAY
    changes = days[1:][np.diff(to_utc(days, zone) - days) != 0]
    return np.searchsorted(changes, first - DAY) < np.searchsorted(changes, last + 2 * DAY)


def _instant(written: Floats, offset: Floats, zone: str) -> Floats:
    return np.where(np.isfinite(offset), written - offset, to_utc(written, zone))


def _across_clock_changes(start: Floats, end: Floats, zone: str) -> Floats:
    """Where a clock showed a time twice, the shortest span that does not run backwards."""
    starts, ends = ([to_utc(t, zone, summer=s) for s in (True, False)] for t in (start, end))
    spans = np.array([last - first for first in starts for last in ends])
    shortest = np.where(spans >= 0, spans, np.inf).min(axis=0)
    return np.where(np.isfinite(shortest), shortest, end - start)


def _spelled_minutes(text: Text, pattern: str) -> Floats:
    parts = pc.extract_regex(text, pattern)
    amounts = np.array([_part(parts, unit.name) * MINUTES_IN[unit.name] for unit in parts.type])
    return np.where(np.isfinite(amounts).any(axis=0), np.nansum(amounts, axis=0), np.nan)


def _part(parts: Text, name: str) -> Floats:
    return parse_numbers(as_text(pc.struct_field(parts, name)), in_doubt="decimal").clip(0, 1e12)
