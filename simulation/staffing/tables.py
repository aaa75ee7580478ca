"""Staffing from the planner's own table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from districting import InputError, Plan, Region
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.staffing.model import Staffing, check_counts
from simulation.staffing.moving import paired
from simulation.tables import as_frame, numbers, plain, split_hours, whole_week

_WHAT = "staffing table"
_TYPE_NAMES = ("type", "vehicletype", "unittype")


def staffing_from_table(table: Ints | pd.DataFrame, region: Region) -> Staffing:
    """Vehicles on duty, with a column for each of today's stations.

    Columns go by the stations' names or cell ids; without any of those, by the order of
    `region.stations`. There is a row for each hour of the week or of the day, or one for all;
    or a row for each shift, with the hour at which it starts.
    """
    on_duty = np.sum(list(rosters_from_table(table, region).values()), axis=0)
    return Staffing(stations=region.station_cells, on_duty=on_duty)


def rosters_from_table(table: Ints | pd.DataFrame, region: Region) -> dict[str, Ints]:
    """The same for each type of vehicle that a column `type` names; without one, for type ""."""
    if not region.stations:
        raise InputError(
            "A staffing table is for today's stations, and this study has none. Add them first."
        )
    frame = as_frame(table, _WHAT)
    names_type = np.array([plain(name) in _TYPE_NAMES for name in frame.columns], dtype=np.bool_)
    if not names_type.any() or frame.empty:
        rosters = {"": _roster(frame, region)}
    else:
        types = frame.loc[:, names_type].iloc[:, 0].astype("string").str.strip()
        types = types.replace("", None).ffill().fillna("")  # as under a merged cell
        rosters = {}
        for name, rows in frame.loc[:, ~names_type].groupby(types.to_numpy(), sort=False):
            try:
                rosters[str(name)] = _roster(rows, region)
            except InputError as error:
                raise InputError(f"Among the rows of type {name!r}: {error}") from None
    for name, roster in rosters.items():
        check_type(name, roster)
    return rosters


def check_type(name: str, roster: Ints) -> None:
    """Refuse a type's roster that could not be simulated."""
    if name and not np.any(roster):
        raise InputError(
            f"The staffing table has no vehicle of type {name!r}. No other type stands in for it, "
            "so give it at least one."
        )
    check_counts(np.asarray(roster))


def _roster(frame: pd.DataFrame, region: Region) -> Ints:
    hours, frame = split_hours(frame, _WHAT)
    columns = [numbers(frame.iloc[:, position], _WHAT) for position in _columns(frame, region)]
    on_duty = whole_week(*_fill_shifts(np.column_stack(columns), hours), _WHAT)
    if on_duty.any():
        check_counts(on_duty)
    return on_duty.astype(np.int64)


def _fill_shifts(rows: Floats, hours: Ints | None) -> tuple[Floats, Ints | None]:
    """Rows for the shifts of a day, or of a week up to its Sunday, each hold until the next."""
    if hours is None or len(np.unique(hours)) < max(len(hours), 2):
        return rows, hours
    if 24 <= hours.max() < WEEK_HOURS - 24:
        return rows, hours
    order, every_hour = np.argsort(hours), np.arange(24 if hours.max() < 24 else WEEK_HOURS)
    return rows[order][np.searchsorted(hours[order], every_hour, side="right") - 1], None


def _columns(frame: pd.DataFrame, region: Region) -> list[int]:
    """The position of each station's column."""
    count = len(region.stations)
    headers = [] if isinstance(frame.columns, pd.RangeIndex) else list(map(plain, frame.columns))
    names = [plain(station.name) for station in region.stations]
    for labels in (names, [plain(region.cell_ids[cell]) for cell in region.station_cells]):
        if len(set(labels)) == count and all(headers.count(label) == 1 for label in labels):
            if len(headers) > count:
                extra = next(name for name in frame.columns if plain(name) not in labels)
                raise InputError(
                    f"The staffing table has a column {str(extra)!r}, which is no station of "
                    "this study. Remove it, or add its vehicles to a station's column."
                )
            return [headers.index(label) for label in labels]
    if frame.shape[1] == count and (headers == names or not set(headers) & set(names)):
        return list(range(count))
    raise InputError(
        f"The staffing table's {frame.shape[1]} columns do not match the {count} stations. Give "
        f"each one column, headed by its name: {', '.join(s.name for s in region.stations)}."
    )


def carry_over(staffing: Staffing, region: Region, plan: Plan) -> Staffing:
    """The roster for a plan with as many stations: a moved station takes its vehicles along."""
    if len(staffing.stations) != len(plan.stations):
        raise InputError(
            f"The staffing table is for {len(staffing.stations)} stations, and this plan has "
            f"{len(plan.stations)}. Choose the heuristic or the program for its staffing."
        )
    columns = paired(region, staffing.stations, plan)
    return replace(staffing, stations=plan.stations, on_duty=staffing.on_duty[:, columns])
