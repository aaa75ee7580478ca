"""Which time stamps say when a vehicle was sent, set off, arrived and was free again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.terms import Terms, words_of
from hexbeat.reading.incidents.time.durations import minutes_to_clock, nearest_reading
from hexbeat.reading.incidents.time.stamps import DAY, HOUR, MINUTE, Stamps, lacks_time_of_day
from hexbeat.reading.incidents.time.times import call_times
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

Lags = dict[str, float]
"""For columns of time stamps, the usual seconds since the call; NaN for dates alone."""


@dataclass(frozen=True)
class _Signs:
    """Words in the name of a moment."""

    sure: Terms
    against: tuple[Terms, ...] = ()
    perhaps: Callable[[str], bool] = lambda _: False


# The arrival is the best named, and the others have to lie on their side of it.
_MOMENTS = {
    "arrived": _Signs(words.ARRIVED, (words.DISPATCHED, words.CLEARED, words.EN_ROUTE)),
    "dispatched": _Signs(words.DISPATCHED, (words.ARRIVED, words.CLEARED), words.ALARM),
    "cleared": _Signs(words.CLEARED),
    "en_route": _Signs(words.EN_ROUTE, (words.ARRIVED, words.CLEARED), words.RESPONSE),
}
_NEVER = (words.BOOKKEEPING, words.ELSEWHERE, words.IDENTIFIER, words.PLANNED)


def later_times(sample: Rows, mapping: ColumnMapping) -> Lags:
    """Those that she has chosen, and those that might be a stage of the call."""
    if not mapping.time:
        return {}
    call, taken = call_times(sample, mapping.time), mapping.columns()
    free = (n for n in sample.columns if n not in taken and not any(terms(n) for terms in _NEVER))
    lags = {name: _usual_lag(sample, name, call) for name in (*mapping.columns(*_MOMENTS), *free)}
    return {name: lag for name, lag in lags.items() if lag is not None}


def guess_moments(sample: Rows, mapping: ColumnMapping, lags: Lags) -> ColumnMapping:
    """Give each open moment its best column."""
    for role in (role for role in _MOMENTS if getattr(mapping, role) is None):
        earliest, latest = _bounds(role, mapping, lags)
        fits = {
            name: _fit(role, name, sample[name]) * (1 + 0.1 * (lag > 0))
            for name, lag in lags.items()
            if earliest <= lag <= latest and name not in mapping.columns()
        }
        if any(fits.values()):
            mapping = mapping.replace(**{role: max(fits, key=fits.__getitem__)})
    return mapping


def point_out_unused(mapping: ColumnMapping, lags: Lags, account: Account) -> None:
    """Times under unknown names that could be a stage which is still missing."""
    known = {"arrived": mapping.travel, "cleared": mapping.scene}
    missing = [role for role in known if getattr(mapping, role) is None and not known[role]]
    gaps = [_bounds(role, mapping, lags) for role in missing]
    unused = [
        name
        for name, lag in lags.items()
        if name not in mapping.columns()
        and any(max(earliest, MINUTE) < lag < min(latest, 6 * HOUR) for earliest, latest in gaps)
    ]
    if unused:
        account.warn(
            f"The times in {quoted(unused)} come soon after the call, but are not used. If they "
            "are the arrival or the end, choose them."
        )


def _bounds(role: str, mapping: ColumnMapping, lags: Lags) -> tuple[float, float]:
    """The lags that the other moments leave for one. A case is "closed" too, but days later."""
    sent, there, free = (
        lags.get(column or "") for column in (mapping.dispatched, mapping.arrived, mapping.cleared)
    )
    start = -MINUTE if sent is None else sent
    return {
        "dispatched": (-MINUTE, DAY if there is None else there),
        "en_route": (start, start + HOUR / 4 if there is None else there - 1),
        "arrived": (start, DAY if free is None else free),
        "cleared": (start if there is None else there, DAY),
    }[role]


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
    named = any(signs.sure(name) for signs in _MOMENTS.values()) or words.TIME(name)
    if named or matches(text, r"\d[:h]\d\d").any():
        minutes = minutes_to_clock(call.written(), text)
        return None if minutes is None else _median(minutes) * MINUTE
    return None


def _median(values: Floats) -> float:
    known = values[np.abs(values) < 3650 * DAY]  # the rest stand for "no time"
    return float(np.median(known)) if len(known) else np.nan


def _fit(role: str, name: str, text: Text) -> float:
    signs = _MOMENTS[role]
    if not (signs.sure(name) or signs.perhaps(name)) or any(terms(name) for terms in signs.against):
        return 0
    # A call starts with its first vehicle, and ends with its last.
    ordinal = words.INITIAL(name) - words.FINAL(name) - ("second " in words_of(name))
    rank = 0.3 * (-ordinal if role == "cleared" else ordinal) + 0.2 * words.VEHICLE(name)
    # Each vehicle's own times differ in more rows than those of the call, and gaps count less.
    different = len(text.filter(has_value(text)).unique()) / len(text)
    return 3 + signs.sure(name) + rank + round(2 * different, 1)
