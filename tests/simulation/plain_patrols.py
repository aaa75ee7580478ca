"""The plain engine with a station's patrols, which here stay in the station's cell. Their way
through a district is checked in `test_rules.py`."""

from unittest import mock

import numpy as np

from simulation.engine.build import Engine
from tests.simulation.plain_engine import TINY, PlainEngine

ON_PATROL = "on patrol"
"""In place of the trip of a vehicle that is not at home."""


def patrols_stay_at_the_station():
    """Every waypoint of the engine is then a district's first cell, which must be its station's."""
    new_world = Engine.new_world

    def without_waypoints(engine, number):
        world = new_world(engine, number)
        world.waypoints[:] = 0
        return world

    return mock.patch.object(Engine, "new_world", without_waypoints)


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
