"""What a sweep tries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

from districting import InputError, PlanSettings
from hexbeat.model.effort import INTERACTIVE, Effort
from hexbeat.studies.inputs import Inputs, fingerprint
from simulation import SimulationSettings, default_vehicles

AXES = {
    "stations": "p",
    "moves": "δ",
    "support": "q",
    "constraints": "",
    "balance": "band",
    "max_change": "change",
}
"""The settings that a sweep can vary, with their symbols."""
SHARE_AXES = {"balance": "imbalance", "max_change": "changed_share"}
"""Those that limit a share, with the figure that each limits."""
MAX_CASES = 2000


@dataclass(frozen=True)
class Sweep:
    """Values for each of `AXES`. An axis without any keeps the value in `base`."""

    base: PlanSettings
    stations: Sequence[int] = ()
    moves: Sequence[int | None] = ()
    """None lets all stations move."""
    support: Sequence[int] = ()
    constraints: Sequence[str] = ()
    simulation: SimulationSettings | None = None
    """With it, each plan is also simulated."""
    effort: Effort = INTERACTIVE
    """For each case."""
    balance: Sequence[float | None] = ()
    max_change: Sequence[float | None] = ()
    """Here and in `balance`, None sets no limit."""

    def __post_init__(self) -> None:
        for axis in AXES:
            values = tuple(dict.fromkeys(getattr(self, axis))) or (getattr(self.base, axis),)
            object.__setattr__(self, axis, values)
        if (count := math.prod(len(getattr(self, axis)) for axis in AXES)) > MAX_CASES:
            raise InputError(
                f"This sweep has {count:,} cases, and the limit is {MAX_CASES:,}. Try fewer values."
            )
        self.cases()

    def with_equal_fleets(self, inputs: Inputs) -> Self:
        """Where only the largest cases would get extra vehicles for their stations' minimum,
        all get as many. Otherwise the curve would credit the stations with the vehicles."""
        settings = self.simulation
        if settings is None or settings.vehicles is not None or settings.staffing == "table":
            return self
        needed = settings.for_region(inputs.region).minimum_vehicles * max(self.stations)
        if needed <= default_vehicles(inputs.region, settings, inputs.traffic):
            return self
        return replace(self, simulation=settings.replace(vehicles=needed))

    def cases(self) -> list[PlanSettings]:
        """Every combination."""
        combinations = product(*(getattr(self, axis) for axis in AXES))
        return [self.base.replace(**dict(zip(AXES, each, strict=True))) for each in combinations]

    @property
    def axes(self) -> list[str]:
        """The axes with more than one value."""
        return [axis for axis in AXES if len(getattr(self, axis)) > 1]

    @cached_property
    def id(self) -> str:
        """The same for sweeps that ask the same."""
        return fingerprint([self.key(case) for case in self.cases()])

    @property
    def title(self) -> str:
        shown = {"stations", "constraints", *self.axes}
        parts = (describe(axis, getattr(self, axis)) for axis in AXES if axis in shown)
        return "; ".join([*parts, *(["simulated"] if self.simulation else [])])

    def key(self, case: PlanSettings) -> str:
        """The same for equal cases of any two sweeps, so that none is run twice. Defaults stay
        out of it, so that a setting added in a later version changes no key."""
        parts = (case, self.simulation, self.effort)
        return fingerprint([p and p.model_dump(mode="json", exclude_defaults=True) for p in parts])

    def to_json(self) -> dict[str, Any]:
        cases = self.cases()
        return {
            "base": cases[0].model_dump(mode="json"),
            **{axis: list(dict.fromkeys(getattr(case, axis) for case in cases)) for axis in AXES},
            "simulation": self.simulation.model_dump(mode="json") if self.simulation else None,
            "effort": self.effort.model_dump(mode="json"),
        }

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        return cls(
            base=PlanSettings(**record["base"]),
            **{axis: record.get(axis, ()) for axis in AXES},
            simulation=SimulationSettings(**record["simulation"]) if record["simulation"] else None,
            effort=Effort(**record["effort"]),
        )


def describe(axis: str, values: Sequence[Any]) -> str:
    """`p = 4 to 9`, `δ = 0, 1, all` or `C1, C2`."""
    words = ["all" if value is None else str(value) for value in values]
    if axis in SHARE_AXES:
        words = ["any" if value is None else f"{100 * value:g}%" for value in values]
    is_run = len(words) > 2 and all(word.isdigit() for word in words)
    if is_run and list(values) == list(range(values[0], values[0] + len(values))):
        words = [f"{words[0]} to {words[-1]}"]
    return " = ".join(filter(None, [AXES[axis], ", ".join(words)]))
