"""A dispatch centre in plain Python, which writes the synthetic records that the fit is tried on.

It shares no code with the engine or the fit, and differs from the engine in its details: each
vehicle has its own shift and duties of varying length, and each part of a trip its own chance.
"""

import heapq
import itertools
import math
import random
from dataclasses import dataclass, field, replace

import numpy as np

from districting.incidents import Labels, Responses
from tests.builders import make_incidents

DUTY_MINUTES = 30


@dataclass
class Kind:
    """A type of vehicle. Times are medians, and `crews` are (home cell, first hour, hours)."""

    name: str
    crews: list
    turnout: float = 1.2
    start_up: float = 1.0
    pace: float = 0.8
    other_duties: float = 0.0
    scene: float = 25.0
    asked: float = 1.0
    """The share of the calls that need one."""


@dataclass
class Vehicle:
    name: str
    kind: Kind
    home: int
    first_hour: int
    hours: int
    busy: bool = False
    duties_due: int = 0
    left: int = 0
    """The cell of its last call."""
    left_at: float = -math.inf

    def on_shift(self, now):
        return (now / 60 - self.first_hour) % 24 < self.hours


@dataclass
class Centre:
    """`district` has each cell's home cell. `service` is police, patrol or fire."""

    drive: list
    district: list
    weights: list
    kinds: list
    service: str
    handling: tuple = (1.0, 2.0)
    seed: int = 0
    rows: list = field(default_factory=list)

    def run(self, days, calls_an_hour):
        self.random, self.events, self.order = random.Random(self.seed), [], itertools.count()
        self.now, self.calls, self.waiting = 0.0, [], []
        crews = [(kind, crew) for kind in self.kinds for crew in kind.crews]
        names = self.random.sample(range(100, 999), len(crews))  # they give no station away
        self.fleet = [Vehicle(f"V{n}", k, *crew) for n, (k, crew) in zip(names, crews, strict=True)]
        self.cells = range(len(self.drive))
        time = 0.0
        while (time := time + self.random.expovariate(1.4 * calls_an_hour / 60)) < days * 1440:
            if self.random.random() < (1 - 0.4 * math.cos(math.tau * (time / 1440 - 0.15))) / 1.4:
                self.take_call(round(time * 60) / 60)
        for vehicle in self.fleet:
            time, rate = 0.0, vehicle.kind.other_duties / DUTY_MINUTES
            while rate and (time := time + self.random.expovariate(rate)) < days * 1440:
                if vehicle.on_shift(time):
                    self.at(time, self.fall_due, vehicle)
        for hour in range(24 * (days + 2)):
            self.at(60 * hour + 1e-6, lambda: None)
        while self.events:
            self.now, _, action, arguments = heapq.heappop(self.events)
            action(*arguments)
            self.dispatch()

    def at(self, time, action, *arguments):
        heapq.heappush(self.events, (time, next(self.order), action, arguments))

    def around(self, median, spread):
        return median * self.random.lognormvariate(0, spread)

    def take_call(self, time):
        level = int(self.random.random() > 0.45)
        self.calls.append((time, self.random.choices(self.cells, self.weights)[0], level))
        ready = time + self.around(self.handling[level], 0.45)
        needed = [kind for kind in self.kinds if self.random.random() < kind.asked]
        for kind in needed or self.kinds[:1]:
            self.at(ready, self.waiting.append, (level, ready, len(self.calls) - 1, kind))

    def fall_due(self, vehicle):
        vehicle.duties_due += 1

    def release(self, vehicle):
        vehicle.busy = False

    def dispatch(self):
        for vehicle in self.fleet:
            if vehicle.duties_due and not vehicle.busy and vehicle.on_shift(self.now):
                vehicle.duties_due, vehicle.busy = vehicle.duties_due - 1, True
                length = self.random.uniform(0.5, 1.5) * DUTY_MINUTES
                self.at(self.now + length, self.release, vehicle)
        for request in sorted(self.waiting, key=lambda request: request[:2]):
            _, _, call, kind = request
            free = [v for v in self.fleet if v.kind is kind and not v.busy and v.on_shift(self.now)]
            if free:
                cell = self.calls[call][1]
                own = [v for v in free if v.home == self.district[cell] and self.service != "fire"]
                places = [(*self.place(vehicle), vehicle) for vehicle in own or free]
                self.send(call, *min(places, key=lambda place: self.drive[place[0]][cell]))
                self.waiting.remove(request)

    def place(self, vehicle):
        """Its cell, and whether it is in its station."""
        away = self.now - vehicle.left_at
        if self.service == "patrol":
            beat = [cell for cell in self.cells if self.district[cell] == vehicle.home]
            drawn = self.random.choices(beat, [self.weights[cell] for cell in beat])[0]
            return vehicle.left if away < 3 else drawn, False
        way_back = self.drive[vehicle.left][vehicle.home] * vehicle.kind.pace
        return vehicle.left if away < way_back / 2 else vehicle.home, away >= way_back

    def send(self, call, origin, in_station, vehicle):
        (called, cell, _), kind = self.calls[call], vehicle.kind
        sets_off = self.now + self.around(kind.turnout, 0.3) * in_station
        driving = self.around(kind.pace * self.drive[origin][cell], 0.15)
        arrives = sets_off + self.around(kind.start_up, 0.3) + driving
        leaves = arrives + self.random.gammavariate(3, kind.scene / 3)
        way_back = self.drive[cell][vehicle.home] * kind.pace
        vehicle.busy, vehicle.left, vehicle.left_at = True, cell, leaves
        self.at(leaves + way_back * (self.service == "police"), self.release, vehicle)
        times = (moment - called for moment in (self.now, sets_off, arrives, leaves))
        self.rows.append((call, vehicle.name, kind.name, *times))


def with_records(region, plan, kinds, service, *, days, calls_an_hour, **options):
    """The region with the incidents and responses of so many days under this plan."""
    weights = (np.bincount(region.incident_cells, minlength=len(region)) + 3).tolist()
    district = plan.assignment.tolist()
    centre = Centre(region.drive.tolist(), district, weights, kinds, service, **options)
    centre.run(days, calls_an_hour)
    minutes, cells, levels = map(np.array, zip(*centre.calls, strict=True))
    call, names, types, *times = map(np.array, zip(*sorted(centre.rows), strict=True))
    sent, en_route, arrived, free = times

    def labels(texts):
        distinct, codes = np.unique(texts, return_inverse=True)
        return Labels(codes, tuple(distinct.tolist()))

    def over_calls(values, combine):
        return combine.reduceat(values, np.flatnonzero(np.diff(call, prepend=-1)))

    responses = Responses(
        incident=call,
        vehicle=labels(names),
        vehicle_type=labels(types),
        station=Labels(np.full(len(call), -1), ()),
        dispatch_minutes=sent,
        en_route_minutes=en_route,
        arrival_minutes=arrived,
        free_minutes=free,
    )
    incidents = make_incidents(
        minutes,
        lon=region.centres[cells, 0],
        lat=region.centres[cells, 1],
        priority=levels + 1,
        vehicles=np.bincount(call),
        scene_minutes=over_calls(free - arrived, np.add) / np.bincount(call),
        dispatch_minutes=over_calls(sent, np.minimum),
        arrival_minutes=over_calls(arrived, np.minimum),
        responses=responses,
    )
    return replace(region, incidents=incidents, incident_cells=cells, service=service, resolution=8)
