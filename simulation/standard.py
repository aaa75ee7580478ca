"""A standard of response, and the answer to what it takes to meet it."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from districting import Incidents, InputError
from districting.settings import Settings, setting
from simulation.outcome import Outcome


class Standard(Settings):
    """A share of incidents that is to be reached within so many minutes of the call."""

    target_minutes: float = setting(
        10.0,
        label="Within",
        unit="minutes",
        help="From the call until the first vehicle is there.",
        gt=0,
        le=1440,
    )
    share: float = setting(
        0.9,
        label="Share to reach",
        unit="share",
        help="The share of incidents that must be reached in time.",
        gt=0,
        le=1,
    )
    priority: str | None = setting(
        None,
        label="Priority",
        help="The priority that the standard is for, by its name. Without it, all incidents.",
    )

    def priority_in(self, incidents: Incidents) -> int | None:
        """The priority's number, from 1."""
        if self.priority is None:
            return None
        names = incidents.priority_names
        for spelt in (str, str.casefold):
            if (name := spelt(self.priority.strip())) in (known := list(map(spelt, names))):
                return known.index(name) + 1
        raise InputError(
            f"There is no priority {self.priority!r}. Choose from: {', '.join(names)}."
        )

    def __str__(self) -> str:
        which = "incidents" if self.priority is None else f"incidents of priority {self.priority}"
        return f"{self.share * 100:g}% of {which} within {self.target_minutes:g} minutes"


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetSize:
    """What it takes to meet a standard."""

    standard: Standard
    split: datetime
    """The fleet was found on the incidents before it, and checked on the others."""
    vehicles: float | None
    """The mean number on duty; None if no fleet is enough."""
    within_target_share: float
    """On the later days. If no fleet is enough, `best_share`."""
    found_vehicles: float | None = None
    """What the earlier days alone needed, and the share that it reached on them."""
    found_share: float | None = None
    is_minimum: bool = False
    """No fewer would give every station its minimum."""
    best_share: float
    """With a vehicle always free at every station, in the worse half of the days."""
    best_minutes: float
    """The least target that could then be met for the standard's share."""
    outcome: Outcome
    """The check, with the roster as its `staffing`; or the simulation behind `best_share`."""

    @property
    def answer(self) -> str:
        if self.vehicles is None:
            return f"No fleet is enough to reach {self.standard}."
        count = f"{round(self.vehicles, 1):g} vehicle{'' if self.vehicles == 1 else 's'}"
        return f"It takes {count} on duty, on average, to reach {self.standard}."

    @property
    def explanation(self) -> str:
        if self.found_vehicles is None or self.vehicles is None:
            return self._why_none_is_enough()
        found = (
            f"On the days before {self.split:%Y-%m-%d}, {round(self.found_vehicles, 1):g} were the "
            f"fewest that met it, with {self.found_share:.1%}."
        )
        if self.vehicles > self.found_vehicles:
            return (
                f"{found} They fell short on the later days, so vehicles were added until "
                f"{self.within_target_share:.1%} were reached there. Demand varies, so other "
                "periods may need more still."
            )
        checked = f"On the later days the same roster reaches {self.within_target_share:.1%}."
        floor = " That is the minimum for each station, so fewer stations might do too."
        return f"{found} {checked}{floor if self.is_minimum else ''}"

    def _why_none_is_enough(self) -> str:
        best = f"with a vehicle always free everywhere, {self.best_share:.1%} are reached in time"
        if self.best_share >= self.standard.share:
            return f"Only {best}. No roster of a plausible size comes up to that: ask for less."
        remedy = "Move or add stations"
        if math.isfinite(self.best_minutes):
            remedy += f", or allow {math.ceil(self.best_minutes * 10) / 10:g} minutes"
        handling = self.outcome.estimate("handling_minutes").mean
        lost = f" Handling a call takes {handling:.1f} minutes on average." if handling > 0 else ""
        return f"The stations are too far away: even {best}.{lost} {remedy}."

    def summary(self) -> dict[str, Any]:
        """Ready for JSON. The roster has a row for each hour of the week from Monday 00:00."""
        enough, staffing = self.vehicles is not None, self.outcome.staffing
        return {
            **self.standard.model_dump(),
            "vehicles": self.vehicles,
            "within_target_share": self.within_target_share,
            "found_vehicles": self.found_vehicles,
            "found_share": self.found_share,
            "best_share": self.best_share,
            "best_minutes": self.best_minutes if math.isfinite(self.best_minutes) else None,
            "checked_from": self.split.isoformat(),
            "vehicle_hours_a_week": int(staffing.on_duty.sum()) if enough else None,
            "roster": staffing.on_duty.tolist() if enough else None,
            "rosters_by_type": {
                name: roster.tolist()
                for name, roster in self.outcome.rosters().items()
                if name and enough
            },
            "message": f"{self.answer} {self.explanation}",
        }
