"""What a simulation found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, Self, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from districting import InputError
from districting.arrays import Floats, Ints
from simulation.incident_records import IncidentRecords
from simulation.intervals import Estimate, Moments, possible_range, ratio
from simulation.measures import (
    MEASURES,
    STATES,
    TYPE_MEASURES,
    Grouping,
    group_rows,
    measure_column,
)
from simulation.recorded import SPANS
from simulation.service import Assumption
from simulation.staffing import Staffing
from simulation.traffic import Traffic
from simulation.traffic.by_hand import HELD
from simulation.traffic.street import ROAM

Grade = Literal["good", "fair", "poor", "unchecked"]

_NESTED = {"staffing": Staffing, "traffic": Traffic, "records": IncidentRecords}
_FORMAT_1 = {"samples": (11, len(MEASURES), np.nan), "state_hours": (6, len(STATES), 0.0)}
"""Arrays whose last axis has grown since: from what, to what, and with what."""
_NOT_BY_PRIORITY = ("at_station_hours", "busy_share")


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome:
    """Measures with 95% intervals over runs. Read the arrays through the methods."""

    seconds: float
    seed: int
    target_minutes: float
    priority_names: tuple[str, ...]
    staffing: Staffing
    traffic: Traffic
    notes: tuple[str, ...]
    """Everything that was assumed, in the planner's words."""
    incidents_digest: str
    """Equal for two outcomes that replayed the same calls."""

    samples: Floats
    """By run, group and measure. The groups are the region, priorities, districts and hours."""
    group_incidents: Ints
    cells: Floats
    """By cell: incidents, unanswered ones, and the mean response with its low and high end."""
    state_hours: Floats
    """A run's mean vehicle-hours by week-hour, station and state."""
    times_seen: Ints
    """How often each week-hour comes round in a run."""
    record_counts: Ints
    recorded_percentiles: Floats
    simulated_percentiles: Floats

    records: IncidentRecords | None = None
    """What became of each incident. Outcomes that were saved in format 1 lack them."""
    assumed: tuple[Assumption, ...] = ()
    """Which of the fleet, the time on scene and the driving times are guesses."""
    fit: Grade = "unchecked"
    """How well the same settings reproduce the records of today's plan on unseen days."""
    fit_sentence: str = ""
    type_names: tuple[str, ...] = ()
    """The types of vehicle, where there are several."""
    type_rosters: Ints | None = None
    """Vehicles on duty by type, week-hour and station."""
    type_samples: Floats | None = None
    """By run, type and each of `TYPE_MEASURES`."""

    @property
    def runs(self) -> int:
        return len(self.samples)

    @property
    def incidents(self) -> int:
        """In each run."""
        return int(self.group_incidents[0])

    @property
    def vehicles(self) -> float:
        """The mean number on duty."""
        return self.staffing.vehicles

    @property
    def cautions(self) -> tuple[str, ...]:
        """Those of the notes that limit what a comparison of plans can show."""
        return tuple(note for note in self.notes if note.endswith((ROAM, HELD)))

    def estimate(self, measure: str) -> Estimate:
        """One of `MEASURES`, for the whole region."""
        interval = Moments.of(self.samples[:, 0, measure_column(measure)]).interval()
        return Estimate(*interval.tolist()).within(possible_range(MEASURES[measure].unit))

    def groups(self, by: Grouping) -> tuple[slice, pd.Index]:
        """Where a grouping lies in `samples`, and its labels. Districts go by station cell."""
        labels = {
            "priority": self.priority_names,
            "district": self.staffing.stations,
            "hour": range(24),
        }
        if by not in labels:
            raise InputError(f"Measures cannot go by {by!r}. Choose from: {', '.join(labels)}.")
        rows = group_rows(len(self.priority_names), len(self.staffing.stations))
        return rows[by], pd.Index(labels[by], name=by)

    def table(self, by: Grouping) -> pd.DataFrame:
        """`incidents`, then each measure as KEY, KEY_low and KEY_high, for each group."""
        rows, labels = self.groups(by)
        least, most = np.array([[possible_range(m.unit)] for m in MEASURES.values()]).T
        intervals = Moments.of(self.samples[:, rows]).interval()
        table = interval_table(intervals.clip(least.T, most.T), labels)
        table.insert(0, "incidents", self.group_incidents[rows])
        return table

    def by_cell(self) -> pd.DataFrame:
        """The mean response time in each cell; NaN where no incident was answered."""
        columns = ["incidents", "unanswered", *_with_ends("response_minutes")]
        table = pd.DataFrame(self.cells, columns=columns).rename_axis("cell")
        return table.astype({"incidents": np.int64})

    def rosters(self) -> dict[str, Ints]:
        """Each type's vehicles by week-hour and station. A single pool has an empty name."""
        if self.type_rosters is None:
            return {"": self.staffing.on_duty}
        return dict(zip(self.type_names, self.type_rosters, strict=True))

    def by_type(self) -> pd.DataFrame:
        """`vehicles` on duty and each of `TYPE_MEASURES`; empty for a single pool of vehicles."""
        names, columns = pd.Index(self.type_names, name="type"), ["vehicles", *TYPE_MEASURES]
        if self.type_rosters is None or self.type_samples is None:
            return pd.DataFrame(index=names, columns=columns, dtype=np.float64)
        on_duty = self.type_rosters.sum(axis=2).mean(axis=1)
        means = Moments.of(self.type_samples).interval()[..., 0]
        return pd.DataFrame(np.column_stack([on_duty, means]), names, columns)

    def status(
        self, period: Literal["day", "week"] = "day", district: int | None = None
    ) -> pd.DataFrame:
        """Mean vehicles in each state for each hour, in the region or at one station, which goes
        by its position in `Plan.stations`."""
        hours = self.state_hours.sum(axis=1) if district is None else self.state_hours[:, district]
        seen = self.times_seen[:, None].astype(np.float64)
        if period == "day":
            hours, seen = (values.reshape(7, 24, -1).sum(axis=0) for values in (hours, seen))
        return pd.DataFrame(ratio(hours, seen), columns=list(STATES)).rename_axis("hour")

    def beside_recorded(self) -> pd.DataFrame:
        """Recorded and simulated minutes to the first arrival, for incidents with a record."""
        recorded, simulated = self.recorded_percentiles, self.simulated_percentiles
        names = ("All", *self.priority_names)
        table = pd.DataFrame(
            {
                "span": np.repeat(SPANS, len(names)),
                "priority": names * len(SPANS),
                "incidents": self.record_counts.ravel(),
                "recorded_median": recorded[..., 0].ravel(),
                "simulated_median": simulated[..., 0].ravel(),
                "recorded_p90": recorded[..., 1].ravel(),
                "simulated_p90": simulated[..., 1].ravel(),
            }
        )
        repeats_all = (table.index % len(names) > 0) & (len(self.priority_names) == 1)
        return table[(table["incidents"] > 0) & ~repeats_all].reset_index(drop=True)

    def summary(self) -> dict[str, Any]:
        """The headline figures, ready for JSON. What is unknown is None."""
        estimates = {key: self.estimate(key) for key in MEASURES}
        by_state = self.state_hours.sum(axis=(0, 1)) / max(self.times_seen.sum(), 1)
        return {
            "incidents": self.incidents,
            "runs": self.runs,
            "seed": self.seed,
            "seconds": self.seconds,
            **{key: _known(estimate.mean) for key, estimate in estimates.items()},
            "fit": self.fit,
            "target_minutes": self.target_minutes,
            "vehicles_on_duty": self.vehicles,
            "vehicles": dict(zip(STATES, by_state.tolist(), strict=True)),
            "intervals": {key: [_known(e.low), _known(e.high)] for key, e in estimates.items()},
            "notes": list(self.notes),
        }

    def to_parts(self) -> tuple[dict[str, NDArray[Any]], dict[str, Any]]:
        """Numeric arrays, and the rest ready for JSON: a way to store it without pickle."""
        values = {name: value for name, value in _values(self).items() if name not in _NESTED}
        for part in filter(lambda part: getattr(self, part) is not None, _NESTED):
            values |= {f"{part}.{k}": value for k, value in _values(getattr(self, part)).items()}
        arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        return arrays, {name: value for name, value in values.items() if name not in arrays}

    @classmethod
    def from_parts(cls, arrays: Mapping[str, NDArray[Any]], facts: Mapping[str, Any]) -> Self:
        """The reverse of `to_parts`."""
        try:
            values: dict[str, Any] = dict(arrays)
            if any(a.dtype.kind not in "biuf" or np.isinf(a).any() for a in values.values()):
                raise ValueError("not finite real numbers")
            values |= {k: tuple(v) if isinstance(v, list) else v for k, v in facts.items()}
            for name, (before, now, filler) in _FORMAT_1.items():
                if values[name].shape[-1] == before:
                    more = ((0, 0), (0, 0), (0, now - before))
                    values[name] = np.pad(values[name], more, constant_values=filler)
            for part, kind in _NESTED.items():
                if stored := _stored(kind, values, f"{part}."):
                    values[part] = kind(**stored)
            outcome = cls(**_stored(cls, values))
            outcome._read_everything()
        except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"The stored simulation is damaged ({error}). Simulate the scenario again."
            ) from None
        return outcome

    def _read_everything(self) -> None:
        """Arrays that do not fit each other fail here, not later on some page."""
        self.summary()
        self.table("hour")
        self.by_cell()
        self.status("day", len(self.staffing.stations) - 1)
        self.beside_recorded()
        self.by_type()
        if self.fit not in get_args(Grade) or not set(self.assumed) <= set(get_args(Assumption)):
            raise ValueError("unknown words")


def interval_table(intervals: Floats, labels: pd.Index) -> pd.DataFrame:
    """A table from means and their ends by group and measure."""
    columns = [name for key in MEASURES for name in _with_ends(key)]
    table = pd.DataFrame(intervals.reshape(len(labels), -1), index=labels, columns=columns)
    unknown = _NOT_BY_PRIORITY if labels.name == "priority" else ()
    return table.drop(columns=[name for key in unknown for name in _with_ends(key)])


def _with_ends(key: str) -> tuple[str, str, str]:
    return key, f"{key}_low", f"{key}_high"


def _values(instance: Any) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(instance)}


def _stored(kind: Any, values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The fields that were stored. Those that came later keep their defaults."""
    return {f.name: values[prefix + f.name] for f in fields(kind) if prefix + f.name in values}


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None
