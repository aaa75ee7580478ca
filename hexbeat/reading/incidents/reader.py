"""Reading incident files, from the paths to the incidents."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from districting import InputError
from districting.arrays import Floats, Ints
from districting.progress import Progress, part_of, silent
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.assembly import assemble
from hexbeat.reading.incidents.calls import find_calls
from hexbeat.reading.incidents.checks import check_plausible
from hexbeat.reading.incidents.degrees import region_zone
from hexbeat.reading.incidents.guessing import guess_position
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.positions import read_positions
from hexbeat.reading.incidents.priorities import NOT_GIVEN
from hexbeat.reading.incidents.projections import parse_crs
from hexbeat.reading.incidents.reading import Reading
from hexbeat.reading.incidents.records import Reason, Records
from hexbeat.reading.incidents.sources import read_sources
from hexbeat.reading.incidents.stamps import DAY, as_datetimes, lacks_time_of_day
from hexbeat.reading.incidents.strays import find_strays
from hexbeat.reading.incidents.zones import localise
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import as_text

_REASONS = list(Reason)
_USABLE = -1
_MANY = 0.2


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

    progress(0.8, "Checking positions and time zones")
    rows, set_aside = _sort_out(records, given.keep_strays, account)
    zone = region_zone(rows["lon"].to_numpy(), rows["lat"].to_numpy(), given)
    used = {
        role: tuple(dict.fromkeys(name for file in records for name in file.mapping.columns(role)))
        for role in ColumnMapping.COLUMN_FIELDS
    }
    try:
        rows["time"], time_zone, has_time_of_day = _local_times(rows, records, given, zone, account)
        progress(0.9, "Merging the rows of each call")
        calls = find_calls(rows, given, used, account)
        incidents = assemble(rows, calls, given, used, has_time_of_day, account)
    except SettingNeeded as question:
        raise sources[0].complete(question) from None
    mapping = _shared_mapping(records, given)
    if not calls.trusts_ids:
        mapping = mapping.replace(call_id=None)
    check_plausible(incidents, zone, account)
    levels = [name for name in incidents.priority_names if name != NOT_GIVEN and used["priority"]]
    first, last = _first_and_last(rows)
    progress(1, "Read")
    return Reading(
        incidents=incidents,
        mapping=mapping.replace(
            time_zone=time_zone, priority_order=_keeping_absent(given.priority_order, levels)
        ),
        rows=len(rows) + len(set_aside),
        columns=tuple(dict.fromkeys(name for source in sources for name in source.table.columns)),
        preview=sources[0].preview,
        set_aside=set_aside,
        first_written=first,
        last_written=last,
        time_zone=zone,
        assumptions=tuple(dict.fromkeys(account.assumptions)),
        warnings=tuple(dict.fromkeys(account.warnings)),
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


def _sort_out(
    records: list[Records], keep_strays: bool, account: Account
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The usable rows of all files, and the table of the others."""
    rows = pd.concat(
        [file.values.assign(file=np.int32(number)) for number, file in enumerate(records)],
        ignore_index=True,
    )
    reasons = np.concatenate([_first_fault(file) for file in records])
    usable = np.flatnonzero(reasons == _USABLE)
    if not len(usable):
        counts = pd.Series(reasons).value_counts()
        causes = "; ".join(f"{_REASONS[code].lower()}: {n:,}" for code, n in counts.items())
        raise InputError(
            f"No row of {records[0].name} has both a time and a position ({causes}). "
            "Check the export, or choose other columns."
        )
    lon, lat = rows["lon"].to_numpy(), rows["lat"].to_numpy()
    if not keep_strays and len(placed := usable[np.isfinite(lon[usable])]):
        reasons[placed[find_strays(lon[placed], lat[placed])]] = _REASONS.index(Reason.STRAY)
    of_each = np.split(reasons, np.cumsum([len(file.written) for file in records])[:-1])
    set_aside = pd.concat(map(_set_aside, records, of_each), ignore_index=True).fillna("")
    if len(set_aside) > _MANY * len(rows):
        account.warn(
            f"{len(set_aside) / len(rows):.0%} of the rows are set aside, so demand will seem "
            "lower than it is. Look at their reasons."
        )
    return rows[reasons == _USABLE].reset_index(drop=True), set_aside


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
