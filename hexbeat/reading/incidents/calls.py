"""Which rows are about the same call, where each vehicle, person or update has a row of its own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districting.arrays import Bools, Floats, Ints
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.details import labels_of
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.stages import MOMENTS
from hexbeat.reading.incidents.stamps import DAY, HOUR, MINUTE
from hexbeat.text import counted

_LONGEST_PAUSE = 12 * HOUR
"""Numbers start again each day or year, so rows further apart than this are different calls."""
_SAME_PLACE_DEGREES = 0.005
_MOSTLY = 0.8
_FEW = 0.02
_BEYOND_CHANCE = 5
_NO_NUMBER = r"0*|-1"
_SAY_WHAT_ROWS_ARE = "say what several rows of a call are"


@dataclass(frozen=True, eq=False)
class Calls:
    """The calls that rows belong to."""

    of_row: Ints
    """Each row's call, numbered from 0."""
    vehicle_of_row: Ints
    """The same for the rows of one call that are about one vehicle, numbered from 0."""
    rows_are_vehicles: bool
    trusts_ids: bool
    """False if the column of call numbers turned out to hold something else."""

    @property
    def first_of_vehicle(self) -> Ints:
        """For each vehicle that was sent, its first row."""
        first = np.empty(self.vehicle_of_row.max() + 1, dtype=np.int64)
        first[self.vehicle_of_row[::-1]] = np.arange(len(self.of_row))[::-1]
        return first


def find_calls(
    rows: pd.DataFrame, given: ColumnMapping, used: dict[str, tuple[str, ...]], account: Account
) -> Calls:
    apart = np.arange(len(rows))
    if given.repeated_rows == "separate-incidents":
        account.say("Each row is an incident of its own, as set.")
        return Calls(apart, apart, rows_are_vehicles=False, trusts_ids=True)
    by_id = number_by_id(rows, rows["call_id"]) if used["call_id"] else apart
    if by_id is None:
        account.warn(
            f"Rows with the same {quoted(used['call_id'])} lie in different places, so it is "
            "refused as the number of a call. Choose another column, or none."
        )
    calls = apart if by_id is None else by_id
    if calls.max() + 1 < len(rows):
        account.say(f"Rows with the same {quoted(used['call_id'])} are {_one_incident(calls)}.")
    elif by_id is None or not _is_number(rows["call_id"]).any():
        calls = _by_time_and_place(rows, given, account)
    vehicles = _vehicles(rows, calls, given, used, account) if calls.max() + 1 < len(rows) else None
    each = calls if vehicles is None else vehicles
    return Calls(calls, each, vehicles is not None, trusts_ids=by_id is not None)


def least(groups: Ints, values: Floats) -> Floats:
    """For each group, the smallest of its values that is known."""
    smallest = np.full(groups.max() + 1, np.nan)
    np.fmin.at(smallest, groups, values)
    return smallest


def number_by_id(rows: pd.DataFrame, written: pd.Series) -> Ints | None:
    """Each row's call; None if rows that share a number are mostly not in one place."""
    ids = pd.factorize(written.str.removesuffix(".0"))[0]
    ids = _lend_ids(rows, np.where(_is_number(written), ids, -1))
    time = rows["time"].to_numpy()
    order = np.lexsort((time, ids))
    follows = (np.diff(ids[order]) == 0) & (np.diff(time[order]) <= _LONGEST_PAUSE)
    follows &= ids[order][1:] >= 0
    moved = sum(np.abs(np.diff(rows[axis].to_numpy()[order])) for axis in ("lon", "lat"))
    elsewhere = follows & (moved > _SAME_PLACE_DEGREES)
    if elsewhere.sum() > (1 - _MOSTLY) * follows.sum():
        # A few numbers that come twice are no reason to doubt the column.
        if elsewhere.sum() > 0.01 * len(rows):
            return None
        follows &= ~elsewhere
    follows &= ~(elsewhere & (np.diff(time[order]) > HOUR))
    calls = np.empty(len(rows), dtype=np.int64)
    calls[order] = np.cumsum(np.append(False, ~follows))
    return calls


def _is_number(ids: pd.Series) -> Bools:
    return ~ids.str.fullmatch(_NO_NUMBER).to_numpy(dtype=bool)


def _one_incident(calls: Ints) -> str:
    return f"one incident: {len(calls):,} rows make {counted(calls.max() + 1, 'incident')}"


def _lend_ids(rows: pd.DataFrame, ids: Ints) -> Ints:
    """A vehicle's row that lost its number belongs to the call at the very same time and place."""
    if "unit" not in rows or (ids >= 0).all() or (ids < 0).all():
        return ids
    orphans = (ids < 0) & (rows["unit"] != "").to_numpy(dtype=bool) & (rows["time"] % DAY > 0)
    alike = pd.Series(ids).groupby(_moments_at_places(rows, _places(rows)))
    return np.where(orphans, alike.transform("max"), ids)


def _places(rows: pd.DataFrame) -> Ints:
    """A number for each position, and for each area of the rows without one."""
    places = pd.factorize(rows["lon"].to_numpy() + 1j * rows["lat"].to_numpy())[0]
    return (
        np.where(places < 0, -2 - labels_of(rows["area"]).codes, places)
        if "area" in rows
        else places
    )


def _moments_at_places(rows: pd.DataFrame, places: Ints) -> Ints:
    return pd.factorize(rows["time"].to_numpy() + 1j * places)[0]


def _by_time_and_place(rows: pd.DataFrame, given: ColumnMapping, account: Account) -> Ints:
    """Without numbers, rows at the very same time and place are one call, if it is no chance."""
    apart, time = np.arange(len(rows)), rows["time"].to_numpy()
    if not (given.repeated_rows or (time % HOUR).any()):
        return apart
    places = _places(rows)
    # Midnight often stands for an unknown time.
    calls = pd.factorize(np.where(time % DAY > 0, _moments_at_places(rows, places), -1 - apart))[0]
    if not (twice := len(rows) - calls.max() - 1):
        return apart
    repeats = pd.DataFrame({"call": calls, "unit": rows["unit"]}).duplicated().sum()
    if given.repeated_rows or repeats < twice / 2:
        which = "Rows" if given.repeated_rows else "Rows of different vehicles"
        account.say(f"{which} with the same time and place are {_one_incident(calls)}.")
        return calls
    if twice <= _FEW * len(rows):
        return apart
    by_chance = pd.Index(time + DAY + 1j * places).isin(time + 1j * places).sum()
    if twice > _BEYOND_CHANCE * by_chance and places.min() >= 0 and given.call_id is None:
        account.warn(
            f"Rows with the same time and position are taken as {_one_incident(calls)}. If they "
            f"are separate incidents, {_SAY_WHAT_ROWS_ARE}."
        )
        return calls
    account.warn(
        f"The time and place of {counted(twice, 'row')} repeat those of another. Each counts as an "
        f"incident. If they are the same calls, choose a call number, or {_SAY_WHAT_ROWS_ARE}."
    )
    return apart


def _vehicles(
    rows: pd.DataFrame,
    calls: Ints,
    given: ColumnMapping,
    used: dict[str, tuple[str, ...]],
    account: Account,
) -> Ints | None:
    """The vehicle that each row is about; None if a call's rows are not its vehicles."""
    insists = given.repeated_rows == "vehicles"
    if given.repeated_rows == "one-incident" or (given.vehicles == "" and not insists):
        account.say("The rows of a call are not counted as vehicles, as set.")
        return None
    units = labels_of(rows["unit"]).codes
    named, unnamed = (units >= 0).any(), np.flatnonzero(units < 0)
    # Files that overlap repeat a call's rows, and add no vehicles.
    within = pd.DataFrame({"call": calls[unnamed], "file": rows["file"].to_numpy()[unnamed]})
    units[unnamed] = -1 - within.groupby(["call", "file"]).cumcount().to_numpy()
    vehicles = pd.factorize(calls * (np.ptp(units) + 1) + units)[0]
    if vehicles.max() == calls.max():
        return None
    several = np.bincount(least(vehicles, calls.astype(float)).astype(np.int64)) > 1
    if insists or named or _differ(rows, calls)[several].mean() > 0.5:
        return vehicles
    if not used["vehicles"]:
        (account.warn if several.mean() > _FEW else account.say)(
            f"Nothing shows the several rows of {counted(several.sum(), 'call')} to be different "
            f"vehicles, so they are not counted as such. If they are, {_SAY_WHAT_ROWS_ARE}."
        )
    return None


def _differ(rows: pd.DataFrame, calls: Ints) -> Bools:
    """For each call, whether its rows differ in what belongs to a vehicle."""
    values = [
        np.round(rows["time"].to_numpy() + rows[role].to_numpy() * MINUTE) for role in MOMENTS
    ]
    for role in {"unit_type", "unit_station"} & set(rows.columns):
        codes = labels_of(rows[role]).codes
        values.append(np.where(codes < 0, np.nan, codes))
    return np.any([least(calls, each) < -least(calls, -each) for each in values], axis=0)
