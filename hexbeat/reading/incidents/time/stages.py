"""Minutes from a call to each later stage, from stamps, clocks and durations that must agree."""

from itertools import pairwise

import numpy as np

from districting.arrays import Floats
from hexbeat.common.text import counted
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.details import check_read
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.time.durations import (
    minutes_between,
    minutes_to_clock,
    nearest_reading,
    read_amounts,
)
from hexbeat.reading.incidents.time.stamps import Stamps, lacks_time_of_day
from hexbeat.reading.incidents.time.units import USUAL_MINUTES, choose_units
from hexbeat.reading.tables import Rows

MOMENTS = ("dispatched", "en_route", "arrived", "cleared")
LONGEST_WAIT_MINUTES = 7 * 24 * 60

_ROUNDING_MINUTES = 1.5
_OFTEN = 0.2
_NOW_AND_THEN = 0.05
_ENOUGH = 10


def read_stages(
    rows: Rows,
    mapping: ColumnMapping,
    call: tuple[Floats, Floats],
    stamps: dict[str, Stamps],
    zone: str,
    account: Account,
) -> dict[str, Floats]:
    """Each of `MOMENTS` in minutes after the call, `scene` and `paperwork`; NaN where unknown."""
    columns = {role: column for role in USUAL_MINUTES if (column := getattr(mapping, role))}
    if stamps and lacks_time_of_day(call[0]):
        unused = [columns.pop(role) for role in stamps]
        account.warn(f"The calls have no time of day, so {quoted(unused)} cannot be used.")
    moments = _moments(rows, columns, mapping, call, stamps, zone)
    amounts = {r: read_amounts(rows[c], c) for r, c in columns.items() if r not in moments}
    units = choose_units(amounts, moments, mapping, account)
    spans = {role: amounts[role].minutes(unit) for role, unit in units.items()}
    for role, column in columns.items():
        check_read(rows, mapping, role, (moments | spans)[role], account)
        how = f", in {units[role]}" if role in units and len(amounts[role].units) > 1 else ""
        how += ", counting from the dispatch" * (column in mapping.from_dispatch)
        account.say(f"{mapping.label(role)} is read from {quoted(column)}{how}.")

    if mapping.dispatched is None and _starts_at_dispatch(mapping.time):
        account.say("The file has no time of receipt, so each call starts with its dispatch.")
        moments["dispatched"] = np.zeros(len(rows))
    minutes = _joined(moments, spans, columns, _from_dispatch(mapping, spans), account)
    _check_order(minutes, columns, account)
    unknown = np.full(len(rows), np.nan)
    return {role: minutes.get(role, unknown) for role in (*MOMENTS, "scene", "paperwork")}


def agreement(one: Floats, other: Floats) -> float:
    """Of the rows that have both, the share where two spans of minutes are the same, or NaN."""
    off = np.abs(one - other)[(one > 0) & (other > 0)]
    return float((off <= _ROUNDING_MINUTES).mean()) if len(off) else np.nan


def _moments(
    rows: Rows,
    columns: dict[str, str],
    mapping: ColumnMapping,
    call: tuple[Floats, Floats],
    stamps: dict[str, Stamps],
    zone: str,
) -> dict[str, Floats]:
    """Minutes after the call, for the columns that hold a date and time or a time of day."""
    moments = {}
    for role in filter(columns.__contains__, MOMENTS):
        if later := stamps.pop(role, None):
            order = mapping.day_order
            end = later.written(order) if order else nearest_reading(later, call[0])
            moments[role] = minutes_between(call, (end, later.offset), mapping.time_zone, zone)
        elif (found := minutes_to_clock(call[0], rows[columns[role]])) is not None:
            moments[role] = found
    return moments


def _starts_at_dispatch(columns: tuple[str, ...]) -> bool:
    return vocabulary.DISPATCHED(columns[-1]) and not vocabulary.RECEIVED(columns[-1])


def _from_dispatch(mapping: ColumnMapping, spans: dict[str, Floats]) -> list[str]:
    """The roles whose durations start with the dispatch."""
    roles = {getattr(mapping, role): role for role in ("arrived", "cleared") if role in spans}
    for column in mapping.from_dispatch:
        if column not in roles:
            raise SettingNeeded(
                f"{quoted(column)} is to count from the dispatch, but is not read as a duration "
                "to the arrival or the end. Choose it as one, or take it off the list.",
                "from_dispatch",
            )
    return [*{"en_route"} & set(spans), *(roles[column] for column in mapping.from_dispatch)]


def _joined(
    moments: dict[str, Floats],
    spans: dict[str, Floats],
    columns: dict[str, str],
    from_dispatch: list[str],
    account: Account,
) -> dict[str, Floats]:
    """Count from the call the durations that start at another stage."""
    spans = {role: np.where(minutes < 0, np.nan, minutes) for role, minutes in spans.items()}
    minutes = moments | spans

    def unused(role: str, reason: str) -> None:
        account.warn(f"{quoted(columns[role])} is not used, as {reason}.")

    if "handling" in spans and "dispatched" in moments:
        unused("handling", "the time of dispatch is known without it")
    elif "handling" in spans:
        minutes["dispatched"] = np.nan_to_num(spans["handling"]) + spans.get("dispatched", 0)
    for role in from_dispatch:
        if "dispatched" in minutes:
            minutes[role] = minutes["dispatched"] + spans[role]
        else:
            unused(role, "it counts from the dispatch, and no column gives that")
            del minutes[role]
    if "travel" in spans:
        start = minutes.get("en_route", minutes.get("dispatched"))
        if start is not None:
            recorded = minutes.get("arrived", np.nan)
            minutes["arrived"] = np.where(np.isnan(recorded), start + spans["travel"], recorded)
        elif "arrived" in minutes:
            minutes["en_route"] = minutes["arrived"] - spans["travel"]
        else:
            unused("travel", "no column says when the drive began")
    return minutes


def _check_order(minutes: dict[str, Floats], columns: dict[str, str], account: Account) -> None:
    read = [role for role in MOMENTS if role in minutes and role in columns]
    for earlier, later in pairwise(read):
        gap = minutes[later] - minutes[earlier]
        if (share := (gap < -_ROUNDING_MINUTES).sum() / (np.isfinite(gap).sum() or 1)) > _OFTEN:
            account.warn(
                f"{quoted(columns[later])} comes before {quoted(columns[earlier])} in {share:.0%} "
                "of the rows. Check what each means"
                + (", and the durations from the dispatch." if earlier == "dispatched" else ".")
            )
    for role in read:
        _check_delays(minutes[role], columns[role], role, account)
    if {"scene", "arrived", "cleared"} <= minutes.keys():
        share = agreement(minutes["scene"], minutes["cleared"] - minutes["arrived"])
        if share < 0.5:
            account.warn(
                f"{quoted(columns['scene'])} is used as the time on scene, but is the time from "
                f"arrival to the end in only {share:.0%} of the rows. Check what it means."
            )


def _check_delays(minutes: Floats, column: str, role: str, account: Account) -> None:
    known = np.isfinite(minutes).sum()
    if wrong := ((minutes < 0) | (minutes > LONGEST_WAIT_MINUTES)).sum():
        (account.warn if wrong > _NOW_AND_THEN * known else account.say)(
            f"In {counted(wrong, 'row')}, {quoted(column)} lies before the call or over a week "
            "after it, and counts as not recorded."
        )
    if role != "cleared" and known >= _ENOUGH and (minutes < 60).sum() < _NOW_AND_THEN * known:
        account.warn(
            f"{quoted(column)} hardly ever lies within an hour of the call. Check what it means, "
            "and whether it has another time zone or unit."
        )
