"""The time of each call from one column or several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.time.date_parts import date_in_parts
from hexbeat.reading.incidents.time.stamps import (
    DAY,
    HOUR,
    MINUTE,
    Stamps,
    clock_offsets,
    lacks_time_of_day,
    parse_clock,
    parse_stamps,
)
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, matches

HALF_OF_DAY = r"(?i)^[ap]\.? ?m\.?$"


def call_times(rows: Rows, columns: Sequence[str]) -> Stamps:
    """From a date and time, or from the columns of a date and then those of a time of day."""
    stamps = _combine(rows, columns)
    if any(map(vocabulary.UTC, columns)):  # a name may say so where the values do not
        return replace(stamps, offset=np.nan_to_num(stamps.offset))
    return stamps


def _combine(rows: Rows, columns: Sequence[str]) -> Stamps:
    stamps, taken = date_in_parts(rows, columns) or (parse_stamps(rows[columns[0]]), 1)
    clock_columns = columns[taken:]
    if not clock_columns:
        return stamps
    clock = _clock_in_parts([rows[column] for column in clock_columns])
    # A date stored as an instant is local midnight, which UTC may put on the evening before.
    early = 11 * HOUR * ((stamps.offset == 0) & lacks_time_of_day(stamps.written()))
    day_first, month_first = (
        (dates + early) // DAY * DAY + clock for dates in (stamps.day_first, stamps.month_first)
    )
    return Stamps(day_first, month_first, clock_offsets(rows[clock_columns[0]]), stamps.dotted)


def _clock_in_parts(columns: Sequence[Text]) -> Floats:
    """A time of day or an hour, and then any of minutes, seconds and AM or PM."""
    clock, units = parse_clock(columns[0]), [MINUTE, 1]
    for text in columns[1:]:
        if (halved := matches(text, HALF_OF_DAY)).any():
            hours = 12 * HOUR * matches(text, "^[pP]")
            clock = np.where(halved & (clock < 13 * HOUR), clock % (12 * HOUR) + hours, clock)
        elif units:
            count = parse_numbers(text)
            clock += np.where((count >= 0) & (count < 60), count, np.nan) * units.pop(0)
    return clock
