"""The time of each call from one column or several, and the order of day and month."""

from collections.abc import Sequence

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import DayOrder, SettingNeeded
from hexbeat.reading.incidents.stamps import (
    DAY,
    HOUR,
    MINUTE,
    Stamps,
    date_from,
    full_year,
    lacks_time_of_day,
    parse_clock,
    parse_stamps,
)
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, distinct

_SLIPS = 0.02
"""The share of dates that may contradict the others, as slips of the hand."""


def call_times(rows: Rows, columns: Sequence[str]) -> Stamps:
    """From a date and time; a date and a time of day; or year, month, day and a time of day."""
    stamps, clock_columns = parse_stamps(rows[columns[0]]), columns[1:]
    if len(columns) >= 3 and np.isnan(stamps.written()).all():
        stamps, clock_columns = _date_in_parts(rows, columns[:3]), columns[3:]
    if not clock_columns:
        return stamps
    clock = parse_clock(rows[clock_columns[0]])
    for column, unit in zip(clock_columns[1:], (MINUTE, 1), strict=False):
        count = parse_numbers(rows[column])
        clock += np.where((count >= 0) & (count < 60), count, np.nan) * unit
    # A date stored as an instant is local midnight, which UTC may put on the evening before.
    early = 11 * HOUR * ((stamps.offset == 0) & lacks_time_of_day(stamps.written()))
    day_first, month_first = (
        (dates + early) // DAY * DAY + clock for dates in (stamps.day_first, stamps.month_first)
    )
    return Stamps(day_first, month_first, np.full(len(clock), np.nan), stamps.dotted)


def decide_day_order(
    text: Text,
    stamps: Stamps,
    others: Sequence[Stamps],
    given: DayOrder | None,
    account: Account,
) -> DayOrder | None:
    """The order that the dates allow, those in `others` included; None if it does not matter."""
    day_first, month_first = _only_possible(stamps)
    either = np.flatnonzero(np.abs(stamps.day_first - stamps.month_first) > 0)
    if not (len(either) or day_first or month_first):
        return given
    if not (day_first or month_first or given):
        day_first, month_first = np.sum([(0, 0), *map(_only_possible, others)], axis=0)
    shown: DayOrder = "day-first" if day_first > month_first else "month-first"
    if given:
        if given != shown and (day_first or month_first) and not (day_first and month_first):
            raise SettingNeeded(
                f"The day order is set to {given}, but some dates can only be {shown}. "
                "Change the day order.",
                "day_order",
                shown,
            )
        order, reason = given, "as set"
    elif min(day_first, month_first) > _SLIPS * max(day_first, month_first):
        raise SettingNeeded(
            f"{day_first:,} dates can only have the day first, and {month_first:,} only the month. "
            "A spreadsheet may have turned some of them round. Export the file again, or say "
            "which day order to use; dates that do not fit it will be set aside.",
            "day_order",
            shown,
        )
    elif day_first or month_first:
        order, reason = shown, "as those after the 12th of a month show"
    elif stamps.dotted[either].all():
        order, reason = "day-first", "as is usual with dots"
    else:
        raise SettingNeeded(
            f"Dates such as {quoted(text[either[0]].as_py())} can be read with the day or the "
            "month first, and none in the file settles it. Say which day order it is: "
            "day-first or month-first.",
            "day_order",
            _more_compact(stamps),
        )
    account.say(f"Dates have the {order.replace('-', ' ')}, {reason}.")
    return order


def months_from(text: Text) -> Floats:
    codes, values = distinct(text)
    named = np.array([vocabulary.month_number(value) or np.nan for value in values], dtype=float)
    return np.fmax(parse_numbers(values), named)[codes]


def _date_in_parts(rows: Rows, columns: Sequence[str]) -> Stamps:
    kinds = (vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY)
    named = [next(filter(kind, columns), "") for kind in kinds]
    year, month, day = named if set(named) == set(columns) else columns
    years = full_year(parse_numbers(rows[year], in_doubt="thousands"))
    dates = date_from(years, months_from(rows[month]), parse_numbers(rows[day]))
    return Stamps(dates, dates, np.full(len(dates), np.nan), np.zeros(len(dates), dtype=bool))


def _only_possible(stamps: Stamps) -> tuple[int, int]:
    """How many dates exist only with the day first, and how many only with the month first."""
    day_first, month_first = np.isfinite(stamps.day_first), np.isfinite(stamps.month_first)
    return int((day_first & ~month_first).sum()), int((month_first & ~day_first).sum())


def _more_compact(stamps: Stamps) -> DayOrder | None:
    """An export covers days in a row rather than the same day of several months."""
    day_first, month_first = (
        np.nanmax(times) - np.nanmin(times) for times in (stamps.day_first, stamps.month_first)
    )
    if day_first == month_first:
        return None
    return "day-first" if day_first < month_first else "month-first"
