"""The plain engine with a station's patrols, for districts of one cell: where a patrol is does not
matter then. Its way through a larger district is worked out on paper in `test_rules.py`."""

import numpy as np

from tests.simulation.plain_engine import TINY, PlainEngine

ON_PATROL = "on patrol"
"""In place of the trip of a vehicle that is not at home."""


class PlainPatrols(PlainEngine):
    sources = ("own", "patrol", "exchange")

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.share = 0 if self.in_beat else self.settings.patrol_share
        self.patrolling, self.shift = np.zeros((2, len(self.cells)), dtype=int)
        self.from_patrol = []

    def away(self):
        return super().away() + self.patrolling

    def too_many(self):
        """Those on patrol or sent from it, beyond the share. One vehicle always stays behind."""
        wanted = np.minimum(np.floor(self.share * self.on_duty() + 0.5), self.on_duty() - 1).clip(0)
        sent = [trip.station for trip in self.from_patrol if trip in self.out]
        return self.patrolling + np.bincount(sent, minlength=len(self.cells)) - wanted.astype(int)

    def dispatch(self):
        super().dispatch()
        may_leave = self.free() * (self.backlog <= self.limits() + TINY)
        self.patrolling += np.minimum(-self.too_many(), may_leave).clip(0)

    def advance(self, moments):
        super().advance(moments)
        surplus = np.maximum(self.too_many(), self.away() - self.on_duty())
        self.patrolling -= surplus.clip(0, self.patrolling) * (self.shift != self.on_duty())
        self.shift = self.on_duty()

    def candidates(self, job, source, station):
        found = [] if source == "patrol" else super().candidates(job, source, station)
        base, rules = self.drive[self.cells[station], job.cell], self.settings
        is_asked = source == "nearest" or (source == "patrol" and station == job.station)
        is_urgent = rules.patrol_priority is None or job.priority <= rules.patrol_priority
        may_go = not job.trips and is_urgent and self.usual(job, base) <= rules.patrol_minutes
        if self.patrolling[station] and is_asked and may_go:
            found.append((self.usual(job, base), base, ON_PATROL, station))
        return found

    def send(self, trip, earlier):
        if earlier is ON_PATROL:
            self.patrolling[trip.station] -= 1
            self.from_patrol.append(trip)
            self.out.append(trip)
        else:
            super().send(trip, earlier)
