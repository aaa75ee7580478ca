"""The meanings that a column of an incident file can have."""

from typing import Any, ClassVar

from pydantic import field_validator

from districting.settings import Settings, setting

NO_POSITION = ("",)


class Columns(Settings):
    """For each meaning, the name of its column."""

    COLUMN_FIELDS: ClassVar[tuple[str, ...]] = (
        *("time", "position", "call_id", "unit", "priority", "vehicles"),
        *("dispatched", "arrived", "cleared", "scene", "paperwork"),
        *("call_type", "unit_type", "unit_station", "en_route", "handling", "travel"),
        *("self_initiated", "area", "district"),
    )

    time: tuple[str, ...] = setting(
        (),
        label="Time of the call",
        help="One column; or the date and then the time of day; or year, month, day and time.",
    )
    position: tuple[str, ...] = setting(
        (),
        label="Position",
        help="Longitude (or x) and then latitude (or y); or one column of pairs, WKT or H3 ids.",
    )
    call_id: str | None = setting(
        None, label="Call number", help="Rows with the same number are one incident."
    )
    unit: str | None = setting(
        None, label="Vehicle name", help="Which vehicle a row is about, if each has its own row."
    )
    priority: str | None = setting(None, label="Priority", help="Numbers, words or codes.")
    vehicles: str | None = setting(
        None, label="Number of vehicles", help="How many vehicles the incident needed."
    )
    dispatched: str | None = setting(
        None, label="Dispatch", help="When a vehicle was sent, or how long after the call."
    )
    arrived: str | None = setting(
        None, label="Arrival", help="When a vehicle arrived, or how long after the call."
    )
    cleared: str | None = setting(
        None, label="End", help="When a vehicle was free again, or how long after the call."
    )
    scene: str | None = setting(None, label="Time on scene", help="How long the vehicles stayed.")
    paperwork: str | None = setting(
        None, label="Paperwork", help="How long the report took afterwards."
    )
    call_type: str | None = setting(
        None, label="Call type", help="What the call was about, such as a fire or a theft."
    )
    unit_type: str | None = setting(
        None, label="Vehicle type", help="Such as engine, ladder or ambulance."
    )
    unit_station: str | None = setting(
        None, label="Vehicle's station", help="The station that the vehicle belongs to."
    )
    en_route: str | None = setting(
        None, label="En route", help="When a vehicle set off, or how long after its dispatch."
    )
    handling: str | None = setting(
        None,
        label="Call taking",
        help="How long it took to take the call, where the wait for dispatch starts after that.",
    )
    travel: str | None = setting(
        None,
        label="Drive",
        help="How long it took to arrive after setting off, or else after the dispatch.",
    )
    self_initiated: str | None = setting(
        None,
        label="Started by the crew",
        help="Marks work that officers started themselves, which has no response time.",
    )
    area: str | None = setting(
        None, label="Area", help="The id of the reporting area, for incidents without a position."
    )
    district: str | None = setting(
        None, label="District today", help="The station, district or beat that serves the place."
    )

    @field_validator("time", "position", mode="before")
    @classmethod
    def _one_column_needs_no_list(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value

    @field_validator("time", "position")
    @classmethod
    def _not_too_many(cls, value: tuple[str, ...], info: Any) -> tuple[str, ...]:
        most = 2 if info.field_name == "position" else 6
        if len(value) > most:
            raise ValueError(f"Name at most {most} columns")
        if value == NO_POSITION:
            if info.field_name == "time":
                raise ValueError("Incidents need a time. Name its column, or let it be guessed")
            return value
        return tuple(name for name in value if name)

    @classmethod
    def label(cls, field: str) -> str:
        return str(cls.model_fields[field].title)

    def columns(self, *fields: str) -> tuple[str, ...]:
        """The columns that the given fields name, or that any does."""
        values = (getattr(self, field) for field in fields or self.COLUMN_FIELDS)
        names = (name for value in values for name in (value if type(value) is tuple else (value,)))
        return tuple(dict.fromkeys(name for name in names if name))
