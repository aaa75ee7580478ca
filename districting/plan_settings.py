"""What a plan is judged by, and the limits that it must keep."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from districting.settings import Settings, setting

Objective = Literal["drive", "coverage", "balance"]
Constraints = Literal["C0", "C1", "C2", "C3"]


class PlanSettings(Settings):
    """What a plan must be like. Cells go by id, so that settings outlive a rebuilt region."""

    stations: int = setting(
        label="Number of stations (p)", help="Each station gets one district.", ge=1
    )
    constraints: Constraints = setting(
        "C2",
        label="District shape (C0 to C3)",
        help="C0: any shape. C1: in one piece. C2: compact. C3: very compact.",
    )
    objective: Objective = setting(
        "drive",
        label="Aim",
        help="drive: the shortest mean drive. coverage: the most incidents reached in time. "
        "balance: the most even workloads. The shorter drive decides ties.",
    )
    cover_minutes: float | None = setting(
        None,
        label="Reached in time means within",
        unit="minutes",
        help="An incident counts as reached if the drive from its station takes at most this.",
        gt=0,
    )
    moves: int | None = setting(
        None,
        label="Stations that may move (δ)",
        help="The most stations that may stand where none stands today. 0 redraws borders only; "
        "each added station counts as one. Without it, all may move.",
        ge=0,
    )
    support: int = setting(
        0,
        label="Stations nearby (q)",
        help="Every station has at least this many others close enough to help.",
        ge=0,
    )
    support_minutes: float | None = setting(
        None,
        label="Nearby means within",
        unit="minutes",
        help="The longest drive from a station to another that counts as nearby.",
        gt=0,
    )
    max_drive: float | None = setting(
        None,
        label="Longest drive (d̄)",
        unit="minutes",
        help="No cell is further than this from its station.",
        gt=0,
    )
    balance: float | None = setting(
        None,
        label="Workload band",
        unit="share",
        help="Each district's workload stays within this share of the mean: 0.1 allows 10% "
        "more or less.",
        ge=0,
        le=1,
    )
    max_change: float | None = setting(
        None,
        label="Incidents that may change district",
        unit="share",
        help="At most this share of incidents lies in another district than today: 0.1 allows "
        "10%. A station that moves within its district keeps that district.",
        ge=0,
        le=1,
    )
    priority_weights: tuple[Annotated[float, Field(ge=0, le=1e6)], ...] = setting(
        (),
        label="Priority weights",
        help="How much an incident of each priority counts, the most urgent first. "
        "Without them, all count alike.",
    )
    base_weight: float = setting(
        0.001,
        label="Base weight",
        help="What a cell counts even without incidents, so that it goes to a near station.",
        ge=0,
        le=1e6,
    )
    candidates: tuple[str, ...] | None = setting(
        None,
        label="Candidate sites",
        help="The cells in which a station may be built. Without them, every suitable cell.",
    )
    required: tuple[str, ...] = setting(
        (), label="Stations that must stay or open", help="Cells that get a station in any case."
    )
    barred: tuple[str, ...] = setting((), label="Barred sites", help="Cells that get no station.")
    tied: tuple[tuple[str, str], ...] = setting(
        (),
        label="Cells tied to a station",
        help="Pairs of a cell and the cell of the station that must serve it.",
    )
    start: datetime | None = setting(
        None, label="Plan for incidents from", help="Leave out earlier incidents."
    )
    end: datetime | None = setting(
        None, label="Plan for incidents before", help="Leave out incidents from this moment on."
    )

    @model_validator(mode="after")
    def _support_needs_minutes(self) -> Self:
        if self.support and self.support_minutes is None:
            raise ValueError("Stations nearby (q) needs a time: say how many minutes is nearby.")
        return self

    @model_validator(mode="after")
    def _coverage_needs_minutes(self) -> Self:
        if self.objective == "coverage" and self.cover_minutes is None:
            raise ValueError(
                "Reaching the most incidents in time needs a time: say within how many minutes "
                "of driving (--cover-minutes)."
            )
        return self
