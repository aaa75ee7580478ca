"""What the optimiser found."""

from dataclasses import dataclass
from typing import Literal

from districting.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best plan found, and how far from the best possible it can be."""

    status: Status
    """`optimal` and `infeasible` are proven; `unknown` means that time ran out with no plan."""
    plan: Plan | None
    objective: float | None
    bound: float | None
    """No plan costs less than this."""
    seconds: float
    message: str = ""
    """Where there is no plan: the setting at fault, and a value that would work."""

    @property
    def gap(self) -> float | None:
        """The share of the plan's cost that a better plan could still save."""
        if self.objective is None or self.bound is None:
            return None
        return max(0.0, 1 - self.bound / self.objective) if self.objective > 0 else 0.0
