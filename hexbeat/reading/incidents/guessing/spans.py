"""Which durations lead from one stage of a call to another, going by their names."""

import re

import numpy as np

from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.terms import words_of
from hexbeat.reading.incidents.time.durations import NAMED_UNITS, read_amounts
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

WHOLE = "whole"
"""In place of a role: a duration that lasts to the end, and does not say from when."""

_STAGES = {
    "dispatched": words.DISPATCHED,
    "en_route": words.EN_ROUTE,
    "arrived": words.ARRIVED,
    "cleared": words.CLEARED,
}
_BETWEEN = {
    ("dispatched", "en_route"): "en_route",
    ("dispatched", "arrived"): "arrived",
    ("dispatched", "cleared"): "cleared",
    ("en_route", "arrived"): "travel",
    ("arrived", "cleared"): "scene",
}
# The first that a name has counts: "dispatch response seconds" are about the dispatch.
_ROLES = (
    (words.PAPERWORK, "paperwork"),
    (words.TRAVEL, "travel"),
    (words.TURNOUT, "en_route"),
    (words.HANDLING, "handling"),
    (words.DISPATCHED, "dispatched"),
    (words.QUEUE, "dispatched"),
    (words.ARRIVED, "arrived"),
    (words.RESPONSE, "arrived"),
    (words.CLEARED, "cleared"),
)
_NEVER = (words.BOOKKEEPING, words.ELSEWHERE, words.IDENTIFIER, words.PLANNED)
_SINCE = re.compile(r"(.*) (?:from|since|after) (.*)")


def spans_by_role(sample: Rows, free: list[str]) -> dict[str, str]:
    """For each role, the column of durations whose name fits it best."""
    best: dict[str, tuple[float, str]] = {}
    for name in free:
        if role := _role(name):
            values = sample[name].filter(has_value(sample[name]))
            if _is_span(name, values):
                merit = _merit(name) + round(len(values) / len(sample), 1)
                if role not in best or merit > best[role][0]:
                    best[role] = merit, name
    return {role: name for role, (_, name) in best.items()}


def start_of(name: str) -> str | None:
    """The stage that a duration counts from, or "call", if its name says so."""
    if len(stages := _stages_in(name)) > 1:
        return stages[0]
    before, to, _ = words_of(name).partition(" to ")
    return "call" if to and (words.CALL(before) or words.RECEIVED(before)) else None


def is_of_time(name: str) -> bool:
    kinds = (words.TIME, words.DURATION, words.LENGTH, *NAMED_UNITS.values())
    return any(terms(name) for terms in kinds)


def holds_amounts(name: str, values: Text) -> bool:
    numbers = read_amounts(values, name).numbers
    known = np.isfinite(numbers).sum()
    return bool(known > 0.6 * len(values) and (numbers > 0).any()) and not holds_dates(values, name)


def _role(name: str) -> str | None:
    if any(terms(name) for terms in _NEVER):
        return None
    if len(stages := _stages_in(name)) > 1:
        return _BETWEEN.get((stages[0], stages[-1]))
    if _is_stay(name):
        return "scene"
    if role := next((role for terms, role in _ROLES if terms(name)), None):
        return role
    rest = name
    for terms in (words.CALL, words.CASE, words.TOTAL, words.SERVICE, *NAMED_UNITS.values()):
        rest = terms.without(rest)
    lasts = words.LENGTH(name) or words.TOTAL(name) or words.SERVICE(name)
    return WHOLE if lasts and not words.LENGTH.without(words.TIME.without(rest)) else None


def _is_stay(name: str) -> bool:
    """A "time on scene" lasts, but "on-scene time" and "time to scene" are the arrival."""
    spoken = words_of(name)
    others = (words.PAPERWORK, words.RESPONSE, words.DISPATCHED, words.EN_ROUTE)
    if not words.ON_SCENE(name) or "to" in spoken.split() or any(terms(name) for terms in others):
        return False
    lasts = words.DURATION(name) or any(unit(name) for unit in NAMED_UNITS.values())
    return lasts or bool(re.search(r"\btime (on|at)\b", spoken)) or not words.ARRIVED(name)


def _stages_in(name: str) -> list[str]:
    """In the order in which they are passed, as far as the name tells."""
    spoken = words.TRAVEL.without(words.TURNOUT.without(name))
    if " to " not in spoken and (since := _SINCE.fullmatch(spoken)):
        spoken = f"{since[2]} to {'arrival' if words.RESPONSE(since[1]) else since[1]}"
    places = {stage: terms.find(spoken) for stage, terms in _STAGES.items()}
    return sorted((stage for stage in places if places[stage] >= 0), key=places.__getitem__)


def _is_span(name: str, values: Text) -> bool:
    """Under a name such as "Dispatch", a number may be anything."""
    plainly = is_of_time(name) or start_of(name) or not words.PAPERWORK.without(name)
    return bool(plainly or matches(values, r"\d:\d\d").any()) and holds_amounts(name, values)


def _merit(name: str) -> float:
    start = start_of(name)
    from_the_call = start == "call" or words.TOTAL(name)
    later_vehicle = words.FINAL(name) or "second " in words_of(name)
    return 2 * from_the_call - 2 * (start == "dispatched") + words.ARRIVED(name) - 2 * later_vehicle
