"""What results are computed from, and the fingerprints that show when that has changed."""

import hashlib
import json
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from districting import PlanSettings, Problem, Region
from districting.arrays import Floats, Ints


def fingerprint(*parts: Any) -> str:
    """A short hash of arrays and of values that JSON can hold."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(str(part.shape).encode())
            digest.update(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        else:
            digest.update(json.dumps(part, sort_keys=True).encode())
    return digest.hexdigest()[:20]


def fingerprint_region(region: Region) -> str:
    """Equal for two regions that give the same plans and outcomes."""
    incidents = region.incidents
    return fingerprint(
        region.cell_ids,
        region.drive,
        region.distance,
        region.neighbours,
        region.sites,
        region.station_cells,
        region.incident_cells,
        *(getattr(incidents, field.name) for field in fields(incidents)),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """A study's inputs at one moment. Work takes them at its start and saves them with its
    result, so that a change in the meantime marks the result as stale."""

    region: Region
    region_fingerprint: str
    traffic: Floats | None
    staffing: Ints | None

    @cached_property
    def for_plans(self) -> dict[str, str]:
        """Fingerprints of all that the optimiser reads."""
        return {"region": self.region_fingerprint, "traffic": fingerprint(self._factors)}

    @cached_property
    def for_outcomes(self) -> dict[str, str]:
        """Fingerprints of all that the simulation reads, besides the plan."""
        return {
            "region": self.region_fingerprint,
            "traffic": fingerprint(self.traffic),
            "staffing": fingerprint(self.staffing),
        }

    @property
    def _factors(self) -> Floats | None:
        return None if self.traffic is None else self.traffic[:, 0]

    def problem(self, settings: PlanSettings) -> Problem:
        """The optimiser's question, with each incident weighted by the traffic of its hour."""
        return Problem(self.region, settings, traffic_factors=self._factors)
