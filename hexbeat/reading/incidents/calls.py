"""Which rows are about the same call, where each vehicle or update has a row of its own."""

import numpy as np
import pandas as pd

from districting.arrays import Bools, Ints
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.stamps import DAY, HOUR
from hexbeat.text import counted

_LONGEST_PAUSE = 12 * HOUR
"""Numbers start again each day or year, so rows further apart than this are different calls."""
_SAME_PLACE_DEGREES = 0.005
_MOSTLY = 0.8
_NO_NUMBER = r"0*|-1"


def number_calls(rows: pd.DataFrame, id_columns: tuple[str, ...], account: Account) -> Ints:
    """For each row, the number of its call, from 0."""
    ids = rows["call_id"].str.removesuffix(".0")
    has_id = ~ids.str.fullmatch(_NO_NUMBER).to_numpy(dtype=bool)
    calls = _by_id(rows, *_lend_ids(rows, ids, has_id)) if has_id.any() else np.arange(len(rows))
    if calls is None:
        account.warn(
            f"Rows with the same {quoted(id_columns)} lie in different places, so it is not taken "
            "as the number of a call."
        )
        calls = np.arange(len(rows))
    if (count := calls.max() + 1) < len(rows):
        account.say(
            f"Rows with the same {quoted(id_columns)} are one incident: {len(rows):,} rows make "
            f"{counted(count, 'incident')}."
        )
        return calls
    return _by_time_and_place(rows, has_id, account)


def count_vehicles(rows: pd.DataFrame, calls: Ints) -> tuple[Bools, bool]:
    """Which rows stand for a vehicle of their own, and whether that counts the vehicles sent."""
    if calls.max() + 1 == len(rows):
        return np.ones(len(rows), dtype=bool), False
    units = pd.factorize(rows["unit"])[0]
    named = (rows["unit"] != "").to_numpy(dtype=bool)
    # Files that overlap repeat a call's rows, and add no vehicles.
    nth = pd.Series(calls).groupby([calls, rows["file"].to_numpy()]).cumcount().to_numpy()
    own = ~pd.DataFrame({"call": calls, "unit": np.where(named, units, -1 - nth)}).duplicated()
    several = (np.bincount(calls[own]) > 1).mean()
    per_vehicle = several > 0 if named.any() else several > 0.05
    return own.to_numpy(), bool(per_vehicle)


def _lend_ids(rows: pd.DataFrame, ids: pd.Series, has_id: Bools) -> tuple[Ints, Bools]:
    """A vehicle's row that lost its number belongs to the call at the very same time and place."""
    codes = np.where(has_id, pd.factorize(ids)[0], -1)
    orphans = ~has_id & (rows["unit"] != "").to_numpy(dtype=bool) & (rows["time"] % DAY > 0)
    if orphans.any():
        alike = pd.Series(codes).groupby([rows["time"], rows["lon"], rows["lat"]], sort=False)
        codes = np.where(orphans, alike.transform("max"), codes)
    return codes, codes >= 0


def _by_id(rows: pd.DataFrame, ids: Ints, has_id: Bools) -> Ints | None:
    """None if rows that share a number are mostly not in one place."""
    time = rows["time"].to_numpy()
    order = np.lexsort((time, ids))
    follows = (np.diff(ids[order]) == 0) & (np.diff(time[order]) <= _LONGEST_PAUSE)
    follows &= has_id[order][1:]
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


def _by_time_and_place(rows: pd.DataFrame, has_id: Bools, account: Account) -> Ints:
    """Without numbers, only different vehicles at the very same time and place are one call."""
    apart = np.arange(len(rows))
    if has_id.all() or not (rows["time"] % HOUR).any():
        return apart
    calls = rows.groupby(["time", "lon", "lat"], sort=False).ngroup().to_numpy()
    twice = len(rows) - calls.max() - 1
    repeats = pd.DataFrame({"call": calls, "unit": rows["unit"]}).duplicated().sum()
    if twice and repeats < twice / 2 and not has_id.any():
        account.say(
            f"Rows of different vehicles with the same time and position are one incident: "
            f"{len(rows):,} rows make {counted(calls.max() + 1, 'incident')}."
        )
        return calls
    if twice > 0.02 * len(rows):
        account.warn(
            f"The time and position of {counted(twice, 'row')} repeat those of another. Each "
            "counts as an incident. If they are the same calls, choose a column as call number."
        )
    return apart
