"""Traffic and the rest of the clock, whatever their source."""

from dataclasses import dataclass

import numpy as np

from districting import InputError
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.tables import name_hour

LARGEST_FACTOR = 50
LONGEST_TURNOUT = 60
LONGEST_HANDLING = 24 * 60
WIDEST_SPREAD = 2.5


@dataclass(frozen=True, kw_only=True, eq=False)
class Traffic:
    """A call is handled, a vehicle turns out, and its drive takes a start-up, the place's delay
    and the base time multiplied by a draw from N(r, σ) for its week-hour.

    Tuples go by priority. Times are medians, and their spreads are those of the logarithm.
    """

    factors: Floats
    """r for each of the 168 week-hours, Monday 00:00 first."""
    spreads: Floats
    """σ for each week-hour: the standard deviation of the factor itself, not a share of it."""
    turnout_minutes: float = 0.0
    priority_factors: tuple[float, ...] = ()
    """How much longer the drive to an incident of each priority takes; 1 where none is given."""
    priority_turnouts: tuple[float, ...] = ()
    """The median turnout of each priority; `turnout_minutes` where none is given."""
    turnout_spreads: tuple[float, ...] = ()
    """τ for each priority: the standard deviation of the logarithm of its turnout."""
    notes: tuple[str, ...] = ()
    handlings: tuple[float, ...] = ()
    """From the call until it is ready for dispatch."""
    handling_spreads: tuple[float, ...] = ()
    start_ups: tuple[float, ...] = ()
    """The fixed part of a drive, which a vehicle on the street needs too."""
    start_up_spreads: tuple[float, ...] = ()
    drive_spreads: tuple[float, ...] = ()
    """A factor on σ; 1 where none is given."""
    cell_delays: Floats | None = None
    """Minutes that a drive to each cell takes beyond the rest. They may be negative."""
    independent_turnout: bool = False
    """Whether turnout has a draw of its own, or shares that of the drive."""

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
        if not all(0 < pace <= LARGEST_FACTOR for pace in self.priority_factors):
            raise InputError(f"Traffic needs priority factors between 0 and {LARGEST_FACTOR}.")
        turnouts = (self.turnout_minutes, *self.priority_turnouts)
        spreads_are_valid = all(0 <= spread <= 1 for spread in self.turnout_spreads)
        if not (spreads_are_valid and all(0 <= turnout <= LONGEST_TURNOUT for turnout in turnouts)):
            raise InputError(
                f"Traffic needs turnout times from 0 to {LONGEST_TURNOUT} minutes, with spreads "
                f"from 0 to 1. It has {turnouts} and {self.turnout_spreads}."
            )
        ranges = {
            "handling times": (self.handlings, LONGEST_HANDLING),
            "start-up times": (self.start_ups, LONGEST_TURNOUT),
            "spreads of handling and start-up": (
                (*self.handling_spreads, *self.start_up_spreads),
                WIDEST_SPREAD,
            ),
            "factors on the spread": (self.drive_spreads, LARGEST_FACTOR),
        }
        for name, (given, most) in ranges.items():
            if not all(0 <= value <= most for value in given):
                raise InputError(f"Traffic needs {name} from 0 to {most}. It has {given}.")
        if self.cell_delays is not None and not np.isfinite(self.cell_delays).all():
            raise InputError("Traffic needs a number of minutes as the delay of each cell.")

    def to_table(self) -> Floats:
        """168 rows of the factor and its standard deviation."""
        return np.column_stack([self.factors, self.spreads]).astype(np.float64)

    def by_priority(self, priorities: int) -> tuple[Floats, Floats, Floats]:
        """The factor, median turnout and τ of each of so many priorities."""
        return (
            padded(self.priority_factors, priorities, 1),
            padded(self.priority_turnouts, priorities, self.turnout_minutes),
            padded(self.turnout_spreads, priorities),
        )


def padded(values: tuple[float, ...], priorities: int, default: float = 0) -> Floats:
    """A value for each of so many priorities."""
    return np.array((*values, *[default] * priorities)[:priorities], dtype=np.float64)
