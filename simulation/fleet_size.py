"""The answer to what it takes to meet a standard, in figures and in words."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

import numpy as np

from districting import InputError
from simulation.outcome import Outcome
from simulation.standard import Standard

_MANY_UNANSWERED = 0.005
_LONG_WAIT_MINUTES = 1.0


@dataclass(frozen=True, eq=False)
class Trial:
    """How one roster does against a standard, on one half of the days."""

    standard: Standard
    outcome: Outcome
    share: float
    """Of the incidents that the standard is for, those reached in time."""
    minutes: float
    """The least target that the roster would meet."""
    handling: float
    """The mean minutes that go before a vehicle can be sent."""

    @classmethod
    def of(cls, standard: Standard, outcome: Outcome) -> Self:
        assert outcome.records is not None
        if not (judged := standard.concerns(outcome)).any():
            raise InputError(
                "One half of the period has no call that this standard is for. Choose another "
                "priority, or a longer period."
            )
        clocked = standard.clocked(outcome.records)[:, judged].astype(np.float64)
        if standard.share is not None:
            ranked = np.where(np.isnan(clocked), np.inf, clocked)
            minutes = np.quantile(ranked, standard.share, method="inverted_cdf")
        else:
            minutes = np.inf if np.isnan(clocked).all() else np.nanmean(clocked)
        share = standard.in_time(outcome)[judged].mean(dtype=np.float64)
        handling = np.nan_to_num(outcome.records.handling_minutes[judged]).mean()
        return cls(standard, outcome, round(float(share), 7), float(minutes), float(handling))

    @property
    def holds(self) -> bool:
        return self.standard.is_kept_by(self.share if self.standard.share else self.minutes)

    @property
    def vehicles(self) -> str:
        return f"{round(self.outcome.vehicles, 1):g}"

    def __str__(self) -> str:
        if self.standard.share is None:
            return f"a mean of {self.minutes:.2f} minutes"
        return f"{math.floor(1000 * self.share + 1e-3) / 10:.1f}% in time"  # a miss shows as one


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetSize:
    """What it takes to meet a standard."""

    split: datetime
    """The fleet was found on the incidents before it, and checked on the others."""
    plenty: Trial
    """With a vehicle always free at every station, in the worse half of the days."""
    found: Trial | None = None
    """The fewest that the earlier days needed. This and the next two are None if none do."""
    checked: Trial | None = None
    """The same roster on the later days."""
    needed: Trial | None = None
    """The fewest that hold on both halves, on the later days."""
    is_minimum: bool = False
    """No fewer would give every station its minimum."""
    has_stations: bool = True

    @property
    def standard(self) -> Standard:
        return self.plenty.standard

    @property
    def vehicles(self) -> float | None:
        """The mean number on duty; None if no fleet is enough."""
        return self.needed.outcome.vehicles if self.needed else None

    @property
    def within_target_share(self) -> float:
        """On the later days. If no fleet is enough, the most that any reaches."""
        return (self.needed or self.plenty).share

    @property
    def outcome(self) -> Outcome:
        """The simulation behind `within_target_share`. Its `staffing` is the roster."""
        return (self.needed or self.plenty).outcome

    @property
    def answer(self) -> str:
        if self.needed is None:
            return f"No fleet is enough for “{self.standard.label}”."
        count = f"{self.needed.vehicles} vehicle{'' if self.needed.vehicles == '1' else 's'}"
        return f"It takes {count} on duty, on average, for “{self.standard.label}”."

    @property
    def explanation(self) -> str:
        if not (self.found and self.checked and self.needed):
            return self._why_none_is_enough()
        sentences = [
            f"On the days before {self.split:%Y-%m-%d}, it took {self.found.vehicles}, with "
            f"{self.found}. On the later days, the same roster has {self.checked}."
        ]
        if not self.checked.holds:
            sentences.append(
                f"That falls short, so vehicles were added: {self.needed.vehicles} have "
                f"{self.needed} there. Other periods may need more still."
            )
        return " ".join([*sentences, *self._cautions()])

    def _cautions(self) -> list[str]:
        outcome, cautions = self.outcome, []
        if self.is_minimum:
            places = "station" if self.has_stations else "beat"
            cautions.append(f"That is the minimum for each {places}, so fewer {places}s might do.")
        if outcome.staffing.source in ("recorded", "table"):
            cautions.append("The roster is today's, scaled: types and hours keep their shares.")
        unanswered = outcome.estimate("unanswered").mean / outcome.incidents
        wait = outcome.estimate("dispatch_minutes").mean - outcome.estimate("handling_minutes").mean
        sees_all = self.standard.priority is None and self.standard.clock == "call"
        if unanswered >= _MANY_UNANSWERED:
            cautions.append(f"With so few, {unanswered:.1%} of all incidents go unanswered.")
        elif wait >= _LONG_WAIT_MINUTES and not sees_all:
            cautions.append(f"Over all incidents, the wait for a vehicle is {wait:.1f} minutes.")
        return cautions

    def _why_none_is_enough(self) -> str:
        plenty = self.plenty
        if plenty.holds:
            return (
                f"With a vehicle always free everywhere, there is only just {plenty}. No roster "
                "of a plausible size comes up to that: ask for less."
            )
        cause, remedies = (
            (
                "The stations are too far away: even a vehicle always free at each gives only",
                ["Move or add stations"],
            )
            if self.has_stations
            else (f"The drives are too long: even {plenty.vehicles} vehicles give only", [])
        )
        if math.isfinite(plenty.minutes):
            remedies.append(f"allow {math.ceil(plenty.minutes * 10) / 10:g} minutes")
        remedy = ", or ".join(remedies or ["ask for less"])
        lost = f" Handling a call takes {plenty.handling:.1f} minutes on average."
        lost = lost if plenty.handling >= 0.05 and self.standard.clock == "call" else ""
        return f"{cause} {plenty}.{lost} {remedy[0].upper()}{remedy[1:]}."

    def summary(self) -> dict[str, Any]:
        """Ready for JSON. The roster has a row for each hour of the week from Monday 00:00."""
        on_duty, least = self.outcome.staffing.on_duty, self.plenty.minutes
        by_type = self.outcome.rosters() if self.needed and self.outcome.type_names else {}
        return {
            "standard": self.standard.model_dump(),
            "vehicles": self.vehicles,
            "within_target_share": self.within_target_share,
            "found_vehicles": self.found and self.found.outcome.vehicles,
            "found_share": self.found and self.found.share,
            "checked_share": self.checked and self.checked.share,
            "checked_from": self.split.isoformat(),
            "best_share": self.plenty.share,
            "best_minutes": least if math.isfinite(least) else None,
            "vehicle_hours_a_week": int(on_duty.sum()) if self.needed else None,
            "roster": on_duty.tolist() if self.needed else None,
            "rosters_by_type": {name: roster.tolist() for name, roster in by_type.items()},
            "message": f"{self.answer} {self.explanation}",
        }
