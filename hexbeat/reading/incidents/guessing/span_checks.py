"""Giving durations their roles, as far as the time stamps and the other durations bear them out."""

from contextlib import suppress

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents import vocabulary as words
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.guessing.moments import Lags
from hexbeat.reading.incidents.guessing.spans import WHOLE, spans_by_role, start_of
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.time.durations import read_amounts
from hexbeat.reading.incidents.time.stages import MOMENTS, agreement, read_stages
from hexbeat.reading.incidents.time.times import call_times
from hexbeat.reading.incidents.vehicles import least
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import distinct

_MOSTLY = 0.6
_ENOUGH_CASES = 5
_ROUNDING_MINUTES = 1
_LIST_IT = "list it among the durations from the dispatch"


def guess_spans(
    sample: Rows, mapping: ColumnMapping, lags: Lags, account: Account
) -> ColumnMapping:
    """Fill with durations the roles that no time stamp has taken."""
    if not mapping.time:
        return mapping
    taken = {*mapping.columns(), *lags}
    spans = spans_by_role(sample, [name for name in sample.columns if name not in taken])
    given, whole = mapping, spans.pop(WHOLE, None)
    mapping = mapping.replace(**_useful(sample, mapping, spans))
    if whole in mapping.from_dispatch and mapping.cleared is None:
        mapping = mapping.replace(cleared=whole)
    elif whole and mapping.scene is None:
        mapping = mapping.replace(scene=whole)
    with suppress(SettingNeeded):  # the whole file will raise it again
        for role in ("arrived", "cleared"):
            if (column := getattr(mapping, role)) != getattr(given, role) and mapping.dispatched:
                mapping = _with_start(sample, mapping, role, column, spans.get("travel"), account)
        if mapping.scene != given.scene and mapping.cleared:
            mapping = _check_stay(sample, mapping, account)
        elif mapping.scene != given.scene and mapping.scene == whole and mapping.cleared is None:
            mapping = _place_whole(sample, mapping, account)
    return mapping


def _useful(sample: Rows, mapping: ColumnMapping, spans: dict[str, str]) -> dict[str, str]:
    """The durations that add to what is known."""
    new = {role: name for role, name in spans.items() if getattr(mapping, role) is None}
    handling, travel = new.pop("handling", None), mapping.travel or spans.get("travel")
    known = mapping.replace(**new)
    if handling and known.dispatched is None:
        parts: tuple[str | None, ...] = (handling, known.en_route, travel)
        if not (travel and known.arrived) or _add_up(sample, parts, known.arrived):
            new["dispatched"] = handling
    elif handling and travel and known.arrived:
        parts = (handling, known.dispatched, known.en_route, travel)
        new |= {"handling": handling} if _add_up(sample, parts, known.arrived) else {}
    has_dispatch = bool(known.dispatched or "dispatched" in new)
    needless = {"en_route": not has_dispatch, "travel": not has_dispatch or bool(known.arrived)}
    return {role: name for role, name in new.items() if not needless.get(role)}


def _add_up(sample: Rows, parts: tuple[str | None, ...], total: str) -> bool:
    """Whether durations mostly add up to another, and would not without the first."""
    *each, whole = (read_amounts(sample[name], name).numbers for name in (*parts, total) if name)
    off = np.abs(np.sum(each, axis=0) - whole)
    known = np.isfinite(off) & (each[0] > 0)
    return bool((off < each[0] / 2).sum() > _MOSTLY * known.sum())


def _with_start(
    sample: Rows,
    mapping: ColumnMapping,
    role: str,
    column: str,
    travel: str | None,
    account: Account,
) -> ColumnMapping:
    """Some agencies start their clock with the call, and others with the dispatch."""
    if column in mapping.from_dispatch:
        return mapping
    from_call = {"call": True, "dispatched": False}.get(start_of(column) or "")
    if from_call is None:
        at = _stages(sample, mapping)
        from_call = _includes(at[role], _first(sample, mapping, at["dispatched"]))
    parts = (mapping.dispatched, mapping.handling, mapping.en_route, travel)
    is_sum = words.TOTAL(column) or (travel and _add_up(sample, parts, column))
    if from_call is None and not is_sum:
        account.warn(
            f"{quoted(column)} is taken to count from the call, though nothing shows it. If it "
            f"does not, {_LIST_IT}."
        )
    return _from_dispatch(mapping, column) if from_call is False else mapping


def _check_stay(sample: Rows, mapping: ColumnMapping, account: Account) -> ColumnMapping:
    """A vehicle is busy from its arrival to the end, whatever a duration beside them is called."""
    column, without = str(mapping.scene), mapping.replace(scene=None)
    at, amounts = _stages(sample, without), read_amounts(sample[column], column)

    def share(start: Floats | int) -> float:
        return max(
            agreement(amounts.minutes(unit), at["cleared"] - start) for unit in amounts.units
        )

    if (on_scene := share(at["arrived"])) > _MOSTLY:
        return mapping
    for start, minutes in (("call", 0), ("dispatch", at["dispatched"])):
        if share(minutes) > _MOSTLY:
            account.say(
                f"{quoted(column)} runs from the {start} to the end, so it is not taken as the "
                "time on scene."
            )
            return without
    if np.isnan(on_scene):
        return mapping
    account.warn(
        f"{quoted(column)} is not taken as the time on scene, since it is the time from arrival "
        f"to the end in only {on_scene:.0%} of the rows. If it says how long a vehicle was busy "
        "after arriving, choose it."
    )
    return without


def _place_whole(sample: Rows, mapping: ColumnMapping, account: Account) -> ColumnMapping:
    """A plain duration is the time on scene, unless it is seen to include the way there."""
    column = str(mapping.scene)
    as_end, at = mapping.replace(scene=None, cleared=column), _stages(sample, mapping)
    drive = at["arrived"] - at["dispatched"]
    has_response, has_drive = (_includes(at["scene"], part) for part in (at["arrived"], drive))
    if has_response or has_drive:
        return as_end if has_response else _from_dispatch(as_end, column)
    if np.isnan(at["arrived"]).all():
        return as_end if words.TOTAL(column) else mapping
    ever_shorter = (at["scene"] < np.fmin(at["arrived"], drive) - _ROUNDING_MINUTES).mean() > 0.02
    if ever_shorter:
        return mapping
    if words.TOTAL(column):
        account.warn(
            f"{quoted(column)} is taken to run from the call to the end. If it starts with the "
            f"arrival, choose it as the time on scene; if with the dispatch, {_LIST_IT}."
        )
        return as_end
    account.warn(
        f"{quoted(column)} is taken as the time on scene. If it starts before the arrival, choose "
        "it as the end instead."
    )
    return mapping


def _includes(whole: Floats, part: Floats) -> bool | None:
    """Whether one span includes another: then it is shorter far less often than in other rows.

    None if it would hardly ever be shorter anyway.
    """
    known = (whole > 0) & (part > 0)
    whole, part = whole[known], part[known] - _ROUNDING_MINUTES
    by_chance = np.searchsorted(np.sort(whole), part).sum() / (len(whole) or 1)
    return None if by_chance < _ENOUGH_CASES else bool((whole < part).sum() < by_chance / 3)


def _first(sample: Rows, mapping: ColumnMapping, minutes: Floats) -> Floats:
    """The least of each call's rows, since more vehicles are sent after the first has arrived."""
    if not mapping.call_id:
        return minutes
    calls = distinct(sample[mapping.call_id])[0]
    return least(calls, minutes)[calls]


def _from_dispatch(mapping: ColumnMapping, column: str) -> ColumnMapping:
    return mapping.replace(from_dispatch=(*mapping.from_dispatch, column))


def _stages(sample: Rows, mapping: ColumnMapping) -> dict[str, Floats]:
    call = call_times(sample, mapping.time)
    stamps = {
        role: call_times(sample, [column])
        for role in MOMENTS
        if (column := getattr(mapping, role)) and holds_dates(sample[column], column)
    }
    start = call.written(mapping.day_order), call.offset
    return read_stages(sample, mapping, start, stamps, "UTC", Account())
