"""A standard of response, and how the incidents of a simulation fare against it."""

from typing import Literal, Self

import numpy as np

from districting import InputError
from districting.arrays import Bools
from districting.settings import Settings, setting
from simulation.incident_records import IncidentRecords, Singles
from simulation.outcome import Outcome

Clock = Literal["call", "dispatch", "en-route"]

CLOCKS = {"call": "the call", "dispatch": "dispatch", "en-route": "setting off"}
_ROUNDING = 1e-4  # minutes, and a hundred times that of a share: records have single precision


class Standard(Settings):
    """A time that a share of incidents, or their mean, must keep."""

    priority: str | None = setting(
        None, label="Priority", help="Its name. Without it, all incidents count."
    )
    minutes: float = setting(label="Reached within", unit="minutes", help="The limit.", gt=0)
    share: float | None = setting(
        None,
        label="Of the incidents",
        unit="share",
        help="How many must be reached in time. Without it, the mean must keep the limit.",
        gt=0,
        le=1,
    )
    clock: Clock = setting(
        "call", label="Clock starts at", help="The call, the dispatch, or setting off (en-route)."
    )
    until: Literal["first", "all"] = setting(
        "first", label="Clock stops at", help="The arrival of the first vehicle, or of all needed."
    )

    @property
    def label(self) -> str:
        """`Priority 1: 90% within 4 minutes of setting off`."""
        whom = "All incidents" if self.priority is None else priority_label(self.priority)
        limit = f"{100 * self.share:g}% within" if self.share else "on average within"
        vehicles = ", with all vehicles" if self.until == "all" else ""
        time = f"{self.minutes:g} {'minute' if self.minutes == 1 else 'minutes'}"
        return f"{whom[:1].upper()}{whom[1:]}: {limit} {time} of {CLOCKS[self.clock]}{vehicles}"

    def among(self, priority_names: tuple[str, ...]) -> Self:
        """With its priority spelt as the incidents have it."""
        if self.priority is None or self.priority in priority_names:
            return self
        for name in priority_names:
            if name.casefold() == self.priority.strip().casefold():
                return self.replace(priority=name)
        raise InputError(
            f"There is no priority {self.priority!r}. Choose from: {', '.join(priority_names)}."
        )

    def is_kept_by(self, value: float) -> bool:
        """`value` is the share reached in time, or the mean minutes if the standard is for them."""
        if self.share is None:
            return value <= self.minutes
        return value >= self.share - _ROUNDING / 100

    def concerns(self, outcome: Outcome) -> Bools:
        """Which of the outcome's records count."""
        assert outcome.records is not None
        if self.priority is None:
            return np.ones(len(outcome.records), np.bool_)
        return outcome.records.priority == outcome.priority_names.index(self.priority) + 1

    def clocked(self, records: IncidentRecords) -> Singles:
        """Minutes on this standard's clock, by run and incident. NaN where it never stopped."""
        start = {"dispatch": records.dispatch, "en-route": records.en_route}.get(self.clock, 0)
        return (records.all_arrived if self.until == "all" else records.arrival) - start

    def in_time(self, outcome: Outcome) -> Singles:
        """For each record, the share of runs in which it was reached in time."""
        assert outcome.records is not None
        if (self.clock, self.until, self.minutes) == ("call", "first", outcome.target_minutes):
            return outcome.records.within_target_share  # from all runs, as everywhere else
        in_time = self.clocked(outcome.records) <= self.minutes + _ROUNDING
        return in_time.mean(axis=0, dtype=np.float32)


def priority_label(name: str) -> str:
    """`priority 1`, but `Emergency`."""
    line = " ".join("".join(char if char.isprintable() else " " for char in name).split())
    return f"priority {line}" if len(line) <= 2 or line.isdigit() else line
