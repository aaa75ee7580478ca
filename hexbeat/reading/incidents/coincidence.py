"""Rows at the very same time and place, which may be one call where no number says so."""

import numpy as np
import pandas as pd

from districting.arrays import Floats, Ints
from hexbeat.common.text import counted
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.details import labels_of
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.time.stamps import DAY, HOUR

SAY_WHAT_ROWS_ARE = "say what several rows of a call are"
FEW = 0.02
_PROBED_ROWS = 50_000
_BEYOND_CHANCE = 5


def one_incident(calls: Ints) -> str:
    return f"one incident: {len(calls):,} rows make {counted(calls.max() + 1, 'incident')}"


def number_places(rows: pd.DataFrame) -> Ints:
    """A number for each position, and for each area of the rows without one."""
    places = pd.factorize(rows["lon"].to_numpy() + 1j * rows["lat"].to_numpy())[0]
    return (
        np.where(places < 0, -2 - labels_of(rows["area"]).codes, places)
        if "area" in rows
        else places
    )


def moments_at_places(rows: pd.DataFrame, places: Ints) -> Ints:
    return pd.factorize(rows["time"].to_numpy() + 1j * places)[0]


def by_time_and_place(rows: pd.DataFrame, given: ColumnMapping, account: Account) -> Ints:
    """Without numbers, rows at the very same time and place are one call, if it is no chance."""
    apart, time = np.arange(len(rows)), rows["time"].to_numpy()
    if not (given.repeated_rows or (time % HOUR).any()):
        return apart
    places = number_places(rows)
    # Midnight often stands for an unknown time.
    calls = pd.factorize(np.where(time % DAY > 0, moments_at_places(rows, places), -1 - apart))[0]
    if not (twice := len(rows) - calls.max() - 1):
        return apart
    repeats = pd.DataFrame({"call": calls, "unit": rows["unit"]}).duplicated().sum()
    if given.repeated_rows or repeats < twice / 2:
        which = "Rows" if given.repeated_rows else "Rows of different vehicles"
        account.say(f"{which} with the same time and place are {one_incident(calls)}.")
        return calls
    if twice <= FEW * len(rows):
        return apart
    if (
        twice > _BEYOND_CHANCE * _coincidences(time, places)
        and places.min() >= 0
        and given.call_id is None
    ):
        account.warn(
            f"Rows with the same time and position are taken as {one_incident(calls)}. If they "
            f"are separate incidents, {SAY_WHAT_ROWS_ARE}."
        )
        return calls
    account.warn(
        f"The time and place of {counted(twice, 'row')} repeat those of another. Each counts as an "
        f"incident. If they are the same calls, choose a call number, or {SAY_WHAT_ROWS_ARE}."
    )
    return apart


def doubt_row_numbers(rows: pd.DataFrame, columns: tuple[str, ...], account: Account) -> None:
    """A number that differs in every row may number the rows, and not the calls."""
    rows = rows[:_PROBED_ROWS]
    time, places = rows["time"].to_numpy(), number_places(rows)
    twice = pd.Index(time + 1j * places).duplicated() & (time % HOUR > 0)
    if twice.sum() > max(FEW * len(rows), _BEYOND_CHANCE * _coincidences(time, places)):
        account.warn(
            f"About {twice.mean():.0%} of the rows repeat the time and place of another, under "
            f"another {quoted(columns)}. Each counts as an incident. If they are the same calls, "
            f"choose another call number, or {SAY_WHAT_ROWS_ARE}."
        )


def _coincidences(time: Floats, places: Ints) -> int:
    """About how many rows share a time and place by chance: as many as lie just a day apart."""
    return int(pd.Index(time + DAY + 1j * places).isin(time + 1j * places).sum())
