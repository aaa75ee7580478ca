"""From usable rows to incidents: one for each call, with what is missing derived or assumed."""

import numpy as np
import pandas as pd

from districting import Incidents
from districting.arrays import Floats, Ints
from districting.incidents import Labels
from hexbeat.common.text import counted
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.calls import Calls
from hexbeat.reading.incidents.details import labels_of
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.priorities import rank_priorities
from hexbeat.reading.incidents.responses import list_responses
from hexbeat.reading.incidents.time.stages import LONGEST_WAIT_MINUTES, MOMENTS
from hexbeat.reading.incidents.time.stamps import MINUTE, as_datetimes
from hexbeat.reading.incidents.vehicles import least
from hexbeat.reading.text import as_text

_LONGEST_WORK_MINUTES = 24 * 60
_MOST_VEHICLES = 200


def assemble(
    rows: pd.DataFrame,
    found: Calls,
    given: ColumnMapping,
    used: dict[str, tuple[str, ...]],
    has_time_of_day: bool,
    account: Account,
) -> Incidents:
    """`rows` has the columns of `Records.values`, the local `time`, and the number of its `file`.

    `used` gives the names of the columns that each role was read from.
    """
    calls = found.of_row
    time = least(calls, rows["time"].to_numpy())
    # A call's rows may each have their own time, and its delays count from the first.
    late = (rows["time"].to_numpy() - time[calls]) / MINUTE
    at = {role: _within(rows[role].to_numpy(), LONGEST_WAIT_MINUTES) + late for role in MOMENTS}
    first = np.empty(len(time), dtype=np.int64)
    first[calls[late == 0][::-1]] = np.flatnonzero(late == 0)[::-1]
    dispatch, arrival = least(calls, at["dispatched"]), least(calls, at["arrived"])
    own_work = None
    if used["self_initiated"]:
        own_work = (rows["self_initiated"].to_numpy() == 1)[first]
        dispatch[own_work] = arrival[own_work] = np.nan
    priority, names = _priorities(rows, calls, arrival[calls], given, used["priority"], account)

    stated = _within(rows["scene"].to_numpy(), _LONGEST_WORK_MINUTES)
    stays = _stays(stated, at["dispatched"], at["arrived"], at["cleared"], account)
    scene = _fill(_mean(calls, stays), given, "assumed_scene_minutes", account)
    paperwork = _mean(calls, _within(rows["paperwork"].to_numpy(), _LONGEST_WORK_MINUTES))
    paperwork = _fill(paperwork, given, "assumed_paperwork_minutes", account)
    at["cleared"] = np.where(np.isnan(at["cleared"]), at["arrived"] + stated, at["cleared"])
    lon, lat = rows["lon"].to_numpy()[first], rows["lat"].to_numpy()[first]
    order = np.lexsort((lat, lon, time))
    place_in_time = np.empty_like(order)
    place_in_time[order] = np.arange(len(order))

    def labels(role: str) -> Labels | None:
        return labels_of(rows[role], place_in_time[calls]) if used[role] else None

    return Incidents(
        time=as_datetimes(time[order]),
        lon=lon[order],
        lat=lat[order],
        priority=priority[order],
        vehicles=_vehicles(rows, found, given.assumed_vehicles, used["vehicles"], account)[order],
        scene_minutes=scene[order],
        paperwork_minutes=paperwork[order],
        dispatch_minutes=dispatch[order],
        arrival_minutes=arrival[order],
        priority_names=names,
        has_time_of_day=has_time_of_day,
        call_type=labels("call_type"),
        area=labels("area"),
        district=labels("district"),
        self_initiated=None if own_work is None else own_work[order],
        responses=list_responses(rows, found, at, place_in_time, used),
    )


def _priorities(
    rows: pd.DataFrame,
    calls: Ints,
    response: Floats,
    given: ColumnMapping,
    columns: tuple[str, ...],
    account: Account,
) -> tuple[Ints, tuple[str, ...]]:
    """A call is as urgent as its most urgent row."""
    if columns:
        account.say(f"Priority is read from {quoted(columns)}.")
    else:  # she means the priorities that she gives to call types as she names them
        response = np.full(len(response), np.nan)
    ranks, names = rank_priorities(
        as_text(rows["priority"]), response, given.priority_order, account
    )
    present, priority = np.unique(least(calls, ranks.astype(float)), return_inverse=True)
    return priority + 1, tuple(names[int(rank) - 1] for rank in present)


def _vehicles(
    rows: pd.DataFrame, calls: Calls, assumed: int, columns: tuple[str, ...], account: Account
) -> Ints:
    written = np.round(rows["vehicles"].to_numpy())
    plausible = (written >= 1) & (written <= _MOST_VEHICLES)
    counts = -least(calls.of_row, -np.where(plausible, written, np.nan))
    if columns:
        account.say(f"The number of vehicles is read from {quoted(columns)}.")
    if np.isnan(counts).any() and calls.rows_are_vehicles:
        account.say("Each vehicle has its own row, so an incident's rows give their number.")
        sent = np.bincount(calls.of_row[calls.first_of_vehicle])
        counts = np.where(np.isnan(counts), sent, counts)
    if missing := int(np.isnan(counts).sum()):
        which = (
            "Every incident"
            if missing == len(counts)
            else f"Each incident without one ({missing:,})"
        )
        account.say(f"{which} is assumed to need {counted(assumed, 'vehicle')}.")
    return np.nan_to_num(counts, nan=assumed).astype(np.int64)


def _stays(
    stated: Floats, dispatched: Floats, arrived: Floats, cleared: Floats, account: Account
) -> Floats:
    """Each row's time on scene. Their mean keeps the vehicle-hours of a call what they were."""
    if np.isnan(cleared[np.isnan(stated)]).all():
        return stated
    start = np.nan_to_num(dispatched)
    drives = (arrived - start)[arrived >= start]
    if len(drives):
        account.say(
            "Time on scene runs from arrival to the end, as a mean over a call's vehicles. One "
            f"with no recorded arrival is given the usual {np.median(drives):.1f} minutes to get "
            "there."
        )
        unrecorded = np.maximum(cleared - start - np.median(drives), 0)
        derived = np.where(np.isnan(arrived), unrecorded, cleared - arrived)
    else:
        account.warn(
            "With no arrival times, time on scene runs from the dispatch (or else the call) to "
            "the end. That includes the drive, so vehicles will seem busier than they were."
        )
        derived = cleared - start
    return np.where(np.isnan(stated), _within(derived, _LONGEST_WORK_MINUTES), stated)


def _fill(minutes: Floats, given: ColumnMapping, setting: str, account: Account) -> Floats:
    missing, assumed = np.isnan(minutes), getattr(given, setting)
    what = "time on scene" if "scene" in setting else "time for paperwork"
    if missing.all():
        account.say(f"The {what} is not in the file, and is assumed to be {assumed:g} minutes.")
    elif missing.any():
        value = f"{assumed:g} minutes, as set"
        if assumed == ColumnMapping.model_fields[setting].default:
            assumed = float(np.median(minutes[~missing]))
            value = f"the median of the others, {assumed:.1f} minutes"
        account.say(
            f"For {counted(missing.sum(), 'incident')} the {what} is missing, negative or over a "
            f"day, and is assumed to be {value}."
        )
    return np.where(missing, assumed, minutes)


def _within(minutes: Floats, longest: float) -> Floats:
    return np.where((minutes >= 0) & (minutes <= longest), minutes, np.nan)


def _mean(calls: Ints, values: Floats) -> Floats:
    counts = np.bincount(calls, np.isfinite(values))
    return np.bincount(calls, np.nan_to_num(values)) / np.where(counts > 0, counts, np.nan)
