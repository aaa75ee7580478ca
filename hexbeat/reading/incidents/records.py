"""From one table to its usable rows, each with a time, a position and whatever else it has."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districting.arrays import Bools, Floats
from districting.progress import Progress
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.date_parts import lacks_days
from hexbeat.reading.incidents.day_order import decide_day_order
from hexbeat.reading.incidents.degrees import doubt_eastern_longitudes, middle
from hexbeat.reading.incidents.durations import (
    USUAL_MINUTES,
    minutes_between,
    minutes_to_clock,
    nearest_reading,
    read_duration,
)
from hexbeat.reading.incidents.guessing.time import holds_dates
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.positions import Positions, read_positions
from hexbeat.reading.incidents.stamps import DAY, Stamps, lacks_time_of_day
from hexbeat.reading.incidents.times import call_times
from hexbeat.reading.incidents.zones import zone_at
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import has_value, normalise

_MOMENTS = ("arrived", "dispatched", "cleared")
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


@dataclass(frozen=True, eq=False)
class Records:
    """The rows of one table."""

    name: str
    mapping: ColumnMapping
    written: Rows
    """The time and position of every row as text, to show with those set aside."""
    values: pd.DataFrame
    """For every row: `written`, `offset`, `lon`, `lat`, `vehicles`; `dispatched`, `arrived` and
    `cleared` in minutes after the call; `scene`, `paperwork`; `call_id`, `unit`, `priority`."""
    faults: dict[Reason, Bools]
    """The first that applies to a row is its reason."""
    account: Account


def read_records(
    name: str, rows: Rows, mapping: ColumnMapping, account: Account, progress: Progress
) -> Records:
    positions, stamps, later = _parse(name, rows, mapping, account, progress)
    _check_some_time(rows, mapping.time, stamps)
    order = decide_day_order(
        rows[mapping.time[0]], stamps, list(later.values()), mapping.day_order, account
    )
    account.say(f"The time of the call is read from {quoted(mapping.time)}.")
    if lacks_days(rows, mapping.time):
        account.warn("The file names months but no days, so each incident is put on the first.")
    if order == "month-first" and not mapping.longitude_side:
        doubt_eastern_longitudes(positions.lon, positions.lat, account)
    mapping = mapping.replace(
        day_order=order, axis_order=positions.axis_order or mapping.axis_order
    )
    written = stamps.written(order)

    progress(0.7, f"Reading the details in {name}")
    zone = mapping.region_zone or zone_at(*middle(positions.lon, positions.lat))
    values = {
        "written": written,
        "offset": stamps.offset,
        "lon": positions.lon,
        "lat": positions.lat,
        **_minutes(rows, mapping, (written, stamps.offset), later, zone, account),
        **_details(rows, mapping),
    }
    faults = _faults(rows, mapping, written, positions)
    shown = {column: rows[column] for column in mapping.columns("time", "position")}
    kept = Rows(shown, rows.numbers, rows.overlong)
    return Records(name, mapping, kept, pd.DataFrame(values, copy=False), faults, account)


def _parse(
    name: str, rows: Rows, mapping: ColumnMapping, account: Account, progress: Progress
) -> tuple[Positions, Stamps, dict[str, Stamps]]:
    """Positions, the call's time and the later times, side by side: most of the work is here."""
    with ThreadPoolExecutor(2) as pool:
        positions = pool.submit(read_positions, rows, mapping, account)
        call = pool.submit(call_times, rows, mapping.time)
        later = {
            role: pool.submit(call_times, rows, [column])
            for role in _MOMENTS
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


def _minutes(
    rows: Rows,
    mapping: ColumnMapping,
    call: tuple[Floats, Floats],
    later: dict[str, Stamps],
    zone: str,
    account: Account,
) -> dict[str, Floats]:
    """Each moment after the call, and each duration; NaN where the file has none."""
    minutes = {role: np.full(len(rows), np.nan) for role in USUAL_MINUTES}
    units: dict[str, str | None] = {}
    dates_only = lacks_time_of_day(call[0])
    for role, usual in USUAL_MINUTES.items():
        if not (column := getattr(mapping, role)) or (role in later and dates_only):
            continue
        if role in later:
            stamps = later.pop(role)
            order = mapping.day_order
            end = stamps.written(order) if order else nearest_reading(stamps, call[0])
            minutes[role] = minutes_between(call, (end, stamps.offset), mapping.time_zone, zone)
        elif role in _MOMENTS and (found := minutes_to_clock(call[0], rows[column])) is not None:
            minutes[role] = found
        else:
            # Short delays could be in either unit, but will be in that of the response times.
            unit = mapping.duration_unit or (units.get("arrived") if role == "dispatched" else None)
            minutes[role], units[role] = read_duration(rows[column], column, usual, unit)
        how = f", in {units[role]}" if units.get(role) else ""
        label = ColumnMapping.model_fields[role].title
        account.say(f"{label} is read from {quoted(column)}{how}.")
    if mapping.dispatched is None and _starts_at_dispatch(mapping.time):
        account.say("The file has no time of receipt, so each call starts with its dispatch.")
        minutes["dispatched"][:] = 0
    return minutes


def _starts_at_dispatch(columns: tuple[str, ...]) -> bool:
    return vocabulary.DISPATCHED(columns[-1]) and not vocabulary.RECEIVED(columns[-1])


def _details(rows: Rows, mapping: ColumnMapping) -> dict[str, object]:
    nothing = pa.repeat("", len(rows))
    details: dict[str, object] = {}
    for role in ("call_id", "unit", "priority"):
        text = normalise(rows[column], "NFKC") if (column := getattr(mapping, role)) else nothing
        details[role] = pd.array(pc.if_else(has_value(text), text, ""), dtype="str")
    details["vehicles"] = parse_numbers(rows[mapping.vehicles] if mapping.vehicles else nothing)
    return details


def _faults(
    rows: Rows, mapping: ColumnMapping, written: Floats, positions: Positions
) -> dict[Reason, Bools]:
    untimed, unplaced = np.isnan(written), np.isnan(positions.lon)
    return {
        Reason.SHIFTED: rows.overlong,
        Reason.NO_TIME: _empty(rows, mapping.time, untimed),
        Reason.BAD_TIME: untimed,
        Reason.PLACEHOLDER_TIME: (written < _REAL_TIMES[0]) | (written >= _REAL_TIMES[1]),
        Reason.PLACEHOLDER_POSITION: positions.placeholder,
        Reason.NO_POSITION: _empty(rows, mapping.position, unplaced),
        Reason.BAD_POSITION: unplaced,
    }


def _empty(rows: Rows, columns: tuple[str, ...], among: Bools) -> Bools:
    empty = among.copy()
    empty[among] = ~np.all([has_value(rows[name].filter(among)) for name in columns], axis=0)
    return empty
