"""Dates that are spread over several columns, or that name no day."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.time.stamps import Stamps, date_from, full_year, parse_stamps
from hexbeat.reading.incidents.value_words import month_number
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, as_text, distinct, has_value, matches

_YEAR = r"(?:19|20)\d\d"
_MONTH = r"(?:0?[1-9]|1[0-2])"
_NAME = r"[^\W\d_]{3,12}"
_YEAR_WITH_MONTH = [
    re.compile(rf"(?P<year>{_YEAR})(?:[-/. M年]|(?=\d\d))(?P<month>{_MONTH}|{_NAME})月?"),
    re.compile(rf"(?P<month>{_MONTH}|{_NAME})[-/. ]+(?P<year>{_YEAR})"),
    re.compile(rf"(?P<month>{_NAME})-(?P<year>\d\d)"),  # as Excel shows it
]
_DAY_WITH_MONTH = r"^(\d\d?[-/.]\d\d?\.?|\d\d?[-. ]*\pL{3,12}|\pL{3,12} \d\d?)$"
_PROBED = 200


def date_in_parts(rows: Rows, columns: Sequence[str]) -> tuple[Stamps, int] | None:
    """The dates, and how many of the first columns they take; None if the first has them whole.

    The parts are: year, month and day; a month with its year, and the day; a year, and the day
    with its month. Without a day, each date is the first of its month.
    """
    texts = [rows[column] for column in columns]
    if holds_months(texts[0], columns[0]):
        has_day = len(texts) > 1 and _mostly(texts[1], r"^\d\d?(\.0)?$")
        day = parse_numbers(texts[1]) if has_day else np.ones(len(rows))
        return _midnights(date_from(*_years_and_months(texts[0]), day)), 1 + has_day
    if len(texts) > 1 and holds_years(texts[0]) and holds_days_with_months(texts[1]):
        return parse_stamps(_with_year(texts[1], texts[0]), numbers=False), 2
    if len(texts) < 2 or not np.isnan(parse_stamps(_probe(texts[0])).written()).all():
        return None
    kinds = (vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY)
    parts = columns[:3]
    named = [next(filter(kind, parts), "") for kind in kinds[: len(parts)]]
    if len(parts) < 3 and set(named) != set(parts):
        return None
    year, month, *days = (rows[name] for name in (named if set(named) == set(parts) else parts))
    years = full_year(parse_numbers(year, in_doubt="thousands"))
    day = parse_numbers(days[0]) if days else np.ones(len(rows))
    return _midnights(date_from(years, _months(month), day)), len(parts)


def lacks_days(rows: Rows, columns: Sequence[str]) -> bool:
    """Whether the columns of a time give no more than its month."""
    if len(columns) == 1:
        return holds_months(rows[columns[0]], columns[0])
    return len(columns) == 2 and holds_years(rows[columns[0]]) and vocabulary.MONTH(columns[1])


def holds_months(text: Text, name: str) -> bool:
    """Months with their years. 201203 could also be a day in 2020, so there the name decides."""
    probe = _probe(text)
    if not _mostly(probe, r"^[^-/.:]{1,12}([-/.][^-/.:]{1,12})?$"):
        return False
    if _mostly(probe, r"^\d+$") and not (vocabulary.MONTH(name) or vocabulary.YEAR_MONTH(name)):
        return False
    return bool(2 * np.isfinite(_years_and_months(probe)[1]).sum() > len(probe))


def holds_years(text: Text) -> bool:
    return _mostly(text, f"^{_YEAR}$")


def holds_days_with_months(text: Text) -> bool:
    return _mostly(text, _DAY_WITH_MONTH)


def _probe(text: Text) -> Text:
    values = text.filter(has_value(text))
    return values[:: len(values) // _PROBED + 1]


def _mostly(text: Text, pattern: str) -> bool:
    probe = _probe(text)
    return bool(2 * matches(probe, pattern).sum() > len(probe))


def _years_and_months(text: Text) -> tuple[Floats, Floats]:
    codes, values = distinct(text)
    found = [next(filter(None, (p.fullmatch(v) for p in _YEAR_WITH_MONTH)), None) for v in values]
    years, months = ([each[part] if each else "" for each in found] for part in ("year", "month"))
    return full_year(parse_numbers(years))[codes], _months(as_text(months))[codes]


def _months(text: Text) -> Floats:
    codes, values = distinct(text)
    named = np.array([month_number(value) or np.nan for value in values], dtype=float)
    return np.fmax(parse_numbers(values), named)[codes]


def _with_year(days: Text, years: Text) -> Text:
    """The year follows the same mark that parts the day from the month."""
    marked = pc.replace_substring_regex(days, r"^([^-/. ]+)([-/. ])(.*?)\.?$", r"\1\2\3\2")
    return pc.binary_join_element_wise(marked, years, "")


def _midnights(dates: Floats) -> Stamps:
    return Stamps(dates, dates, np.full(len(dates), np.nan), np.zeros(len(dates), dtype=bool))
