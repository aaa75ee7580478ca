"""What the optimiser found."""

from dataclasses import dataclass
from typing import Literal

from districting.plan import Plan
from districting.plan_settings import Objective

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best plan found, and how far from the best possible it can be."""

    status: Status
    """`optimal` and `infeasible` are proven; `unknown` means that time ran out with no plan."""
    plan: Plan | None
    objective: float | None
    """Less is better. By `aim`: the cost, the share not reached in time, or the imbalance."""
    bound: float | None
    """No plan has a lower objective than this."""
    seconds: float
    message: str = ""
    """Where there is no plan: the setting at fault, and a value that would work. For the
    most even plan: what stops it being more even."""
    aim: Objective = "drive"
    """The `objective` of the settings."""
    narrowest_band: float | None = None
    """Where a workload band has no plan: the narrowest found to have one, to a whole per cent."""

    @property
    def gap(self) -> float | None:
        """The share of the plan's cost that a better plan could still save. Coverage and
        imbalance are shares already, so theirs is the difference: 0.01 is one point."""
        if self.objective is None or self.bound is None:
            return None
        if self.aim != "drive":
            return max(0.0, self.objective - self.bound)
        return max(0.0, 1 - self.bound / self.objective) if self.objective > 0 else 0.0
