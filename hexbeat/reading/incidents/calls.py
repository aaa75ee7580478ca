"""Which rows are about the same call, where each vehicle, person or update has a row of its own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districting.arrays import Bools, Ints
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.coincidence import (
    by_time_and_place,
    doubt_row_numbers,
    moments_at_places,
    number_places,
    one_incident,
)
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.time.stamps import DAY, HOUR
from hexbeat.reading.incidents.vehicles import number_vehicles

_LONGEST_PAUSE = 12 * HOUR
"""Numbers start again each day or year, so rows further apart than this are different calls."""
_SAME_PLACE_DEGREES = 0.005
_MOSTLY = 0.8
_NO_NUMBER = r"0*|-1"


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
        account.say(f"Rows with the same {quoted(used['call_id'])} are {one_incident(calls)}.")
    elif by_id is None or given.repeated_rows or not _is_number(rows["call_id"]).any():
        calls = by_time_and_place(rows, given, account)
    else:
        doubt_row_numbers(rows, used["call_id"], account)
    vehicles = (
        number_vehicles(rows, calls, given, used, account) if calls.max() + 1 < len(rows) else None
    )
    each = calls if vehicles is None else vehicles
    return Calls(calls, each, vehicles is not None, trusts_ids=by_id is not None)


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


def _lend_ids(rows: pd.DataFrame, ids: Ints) -> Ints:
    """A vehicle's row that lost its number belongs to the call at the very same time and place."""
    if "unit" not in rows or (ids >= 0).all() or (ids < 0).all():
        return ids
    orphans = (ids < 0) & (rows["unit"] != "").to_numpy(dtype=bool) & (rows["time"] % DAY > 0)
    alike = pd.Series(ids).groupby(moments_at_places(rows, number_places(rows)))
    return np.where(orphans, alike.transform("max"), ids)
