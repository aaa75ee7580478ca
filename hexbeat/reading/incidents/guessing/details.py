"""Which columns give a call's number, priority, vehicles and later times. None is required."""

from collections.abc import Callable

import numpy as np

from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.durations import read_duration
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.priorities import MOST_LEVELS, levels_of
from hexbeat.reading.incidents.stamps import lacks_time_of_day, parse_clock, parse_stamps
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

Rule = Callable[[str, Text], float]
"""How well a column's name and its values, of which it has some, fit a role; 0 if not at all."""

_MOST_VEHICLES = 15


def guess_details(sample: Rows, mapping: ColumnMapping) -> ColumnMapping:
    """Give each open role its best column. A column has one role."""
    free = {name: text.filter(has_value(text)) for name, text in sample.columns.items()}
    free = {name: text for name, text in free.items() if len(text)}
    taken, guesses = set(mapping.columns()), {}
    for role, rule in _RULES.items():
        if getattr(mapping, role) is None:
            fits = {name: rule(name, text) for name, text in free.items() if name not in taken}
            merits = {
                name: fit + len(free[name]) / len(sample) for name, fit in fits.items() if fit
            }
            if merits:
                guesses[role] = max(merits, key=lambda name: round(merits[name], 1))
                taken.add(guesses[role])
    return mapping.replace(**guesses)


def _call_id(name: str, values: Text) -> float:
    bare = not words.IDENTIFIER.without(name)
    if words.VEHICLE(name) or words.TIME(name) or words.NOT_SENT(name):
        return 0
    if not (words.IDENTIFIER(name) or not words.CALL.without(name)):
        return 0
    if matches(values, r"\d").mean() < 0.9 or len(values.unique()) < len(values) / 10:
        return 0
    return 3 if words.CALL(name) else 2.4 if words.CASE(name) else 1 if bare else 0


def _priority(name: str, values: Text) -> float:
    if not words.PRIORITY(name) or words.TIME(name) or len(levels_of(values)[1]) > MOST_LEVELS:
        return 0
    return 2 + 0.5 * words.FINAL(name) - 0.5 * words.INITIAL(name) + ("prio" in name.lower())


def _vehicles(name: str, values: Text) -> float:
    counts = words.COUNT(name) or words.VEHICLES(name)
    if not words.VEHICLE(name) or words.NOT_SENT(name) or words.TIME(name):
        return 0
    numbers = parse_numbers(values)
    whole = numbers[(numbers >= 0) & (numbers % 1 == 0)]
    if len(whole) < 0.9 * len(values) or np.median(whole) > _MOST_VEHICLES:
        return 0
    # "Unit number" is a name, but "number of units" a count, and few calls need many.
    if words.VEHICLES(name):
        return 2 + words.COUNT(name)
    named_one = words.IDENTIFIER(name) and not words.words_of(name).startswith("n")
    return 2 if np.median(whole) <= 3 and not named_one and (counts or whole.min() <= 1) else 0


def _unit(name: str, values: Text) -> float:
    if not words.VEHICLE(name) or words.NOT_SENT(name) or words.TIME(name):
        return 0
    rest = words.IDENTIFIER.without(words.DISPATCHED.without(words.VEHICLE.without(name)))
    if rest not in ("", "name", "naam", "nom", "nombre", "radio", "responding", "primary"):
        return 0
    return 0 if holds_dates(values, name) else 1 + words.IDENTIFIER(name)


def _later(*stages: words.Terms, but_not: tuple[words.Terms, ...]) -> Rule:
    """For a moment after the call. The first of `stages` is the surest sign."""

    def rule(name: str, values: Text) -> float:
        stage = next((rank for rank, terms in enumerate(stages) if terms(name)), None)
        others = (words.BOOKKEEPING, words.ELSEWHERE, words.IDENTIFIER, *but_not)
        if stage is None or any(terms(name) for terms in others):
            return 0
        if holds_dates(values, name):
            dated = not lacks_time_of_day(parse_stamps(values).written())
            fit = 4 if dated and stage == 0 else 0
        else:
            clock = matches(values, r"\d:\d\d").any() and np.isfinite(parse_clock(values)).any()
            fit = 3 - stage if clock or (_of_time(name) and _holds_amounts(name, values)) else 0
        return fit and fit + 0.3 * words.INITIAL(name) - 0.3 * ("second " in words.words_of(name))

    return rule


def _scene(name: str, values: Text) -> float:
    spoken = words.words_of(name)
    lasting = words.DURATION(name) or any(unit(name) for unit in _UNITS)
    others = (words.PAPERWORK, words.RESPONSE, words.DISPATCHED, words.EN_ROUTE, words.ELSEWHERE)
    if any(terms(name) for terms in others) or "to" in spoken.split():
        return 0
    if words.ON_SCENE(name) and (lasting or spoken.startswith("time") or not words.ARRIVED(name)):
        fit = 2 if _of_time(name) else 0
    else:
        plain = words.CALL.without(_without_units(name)).replace("total", "").strip()
        fit = 1 if words.LENGTH(name) and not words.LENGTH.without(plain) else 0
    return fit if fit and _holds_amounts(name, values) else 0


def _paperwork(name: str, values: Text) -> float:
    plain = _of_time(name) or not words.PAPERWORK.without(name)
    return float(words.PAPERWORK(name) and plain and _holds_amounts(name, values))


def _of_time(name: str) -> bool:
    return any(terms(name) for terms in (words.TIME, words.DURATION, words.LENGTH, *_UNITS))


def _without_units(name: str) -> str:
    for unit in _UNITS:
        name = unit.without(name)
    return name


def _holds_amounts(name: str, values: Text) -> bool:
    minutes, _ = read_duration(values, name, 30, None)
    return bool(np.isfinite(minutes).mean() > 0.6) and not holds_dates(values, name)


_UNITS = (words.SECONDS, words.MINUTES, words.HOURS)
_RULES: dict[str, Rule] = {
    "priority": _priority,
    "vehicles": _vehicles,
    "call_id": _call_id,
    "paperwork": _paperwork,
    "scene": _scene,
    "dispatched": _later(words.DISPATCHED, but_not=(words.ARRIVED, words.CLEARED)),
    "arrived": _later(
        words.ARRIVED, words.RESPONSE, but_not=(words.DISPATCHED, words.CLEARED, words.EN_ROUTE)
    ),
    "cleared": _later(words.CLEARED, but_not=()),
    "unit": _unit,
}
