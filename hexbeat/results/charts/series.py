"""The numbers behind charts that are drawn both on screen and in the report."""

import numpy as np
import pandas as pd

from districting import Incidents
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from hexbeat.results.charts.style import STATE_COLOURS

_MONDAY = np.datetime64("1970-01-05T00", "h")


def incidents_an_hour(incidents: Incidents) -> Floats:
    """The mean number in each hour of the week, over the days that the records span.
    NaN for hours that never occur."""
    first, last = incidents.time[[0, -1]].astype("datetime64[D]")
    hours = (np.arange(first, last + 1, dtype="datetime64[h]") - _MONDAY).astype(np.int64)
    occurrences = np.bincount(hours % WEEK_HOURS, minlength=WEEK_HOURS)
    counts = np.bincount(incidents.week_hour, minlength=WEEK_HOURS)
    return counts / np.where(occurrences, occurrences, np.nan)


def stacked_states(status: pd.DataFrame) -> pd.DataFrame:
    """`Outcome.status` without the states that never occur, from the bottom of the stack up."""
    return status[[state for state in STATE_COLOURS if status[state].sum() > 0]]


def round_the_clock(hourly: pd.DataFrame) -> pd.DataFrame:
    """Hourly means placed in the middle of their hours, and carried on to both ends of the
    axis, as the last hour runs into the first."""
    middles = hourly.set_axis(np.arange(len(hourly)) + 0.5)
    midnight = hourly.iloc[[0, -1]].mean(skipna=False)
    ends = pd.DataFrame([midnight, midnight], index=[0.0, float(len(hourly))])
    return pd.concat([middles, ends]).sort_index().rename_axis("hour")
