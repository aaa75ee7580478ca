"""What durations are of, going by how they add up and by the time stamps beside them."""

from contextlib import suppress

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.guessing.moments import holds_amounts, is_of_time
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.incidents.time.durations import read_amounts
from hexbeat.reading.incidents.time.stages import MOMENTS, agreement, read_stages
from hexbeat.reading.incidents.time.times import call_times
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import has_value

_MOSTLY = 0.6


def guess_spans(
    sample: Rows, mapping: ColumnMapping, given: ColumnMapping, account: Account
) -> ColumnMapping:
    """Add the durations that complete the stages, and take back a guess that they contradict."""
    if not mapping.time:
        return mapping
    travel = mapping.travel or _named(sample, mapping, words.TRAVEL)
    if mapping.travel is None and mapping.dispatched and not mapping.arrived:
        mapping = mapping.replace(travel=travel)
    handling = _named(sample, mapping, words.HANDLING) if mapping.handling is None else None
    if handling and _precedes_wait(sample, mapping, handling, travel):
        mapping = mapping.replace(handling=handling)
    if mapping.scene and given.scene is None:
        with suppress(SettingNeeded):  # the whole file will raise it again
            mapping = _check_scene(sample, mapping, account)
    return mapping


def _named(sample: Rows, mapping: ColumnMapping, terms: Terms) -> str | None:
    for name, text in sample.columns.items():
        if terms(name) and is_of_time(name) and name not in mapping.columns():
            values = text.filter(has_value(text))
            if len(values) and not words.ELSEWHERE(name) and holds_amounts(name, values):
                return name
    return None


def _precedes_wait(sample: Rows, mapping: ColumnMapping, handling: str, travel: str | None) -> bool:
    """Whether the stages add up to the response time with the call taking, and not without."""
    names = (handling, mapping.dispatched, travel, mapping.arrived)
    if not all(name and not holds_dates(sample[name], name) for name in names):
        return False
    taking, wait, drive, total = (read_amounts(sample[n], n).numbers for n in names if n)
    if mapping.en_route:
        drive = drive + read_amounts(sample[mapping.en_route], mapping.en_route).numbers
    closer = np.abs(taking + wait + drive - total) < np.abs(wait + drive - total) / 2
    return bool(closer.sum() > _MOSTLY * ((taking > 0) & np.isfinite(wait + drive + total)).sum())


def _check_scene(sample: Rows, mapping: ColumnMapping, account: Account) -> ColumnMapping:
    """A duration is no time on scene if the stamps show that it starts before the arrival."""
    column = str(mapping.scene)
    at = _stages(sample, mapping.replace(scene=None))
    amounts = read_amounts(sample[column], column)

    def share(span: Floats) -> float:
        return max(agreement(amounts.minutes(unit), span) for unit in amounts.units)

    on_scene = np.nan_to_num(share(at["cleared"] - at["arrived"]))
    for start, minutes in (("call", 0), ("dispatch", at["dispatched"])):
        if share(at["cleared"] - minutes) > max(on_scene, _MOSTLY):
            account.say(
                f"{quoted(column)} runs from the {start} to the end, so it is not taken as the "
                "time on scene."
            )
            return mapping.replace(scene=None)
    always_longer = not (_stages(sample, mapping)["scene"] < at["arrived"]).any()
    if mapping.arrived and not mapping.cleared and always_longer and not words.ON_SCENE(column):
        account.warn(
            f"{quoted(column)} is taken as the time on scene. If it runs from the call, choose it "
            "as the end instead."
        )
    return mapping


def _stages(sample: Rows, mapping: ColumnMapping) -> dict[str, Floats]:
    call = call_times(sample, mapping.time)
    stamps = {
        role: call_times(sample, [column])
        for role in MOMENTS
        if (column := getattr(mapping, role)) and holds_dates(sample[column], column)
    }
    start = call.written(mapping.day_order), call.offset
    return read_stages(sample, mapping, start, stamps, "UTC", Account())
