"""What the columns of an incident file mean: guessed, corrected, and saved for the next file."""

import io
import re
from collections.abc import Mapping
from functools import cache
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
CHOICE_FIELDS = ("only", "without", "without_position", "type_priority", "count")

_OF_A_COLUMN = re.compile(r"(?s).+=.*"), "COLUMN=VALUE"
_OF_A_TYPE = re.compile(r"(?s).*=[^=]*[^=\s][^=]*"), "TYPE=PRIORITY"
_PAIRS = {"only": _OF_A_COLUMN, "without": _OF_A_COLUMN, "type_priority": _OF_A_TYPE}


def position_text(lat: float, lon: float) -> str:
    return f"{lat:.5f},{lon:.5f}"


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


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
    from_dispatch: tuple[str, ...] = setting(
        (),
        label="Durations from the dispatch",
        help="The column of the arrival or the end, if it does not count from the call.",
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
    only: tuple[str, ...] = setting(
        (),
        label="Keep only",
        help="Rows with COLUMN=VALUE: any of the values for one column, and every column.",
    )
    without: tuple[str, ...] = setting(
        (),
        label="Leave out",
        help="Rows with COLUMN=VALUE. With no value, those where it is empty.",
    )
    without_position: tuple[str, ...] = setting(
        (),
        label="Leave out positions",
        help="Rows at LATITUDE,LONGITUDE, such as where unknown addresses are put.",
    )
    type_priority: tuple[str, ...] = setting(
        (),
        label="Priority of a call type",
        help="As TYPE=PRIORITY. Other types keep the priority that the file gives them.",
    )
    count: tuple[str, ...] = setting(
        (), label="Count the values of", help="A column, to see what there is to choose from."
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

    @field_validator(*_PAIRS, "without_position", "count", "from_dispatch", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        """One entry needs no list, and from Python pairs may come as a dictionary."""
        if isinstance(value, Mapping):
            lists = {k: v if isinstance(v, list | tuple | set) else [v] for k, v in value.items()}
            return [f"{key}={each}" for key, values in lists.items() for each in values]
        return [value] if isinstance(value, str) else value

    @field_validator(*_PAIRS, "count", "from_dispatch")
    @classmethod
    def _pairs(cls, value: tuple[str, ...], info: Any) -> tuple[str, ...]:
        entries = tuple(dict.fromkeys(filter(None, value)))
        if (form := _PAIRS.get(info.field_name)) and not all(map(form[0].fullmatch, entries)):
            raise ValueError(f"Write each as {form[1]}")
        return entries

    @field_validator("without_position")
    @classmethod
    def _positions(cls, value: tuple[str, ...]) -> tuple[str, ...]:
        pairs = [re.findall(r"-?\d+(?:\.\d+)?", entry) for entry in value if entry]
        if any(len(pair) != 2 or abs(float(pair[0])) > 90 for pair in pairs):
            raise ValueError("Write each as latitude and longitude, such as 36.206,-86.692")
        return tuple(position_text(float(lat), float(lon)) for lat, lon in pairs)

    @field_validator("time_zone", "region_zone")
    @classmethod
    def _known_zone(cls, value: str | None, info: Any) -> str | None:
        if not value:
            return None
        if info.field_name == "time_zone" and value.lower() in (LOCAL, "utc"):
            return LOCAL if value.lower() == LOCAL else "UTC"
        if zone := _zones().get(value.strip().lower()):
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
