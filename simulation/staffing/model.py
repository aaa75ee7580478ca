"""Staffing, whatever its source."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from districting import InputError
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.tables import name_hour

MOST_AT_A_STATION = 100_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Staffing:
    """A week's roster, which repeats."""

    stations: Ints
    """The cell of each column's station."""
    on_duty: Ints
    """Vehicles by week-hour, Monday 00:00 first, and station."""
    source: Literal["table", "heuristic", "program", "recorded"] = "table"
    shift_starts: tuple[int, ...] = ()
    """The hours of the day at which shifts start; unknown for a table."""

    def __post_init__(self) -> None:
        if np.shape(self.on_duty) != (WEEK_HOURS, len(self.stations)):
            raise InputError(
                f"Staffing needs 168 rows and a column for each of {len(self.stations)} "
                f"stations, not the shape {np.shape(self.on_duty)}."
            )
        check_counts(self.on_duty)

    @property
    def vehicles(self) -> float:
        """The mean number on duty in the whole region."""
        return float(self.on_duty.sum() / WEEK_HOURS)


def check_counts(on_duty: Floats | Ints) -> None:
    """Refuse a roster of anything but whole vehicles, or of none at all."""
    whole = (on_duty >= 0) & (on_duty <= MOST_AT_A_STATION) & (on_duty % 1 == 0)
    if not whole.all():
        hour, station = np.argwhere(~whole)[0]
        raise InputError(
            f"The staffing table has {on_duty[hour, station]:g} vehicles at station number "
            f"{station + 1} on {name_hour(hour)}. Give whole numbers from 0 to "
            f"{MOST_AT_A_STATION:,}."
        )
    if not on_duty.any():
        raise InputError("The staffing table has no vehicle on duty at any time. Add some.")
