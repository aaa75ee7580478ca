"""What the columns of an incident file mean: guessed, corrected, and saved for the next file."""

import io
from typing import Any, Literal
from zoneinfo import available_timezones

import pandas as pd
from pydantic import field_validator

from districting import InputError
from districting.settings import setting
from hexbeat.reading.incidents.columns import Columns

DayOrder = Literal["day-first", "month-first"]
AxisOrder = Literal["lat-lon", "lon-lat"]
LongitudeSide = Literal["east", "west"]
DurationUnit = Literal["seconds", "minutes", "hours"]
RepeatedRows = Literal["vehicles", "one-incident", "separate-incidents"]

LOCAL = "local"


class ColumnMapping(Columns):
    """How to read a file. What is left out is guessed; a column named "" is not used."""

    crs: str | None = setting(
        None,
        label="Coordinate system (CRS)",
        help="Needed where positions are not in degrees: a code such as EPSG:27700.",
    )
    axis_order: AxisOrder | None = setting(
        None, label="Order in a pair", help="What comes first where one column holds both numbers."
    )
    longitude_side: LongitudeSide | None = setting(
        None, label="Side of longitudes", help="East or west of Greenwich, if they have no sign."
    )
    day_order: DayOrder | None = setting(
        None, label="Day order", help="Whether 03/04/2024 is 3 April (day first) or 4 March."
    )
    time_zone: str | None = setting(
        None,
        label="Time zone of the file",
        help='What the times are written in: "local" to take them as they stand, "UTC", or a '
        'name such as "Europe/Berlin".',
    )
    region_zone: str | None = setting(
        None,
        label="Time zone of the region",
        help="The zone that times are converted to. Without it, it follows from the positions.",
    )
    duration_unit: DurationUnit | None = setting(
        None, label="Unit of durations", help="For columns whose names and values do not say."
    )
    repeated_rows: RepeatedRows | None = setting(
        None,
        label="Several rows of a call are",
        help="Its vehicles; one incident, as with a row for each person; or separate incidents.",
    )
    self_initiated_value: str | None = setting(
        None,
        label="Mark of work started by the crew",
        help='What that column says of such work, if not "yes", "on view" or the like.',
    )
    priority_order: tuple[str, ...] = setting(
        (), label="Priority order", help="The priorities as written, the most urgent first."
    )
    keep_strays: bool = setting(
        False, label="Keep far-off incidents", help="Keep those that lie far from all the others."
    )
    encoding: str | None = setting(
        None, label="Text encoding", help="Such as cp1250, if letters come out wrong."
    )
    assumed_vehicles: int = setting(
        1,
        label="Assumed vehicles",
        help="For an incident, where the file does not say.",
        ge=1,
        le=100,
    )
    assumed_scene_minutes: float = setting(
        30.0,
        label="Assumed time on scene",
        unit="minutes",
        help="Where the file does not say.",
        ge=0,
        le=1440,
    )
    assumed_paperwork_minutes: float = setting(
        0.0,
        label="Assumed paperwork",
        unit="minutes",
        help="For an incident, where the file does not say.",
        ge=0,
        le=1440,
    )

    @field_validator("time_zone", "region_zone")
    @classmethod
    def _known_zone(cls, value: str | None, info: Any) -> str | None:
        if not value:
            return None
        if info.field_name == "time_zone" and value.lower() in (LOCAL, "utc"):
            return LOCAL if value.lower() == LOCAL else "UTC"
        for zone in available_timezones():
            if zone.lower() == value.strip().lower():
                return zone
        raise ValueError("Give the name of a zone, such as UTC or America/Chicago")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str | None) -> str | None:
        try:
            return io.TextIOWrapper(io.BytesIO(), value).encoding if value else None
        except LookupError:
            raise ValueError("Give the name of an encoding, such as utf-8 or cp1250") from None


class SettingNeeded(InputError):
    """The file cannot be read until the planner gives or corrects one setting."""

    def __init__(self, message: str, setting: str = "", suggestion: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting
        """The field of `ColumnMapping` to ask for."""
        self.suggestion = suggestion
        self.columns: tuple[str, ...] = ()
        self.preview = pd.DataFrame()
        self.mapping = ColumnMapping()
        """What was given and guessed so far."""
