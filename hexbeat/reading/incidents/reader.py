"""Reading incident files, from the paths to the incidents."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from districting import InputError
from districting.arrays import Floats
from districting.progress import Progress, part_of, silent
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.assembly import assemble
from hexbeat.reading.incidents.calls import find_calls
from hexbeat.reading.incidents.checks import check_plausible
from hexbeat.reading.incidents.guessing import guess_position
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.place.degrees import region_zone
from hexbeat.reading.incidents.place.positions import read_positions
from hexbeat.reading.incidents.place.projections import parse_crs
from hexbeat.reading.incidents.priorities import NOT_GIVEN, group_call_types
from hexbeat.reading.incidents.records import Records
from hexbeat.reading.incidents.result import Reading
from hexbeat.reading.incidents.sorting import some_of, sort_out
from hexbeat.reading.incidents.sources import Source, read_sources
from hexbeat.reading.incidents.time.stamps import DAY, as_datetimes, lacks_time_of_day
from hexbeat.reading.incidents.time.zones import localise
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import as_text


def read_incidents(
    paths: Path | str | Sequence[Path | str],
    mapping: ColumnMapping | None = None,
    *,
    progress: Progress = silent,
) -> Reading:
    """Read one file of incidents or several, guessing whatever `mapping` leaves open.

    Raises `SettingNeeded` where the planner has to decide, and `InputError` for a bad file.
    """
    files = [Path(paths)] if isinstance(paths, Path | str) else [Path(path) for path in paths]
    if not files:
        raise InputError("No file of incidents is given. Choose at least one.")
    given, account = mapping or ColumnMapping(), Account()
    if given.crs:
        parse_crs(given.crs)
    sources, records = read_sources(files, given, account, part_of(progress, 0, 0.8))
    account.include([(file.name, file.account) for file in records])
    try:
        reading = _combine(sources, records, given, account, progress)
    except SettingNeeded as question:
        raise sources[0].complete(question) from None
    progress(1, "Read")
    return reading


def _combine(
    sources: list[Source],
    records: list[Records],
    given: ColumnMapping,
    account: Account,
    progress: Progress,
) -> Reading:
    progress(0.8, "Checking positions and time zones")
    found = sort_out(records, given, account)
    rows = found.sound
    lon, lat = (rows[axis].to_numpy()[found.wanted] for axis in ("lon", "lat"))
    zone = region_zone(lon, lat, given)
    # All rows witness the zone: those that she keeps may have a daily rhythm of their own.
    rows["time"], time_zone, has_time_of_day = _local_times(rows, records, given, zone, account)
    rows = some_of(rows, found.wanted)

    progress(0.9, "Merging the rows of each call")
    used = {
        role: tuple(dict.fromkeys(name for file in records for name in file.mapping.columns(role)))
        for role in ColumnMapping.COLUMN_FIELDS
    }
    grouping: list[str] = []
    if given.type_priority:
        rows["priority"], grouping = group_call_types(rows, given, account)
    calls = find_calls(rows, given, used, account)
    incidents = assemble(rows, calls, given, used, has_time_of_day, account)
    check_plausible(incidents, zone, account)
    has_levels = used["priority"] or given.type_priority
    levels = [name for name in incidents.priority_names if name != NOT_GIVEN and has_levels]
    mapping = _shared_mapping(records, given).replace(
        time_zone=time_zone, priority_order=_keeping_absent(given.priority_order, levels)
    )
    first, last = _first_and_last(rows)
    return Reading(
        incidents=incidents,
        mapping=mapping if calls.trusts_ids else mapping.replace(call_id=None),
        rows=len(rows) + len(found.set_aside),
        columns=tuple(dict.fromkeys(name for source in sources for name in source.table.columns)),
        preview=sources[0].preview,
        set_aside=found.set_aside,
        first_written=first,
        last_written=last,
        time_zone=zone,
        assumptions=tuple(dict.fromkeys(account.assumptions)),
        warnings=tuple(dict.fromkeys(account.warnings)),
        choices=(*found.choices, *grouping),
        tally=found.tally,
        unused={name: use for source in sources for name, use in source.unused.items()},
    )


def positions_in(table: pd.DataFrame, crs: str | None = None) -> tuple[Floats, Floats]:
    """Longitude and latitude of each row of any table of text; NaN where a row has none."""
    columns = {str(name): as_text(table[name]) for name in table.columns}
    rows = Rows(columns, np.arange(len(table)), np.zeros(len(table), dtype=bool))
    position, crs = guess_position(rows, crs, Account()) if len(table) else ((), crs)
    if not position:
        raise SettingNeeded(
            "No column holds a position. Add columns named longitude and latitude.", "position"
        )
    found = read_positions(rows, ColumnMapping(position=position, crs=crs), Account())
    return found.lon, found.lat


def _local_times(
    rows: pd.DataFrame, records: list[Records], given: ColumnMapping, zone: str, account: Account
) -> tuple[Floats, str | None, bool]:
    """Local times, the time zone setting if all files share it, and whether all have clocks.

    Files with the same time columns come from one system, and are judged together.
    """
    systems = [file.mapping.time for file in records]
    system = np.array([systems.index(columns) for columns in systems])[rows["file"]]
    written, offset = rows["written"].to_numpy(), rows["offset"].to_numpy()
    local, settings, has_time_of_day = np.empty(len(rows)), set(), True
    for number in np.unique(system):
        own = system == number
        times, setting = localise(written[own], offset[own], given.time_zone, zone, account)
        if lacks_time_of_day(times):
            has_time_of_day, times = False, times // DAY * DAY
        local[own] = times
        settings.add(setting)
    return local, settings.pop() if len(settings) == 1 else None, has_time_of_day


def _first_and_last(rows: pd.DataFrame) -> np.ndarray:
    times = rows["written"]
    if not times.equals(rows["time"]):
        times = times - rows["offset"].fillna(0)
    return as_datetimes(times.agg(["min", "max"]).to_numpy())


def _shared_mapping(records: list[Records], given: ColumnMapping) -> ColumnMapping:
    """The first file's columns, and only such other guesses as hold for every file."""
    shared = {}
    for name in ("crs", "axis_order", "day_order"):
        values = {getattr(file.mapping, name) for file in records} - {None}
        shared[name] = values.pop() if len(values) == 1 else getattr(given, name)
    return records[0].mapping.replace(
        **shared, position=records[0].mapping.position or given.position
    )


def _keeping_absent(given: tuple[str, ...], found: list[str]) -> tuple[str, ...]:
    """A priority that this file lacks keeps its place for the next."""
    listed = {name.casefold() for name in given}
    return (*given, *(name for name in found if name.casefold() not in listed))
