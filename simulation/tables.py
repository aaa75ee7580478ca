"""Reading the planner's small tables of hours, whose cells may be numbers or text."""

import re

import numpy as np
import pandas as pd

from districting import InputError
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEK_HOUR_NAMES = ("weekhour", "hourofweek", "houroftheweek")
_DAY_NAMES = ("day", "weekday", "dayofweek", "dayoftheweek")
_HOUR_NAMES = ("hour", "hourofday", "houroftheday", "time")


def plain(name: object) -> str:
    """A column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def as_frame(table: object, what: str) -> pd.DataFrame:
    """A table as a DataFrame. A first row of numbers that was taken for a header is put back."""
    try:
        frame = pd.DataFrame(table)
    except ValueError:
        raise InputError(f"The {what} must have rows and columns.") from None
    names = pd.Series(list(frame.columns), dtype=object)
    are_numbers = all(isinstance(name, str) for name in names) and _parse(names).notna().all()
    if are_numbers and len(frame) + 1 in (24, WEEK_HOURS):
        return pd.DataFrame([list(names), *frame.to_numpy().tolist()])
    return frame


def find_column(frame: pd.DataFrame, *starts: str) -> pd.Series | None:
    """The first column whose plain name starts in one of these ways."""
    found = (n for n, name in enumerate(frame.columns) if plain(name).startswith(starts))
    position = next(found, None)
    return None if position is None else frame.iloc[:, position]


def numbers(column: pd.Series, what: str) -> Floats:
    """A column's values, with either decimal mark."""
    values = _parse(column).to_numpy(dtype=np.float64, na_value=np.nan)
    if len(wrong := np.flatnonzero(~np.isfinite(values))):
        raise InputError(
            f"Row {wrong[0] + 1} of the {what} has {str(column.iloc[wrong[0]])!r} in column "
            f"{str(column.name)!r}. Put a number there."
        )
    return values


def split_hours(frame: pd.DataFrame, what: str) -> tuple[Ints | None, pd.DataFrame]:
    """The hour that each row names, if columns do, and the other columns."""
    names = [plain(name) for name in frame.columns]
    week_hour, day, hour = (
        next((frame.iloc[:, n] for n, name in enumerate(names) if name in known), None)
        for known in (_WEEK_HOUR_NAMES, _DAY_NAMES, _HOUR_NAMES)
    )
    rest = frame.loc[:, [name not in _WEEK_HOUR_NAMES + _DAY_NAMES + _HOUR_NAMES for name in names]]
    if week_hour is not None:
        return _counted(week_hour, WEEK_HOURS, what), rest
    if hour is None:
        return None, rest
    hour = hour.astype(str).str.replace(r":00(:00)?$", "", regex=True)
    if day is None:
        return _counted(hour, 24 if len(frame) == 24 else WEEK_HOURS, what), rest
    return _days(day, what) * 24 + _counted(hour, 24, what), rest


def whole_week(values: Floats, hours: Ints | None, what: str) -> Floats:
    """168 rows in order, from rows for the week, for a day, or one for all hours."""
    if len(values) not in (1, 24, WEEK_HOURS):
        raise InputError(
            f"The {what} has {len(values)} rows. Give it 168, one for each hour of the week from "
            "Monday 00:00; or 24, if all days are alike; or one for all hours."
        )
    if hours is not None and len(values) > 1:
        if len(missing := np.setdiff1d(np.arange(len(values)), hours)):
            raise InputError(
                f"The {what} has no row for {name_hour(missing[0])}. Give each hour one row."
            )
        values = values[np.argsort(hours)]
    return np.tile(values, (WEEK_HOURS // len(values), 1))


def name_hour(week_hour: int) -> str:
    """Such as `Tue 07:00`."""
    return f"{_DAYS[week_hour // 24].title()} {week_hour % 24:02}:00"


def _parse(column: pd.Series) -> pd.Series:
    if pd.api.types.is_numeric_dtype(column):
        return column
    return pd.to_numeric(column.astype(str).str.strip().str.replace(",", "."), errors="coerce")


def _counted(column: pd.Series, count: int, what: str) -> Ints:
    """Whole numbers from 0. A column that reaches `count` is counted from 1."""
    values = numbers(column, what)
    shifted = values - (values.max(initial=0) == count and values.min() > 0)
    if len(wrong := np.flatnonzero((shifted < 0) | (shifted >= count) | (shifted % 1 != 0))):
        raise InputError(
            f"Row {wrong[0] + 1} of the {what} has {values[wrong[0]]:g} in column "
            f"{str(column.name)!r}. Use whole numbers from 0 to {count - 1}."
        )
    return shifted.astype(np.int64)


def _days(column: pd.Series, what: str) -> Ints:
    days = column.astype(str).str.strip().str.casefold().str[:3]
    if days.isin(_DAYS).all():
        return days.map(_DAYS.index).to_numpy(dtype=np.int64)
    if _parse(column).notna().all():
        return _counted(column, 7, what)
    raise InputError(
        f"The {what} has the day {str(column[~days.isin(_DAYS)].iloc[0])!r}. Write Monday to "
        "Sunday, or number the days from Monday on."
    )
