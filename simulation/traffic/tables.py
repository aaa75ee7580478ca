"""Traffic from the planner's own figures: a table of factors, or the times of sample routes."""

import numpy as np
import pandas as pd

from districting import InputError, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.tables import as_frame, find_column, name_hour, numbers, split_hours, whole_week
from simulation.traffic.model import Traffic

_Z_95 = 1.645
"""Nine trips in ten lie within this many standard deviations of the mean."""
_ROUTES = "table of routes"


def traffic_from_table(table: Floats | pd.DataFrame) -> Traffic:
    """Traffic from rows of a factor and, optionally, its standard deviation.

    There is a row for each hour of the week or of the day, in order from Monday 00:00 unless
    columns name the hour. A column whose name starts with `relative` is a share of the factor.
    """
    what = "traffic table"
    hours, frame = split_hours(as_frame(table, what), what)
    factor, spread = _factor_and_spread(frame)
    factors = numbers(factor, what)
    spreads = np.zeros_like(factors) if spread is None else numbers(spread, what)
    if spread is not None and find_column(spread.to_frame(), "rel") is not None:
        spreads = spreads * factors
    week = whole_week(np.column_stack([factors, spreads]), hours, what)
    return Traffic(
        factors=week[:, 0], spreads=week[:, 1], notes=("Traffic follows the study's table.",)
    )


def _factor_and_spread(frame: pd.DataFrame) -> tuple[pd.Series, pd.Series | None]:
    factor = find_column(frame, "factor", "trafficfactor", "mean", "multiplier")
    spread = find_column(frame, "spread", "sd", "std", "standarddev", "sigma", "σ", "rel")
    if factor is not None and spread is not None:
        return factor, spread
    if frame.shape[1] == 1:
        return frame.iloc[:, 0], None
    if frame.shape[1] != 2:
        raise InputError(
            f"The traffic table has {frame.shape[1]} columns besides the hour. Give it one "
            "called factor and, if you have it, one called spread."
        )
    first, second = frame.iloc[:, 0], frame.iloc[:, 1]
    swapped = (factor is not None and factor.name == second.name) or (
        spread is not None and spread.name == first.name
    )
    return (second, first) if swapped else (first, second)


def traffic_from_routes(routes: pd.DataFrame, region: Region | None = None) -> Traffic:
    """Traffic from a route planner's forecasts, by equations (14), (16) and (17).

    Each row is a route in one hour: `week_hour` (or `day` and `hour`), the `optimistic` and
    `best_guess` minutes, and either its `base` minutes or the cell ids `from` and `to`. The
    hours of a single day stand for all days.
    """
    hours, frame = split_hours(as_frame(routes, _ROUTES), _ROUTES)
    optimistic, best = find_column(frame, "optimistic"), find_column(frame, "best")
    if hours is None or optimistic is None or best is None:
        raise InputError(
            "The table of routes needs the columns week_hour (or day and hour), optimistic and "
            f"best_guess. It has: {', '.join(map(str, routes.columns))}."
        )
    period = 24 if hours.max(initial=0) < 24 else WEEK_HOURS
    if len(missing := np.setdiff1d(np.arange(period), hours)):
        raise InputError(
            f"The table of routes has no row for {len(missing)} hours, such as "
            f"{name_hour(missing[0])}. Give at least one route for every hour."
        )
    minutes = [_base_minutes(frame, region), numbers(optimistic, _ROUTES), numbers(best, _ROUTES)]
    if len(wrong := np.flatnonzero(np.min(minutes, axis=0) <= 0)):
        raise InputError(
            f"Row {wrong[0] + 1} of the table of routes has a time of 0 or less. Give minutes "
            "above 0."
        )
    base, low, high = (np.resize(np.bincount(hours, weights=m), WEEK_HOURS) for m in minutes)
    if len(wrong := np.flatnonzero(low > high)):
        raise InputError(
            f"For {name_hour(wrong[0])} the optimistic times are longer than the best guesses. "
            "Check whether the two columns are swapped."
        )
    return Traffic(
        factors=(low + high) / (2 * base),
        spreads=(high - low) / base / (2 * _Z_95),
        notes=(f"Traffic follows {len(frame):,} forecasts for sample routes.",),
    )


def _base_minutes(frame: pd.DataFrame, region: Region | None) -> Floats:
    if (base := find_column(frame, "base")) is not None:
        return numbers(base, _ROUTES)
    origins, ends = find_column(frame, "from", "origin"), find_column(frame, "to", "destination")
    if region is None or origins is None or ends is None:
        raise InputError(
            "The table of routes must say how long each route takes without traffic. Add a "
            "column base, in minutes, or columns from and to with the ids of the region's cells."
        )
    rows, columns = (region.cells_of(ids.astype(str).str.strip()) for ids in (origins, ends))
    return region.drive[rows, columns]
