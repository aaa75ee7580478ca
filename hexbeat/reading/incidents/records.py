"""From one table to its usable rows, each with a time, a position and whatever else it has."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd

from districting.arrays import Bools, Floats
from districting.progress import Progress
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.details import read_details
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.place.degrees import doubt_eastern_longitudes, region_zone
from hexbeat.reading.incidents.place.positions import Positions, read_positions
from hexbeat.reading.incidents.time.date_parts import lacks_days
from hexbeat.reading.incidents.time.day_order import decide_day_order
from hexbeat.reading.incidents.time.stages import MOMENTS, read_stages
from hexbeat.reading.incidents.time.stamps import DAY, Stamps
from hexbeat.reading.incidents.time.times import call_times
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import has_value

_REAL_TIMES = (2 * DAY, 4_070_908_800)  # databases write "no date" as 1900, 1970, 2099 or 9999


class Reason(StrEnum):
    """Why a row is set aside."""

    SHIFTED = "More cells than columns"
    NO_TIME = "No time"
    BAD_TIME = "Time not readable"
    PLACEHOLDER_TIME = "Placeholder for a time"
    NO_POSITION = "No position"
    BAD_POSITION = "Position not readable"
    PLACEHOLDER_POSITION = "Placeholder for a position"
    STRAY = "Far from all other incidents"
    LEFT_OUT = "Left out by choice"


@dataclass(frozen=True, eq=False)
class Records:
    """The rows of one table."""

    name: str
    mapping: ColumnMapping
    written: Rows
    """The time and position of every row as text, to show with those set aside."""
    values: pd.DataFrame
    """For every row: `written`, `offset`, `lon`, `lat`, and what `read_stages` and `read_details`
    give."""
    counted: pd.DataFrame
    """The columns whose values are counted or chosen by, under the first file's names."""
    faults: dict[Reason, Bools]
    """The first that applies to a row is its reason."""
    account: Account


def read_records(
    name: str,
    rows: Rows,
    mapping: ColumnMapping,
    counted: dict[str, str],
    account: Account,
    progress: Progress,
) -> Records:
    """`counted` has this table's name for each column that is counted."""
    positions, stamps, later = _parse(name, rows, mapping, account, progress)
    _check_some_time(rows, mapping.time, stamps)
    order = decide_day_order(
        rows[mapping.time[0]], stamps, list(later.values()), mapping.day_order, account
    )
    account.say(f"The time of the call is read from {quoted(mapping.time)}.")
    if lacks_days(rows, mapping.time):
        account.warn("The file names months but no days, so each incident is put on the first.")
    if order == "month-first" and mapping.position and not mapping.longitude_side:
        doubt_eastern_longitudes(positions.lon, positions.lat, account)
    mapping = mapping.replace(
        day_order=order, axis_order=positions.axis_order or mapping.axis_order
    )
    written = stamps.written(order)

    progress(0.7, f"Reading the details in {name}")
    zone = region_zone(positions.lon, positions.lat, mapping) or "UTC"
    minutes = read_stages(rows, mapping, (written, stamps.offset), later, zone, account)
    details = read_details(rows, mapping, account)
    values = {
        "written": written,
        "offset": stamps.offset,
        "lon": positions.lon,
        "lat": positions.lat,
        **minutes,
        **details,
    }
    faults = _faults(rows, mapping, written, positions)
    shown = {column: rows[column] for column in mapping.columns("time", "position", "area")}
    kept = Rows(shown, rows.numbers, rows.overlong)
    kinds = {known_as: pd.array(rows[column], "str") for known_as, column in counted.items()}
    table, sorts = (pd.DataFrame(each, range(len(rows)), copy=False) for each in (values, kinds))
    return Records(name, mapping, kept, table, sorts, faults, account)


def _parse(
    name: str, rows: Rows, mapping: ColumnMapping, account: Account, progress: Progress
) -> tuple[Positions, Stamps, dict[str, Stamps]]:
    """Positions, the call's time and the later times, side by side: most of the work is here."""
    with ThreadPoolExecutor(2) as pool:
        positions = pool.submit(read_positions, rows, mapping, account)
        call = pool.submit(call_times, rows, mapping.time)
        later = {
            role: pool.submit(call_times, rows, [column])
            for role in MOMENTS
            if (column := getattr(mapping, role)) and holds_dates(rows[column], column)
        }
        tasks: list[Future[Any]] = [call, positions, *later.values()]
        for done, task in enumerate(tasks):
            progress(0.7 * done / len(tasks), f"Reading the times and positions in {name}")
            task.result()
    return positions.result(), call.result(), {role: task.result() for role, task in later.items()}


def _check_some_time(rows: Rows, columns: tuple[str, ...], stamps: Stamps) -> None:
    if np.isnan(stamps.written()).all():
        example = " ".join(rows[column][0].as_py() for column in columns)
        raise SettingNeeded(
            f"No time can be read from {quoted(columns)}, which starts with {quoted(example)}. "
            "Choose the columns that say when the call came in, the date first.",
            "time",
        )


def _faults(
    rows: Rows, mapping: ColumnMapping, written: Floats, positions: Positions
) -> dict[Reason, Bools]:
    unnamed = ~has_value(rows[mapping.area]) if mapping.area else True
    untimed, unplaced = np.isnan(written), np.isnan(positions.lon) & unnamed
    return {
        Reason.SHIFTED: rows.overlong,
        Reason.NO_TIME: _empty(rows, mapping.time, untimed),
        Reason.BAD_TIME: untimed,
        Reason.PLACEHOLDER_TIME: (written < _REAL_TIMES[0]) | (written >= _REAL_TIMES[1]),
        Reason.PLACEHOLDER_POSITION: positions.placeholder & unnamed,
        Reason.NO_POSITION: _empty(rows, mapping.position, unplaced),
        Reason.BAD_POSITION: unplaced,
    }


def _empty(rows: Rows, columns: tuple[str, ...], among: Bools) -> Bools:
    empty = among.copy()
    if columns:
        empty[among] = ~np.all([has_value(rows[name].filter(among)) for name in columns], axis=0)
    return empty
