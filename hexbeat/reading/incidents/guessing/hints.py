"""Columns that are not read, but look as if the planner might want them."""

import re

import pandas as pd

from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.account import quoted
from hexbeat.reading.incidents.guessing.labels import holds_kinds
from hexbeat.reading.incidents.guessing.spans import holds_amounts, is_of_time, start_of
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, has_value, matches

FOR_CHOOSING = "to choose calls by"

_DATE = re.compile(r"(\D{0,9}\d{1,4}\D{1,12}\d{1,4}\D{1,3}\d{1,4}|\d{7,14})(\D.{0,40})?$")
_STAGES = (
    *(words.HANDLING, words.DISPATCHED, words.EN_ROUTE, words.ARRIVED, words.RESPONSE),
    *(words.CLEARED, words.DURATION, words.ON_SCENE, words.QUEUE, words.TOTAL, words.SERVICE),
    *(words.SECONDS, words.MINUTES),
)


def unused_columns(sample: Rows, mapping: ColumnMapping) -> dict[str, str]:
    """What each might be for."""
    free = {name: text for name, text in sample.columns.items() if name not in mapping.columns()}
    uses = {name: _use(name, text.filter(has_value(text))) for name, text in free.items()}
    return {name: use for name, use in uses.items() if use}


def unreadable_date(preview: pd.DataFrame) -> str:
    """What is wrong with the column whose name promises a time, if there is one."""
    for name in filter(words.TIME, preview.columns):
        if example := next((cell for cell in preview[name] if _DATE.match(cell)), None):
            year = max(re.findall(r"\d+", example)[:3], key=int)
            foreign = 99 < int(year) < 1900 or 2400 < int(year) < 2700
            cause = f": the year {year} is of another calendar, so convert it" if foreign else ""
            return (
                f"{quoted(name)} holds dates such as {quoted(example)} that are not read{cause}. "
            )
    return ""


def _use(name: str, values: Text) -> str | None:
    if len(values.unique()) < 2 or words.BOOKKEEPING(name) or words.ELSEWHERE(name):
        return None
    if any(stage(name) for stage in _STAGES) and (is_of_time(name) or start_of(name)):
        timed = matches(values, r"\d:\d\d").mean() > 0.5 or holds_amounts(name, values)
        return "as a stage of the call" if timed else None
    if words.VEHICLE(name) and not words.NOT_SENT(name):
        return "as the vehicles"
    if not holds_kinds(values):
        return None
    if words.PRIORITY(name) or words.RESPONSE(name):
        return "as the priority"
    if words.STATION(name) or words.AREA(name):
        return "as today's district or the area"
    kinds = (words.OUTCOME, words.TYPE, words.NATURE, words.SOURCE)
    return FOR_CHOOSING if any(kind(name) for kind in kinds) else None
