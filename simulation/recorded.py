"""Simulated beside recorded times, for the same incidents."""

import numpy as np

from districting import Incidents
from districting.arrays import Floats
from simulation.percentiles import Percentiles, split_by
from simulation.traffic.trips import recorded_response, recorded_travel

SPANS = ("dispatch to arrival", "call to arrival")


class RecordCheck:
    """Arrays here go by span, then by all incidents and each priority."""

    def __init__(self, incidents: Incidents) -> None:
        spans = recorded_travel(incidents), recorded_response(incidents)
        by_priority = split_by(incidents.priority - 1, len(incidents.priority_names))
        everyone = [np.arange(len(incidents)), *by_priority]
        groups = [[group[np.isfinite(span[group])] for group in everyone] for span in spans]
        self._percentiles = [Percentiles(groups_of_span) for groups_of_span in groups]
        self.counts = np.array([[len(group) for group in of_span] for of_span in groups])
        self.recorded = self.percentiles(*spans)

    def percentiles(self, travel: Floats, response: Floats) -> Floats:
        """The medians and 90th percentiles over the incidents that have a record."""
        pairs = zip(self._percentiles, (travel, response), strict=True)
        return np.stack([percentiles.of(values) for percentiles, values in pairs])
