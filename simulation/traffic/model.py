"""Traffic, whatever its source."""

from dataclasses import dataclass

import numpy as np

from districting import InputError
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.tables import name_hour

LARGEST_FACTOR = 50


@dataclass(frozen=True, kw_only=True, eq=False)
class Traffic:
    """A trip takes its base time multiplied by a draw from N(r, σ) for its week-hour."""

    factors: Floats
    """r for each of the 168 week-hours, Monday 00:00 first."""
    spreads: Floats
    """σ for each week-hour: the standard deviation of the factor itself, not a share of it."""
    turnout_minutes: float = 0.0
    priority_factors: tuple[float, ...] = ()
    """How much longer the drive to an incident of each priority takes; 1 where none is given."""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, values in {"factor": self.factors, "spread": self.spreads}.items():
            if np.shape(values) != (WEEK_HOURS,):
                raise InputError(f"Traffic needs a {name} for each of the 168 hours of the week.")
            high_enough = values > 0 if name == "factor" else values >= 0
            if len(wrong := np.flatnonzero(~(high_enough & (values <= LARGEST_FACTOR)))):
                raise InputError(
                    f"The traffic {name} for {name_hour(wrong[0])} is {values[wrong[0]]:g}. Give "
                    f"a multiple of the base time, between 0 and {LARGEST_FACTOR}: a factor of "
                    "1.2 with a spread of 0.1 means 20% longer, give or take 10%."
                )
        paces_are_valid = all(0 < pace <= LARGEST_FACTOR for pace in self.priority_factors)
        if not (paces_are_valid and 0 <= self.turnout_minutes <= 60):
            raise InputError(
                f"Traffic needs a turnout time from 0 to 60 minutes, not {self.turnout_minutes}, "
                f"and priority factors between 0 and {LARGEST_FACTOR}."
            )

    def to_table(self) -> Floats:
        """168 rows of the factor and its standard deviation."""
        return np.column_stack([self.factors, self.spreads]).astype(np.float64)

    def paces(self, priorities: int) -> Floats:
        """`priority_factors`, with a value for each of so many priorities."""
        return np.array((*self.priority_factors, *[1.0] * priorities)[:priorities])
