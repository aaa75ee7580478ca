"""A scenario: a named plan, how it came about, and how it did in the simulation."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from districting import Plan, PlanSettings, Result

if TYPE_CHECKING:
    from simulation import Outcome, SimulationSettings

CURRENT = "current"
"""The name of today's layout, in every study that has stations."""

Origin = Literal["current", "optimised", "imported", "edited"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenario:
    """The plan and the outcome always fit the cells of the study that they are read from."""

    name: str
    """The planner's own text, which may hold any character."""
    plan: Plan
    origin: Origin = "optimised"
    settings: PlanSettings | None = None
    """What the optimiser was asked. An edited plan keeps them as the rules to check it by."""
    result: Result | None = None
    """Status, cost, bound and time, while the plan is the one that the optimiser gave."""
    simulation: SimulationSettings | None = None
    """The settings of the last simulation, its seed included."""
    outcome: Outcome | None = None
    stale_plan: bool = False
    """The study's data changed after the plan was made."""
    stale_outcome: bool = False
    """The study's data, traffic or staffing changed after the plan was simulated."""
    notes: tuple[str, ...] = ()
    """What was assumed or changed on the way, in the planner's words."""
    saved: datetime | None = None

    @property
    def stale(self) -> bool:
        """Whether optimising or simulating again could give another answer."""
        return self.stale_plan or self.stale_outcome
