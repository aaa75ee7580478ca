"""Dates and times of day from one column of text. Times are seconds since 1970, NaN if unknown."""

from dataclasses import dataclass, fields

import numpy as np
import pyarrow.compute as pc

from districting.arrays import Bools, Floats
from hexbeat.reading.incidents.mapping import DayOrder
from hexbeat.reading.incidents.time.layouts import Parts
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.text import Text, matches

MINUTE, HOUR, DAY = 60, 3600, 86_400

_EXCEL_DAYS_BEFORE_1970 = 25_569
_EXCEL_DAYS = (20_000, 80_000)  # 1954 to 2119
_EPOCH_SECONDS = (3e8, 4.2e9)  # 1979 to 2103
_CENTURY_TURNS_AT = 70
_CLOCK_WITH_ZONE = r"(?i)^T?\d\d?:\d\d.*(z|utc|gmt|[-+]\d\d(:?\d\d)?)$"
_ROWS_AT_ONCE = 30_000  # their arrays stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Stamps:
    """What a column says, as written, under either order of day and month."""

    day_first: Floats
    month_first: Floats
    offset: Floats
    """Seconds ahead of UTC that a text claims to be."""
    dotted: Bools
    """Written as 03.04.2024, which nobody does with the month first."""

    def written(self, order: DayOrder | None = None) -> Floats:
        """Under one order; with none, under whichever gives a date."""
        if order is None:
            return np.where(np.isnan(self.day_first), self.month_first, self.day_first)
        return self.day_first if order == "day-first" else self.month_first


def parse_stamps(text: Text, *, numbers: bool = True) -> Stamps:
    """Dates in digits or words, with a time or not; also epoch times and Excel's day numbers."""
    text = _with_century(text, packed=numbers)
    starts = range(0, len(text) or 1, _ROWS_AT_ONCE)
    pieces = [_from_parts(Parts(text[at : at + _ROWS_AT_ONCE], dated=True)) for at in starts]
    stamps = Stamps(
        *map(np.concatenate, zip(*(vars(piece).values() for piece in pieces), strict=True))
    )
    rest = np.isnan(stamps.written()) & pc.not_equal(text, "").to_numpy(zero_copy_only=False)
    if numbers and rest.any():
        digits = pc.replace_substring_regex(text.filter(rest), r"^/Date\((\d+).*", r"\1")
        counted = _from_numbers(parse_numbers(digits, in_doubt="thousands"))
        for field in fields(Stamps):
            getattr(stamps, field.name)[rest] = getattr(counted, field.name)
    return stamps


def parse_clock(text: Text) -> Floats:
    """Seconds since midnight from a column of times of day, such as 8:24 PM, 2024 or 0.85."""
    numbers = parse_numbers(text, in_doubt="thousands")
    known = np.isfinite(numbers)
    if known.sum() > matches(text, r"\d").sum() / 2:
        return _clock_from_numbers(numbers, padded=bool(matches(text, r"^0\d{3}$").any()))
    clock = _clock(Parts(text, dated=False))
    # Spreadsheets and databases put a time of day on their own first day.
    return np.where(np.isnan(clock), parse_stamps(text, numbers=False).written() % DAY, clock)


def clock_offsets(text: Text) -> Floats:
    """Seconds ahead of UTC that times of day claim to be, as in 07:22Z; NaN where they do not."""
    if not matches(text[:: len(text) // 1000 + 1], _CLOCK_WITH_ZONE).any():
        return np.full(len(text), np.nan)
    return _offset(Parts(text, dated=False))


def date_from(year: Floats, month: Floats, day: Floats) -> Floats:
    """Midnight of each date; NaN where there is no such date."""
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first = months.min(initial=0)
    calendar = np.arange(first, months.max(initial=0) + 2).astype("datetime64[M]")
    starts = calendar.astype("datetime64[D]").astype(np.int64)
    days = starts[months - first] + day - 1
    return np.where(valid & (days < starts[months - first + 1]), days, np.nan) * DAY


def full_year(year: Floats) -> Floats:
    return np.where(year < 100, year + np.where(year < _CENTURY_TURNS_AT, 2000, 1900), year)


def lacks_time_of_day(times: Floats) -> bool:
    """Whether nearly all fall on midnight, or on one zone's midnight as another zone writes it."""
    clock = times[np.isfinite(times)] % DAY
    if len(clock) < 20:
        return not clock.any()
    half_hours = np.bincount(
        (clock[clock % (HOUR / 2) == 0] / (HOUR / 2)).astype(int), minlength=48
    )
    with_summer_time = half_hours + np.roll(half_hours, 2)
    return bool(with_summer_time.max() >= 0.98 * len(clock))


def as_datetimes(times: Floats) -> np.ndarray:
    return times.astype(np.int64).astype("datetime64[s]")


def _with_century(text: Text, packed: bool) -> Text:
    """24-05-03 has the year first if that part varies less, as years do and days do not."""
    mark = "[-/.]?" if packed else "[-/.]"
    pattern = rf"^(?P<first>[0-4]\d){mark}(?:0[1-9]|1[0-2]){mark}(?P<last>\d\d)(?:$|[ T])"
    found = pc.extract_regex(text[:: len(text) // 1000 + 1], pattern).drop_null()
    first, last = (np.unique(found.field(part).cast("int64")) for part in ("first", "last"))
    if len(last) < len(first) + 2 or last.max() > 31 or 2 * len(found) < min(len(text), 500):
        return text
    return pc.replace_substring_regex(text, pattern, r"20\0")


def _from_parts(parts: Parts) -> Stamps:
    if "year" not in parts:
        return Stamps(parts["year"], parts["year"], parts["year"], np.zeros(len(parts), dtype=bool))
    year, month, day, left, right = (parts[p] for p in ("year", "month", "day", "left", "right"))
    year = np.where(parts["short_year"] == 1, full_year(year), year)
    clock = _clock(parts, without_hour=0)
    day_first = date_from(year, np.fmax(month, right), np.fmax(day, left)) + clock
    month_first = date_from(year, np.fmax(month, left), np.fmax(day, right)) + clock
    return Stamps(day_first, month_first, _offset(parts), parts["dotted"] == 1)


def _offset(parts: Parts) -> Floats:
    zone = np.fmax(parts["zone_hour"], 0) * HOUR + np.fmax(parts["zone_minute"], 0) * MINUTE
    return np.where(zone <= 14 * HOUR, parts["zone_sign"] * zone, np.nan)


def _clock(parts: Parts, without_hour: float = np.nan) -> Floats:
    hour, afternoon = parts["hour"], parts["afternoon"]
    hour = np.where(np.isfinite(afternoon) & (hour <= 12), hour % 12 + 12 * afternoon, hour)
    seconds = _seconds(hour, np.fmax(parts["minute"], 0), np.fmax(parts["second"], 0))
    return np.where(np.isnan(hour), without_hour, seconds)


def _seconds(hour: Floats, minute: Floats, second: Floats | float) -> Floats:
    seconds = hour * HOUR + minute * MINUTE + second
    return np.where((minute < 60) & (second <= 60) & (seconds <= DAY), seconds, np.nan)


def _from_numbers(numbers: Floats) -> Stamps:
    excel = np.round((numbers - _EXCEL_DAYS_BEFORE_1970) * DAY)
    times = np.where((numbers > _EXCEL_DAYS[0]) & (numbers < _EXCEL_DAYS[1]), excel, np.nan)
    offset = np.full(len(numbers), np.nan)
    for per_second in (1, 1e3, 1e6, 1e9):
        seconds = np.floor(numbers / per_second)
        epoch = (seconds > _EPOCH_SECONDS[0]) & (seconds < _EPOCH_SECONDS[1])
        times[epoch], offset[epoch] = seconds[epoch], 0
    day_first, month_first = times, times.copy()
    for clock_digits in (0, 2, 4, 6):  # 20240131 to 20240131235959
        date, clock = np.divmod(numbers, 10**clock_digits)
        fits = (date >= 1_01_1950) & (date <= 31_12_2099)
        if clock_digits == 2:  # as long as epoch seconds, so only with the year first
            fits &= _is_recent(date // 1_00_00)
        if fits.any():
            hhmmss = clock[fits] * 10 ** (6 - clock_digits)
            packed = _packed_dates(date[fits]) + _packed_clock(hhmmss)
            valid = np.isfinite(packed).any(axis=0)
            # Some epoch times look like packed ones, but never nearly all.
            valid &= np.isnan(times[fits]) | (valid.mean() > 0.9)
            fits[fits] = valid
            (day_first[fits], month_first[fits]), offset[fits] = packed[:, valid], np.nan
    return Stamps(day_first, month_first, offset, np.zeros(len(times), dtype=bool))


def _packed_dates(digits: Floats) -> Floats:
    """With the day first and with the month first, from 20240131, 31012024 or 1312024."""
    year = digits // 1_00_00
    iso = date_from(np.where(_is_recent(year), year, np.nan), digits // 100 % 100, digits % 100)
    left, right, year = digits // 1_00_0000, digits // 1_0000 % 100, digits % 1_0000
    year = np.where(_is_recent(year), year, np.nan)
    return np.fmax(iso, [date_from(year, right, left), date_from(year, left, right)])


def _is_recent(year: Floats) -> Bools:
    return (year >= 1950) & (year < 2100)


def _packed_clock(hhmmss: Floats) -> Floats:
    return _seconds(hhmmss // 1_00_00, hhmmss // 100 % 100, hhmmss % 100)


def _clock_from_numbers(numbers: Floats, padded: bool) -> Floats:
    numbers = np.where((numbers >= 0) & (numbers <= 24_00_00), numbers, np.nan)
    known = numbers[np.isfinite(numbers)]
    if not len(known):
        return numbers
    top, fractions = np.quantile(known, 0.95), np.round(known % 1 * 100, 6)
    if fractions.any() and top <= 1:
        seconds = np.round(numbers * DAY)
    elif fractions.any() and (fractions < 60).all():  # 20.24
        seconds = _packed_clock(np.round(numbers * 100) * 100)
    elif top <= 24 and not padded:
        seconds = np.round(numbers * HOUR)
    else:
        seconds = _packed_clock(numbers * 100 if top <= 24_00 else numbers)
    return np.where(seconds <= DAY, seconds, np.nan)
