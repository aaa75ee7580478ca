"""Which rows are used: not those with a fault, nor those that the planner leaves out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districting import InputError
from districting.arrays import Bools, Ints
from hexbeat.reading.incidents import choices
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.guessing.hints import unreadable_date
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.place.strays import find_strays
from hexbeat.reading.incidents.records import Reason, Records
from hexbeat.reading.text import as_text

_REASONS = list(Reason)
_USABLE = -1
_MANY = 0.2


@dataclass(frozen=True, eq=False)
class Sorted:
    """The rows of all files."""

    sound: pd.DataFrame
    """Those without a fault: the columns of `Records.values`, and the number of their `file`."""
    wanted: Bools
    """Which of them her choices keep."""
    set_aside: pd.DataFrame
    tally: choices.Tally
    choices: list[str]


def sort_out(records: list[Records], given: ColumnMapping, account: Account) -> Sorted:
    rows = pd.concat(
        [file.values.assign(file=np.int32(number)) for number, file in enumerate(records)],
        ignore_index=True,
    )
    reasons = np.concatenate([_first_fault(file) for file in records])
    _check_some_usable(records[0], reasons)
    lon, lat = rows["lon"].to_numpy(), rows["lat"].to_numpy()
    written = pd.concat([file.counted for file in records], ignore_index=True)
    labels = {name: choices.label_values(written[name]) for name in written.columns}
    labels[choices.POSITION] = choices.label_crowds(lon, lat, given.without_position)
    wanted = choices.Tally(labels, np.ones(len(rows), dtype=np.int64)).kept(given)

    placed = np.flatnonzero((reasons == _USABLE) & wanted & np.isfinite(lon))
    if len(placed) and not given.keep_strays:
        reasons[placed[find_strays(lon[placed], lat[placed])]] = _REASONS.index(Reason.STRAY)
    sound = reasons == _USABLE
    tally = choices.tally_of(labels, sound, given)
    sentences = choices.describe(tally, given, account)
    if (faulty := 1 - sound[wanted].mean()) > _MANY:
        account.warn(
            f"{faulty:.0%} of the rows are set aside, so demand will seem lower than it is. Look "
            "at their reasons."
        )
    reasons[sound & ~wanted] = _REASONS.index(Reason.LEFT_OUT)
    of_each = np.split(reasons, np.cumsum([len(file.written) for file in records])[:-1])
    set_aside = pd.concat(map(_set_aside, records, of_each), ignore_index=True).fillna("")
    return Sorted(some_of(rows, sound), wanted[sound], set_aside, tally, sentences)


def some_of(rows: pd.DataFrame, which: Bools) -> pd.DataFrame:
    return rows if which.all() else rows[which].reset_index(drop=True)


def _check_some_usable(file: Records, reasons: Ints) -> None:
    if not (reasons == _USABLE).any():
        counts = pd.Series(reasons).value_counts()
        causes = "; ".join(f"{_REASONS[code].lower()}: {n:,}" for code, n in counts.items())
        hint = unreadable_date(file.written.take(np.arange(1)).frame())
        raise InputError(
            f"No row of {file.name} has both a time and a position ({causes}). "
            f"{hint if 'calendar' in hint else ''}Check the export, or choose other columns."
        )


def _first_fault(file: Records) -> Ints:
    codes = [_REASONS.index(reason) for reason in file.faults]
    return np.select(list(file.faults.values()), codes, _USABLE)


def _set_aside(file: Records, reasons: Ints) -> pd.DataFrame:
    which = np.flatnonzero(reasons != _USABLE)
    written = file.written.take(which).frame()
    words = as_text([str(reason) for reason in _REASONS]).take(reasons[which])
    table = pd.DataFrame(
        {"File": file.name, "Row": written.index, "Reason": pd.array(words, "str")}
    )
    written = written.rename(columns={name: f"{name} (as written)" for name in table.columns})
    return table.join(written.reset_index(drop=True))
