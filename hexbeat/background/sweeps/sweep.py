"""What a sweep tries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

from districting import InputError, PlanSettings
from hexbeat.background.sweeps.costs import Costs
from hexbeat.model.effort import INTERACTIVE, Effort
from hexbeat.studies.inputs import Inputs, fingerprint
from hexbeat.work.sizing import without_the_chosen
from simulation import SimulationSettings, Standard, default_vehicles
from simulation.records import todays_fleet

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
    standard: Standard | None = None
    """With it, each plan gets the fewest vehicles that meet it, in place of one simulation."""
    costs: Costs | None = None
    """They price each plan with that fleet. Other costs need no new run."""

    def __post_init__(self) -> None:
        if self.costs and not self.standard:
            raise InputError(
                "Costs go with a standard, which decides how many vehicles each plan needs. "
                "Give one, as in --target-minutes 8 --share 90%."
            )
        if self.standard:
            settings = without_the_chosen(self.simulation or SimulationSettings())
            object.__setattr__(self, "simulation", settings)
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
        if not (settings and self.simulates) or settings.vehicles or settings.staffing == "table":
            return self
        today = todays_fleet(
            inputs.region, inputs.current, settings, inputs.traffic, inputs.staffing
        )
        if today.source:  # a known fleet has no minimum to keep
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

    @property
    def simulates(self) -> bool:
        """Whether each plan gets an outcome."""
        return self.simulation is not None and self.standard is None

    @cached_property
    def id(self) -> str:
        """The same for sweeps that ask the same."""
        return fingerprint([self.key(case) for case in self.cases()])

    @property
    def title(self) -> str:
        shown = {"stations", "constraints", *self.axes}
        parts = (describe(axis, getattr(self, axis)) for axis in AXES if axis in shown)
        tried = self.standard.label if self.standard else "simulated" * self.simulates
        return "; ".join(filter(None, [*parts, tried]))

    def key(self, case: PlanSettings) -> str:
        """The same for equal cases of any two sweeps, so that none is run twice. Defaults stay
        out of it, so that a setting added in a later version changes no key."""
        parts = (case, self.simulation, self.effort, *filter(None, [self.standard]))
        return fingerprint([p and p.model_dump(mode="json", exclude_defaults=True) for p in parts])

    def to_json(self) -> dict[str, Any]:
        cases = self.cases()
        return {
            "base": cases[0].model_dump(mode="json"),
            **{axis: list(dict.fromkeys(getattr(case, axis) for case in cases)) for axis in AXES},
            "simulation": self.simulation.model_dump(mode="json") if self.simulation else None,
            "effort": self.effort.model_dump(mode="json"),
            "standard": self.standard.model_dump(mode="json") if self.standard else None,
            "costs": self.costs.model_dump(mode="json") if self.costs else None,
        }

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        return cls(
            base=PlanSettings(**record["base"]),
            **{axis: record.get(axis, ()) for axis in AXES},
            simulation=SimulationSettings(**record["simulation"]) if record["simulation"] else None,
            effort=Effort(**record["effort"]),
            standard=Standard(**record["standard"]) if record.get("standard") else None,
            costs=Costs(**record["costs"]) if record.get("costs") else None,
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
