"""Which columns say when a vehicle was sent, arrived and was free again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.terms import Terms, words_of
from hexbeat.reading.incidents.time.durations import minutes_to_clock, nearest_reading, read_amounts
from hexbeat.reading.incidents.time.stamps import DAY, HOUR, MINUTE, Stamps, lacks_time_of_day
from hexbeat.reading.incidents.time.times import call_times
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

UNITS = (words.SECONDS, words.MINUTES, words.HOURS)


@dataclass(frozen=True)
class _Signs:
    """Words in the name of a moment."""

    sure: Terms
    against: tuple[Terms, ...] = ()
    if_stamp: Callable[[str], bool] | None = None
    if_duration: Terms | None = None
    """A "response time" of 6:30 is the arrival; one with a date is the start of the drive."""


_MOMENTS = {
    "dispatched": _Signs(words.DISPATCHED, (words.ARRIVED, words.CLEARED), if_stamp=words.ALARM),
    "arrived": _Signs(
        words.ARRIVED, (words.DISPATCHED, words.CLEARED, words.EN_ROUTE), if_duration=words.RESPONSE
    ),
    "cleared": _Signs(words.CLEARED),
    "en_route": _Signs(
        words.TURNOUT,
        (words.ARRIVED, words.CLEARED, words.TRAVEL),
        if_stamp=lambda name: words.EN_ROUTE(name) or words.RESPONSE(name),
    ),
}
_NEVER = (words.BOOKKEEPING, words.ELSEWHERE, words.IDENTIFIER)


def guess_moments(sample: Rows, mapping: ColumnMapping, account: Account) -> ColumnMapping:
    """Give each open moment its best column, and point out later times that remain unused."""
    if not mapping.time:
        return mapping
    call = call_times(sample, mapping.time)
    free = [name for name in sample.columns if name not in mapping.columns()]
    free = [name for name in free if not any(terms(name) for terms in _NEVER)]
    lags = {name: _usual_lag(sample, name, call) for name in free}
    for role, signs in _MOMENTS.items():
        if getattr(mapping, role) is None:
            fits = {name: _fit(signs, name, sample[name], lag) for name, lag in lags.items()}
            if role == "en_route":
                fits = {
                    n: fit for n, fit in fits.items() if fit and _sets_off(sample, n, mapping, call)
                }
            if any(fits.values()):
                mapping = mapping.replace(**{role: (best := max(fits, key=fits.__getitem__))})
                del lags[best]
    unused = [name for name, lag in lags.items() if lag is not None and 0 < lag < 6 * HOUR]
    if unused and mapping.arrived is None and mapping.cleared is None:
        account.warn(
            f"The times in {quoted(unused)} come soon after the call, but are not used. If they "
            "are the arrival or the end, choose them."
        )
    return mapping


def _sets_off(sample: Rows, name: str, mapping: ColumnMapping, call: Stamps) -> bool:
    """Whether a column lies between dispatch and arrival: vehicles also "depart" from the scene."""
    own, sent, there = (
        _usual_lag(sample, column, call) if column else None
        for column in (name, mapping.dispatched, mapping.arrived)
    )
    if own is None:
        return bool(mapping.dispatched)
    if there is None:
        return words.EN_ROUTE(name) and own < HOUR / 4 + (sent or 0)
    return (sent or 0) <= own < there


def is_of_time(name: str) -> bool:
    return any(terms(name) for terms in (words.TIME, words.DURATION, words.LENGTH, *UNITS))


def holds_amounts(name: str, values: Text) -> bool:
    numbers = read_amounts(values, name).numbers
    return bool(np.isfinite(numbers).mean() > 0.6) and not holds_dates(values, name)


def _usual_lag(sample: Rows, name: str, call: Stamps) -> float | None:
    """Seconds from the call to the column's times: NaN for dates alone, None for other values."""
    text = sample[name]
    if holds_dates(text, name):
        later = call_times(sample, [name])
        if lacks_time_of_day(later.written()) or lacks_time_of_day(call.written()):
            return np.nan
        one, other = (nearest_reading(later, at) - at for at in (call.day_first, call.month_first))
        lag = _median(np.where(np.isnan(one) | (abs(other) < abs(one)), other, one))
        in_one_zone = np.isfinite(later.offset).any() == np.isfinite(call.offset).any()
        return lag if in_one_zone else lag % HOUR
    named = any(signs.sure(name) for signs in _MOMENTS.values()) or words.EN_ROUTE(name)
    if named or matches(text, r"\d[:h]\d\d").any():
        minutes = minutes_to_clock(call.written(), text)
        return None if minutes is None else _median(minutes) * MINUTE
    return None


def _median(values: Floats) -> float:
    known = values[np.abs(values) < 3650 * DAY]  # the rest stand for "no time"
    return float(np.median(known)) if len(known) else np.nan


def _fit(signs: _Signs, name: str, text: Text, lag: float | None) -> float:
    perhaps = signs.if_duration if lag is None else signs.if_stamp
    if not (signs.sure(name) or (perhaps and perhaps(name))):
        return 0
    values = text.filter(has_value(text))
    if not len(values) or any(terms(name) for terms in signs.against):
        return 0
    if lag is None:
        spelled = matches(values, r"\d:\d\d").any()
        fit = 2.0 if (spelled or is_of_time(name)) and holds_amounts(name, values) else 0
    else:
        # A case is "assigned" and "closed" too, but days later.
        fit = 3.5 + 0.5 * (lag > 0) if -MINUTE <= lag <= DAY else 0
    rank = 0.3 * words.INITIAL(name) - 0.3 * ("second " in words_of(name))
    return fit and fit + signs.sure(name) + rank + round(len(values) / len(text), 1)
