"""The result of reading incident files: the incidents, and an account of how they came about."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from districting import Incidents
from hexbeat.common.text import escape_formula
from hexbeat.reading.incidents.account import quoted
from hexbeat.reading.incidents.choices import Tally
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.records import Reason


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading:
    """Incidents, with every guess, assumption and row set aside."""

    incidents: Incidents
    mapping: ColumnMapping
    """As given, with the guesses filled in: it reads next month's file the same way."""
    rows: int
    columns: tuple[str, ...]
    preview: pd.DataFrame
    """Some rows from the top of the first file, as written."""
    set_aside: pd.DataFrame
    """`File`, `Row` and `Reason`, and the row's time and position as written."""
    first_written: np.datetime64
    """The earliest usable time as the file has it; in UTC if it states another zone's offset."""
    last_written: np.datetime64
    time_zone: str
    """The region's, which the incidents' times are in; "" if there is no position to tell it."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    choices: tuple[str, ...] = ()
    """A sentence on each choice of rows, and on call types that were grouped into priorities."""
    tally: Tally | None = None
    """The rows without a fault, before any is left out, by the columns that were counted."""
    unused: dict[str, str] = field(default_factory=dict)
    """Columns that are not read but look useful, and what for."""

    @property
    def usable(self) -> int:
        """Rows with a time and a place, and not left out by choice."""
        return self.rows - len(self.set_aside)

    @property
    def set_aside_counts(self) -> dict[str, int]:
        counts = self.set_aside["Reason"].value_counts()
        return {str(reason): int(count) for reason, count in counts.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        """All that the planner should know, the most pressing first."""
        set_aside = (
            f"{reason}: {count:,} of {self.rows:,} rows set aside."
            for reason, count in self.set_aside_counts.items()
            if reason != Reason.LEFT_OUT
        )
        return (*self.warnings, *self.choices, *set_aside, *self.assumptions)

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        """The rows with each value of the counted columns, before any is left out."""
        tally = self.tally
        return {name: tally.counts(name) for name in tally.columns if name} if tally else {}

    @property
    def median_minutes(self) -> dict[str, float | None]:
        """From the call to `dispatch` and to `arrival`, and on `scene`, as they will be used."""
        stages = ("dispatch", "arrival", "scene")
        medians = {s: pd.Series(getattr(self.incidents, f"{s}_minutes")).dropna() for s in stages}
        return {s: round(float(m.median()), 2) if len(m) else None for s, m in medians.items()}

    @property
    def typical(self) -> str:
        """What a planner can hold against her own figures."""
        said = {"dispatch": "to dispatch", "arrival": "to arrival", "scene": "on scene"}
        minutes = (f"{m:.1f} {said[s]}" for s, m in self.median_minutes.items() if m is not None)
        return ", ".join(minutes)

    @property
    def hints(self) -> tuple[str, ...]:
        """A sentence on each use that columns which are not read may have."""
        uses = self.unused
        return tuple(
            f"Not read, but may serve {use}: {quoted(name for name in uses if uses[name] == use)}."
            for use in dict.fromkeys(uses.values())
        )

    def set_aside_csv(self) -> bytes:
        """The rows set aside, as a file in which a spreadsheet finds no formulas."""
        table = self.set_aside.fillna("").astype("str").apply(_defuse)
        header = list(map(escape_formula, table.columns))
        return table.to_csv(index=False, header=header).encode("utf-8-sig")

    def summary(self) -> dict[str, Any]:
        """The reading in plain values, for JSON."""
        incidents = self.incidents
        lon, lat = (axis[np.isfinite(axis)] for axis in (incidents.lon, incidents.lat))
        corners = (lon.min(), lat.min(), lon.max(), lat.max()) if len(lon) else ()
        counts = np.bincount(incidents.priority - 1, minlength=len(incidents.priority_names))
        return {
            "rows": self.rows,
            "usable": self.usable,
            "incidents": len(incidents),
            "first": str(self.first_written),
            "last": str(self.last_written),
            "bounds": [round(float(x), 7) for x in corners] or None,
            "first_local": str(incidents.time[0]),
            "last_local": str(incidents.time[-1]),
            "time_zone": self.time_zone,
            "has_time_of_day": incidents.has_time_of_day,
            "priorities": dict(zip(incidents.priority_names, counts.tolist(), strict=True)),
            "median_minutes": self.median_minutes,
            "mean_vehicles": round(float(incidents.vehicles.mean()), 2),
            "set_aside": self.set_aside_counts,
            "choices": list(self.choices),
            "counts": self.counts,
            "unused": self.unused,
            "mapping": self.mapping.model_dump(mode="json"),
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }


def _defuse(cells: pd.Series) -> pd.Series:
    return cells.where(cells.str.fullmatch(r"-[\d.,]+"), cells.map(escape_formula))
