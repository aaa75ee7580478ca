"""Which columns say when a call came in."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.time.date_parts import (
    holds_days_with_months,
    holds_months,
    holds_years,
)
from hexbeat.reading.incidents.time.stamps import (
    DAY,
    HOUR,
    MINUTE,
    lacks_time_of_day,
    parse_clock,
    parse_stamps,
)
from hexbeat.reading.incidents.time.times import HALF_OF_DAY, call_times
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

# The first that a name has counts: "call closed" is about the closing.
_STAGES = (
    (words.BOOKKEEPING, -10),
    (words.ELSEWHERE, -7),
    (words.CLEARED, -7),
    (words.ARRIVED, -1.5),
    (words.EN_ROUTE, -1),
    (words.RECEIVED, 4),
    (words.DISPATCHED, 0),
    (words.REPORTED, 3),
    (words.OCCURRED, 2),
)
_NO_STAGE = 1
_NAMES_APART = 2.5
_TIME_OF_DAY = 6
_WHOLE_HOURS_ONLY = 3
_COMPLETE = 8
_MOSTLY = 0.6
_FIRST_REAL_TIME = 86_400
_MOST_OF_A_KIND = 8
_LONG = 10_000


@dataclass(frozen=True, eq=False)
class _Candidate:
    columns: tuple[str, ...]
    times: Floats
    merit: float


def guess_time(sample: Rows) -> tuple[str, ...]:
    """The columns of the earliest stage of a call that has a time of day in most rows."""
    whole = [_rate(sample, (name,)) for name in sample.columns if holds_dates(sample[name], name)]
    dates = [*whole, *_dates_in_parts(sample)]
    days = [date for date in dates if lacks_time_of_day(date.times)][:_MOST_OF_A_KIND]
    clocks = list(_clocks(sample))[:_MOST_OF_A_KIND] if days else []
    for found in [found for found in whole if _is_clock_on_one_day(found, days)]:
        dates.remove(found)
        clocks.append(found.columns)
    paired = [_rate(sample, _date_for(clock[0], days), clock) for clock in clocks]
    candidates = [found for found in (*dates, *paired) if np.isfinite(found.times).any()]
    if not candidates:
        return next(_months_only(sample), ())
    top = max(found.merit for found in candidates)
    best, *rivals = (found for found in candidates if found.merit >= top - 0.2)
    for rival in rivals:  # where names do not decide, the call comes before all else
        if (rival.times < best.times).sum() > 4 * (rival.times > best.times).sum():
            best = rival
    for rival in candidates:  # a record may be "created" or "reported" days after its call
        lead = best.times - rival.times
        if rival.merit >= top - _NAMES_APART and (lead > DAY / 2).mean() > 0.5:
            best = rival
    for rival in candidates:
        if rival.merit >= top - _NAMES_APART and _comes_just_before(rival, best):
            best = rival
    return best.columns


def _comes_just_before(rival: _Candidate, best: _Candidate) -> bool:
    """A stamp under a name that says nothing, such as T0, is the call if the other follows it."""
    lead = (best.times - rival.times)[np.isfinite(best.times)]
    just_before = (lead >= 0) & (lead <= HOUR / 4)
    unnamed = all(_stage(name) is None for name in rival.columns)
    return bool(unnamed and just_before.mean() > 0.9 and (lead >= MINUTE).mean() > 0.5)


def _is_clock_on_one_day(found: _Candidate, days: list[_Candidate]) -> bool:
    """Exports put a time of day on any date, such as their own, beside the real date."""
    return _count_days(found) == 1 and any(
        _count_days(day) > 2 and _likeness(day.columns[0], found.columns[0]) == 1 for day in days
    )


def _count_days(found: _Candidate) -> int:
    return len(np.unique(found.times[np.isfinite(found.times)] // DAY))


def holds_dates(text: Text, name: str) -> bool:
    """Bare numbers count only under a name that speaks of time, since ids look the same."""
    values = _some_values(text)
    if words.MONTH(name) and holds_months(values, name):
        return False
    of_a_stage = any(terms(name) for terms, _ in _STAGES)
    named = words.TIME(name) or (of_a_stage and not words.IDENTIFIER(name))
    times = parse_stamps(values, numbers=named and not words.DURATION(name)).written()
    placeholders = (times < _FIRST_REAL_TIME).sum()
    return bool((times >= _FIRST_REAL_TIME).sum() > _MOSTLY * (len(values) - placeholders))


def _some_values(text: Text) -> Text:
    if len(text) > _LONG and len(some := _some_values(text[:: len(text) // _LONG + 1])) > 100:
        return some
    values = text.filter(has_value(text) & ~matches(text, r"^(0|-1)$"))
    return values[:: len(values) // 200 + 1]


def _stage(name: str) -> float | None:
    return next((merit for terms, merit in _STAGES if terms(name)), None)


def _rate(sample: Rows, date: tuple[str, ...], clock: tuple[str, ...] = ()) -> _Candidate:
    times = call_times(sample, date + clock).written()
    times = np.where(times >= _FIRST_REAL_TIME, times, np.nan)
    stages = [stage for name in (*clock[:1], date[0]) if (stage := _stage(name)) is not None]
    merit = (stages[0] if stages else _NO_STAGE) + _COMPLETE * np.isfinite(times).mean()
    if not lacks_time_of_day(times):
        merit += _TIME_OF_DAY if (times % HOUR > 0).any() else _WHOLE_HOURS_ONLY
    if clock:
        merit += min(0, *stages, 0) / 2 - 0.4
    return _Candidate(date + clock, times, merit - 0.3 * (len(date) > 1))


def _date_for(clock: str, days: list[_Candidate]) -> tuple[str, ...]:
    """The date that is named like a time of day, or else the date of the call."""
    best = max(days, key=lambda day: 12 * _likeness(day.columns[0], clock) ** 2 + day.merit)
    return best.columns


def _likeness(one: str, other: str) -> float:
    """From 0 to 1, by what the names say besides "date" and "time"."""
    one, other = (words.HOUR.without(words.TIME.without(name)) for name in (one, other))
    return SequenceMatcher(None, one, other).ratio()


def _dates_in_parts(sample: Rows) -> Iterator[_Candidate]:
    years, months, days = _calendar_columns(sample)
    for year in years if months and days else ():
        month, day = (_most_like(year, options) for options in (months, days))
        if len({year, month, day}) == 3:
            yield _rate(sample, (year, month, day))
    for month in _months_with_years(sample) if days else ():
        yield _rate(sample, (month, _most_like(month, days)))
    named = [name for name in sample.columns if words.TIME(name) or words.DAY(name)]
    dates = [name for name in named if years and holds_days_with_months(sample[name])]
    for year in years if dates else ():
        if holds_years(sample[year]):
            yield _rate(sample, (year, _most_like(year, dates)))


def _months_only(sample: Rows) -> Iterator[tuple[str, ...]]:
    """Some agencies publish no day, to protect those involved."""
    years, months, _ = _calendar_columns(sample)
    yield from ((month,) for month in _months_with_years(sample))
    for year in years if months else ():
        if (month := _most_like(year, months)) != year and holds_years(sample[year]):
            yield year, month


def _calendar_columns(sample: Rows) -> tuple[list[str], list[str], list[str]]:
    """Those named for a year, a month and a day."""
    names = [name for name in sample.columns if not words.WEEK(name)]
    months = [name for name in names if words.MONTH(name) and not words.DAY(name)]
    years = list(filter(words.YEAR, names))[:_MOST_OF_A_KIND]
    return years, months, list(filter(words.DAY, names))


def _months_with_years(sample: Rows) -> list[str]:
    kinds = (words.MONTH, words.YEAR_MONTH, words.TIME)
    named = [name for name in sample.columns if any(kind(name) for kind in kinds)]
    return [name for name in named if holds_months(sample[name], name)][:_MOST_OF_A_KIND]


def _most_like(name: str, options: list[str]) -> str:
    return max(options, key=lambda option: SequenceMatcher(None, name[:80], option[:80]).ratio())


def _clocks(sample: Rows) -> Iterator[tuple[str, ...]]:
    """Columns of times of day, and columns of hours together with their minutes."""
    minutes = list(filter(words.MINUTE, sample.columns))
    halves = [name for name, text in sample.columns.items() if _holds_halves(text)]
    for name, text in sample.columns.items():
        if not _holds_clock(text, name):
            continue
        clock = parse_clock(text)
        kin = [m for m in minutes if words.MINUTE.without(m) == words.HOUR.without(name)]
        half = [_most_like(name, halves)] if halves and not (clock >= 13 * HOUR).any() else []
        yield (name, *([] if (clock % HOUR > 0).any() else kin[:1]), *half)


def _holds_halves(text: Text) -> bool:
    return bool(matches(text, HALF_OF_DAY).mean() > _MOSTLY)


def _holds_clock(text: Text, name: str) -> bool:
    values = _some_values(text)
    spans = (words.DURATION, words.SECONDS, words.MINUTES, words.MINUTE)
    if not len(values) or any(terms(name) for terms in spans):
        return False
    spelled = matches(values, r"\d[:h]\d\d").mean() > _MOSTLY
    named = (words.TIME(name) or words.HOUR(name)) and not words.RESPONSE(name)
    if not (spelled or named) or holds_dates(text, name):
        return False
    clock = parse_clock(values)
    known = clock[np.isfinite(clock)]
    if len(known) <= (_MOSTLY if spelled else 0.9) * len(values):
        return False
    # Durations such as 00:07:12 crowd into the first hours, but so do the calls of a short file.
    of_the_call = (_stage(name) or _NO_STAGE) > 0 and named
    return bool(of_the_call or np.quantile(known, 0.75) > 2 * HOUR)
