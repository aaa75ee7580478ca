"""The dispatch rules written as plainly as possible, to check the engine against.

It has no timers, linked queues or shortcuts: at every moment at which anything changes, it goes
through all incidents and all vehicles. It takes its random draws from the engine, and knows every
rule but that of a station's patrols, which `plain_patrols.py` adds.
"""

from dataclasses import dataclass, field
from itertools import product

import numpy as np

TINY = 1e-9


@dataclass
class Job:
    incident: int
    time: float
    cell: int
    station: int
    priority: int
    vehicles: int
    scene: float
    paperwork: float
    self_initiated: bool
    turned_back: bool
    luck: np.ndarray
    number: int = 0
    trips: list = field(default_factory=list)

    @property
    def first(self):
        return min(self.trips, key=lambda trip: trip.arrives)

    @property
    def end(self):
        return self.first.arrives + self.scene

    @property
    def is_driven_to(self):
        return not (self.self_initiated or self.turned_back)


@dataclass(eq=False)
class Trip:
    job: Job | None
    """None for another duty."""
    station: int
    sent: float
    sets_off: float = 0
    arrives: float = 0


def of_priority(values, job, default=0):
    return values[job.priority - 1] if values else default


class PlainEngine:
    """One fleet. `draws` is the engine's world before the run."""

    sources = ("own", "exchange")

    def __init__(self, region, plan, fleet, settings, handling, draws):
        incidents, cells = region.incidents, region.incident_cells
        since_monday = incidents.time - incidents.time[0].astype("datetime64[h]")
        times = since_monday.astype(float) / 60 + incidents.week_hour[0] * 60
        jobs = [
            Job(
                n,
                times[n] + handling[n],
                cells[n],
                plan.districts[cells[n]],
                incidents.priority[n],
                fleet.vehicles[n],
                fleet.scene_minutes[n],
                fleet.paperwork_minutes[n],
                incidents.self_initiated is not None and incidents.self_initiated[n],
                fleet.turned_back is not None and fleet.turned_back[n],
                luck.astype(float),
            )
            for n, luck in zip(np.flatnonzero(fleet.vehicles), draws.luck, strict=True)
        ]
        self.jobs = sorted(jobs, key=lambda job: job.time)
        for number, job in enumerate(self.jobs):
            job.number = number
        self.drive, self.cells, self.roster = region.drive, plan.stations, fleet.staffing.on_duty
        self.traffic, self.settings, self.draws = fleet.traffic, settings, draws
        self.in_beat = (fleet.start_from or settings.start_from) == "beat"
        self.haunts = [
            sorted(cells[plan.assignment[cells] == cell]) or [cell] for cell in plan.stations
        ]
        self.backlog, self.duties_due = np.zeros((2, len(self.cells)))
        self.writing = np.zeros(len(self.cells), dtype=int)
        self.out, self.waiting, self.now = [], [], times[0] // 60 * 60

    def run(self):
        coming, duties, written_up = list(self.jobs), self.draws.duties.tolist(), set()
        while coming or self.waiting or self.out:
            for trip in self.out:
                is_first = trip.job and trip is trip.job.first
                if is_first and self.free_at(trip) <= self.now + TINY and trip not in written_up:
                    self.backlog[trip.station] += trip.job.paperwork
                    written_up.add(trip)
            self.out = [trip for trip in self.out if self.back(trip) > self.now + TINY]
            while coming and coming[0].time <= self.now + TINY:
                self.waiting.append(coming.pop(0))
            while duties and duties[0][0] <= self.now:
                self.duties_due[duties.pop(0)[1]] += 1
            self.writing = np.minimum(self.writing, self.free()) * (self.backlog > TINY)
            self.start_duties()
            self.waiting = [job for job in self.waiting if self.still_wants(job)]
            self.dispatch()
            self.advance([job.time for job in coming[:1]] + [time for time, _ in duties[:1]])
        return self.jobs

    def advance(self, moments):
        self.writing = self.free() * (self.backlog > TINY)
        moments += [(self.now // 60 + 1) * 60, *map(self.back, self.out)]
        moments += [free for free in map(self.free_at, self.out) if free > self.now + TINY]
        for backlog, limit, writing in zip(self.backlog, self.limits(), self.writing, strict=True):
            left = [work for work in (backlog, backlog - limit) if writing and work > TINY]
            moments += [self.now + work / writing for work in left]
        self.backlog -= self.writing * (min(moments) - self.now)
        self.writing = self.free()  # idle vehicles start on new paperwork the moment it comes
        self.now = min(moments)

    def on_duty(self):
        return self.roster[int(self.now // 60) % 168]

    def limits(self):
        return self.on_duty() * self.settings.backlog_minutes

    def away(self):
        return np.bincount([trip.station for trip in self.out], minlength=len(self.cells))

    def free(self):
        return np.maximum(self.on_duty() - self.away(), 0)

    def factor(self, moment, luck):
        mean, spread = self.traffic.to_table()[int(moment // 60) % 168]
        return max(mean + spread * luck, mean / 10)

    def back(self, trip):
        job = trip.job
        if job is None:
            return trip.sent + self.settings.other_duty_minutes
        if job.turned_back:
            return job.end
        if trip.arrives > job.end:
            return job.end + max(job.end - trip.sets_off, 0)
        base = self.drive[job.cell, self.cells[trip.station]]
        return job.end + base * self.factor(job.end, job.luck[1])

    def free_at(self, trip):
        was_there = trip.job and trip.arrives <= trip.job.end
        return trip.job.end if was_there and self.settings.free_from == "scene" else self.back(trip)

    def on_way_back(self, station):
        """Their trips, and how many of them are not about to go off duty."""
        trips = [t for t in self.out if t.station == station and self.free_at(t) <= self.now + TINY]
        trips = [trip for trip in trips if trip.sent < self.now]
        spare = max(len(trips) - max(self.away()[station] - self.on_duty()[station], 0), 0)
        return trips if spare else [], spare

    def take(self, station, trip):
        if trip:
            self.out.remove(trip)
        else:
            self.writing[station] -= self.free()[station] == self.writing[station]

    def start_duties(self):
        for station in np.flatnonzero(self.duties_due):
            while self.duties_due[station]:
                at_home, (returning, _) = self.free()[station], self.on_way_back(station)
                if not (at_home or returning):
                    break
                self.take(station, None if at_home else min(returning, key=self.back))
                self.out.append(Trip(None, station, self.now))
                self.duties_due[station] -= 1

    def still_wants(self, job):
        if job.trips:
            return len(job.trips) < job.vehicles and self.now < job.end
        return self.now <= job.time + self.settings.unanswered_hours * 60

    def dispatch(self):
        sources = ["nearest"] if self.settings.policy == "nearest" else self.sources
        priorities = sorted({job.priority for job in self.waiting})
        for priority, source in product(priorities, sources):
            jobs = [job for job in self.waiting if job.priority == priority]
            for job in jobs:
                if not job.trips:
                    self.try_to_send(job, source)
            for job in jobs:
                while 0 < len(job.trips) < job.vehicles and self.try_to_send(job, source):
                    pass

    def from_home(self, station, vehicle, job):
        cell = self.cells[station]
        if self.in_beat:
            waypoints, haunts = self.draws.waypoints, self.haunts[station]
            draw = waypoints[(job.number + cell * 7919 + vehicle * 4099) % len(waypoints)]
            cell = haunts[int(draw * len(haunts))]
        return self.drive[cell, job.cell]

    def usual(self, job, base):
        return base * of_priority(self.traffic.priority_factors, job, 1) * self.factor(self.now, 0)

    def candidates(self, job, source, station):
        """Its vehicle that is expected soonest: the minutes, base time and trip, if it has one."""
        rules, (returning, spare) = self.settings, self.on_way_back(station)
        at_home = idle = self.free()[station] - self.writing[station]
        if source != "exchange" and self.backlog[station] <= self.limits()[station] + TINY:
            at_home = self.free()[station]
        if source != "nearest" and (source == "own") != (station == job.station):
            return []
        if source == "exchange":
            reserves, last = rules.reserve or (0,), rules.exchange_priority
            kept = reserves[min(job.priority, len(reserves)) - 1]
            if idle + spare <= kept or (last is not None and job.priority > last):
                return []
        found = [(self.from_home(station, n, job), None) for n in range(at_home)]
        for trip in returning:
            done = (self.now - trip.job.end) / (self.back(trip) - trip.job.end)
            home = self.from_home(station, -1 - trip.job.number, job)
            found.append(((1 - done) * self.drive[trip.job.cell, job.cell] + done * home, trip))
        timed = [(self.turnout(job, t, 0) + self.usual(job, base), base, t) for base, t in found]
        best = sorted(timed, key=lambda each: each[0])[:1]
        reach = rules.exchange_minutes if source == "exchange" else np.inf
        return [(*each, station) for each in best if self.usual(job, each[1]) <= reach]

    def turnout(self, job, trip, luck):
        if trip or self.in_beat:
            return 0
        median = of_priority(self.traffic.priority_turnouts, job, self.traffic.turnout_minutes)
        return median * np.exp(of_priority(self.traffic.turnout_spreads, job) * luck)

    def driving(self, job, base):
        traffic, luck = self.traffic, job.luck[0]
        factor = self.factor(self.now, luck * of_priority(traffic.drive_spreads, job, 1))
        moving = base * of_priority(traffic.priority_factors, job, 1) * factor
        start_up = of_priority(traffic.start_ups, job)
        start_up *= np.exp(of_priority(traffic.start_up_spreads, job) * luck)
        delay = 0 if traffic.cell_delays is None else traffic.cell_delays[job.cell]
        return max(start_up + delay + moving, moving / 10)

    def try_to_send(self, job, source):
        by_nearness = np.argsort(self.drive[self.cells, job.cell], kind="stable")
        found = [each for station in by_nearness for each in self.candidates(job, source, station)]
        if not found:
            return False
        _, base, trip, station = min(found, key=lambda each: each[0])
        sets_off = arrives = self.now
        if job.is_driven_to:
            luck = job.luck[2 if self.traffic.independent_turnout else 0]
            sets_off += self.turnout(job, trip, luck)
            arrives = sets_off + self.driving(job, base)
        if job.trips and (arrives > job.end or self.now >= job.end):
            return False
        job.trips.append(Trip(job, station, self.now, sets_off, arrives))
        self.send(job.trips[-1], trip)
        return True

    def send(self, trip, earlier):
        self.take(trip.station, earlier)
        self.out.append(trip)
