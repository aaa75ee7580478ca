"""Priority levels from numbers, words or codes, and their likely order."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from districting.arrays import Floats, Ints
from hexbeat.common.text import counted
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.choices import absent
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.value_words import LEAST_URGENT, spelling, urgency
from hexbeat.reading.text import NO_VALUE, Text, as_text, distinct

MOST_LEVELS = 40
NOT_GIVEN = "Not given"

_ENOUGH_RESPONSES = 20


def levels_of(text: Text) -> tuple[Ints, list[str]]:
    """Each row's level, -1 for none, and the levels' names in their commonest spelling."""
    codes, values = distinct(text)
    index: dict[str, int] = {}
    names: list[str] = []
    level_of_value = np.full(len(values), -1)
    for code in np.argsort(-np.bincount(codes, minlength=len(values)), kind="stable"):
        name = _tidy(values[code])
        if (key := name.casefold()) not in NO_VALUE:
            if key not in index:
                index[key] = len(names)
                names.append(name)
            level_of_value[code] = index[key]
    return level_of_value[codes], names


def priorities_of_types(entries: Iterable[str]) -> dict[str, str]:
    """From TYPE=PRIORITY."""
    pairs = (entry.rpartition("=") for entry in entries)
    return {call_type.strip(): priority.strip() for call_type, _, priority in pairs}


def group_call_types(
    rows: pd.DataFrame, given: ColumnMapping, account: Account
) -> tuple[pd.Series, list[str]]:
    """Each row's priority, by its call type where she gives one; and a sentence on each group."""
    if "call_type" not in rows:
        raise SettingNeeded(
            "Call types are given priorities, but no column of call types is read. Choose one.",
            "call_type",
        )
    groups = priorities_of_types(given.type_priority)
    spelled = {spelling(call_type): priority for call_type, priority in groups.items()}
    codes, types = distinct(as_text(rows["call_type"]))
    if missing := absent(groups, types):
        account.warn(f"No row that is kept has the call type {missing}")
    grouped = as_text([spelled.get(spelling(call_type), "") for call_type in types]).take(codes)
    priorities = pd.Series(pd.array(grouped, "str"))
    sentences = [
        f"Calls of the type {quoted(each for each in groups if groups[each] == priority)} are "
        f"given the priority {quoted(priority)} ({counted((priorities == priority).sum(), 'row')})."
        for priority in dict.fromkeys(groups.values())
    ]
    return priorities.where(priorities != "", rows["priority"]), sentences


def rank_priorities(
    text: Text, response: Floats, given: Sequence[str], account: Account
) -> tuple[Ints, tuple[str, ...]]:
    """Each row's priority from 1, and the names in that order. Rows without one come last."""
    levels, names = levels_of(text)
    if not names:
        if given:
            account.warn("The priority order is not used, as no priorities are read.")
        account.say("No priorities are read: all incidents count as equally urgent.")
        return np.ones(len(levels), dtype=np.int64), ("All",)
    if len(names) > MOST_LEVELS:
        raise SettingNeeded(
            f"The priority column has {len(names):,} different values, and at most {MOST_LEVELS} "
            "can be priorities. Choose another column, or none.",
            "priority",
        )
    order = _order(levels, names, response, given, account)
    ranks = np.append(np.argsort(order), len(names)) + 1
    ordered = tuple(names[level] for level in order)
    if missing := int((levels < 0).sum()):
        account.say(f"Rows without a priority ({missing:,}) rank last, as “{NOT_GIVEN}”.")
        ordered += (NOT_GIVEN if NOT_GIVEN not in ordered else f"({NOT_GIVEN})",)
    return ranks[levels], ordered


def _order(
    levels: Ints, names: list[str], response: Floats, given: Sequence[str], account: Account
) -> list[int]:
    likely, reason = _likely_order(levels, names, response)
    keys = [name.casefold() for name in names]
    wanted = dict.fromkeys(_tidy(name).casefold() for name in given)
    listed = [keys.index(key) for key in wanted if key in keys]
    rest = [level for level in likely if level not in listed]
    order = listed + rest
    sentence = f"Priorities, the most urgent first, are {quoted(names[level] for level in order)}"
    if given and rest:
        others = quoted(names[level] for level in rest)
        account.warn(f"{sentence}. The priority order does not list {others}: check their place.")
    elif given or len(names) == 1:
        account.say(f"{sentence}.")
    else:
        account.warn(f"{sentence}, {reason}. Confirm the priority order.")
    return order


def _likely_order(levels: Ints, names: list[str], response: Floats) -> tuple[list[int], str]:
    # A walk-in is reached in no time, and is not urgent for that.
    timed = {level: response[(levels == level) & (response > 0)] for level in range(len(names))}
    speed = {
        level: float(np.median(minutes))
        for level, minutes in timed.items()
        if len(minutes) >= _ENOUGH_RESPONSES
    }
    order = sorted(range(len(names)), key=lambda level: _sort_key(names[level]))
    if all(urgency(name) is not None for name in names):
        return order, "going by their names"
    if len(speed) > 1 and not any(re.search(r"\d|^.$", name) for name in names):
        return sorted(order, key=lambda level: speed.get(level, np.inf)), "going by response times"
    # Agencies count either way, and urgent calls are the ones that are reached sooner.
    pairs = list(combinations((level for level in order if level in speed), 2))
    weights = np.array([min(len(timed[a]), len(timed[b])) for a, b in pairs])
    slower_first = np.array([speed[a] > 1.1 * speed[b] for a, b in pairs], dtype=bool)
    if weights[slower_first].sum() > 0.75 * weights.sum():
        return order[::-1], "since the higher ones were reached sooner"
    worded = any(urgency(name) is not None for name in names)
    return order, "going by their names" if worded else "in the order of their codes"


def _sort_key(name: str) -> tuple[int, list[str]]:
    """Codes in natural order, so that P2 comes before P10; words by what they mean."""
    parts = re.findall(r"\d+|[^\W\d]+", name.casefold())
    if re.search(r"\d", name):
        return -1, [part.zfill(12) for part in parts]
    rank = urgency(name)
    return LEAST_URGENT + 1 if rank is None else rank, parts


def _tidy(value: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", value).split())
    return re.sub(r"^0*(\d+?)(?:[.,]0+)?$", r"\1", plain.removesuffix("."))
