"""Which columns give a call's number, priority and vehicles. None is required."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.calls import number_by_id
from hexbeat.reading.incidents.details import lists_vehicles, parse_counts
from hexbeat.reading.incidents.guessing.spans import is_of_time
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.place.coordinates import parse_pairs
from hexbeat.reading.incidents.priorities import MOST_LEVELS, levels_of
from hexbeat.reading.incidents.terms import words_of
from hexbeat.reading.incidents.time.times import call_times
from hexbeat.reading.incidents.value_words import urgency
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

Rule = Callable[[str, Text], float]
"""How well a column's name and its values, of which it has some, fit a role; 0 if not at all."""

_OF_THE_FLEET = ("vehicles", "unit", "unit_type")
_MOST_VEHICLES = 15
_METRES_A_DEGREE = 100_000
_ENOUGH_NAMES = 30


def guess_details(sample: Rows, mapping: ColumnMapping) -> ColumnMapping:
    def call_id(name: str, values: Text) -> float:
        fit = _call_id(name, values)
        return fit and (fit if _keeps_to_places(sample, name, mapping) else 0)

    rules: dict[str, Rule] = {
        "priority": _priority,
        "vehicles": _vehicles,
        "call_id": call_id,
        "unit": partial(_unit, rows=len(sample)),
    }
    return guess_by(rules, sample, mapping)


def guess_by(rules: dict[str, Rule], sample: Rows, mapping: ColumnMapping) -> ColumnMapping:
    """Give each open role its best column. A column has one role."""
    free = {name: text.filter(has_value(text)) for name, text in sample.columns.items()}
    free = {name: text for name, text in free.items() if len(text)}
    taken, guesses = set(mapping.columns()), {}
    for role, rule in rules.items():
        if getattr(mapping, role) is None:
            barred = taken | (_involved(sample) if role in _OF_THE_FLEET else set())
            fits = {name: rule(name, text) for name, text in free.items() if name not in barred}
            merits = {
                name: fit + len(free[name]) / len(sample) for name, fit in fits.items() if fit
            }
            if merits:
                guesses[role] = max(merits, key=lambda name: round(merits[name], 1))
                taken.add(guesses[role])
    return mapping.replace(**guesses)


def _involved(sample: Rows) -> set[str]:
    """In a file of crashes, vehicles are those that crashed, unless a name says they were sent."""
    if not any(words.CRASH(n) and (words.IDENTIFIER(n) or words.TIME(n)) for n in sample.columns):
        return set()
    sent = (words.DISPATCHED, words.RESPONSE, words.EN_ROUTE, words.FLEET, words.CALL_SIGN)
    return {name for name in sample.columns if not any(terms(name) for terms in sent)}


def _keeps_to_places(sample: Rows, name: str, mapping: ColumnMapping) -> bool:
    """Whether rows with the same value could be of one call. A street's code has many places."""
    if not (mapping.time and mapping.position):
        return True
    pairs = parse_pairs(sample, mapping.position)
    scale = 1 if pairs.in_degrees else _METRES_A_DEGREE
    time = call_times(sample, mapping.time).written()
    rows = pd.DataFrame({"time": time, "lon": pairs.x / scale, "lat": pairs.y / scale})
    return number_by_id(rows, pd.Series(pd.array(sample[name], "str"))) is not None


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
    if words.TIME(name) or len(values.unique()) > 3 * MOST_LEVELS:
        return 0
    levels = levels_of(values)[1]
    if len(levels) > MOST_LEVELS:
        return 0
    if not words.PRIORITY(name):
        return 0.5 * _are_priorities(levels)
    return 2 + 0.5 * words.FINAL(name) - 0.5 * words.INITIAL(name) + ("prio" in name.lower())


def _are_priorities(levels: list[str]) -> bool:
    """Values that say so themselves. Colours and "Alpha" do not: they also name shifts."""
    numbered = all(re.match(r"(?i)(prio\w*|cat(egory)?)\W?\d", level) for level in levels)
    ranks = [urgency(level) if len(level.split()) <= 2 else None for level in levels]
    graded = len(set(ranks) - {None}) > 1 and 2 * ranks.count(None) <= len(ranks)
    worded = None not in ranks or graded
    plain = any(re.search(r"(?i)high|urgent|emergen", level) for level in levels)
    return len(levels) > 1 and (numbered or (worded and plain))


def _vehicles(name: str, values: Text) -> float:
    counts = words.COUNT(name) or words.VEHICLES(name)
    if not words.VEHICLE(name) or words.NOT_SENT(name) or words.TIME(name):
        return 0
    if lists_vehicles(values):
        return 2
    numbers = parse_counts(values)
    whole = numbers[(numbers >= 0) & (numbers % 1 == 0)]
    if len(whole) < 0.9 * len(values) or np.median(whole) > _MOST_VEHICLES:
        return 0
    # "Unit number" is a name, but "number of units" a count, and few calls need many.
    if words.VEHICLES(name):
        return 2 + words.COUNT(name)
    named_one = words.IDENTIFIER(name) and not words_of(name).startswith("n")
    return 2 if np.median(whole) <= 3 and not named_one and (counts or whole.min() <= 1) else 0


def _unit(name: str, values: Text, rows: int) -> float:
    if not words.VEHICLE(name) or words.NOT_SENT(name) or words.TIME(name):
        return 0
    rest = words.IDENTIFIER.without(words.DISPATCHED.without(words.VEHICLE.without(name)))
    plain = rest in ("", "name", "naam", "nom", "nombre", "radio", "responding", "primary")
    # The unit that few rows have is the flat in an address.
    if not (plain or words.CALL_SIGN(name)) or 3 * len(values) < rows or is_of_time(name):
        return 0
    if words.VEHICLES(name) and not matches(values, r"\pL").any():
        return 0
    # A fleet's names come again and again. The plates of cars that were stopped do not.
    unique = len(values) >= _ENOUGH_NAMES and len(values.unique()) > 0.8 * len(values)
    if unique and (2 * len(values) < rows or len(values) > 30 * _ENOUGH_NAMES):
        return 0
    return 0 if holds_dates(values, name) else 1 + words.IDENTIFIER(name)
