"""Everything that a planner can set about a simulation."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from districting import Region
from districting.settings import Settings, setting

Policy = Literal["district", "nearest"]
StaffingSource = Literal["auto", "table", "recorded", "heuristic", "program"]
TrafficSource = Literal["auto", "table", "recorded", "none"]
StartFrom = Literal["station", "beat"]
FreeFrom = Literal["station", "scene"]

BY_SERVICE = ("policy", "start_from", "free_from", "minimum_vehicles")
"""The settings that follow the region's kind of service unless they are given."""
_SERVICES = {
    "police": ("district", "station", "station", 1),
    "patrol": ("district", "beat", "scene", 1),
    "fire": ("nearest", "station", "scene", 1),
    "ambulance": ("nearest", "station", "scene", 1),
}
_PAPERS_MINIMUM = 2


def is_instance(region: Region) -> bool:
    """Hexagons that are not H3 come from an instance folder, which keeps the paper's rules."""
    return region.resolution is None and region.cell_kind == "hexagons"


class SimulationSettings(Settings):
    """How a plan is simulated. Priorities count from 1, the most urgent."""

    runs: int = setting(
        20,
        label="Runs",
        help="How often the incidents are replayed, each time in other traffic. More runs give "
        "narrower intervals.",
        ge=1,
        le=10_000,
    )
    seed: int = setting(
        1,
        label="Seed",
        help="Scenarios with the same seed meet the same traffic.",
        ge=0,
        le=2**32 - 1,
    )
    target_minutes: float = setting(
        10.0,
        label="Target response time",
        unit="minutes",
        help="The share of incidents reached within this time is reported.",
        gt=0,
    )

    vehicles: int | None = setting(
        None,
        label="Vehicles on duty",
        help="The mean number on duty in the whole region. Without it, a number is chosen from "
        "the workload, the same for every plan.",
        ge=1,
        le=10_000,
    )
    staffing: StaffingSource = setting(
        "auto",
        label="Staffing",
        help="table: your own table. recorded: the vehicles seen in the records. heuristic: fixed "
        "shifts, staffed by their peak workload. program: an optimiser also picks when shifts "
        "start. auto: the best that the study has.",
    )
    minimum_vehicles: int = setting(
        _PAPERS_MINIMUM,
        label="Fewest vehicles at a station",
        help="Every station has at least this many on duty at all times. Without it, 1, or "
        "the paper's 2 for police who do not patrol, with an instance folder or the heuristic.",
        ge=0,
        le=100,
    )
    service_level: float = setting(
        0.9,
        label="Service level (α)",
        unit="share",
        help="The heuristic staffs for a workload that suffices in this share of weeks.",
        ge=0.5,
        lt=1,
    )
    shift_hours: int = setting(
        8,
        label="Shift length",
        unit="hours",
        help="One of 1, 2, 3, 4, 6, 8, 12 and 24.",
        ge=1,
        le=24,
    )
    first_shift_hour: int = setting(
        6,
        label="First shift starts at",
        unit="o'clock",
        help="The hour of the day at which the heuristic's first shift starts.",
        ge=0,
        le=23,
    )
    extra_shift_starts: int = setting(
        3,
        label="Extra shift starts a day",
        help="How many start times the staffing program may add to those that it takes to "
        "cover the day.",
        ge=0,
        le=6,
    )

    traffic: TrafficSource = setting(
        "auto",
        label="Traffic",
        help="table: your table by hour of the week, or your sample routes. recorded: fitted to "
        "the incidents' dispatch and arrival times. none: the same at all hours. auto: the "
        "first of these that the study has.",
    )
    traffic_spread: float | None = setting(
        None,
        label="Spread of driving times (σ)",
        unit="share",
        help="The standard deviation of a trip, as a share of its usual time. Without it, that "
        "of the table or the fit; failing those 0.2, or 0 for an instance folder.",
        ge=0,
        le=2,
    )
    handling_minutes: float | None = setting(
        None,
        label="Call handling",
        unit="minutes",
        help="From the call until a vehicle can be sent. Without it, fitted to the records, or "
        "none.",
        ge=0,
        le=60,
    )
    turnout_minutes: float | None = setting(
        None,
        label="Turnout time",
        unit="minutes",
        help="From dispatch until a vehicle leaves its station. Without it, none, or the fitted "
        "time where traffic is fitted to the records.",
        ge=0,
        le=60,
    )
    start_up_minutes: float | None = setting(
        None,
        label="Start-up time",
        unit="minutes",
        help="What every drive takes however short it is: pulling out, parking, finding the "
        "door. Without it, fitted to the records, or none.",
        ge=0,
        le=60,
    )
    pace: float | None = setting(
        None,
        label="Pace",
        help="The minutes that a minute of base driving time takes, on average over the week. "
        "Without it, as the traffic has it.",
        ge=0.05,
        le=10,
    )
    no_area_delays: bool = setting(
        False,
        label="No delays of single places",
        help="Leave out the fitted delays of places that take longer to reach, or less long, than "
        "their distance explains.",
    )
    scene_factor: float = setting(
        1.0,
        label="Factor on time on scene",
        help="To try a what-if: 1.25 makes every incident a quarter longer, with the same roster.",
        gt=0,
        le=10,
    )
    drive_factor: float = setting(
        1.0,
        label="Factor on driving",
        help="To try a what-if: 1.25 makes driving a quarter slower, with the same roster.",
        gt=0,
        le=10,
    )

    policy: Policy = setting(
        "district",
        label="Who is sent",
        help="district: the incident's own station, then its patrols, then a neighbour. "
        "nearest: the nearest free vehicle, whatever its district. Without it, nearest for fire "
        "and ambulance services.",
    )
    start_from: StartFrom = setting(
        "station",
        label="Vehicles start from",
        help="station: their station, after turnout. beat: anywhere in their district, most often "
        "where most happens. Without it, beat for a patrol service.",
    )
    free_from: FreeFrom = setting(
        "station",
        label="Vehicles are free",
        help="station: once they are back. scene: on the spot, so that they can be sent on their "
        "way back. Without it, scene for all services but station police.",
    )
    other_duties_share: float | None = setting(
        None,
        label="Time on other duties",
        unit="share",
        help="Breaks, court, training and all else that is in no record. Without it, fitted to "
        "the recorded waits, or none.",
        ge=0,
        le=0.95,
    )
    other_duty_minutes: float = setting(
        30.0,
        label="Length of another duty",
        unit="minutes",
        help="How long one such duty keeps a vehicle away.",
        ge=5,
        le=720,
    )
    backlog_minutes: float = setting(
        60.0,
        label="Paperwork limit",
        unit="minutes a vehicle",
        help="A vehicle on paperwork is sent only while its station's backlog is under this "
        "much for each vehicle on duty.",
        ge=0,
        le=1e6,
    )
    exchange_priority: int | None = setting(
        None,
        label="Neighbours help up to priority",
        help="1 is only the most urgent, and 0 turns exchange off. Without it, all priorities.",
        ge=0,
        le=1000,
    )
    exchange_minutes: float = setting(
        30.0,
        label="Neighbours help within",
        unit="minutes",
        help="The longest drive on which a station helps in another district.",
        ge=0,
    )
    reserve: tuple[Annotated[int, Field(ge=0, le=10_000)], ...] = setting(
        (),
        label="Vehicles kept in reserve",
        help="Idle vehicles that a station keeps when asked to help, for each priority, the most "
        "urgent first. The last number also holds for the priorities after it.",
    )
    patrol_share: float = setting(
        0.0,
        label="Vehicles on patrol",
        unit="share",
        help="The share of each station's vehicles that drives around its district. One vehicle "
        "always stays behind.",
        ge=0,
        le=1,
    )
    patrol_priority: int | None = setting(
        None,
        label="Patrols respond up to priority",
        help="1 is only the most urgent, and 0 is none. Without it, all priorities.",
        ge=0,
        le=1000,
    )
    patrol_minutes: float = setting(
        15.0,
        label="Patrols respond within",
        unit="minutes",
        help="The longest drive on which a patrol is the first responder.",
        ge=0,
    )
    unanswered_hours: float = setting(
        6.0,
        label="Unanswered after",
        unit="hours",
        help="An incident that has no vehicle after this long counts as unanswered.",
        gt=0,
        le=168,
    )

    start: datetime | None = setting(
        None, label="Simulate incidents from", help="Leave out earlier incidents."
    )
    end: datetime | None = setting(
        None, label="Simulate incidents before", help="Leave out incidents from this moment on."
    )
    staff_start: datetime | None = setting(
        None,
        label="Staff on incidents from",
        help="Start of the period from which staffing and fitted traffic are derived. With "
        "neither a start nor an end, it is the simulated period.",
    )
    staff_end: datetime | None = setting(
        None,
        label="Staff on incidents before",
        help="End of the period from which staffing and fitted traffic are derived. Simulate "
        "from this moment on to test a plan on incidents that it has not seen.",
    )

    def for_region(self, region: Region) -> Self:
        """These settings, with what was not given as the region's kind of service has it."""
        usual = dict(zip(BY_SERVICE, _SERVICES[region.service], strict=True))
        if region.service == "police" and (is_instance(region) or self.staffing == "heuristic"):
            usual["minimum_vehicles"] = _PAPERS_MINIMUM
        return self.replace(**{name: usual[name] for name in usual if not self.gives(name)})

    def gives(self, name: str) -> bool:
        """Whether one of `BY_SERVICE` was given. If not, it reads as the paper has it."""
        return name in self.model_fields_set

    def replace(self, **changes: Any) -> Self:
        return type(self)(**(self.model_dump() | changes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SimulationSettings) and self.model_dump() == other.model_dump()

    def __hash__(self) -> int:
        return hash(tuple(self.model_dump().values()))

    @model_serializer(mode="wrap")
    def _none_where_not_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {
            name: None if name in BY_SERVICE and not self.gives(name) else value
            for name, value in dump(self).items()
        }

    @model_validator(mode="before")
    @classmethod
    def _none_is_not_given(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {k: value for k, value in values.items() if value is not None or k not in BY_SERVICE}

    @field_validator("shift_hours")
    @classmethod
    def _shifts_fill_the_day(cls, hours: int) -> int:
        if 24 % hours:
            raise ValueError("Shifts must fill the day: choose 1, 2, 3, 4, 6, 8, 12 or 24 hours")
        return hours

    @field_validator("start", "end", "staff_start", "staff_end")
    @classmethod
    def _time_is_local(cls, moment: datetime | None) -> datetime | None:
        if moment is not None and moment.tzinfo is not None:
            raise ValueError("Give the region's local time, without a time zone")
        return moment

    @model_validator(mode="after")
    def _periods_run_forwards(self) -> Self:
        periods = {"simulate": (self.start, self.end), "staff on": self.staffing_period}
        for purpose, (start, end) in periods.items():
            if start is not None and end is not None and start >= end:
                raise ValueError(
                    f"The period to {purpose} starts at {start} and ends at {end}. "
                    "Choose an end after the start."
                )
        return self

    @property
    def staffing_period(self) -> tuple[datetime | None, datetime | None]:
        """The start and end of the incidents that staffing and fitted traffic come from."""
        if self.staff_start is None and self.staff_end is None:
            return self.start, self.end
        return self.staff_start, self.staff_end
