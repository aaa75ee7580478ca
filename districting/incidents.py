"""Incident records, as every later stage sees them."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from districting.arrays import Bools, Floats, Ints, Times

WEEK_HOURS = 168
_HOURS_FROM_MONDAY_TO_EPOCH = 72  # 1970 began on a Thursday


@dataclass(frozen=True, eq=False)
class Labels:
    """A text for each row, of which few differ."""

    codes: Ints
    """Each row's position in `names`; -1 where it has no text."""
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, which: Bools | Ints) -> Self:
        return replace(self, codes=self.codes[which])


@dataclass(frozen=True, kw_only=True, eq=False)
class Responses:
    """One entry for each vehicle that was sent, in the order of the incidents.
    Minutes run from the call, and are NaN where unknown."""

    incident: Ints
    vehicle: Labels
    vehicle_type: Labels
    station: Labels
    """Where the records say that the vehicle is at home."""
    dispatch_minutes: Floats
    en_route_minutes: Floats
    arrival_minutes: Floats
    free_minutes: Floats

    def __len__(self) -> int:
        return len(self.incident)

    def select(self, which: Bools | Ints) -> Self:
        """The responses picked by a mask or by ascending indexes."""
        return replace(self, **_picked(self, which))


@dataclass(frozen=True, kw_only=True, eq=False)
class Incidents:
    """One entry an incident in each array, in order of time."""

    time: Times
    """When the call came in: local time, `datetime64[s]`."""
    lon: Floats
    lat: Floats
    """NaN, like `lon`, where only the `area` is known. A region's incidents all have both."""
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
    call_type: Labels | None = None
    area: Labels | None = None
    """The id of the reporting area, as the records have it."""
    district: Labels | None = None
    """Who serves the place today, as the records have it."""
    self_initiated: Bools | None = None
    """Work that a crew started itself: it takes a vehicle, but has no response time."""
    responses: Responses | None = None

    def __len__(self) -> int:
        return len(self.time)

    @property
    def week_hour(self) -> Ints:
        """Hour of the week, from 0 for Monday 00:00 to 167."""
        hours = self.time.astype("datetime64[h]").astype(np.int64)
        return (hours + _HOURS_FROM_MONDAY_TO_EPOCH) % WEEK_HOURS

    def select(self, which: Bools | Ints) -> Self:
        """The incidents picked by a mask or by ascending indexes."""
        picked = _picked(self, which)
        if self.responses is not None:
            numbers = np.full(len(self), -1)
            numbers[which] = np.arange(len(picked["time"]))
            renumbered = replace(self.responses, incident=numbers[self.responses.incident])
            picked["responses"] = renumbered.select(renumbered.incident >= 0)
        return replace(self, **picked)


def _picked(table: Incidents | Responses, which: Bools | Ints) -> dict[str, Any]:
    columns = {field.name: getattr(table, field.name) for field in fields(table)}
    return {
        name: column[which]
        for name, column in columns.items()
        if isinstance(column, np.ndarray | Labels)
    }
