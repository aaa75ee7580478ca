"""Which columns sort calls and vehicles into kinds, or name an area."""

from functools import partial

import pandas as pd

from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.guessing.details import Rule, guess_by
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.incidents.value_words import NO, YES, spelling
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

_FILLERS = Terms("of de du der van en nl fr")
_ALWAYS_FEW = 20
_MOST_VEHICLE_TYPES = 60
_MOST_SOURCES = 30


def guess_labels(sample: Rows, mapping: ColumnMapping) -> ColumnMapping:
    rules: dict[str, Rule] = {
        "self_initiated": _self_initiated,
        "unit_type": partial(_unit_type, sample, mapping.unit),
        "unit_station": partial(_unit_station, sample, mapping.unit),
        "call_type": _call_type,
    }
    return guess_by(rules, sample, mapping)


def guess_area(sample: Rows) -> str | None:
    """Of the columns that name areas, the one with the finest."""
    counts = {
        name: len(values.unique())
        for name, text in sample.columns.items()
        if words.AREA(name)
        and 2 * len(values := text.filter(has_value(text))) > len(text)
        and not (words.TYPE(name) or matches(values, r"^-?\d+[.,]\d*[1-9]\d*$").mean() > 0.8)
        and not holds_dates(values, name)
    }
    return max((name for name in counts if counts[name] > 1), key=counts.__getitem__, default=None)


def holds_kinds(values: Text) -> bool:
    """Whether values come again and again, unlike free text."""
    return len(values.unique()) <= max(_ALWAYS_FEW, len(values) / 2)


def _other_words(name: str, *known: Terms) -> str:
    for terms in (*known, _FILLERS):
        name = terms.without(name)
    return name


def _call_type(name: str, values: Text) -> float:
    kinds = (words.NATURE, words.TYPE, words.DESCRIPTION)
    of_a_call = (words.CALL, words.CASE)
    named = words.NATURE(name) or words.TYPE(name)
    of_call = any(terms(name) for terms in of_a_call)
    if not (named or (words.DESCRIPTION(name) and of_call)) or not holds_kinds(values):
        return 0
    if _other_words(name, *kinds, *of_a_call, words.FINAL, words.INITIAL, words.IDENTIFIER):
        return 0
    in_words = matches(values, r"\pL{3}").mean() > 0.5
    return (
        1
        + of_call
        + in_words
        + 2 * (len(values.unique()) > 1)
        + 0.3 * named
        - 0.2 * words.INITIAL(name)
    )


def _unit_type(sample: Rows, unit: str | None, name: str, values: Text) -> float:
    named = words.VEHICLE(name) and words.TYPE(name)
    if not named or _other_words(
        name, words.TYPE, words.VEHICLE, words.DESCRIPTION, words.SENT_FROM
    ):
        return 0
    few = len(values.unique()) <= _MOST_VEHICLE_TYPES
    if unit:
        return float(few and _goes_with(sample, unit, name))
    # Without a fleet's names, it may be the type of a car that crashed or was stolen.
    return float(
        few and (not words.ANY_CAR(name) or any(map(words.FLEET, values.unique().tolist())))
    )


def _unit_station(sample: Rows, unit: str | None, name: str, values: Text) -> float:
    """A plain "station" may be the one whose district the call is in. Then its vehicles vary."""
    of_vehicle = (words.VEHICLE, words.SENT_FROM)
    rest = _other_words(name, words.STATION, *of_vehicle, words.IDENTIFIER, words.DESCRIPTION)
    if not words.STATION(name) or rest or not holds_kinds(values):
        return 0
    if any(terms(name) for terms in of_vehicle):
        return 2
    seen_often = unit and len(sample) >= 3 * len(sample[unit].unique())
    return float(bool(unit and seen_often and _goes_with(sample, unit, name)))


def _goes_with(sample: Rows, unit: str, name: str) -> bool:
    """Whether each vehicle has nearly always the same value."""
    both = has_value(sample[unit]) & has_value(sample[name])
    pairs = pd.DataFrame({each: sample[each].filter(both).to_pylist() for each in (unit, name)})
    return bool(both.any() and pairs.value_counts().groupby(level=0).max().sum() > 0.9 * both.sum())


def _self_initiated(name: str, values: Text) -> float:
    if len(different := values.unique()) > _MOST_SOURCES:
        return 0
    if words.SELF_INITIATED(name) and {spelling(each) for each in different.tolist()} <= YES | NO:
        return 2
    return float(words.SOURCE(name) and any(map(words.SELF_INITIATED, different.tolist())))
