"""What results are computed from, and the fingerprints that show when that has changed."""

import hashlib
import json
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any

import numpy as np

from districting import Plan, PlanSettings, Problem, Region
from districting.arrays import Floats
from hexbeat.model.study_data import Roster

_FOR_OUTCOMES_ONLY = ("call_type", "self_initiated", "responses")
_FOR_BUILDING_ONLY = ("area", "district")


def fingerprint(*parts: Any) -> str:
    """A short hash of arrays, of dataclasses and of values that JSON can hold."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(str(part.shape).encode())
            digest.update(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        elif is_dataclass(part):
            digest.update(fingerprint(*(getattr(part, f.name) for f in fields(part))).encode())
        else:
            digest.update(json.dumps(part, sort_keys=True).encode())
    return digest.hexdigest()[:20]


def fingerprint_region(region: Region) -> str:
    """Equal for two regions that give the same plans."""
    incidents, left_out = region.incidents, _FOR_OUTCOMES_ONLY + _FOR_BUILDING_ONLY
    return fingerprint(
        region.cell_ids,
        region.drive,
        region.distance,
        region.neighbours,
        region.sites,
        region.station_cells,
        region.incident_cells,
        *(
            getattr(incidents, field.name)
            for field in fields(incidents)
            if field.name not in left_out
        ),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """A study's inputs at one moment. Work takes them at its start and saves them with its
    result, so that a change in the meantime marks the result as stale."""

    region: Region
    region_fingerprint: str
    traffic: Floats | None
    staffing: Roster | None
    current: Plan | None = None

    @cached_property
    def for_plans(self) -> dict[str, str]:
        """Fingerprints of all that the optimiser reads."""
        return {"region": self.region_fingerprint, "traffic": fingerprint(self._factors)}

    def for_plan(self, settings: PlanSettings | None) -> dict[str, str]:
        """`for_plans`, and today's borders where the settings limit the change from them."""
        if settings is None or settings.max_change is None or self.current is None:
            return self.for_plans
        return self.for_plans | {"current": fingerprint(self.current.assignment)}

    @cached_property
    def for_outcomes(self) -> dict[str, str]:
        """Fingerprints of all that the simulation reads, besides the plan."""
        details = [getattr(self.region.incidents, name) for name in _FOR_OUTCOMES_ONLY]
        staffing = self.staffing
        roster = [*staffing, *staffing.values()] if isinstance(staffing, dict) else [staffing]
        plain = self.region.service == "police" and all(each is None for each in details)
        return {
            "region": self.region_fingerprint,
            "traffic": fingerprint(self.traffic),
            "staffing": fingerprint(*roster),
            # Left out where format 1 knew as much, so that its outcomes stay fresh.
            **({} if plain else {"service": fingerprint(self.region.service, *details)}),
        }

    @property
    def _factors(self) -> Floats | None:
        return None if self.traffic is None else self.traffic[:, 0]

    def problem(self, settings: PlanSettings) -> Problem:
        """The optimiser's question, with each incident weighted by the traffic of its hour."""
        return Problem(self.region, settings, traffic_factors=self._factors, current=self.current)
