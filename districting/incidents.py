"""Incident records, as every later stage sees them."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from districting.arrays import Bools, Floats, Ints, Times

WEEK_HOURS = 168
_HOURS_FROM_MONDAY_TO_EPOCH = 72  # 1970 began on a Thursday


@dataclass(frozen=True, kw_only=True, eq=False)
class Incidents:
    """One entry an incident in each array, in order of time."""

    time: Times
    """When the call came in: local time, `datetime64[s]`."""
    lon: Floats
    lat: Floats
    priority: Ints
    """1 is the most urgent; at most `len(priority_names)`."""
    vehicles: Ints
    """Vehicles needed, at least 1."""
    scene_minutes: Floats
    paperwork_minutes: Floats
    dispatch_minutes: Floats
    """Recorded time from the call to the first dispatch; NaN where unknown."""
    arrival_minutes: Floats
    """Recorded time from the call to the first arrival; NaN where unknown."""
    priority_names: tuple[str, ...] = ("All",)
    """What the planner calls each priority, the most urgent first."""
    has_time_of_day: bool = True
    """False where only dates are known: such incidents can be optimised for, not simulated."""

    def __len__(self) -> int:
        return len(self.time)

    @property
    def week_hour(self) -> Ints:
        """Hour of the week, from 0 for Monday 00:00 to 167."""
        hours = self.time.astype("datetime64[h]").astype(np.int64)
        return (hours + _HOURS_FROM_MONDAY_TO_EPOCH) % WEEK_HOURS

    def select(self, which: Bools | Ints) -> Self:
        """The incidents picked by a mask or by ascending indexes."""
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        picked = {
            name: column[which] for name, column in columns.items() if hasattr(column, "dtype")
        }
        return replace(self, **picked)
