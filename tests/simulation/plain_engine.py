"""The dispatch rules written as plainly as possible, to check the engine against.

It has no timers, linked queues or shortcuts: at every moment at which anything changes, it goes
through all incidents and all stations. It knows no patrols.
"""

from dataclasses import dataclass, field
from itertools import product

import numpy as np

TINY = 1e-9


@dataclass
class Job:
    time: float
    cell: int
    station: int
    priority: int
    vehicles: int
    scene: float
    paperwork: float
    luck: np.ndarray
    trips: list = field(default_factory=list)

    @property
    def first(self):
        return min(self.trips, key=lambda trip: trip.arrives)

    @property
    def end(self):
        return self.first.arrives + self.scene


@dataclass(eq=False)
class Trip:
    job: Job
    station: int
    sent: float
    sets_off: float
    arrives: float


class PlainEngine:
    def __init__(self, region, plan, roster, table, settings, luck):
        incidents = region.incidents
        since_monday = incidents.time - incidents.time[0].astype("datetime64[h]")
        times = since_monday.astype(float) / 60 + incidents.week_hour[0] * 60
        columns = (incidents.priority, incidents.vehicles, incidents.scene_minutes)
        cells = region.incident_cells
        rows = zip(
            times,
            cells,
            plan.districts[cells],
            *columns,
            incidents.paperwork_minutes,
            luck,
            strict=True,
        )
        self.jobs = [Job(*row) for row in rows]
        self.drive, self.cells, self.roster = region.drive, plan.stations, roster
        self.table, self.settings = table, settings
        self.backlog = np.zeros(len(self.cells))
        self.writing = np.zeros(len(self.cells), dtype=int)
        self.out, self.waiting, self.now = [], [], times[0]

    def run(self):
        coming = list(self.jobs)
        while coming or self.waiting or self.out:
            for trip in [trip for trip in self.out if self.back(trip) <= self.now + TINY]:
                self.out.remove(trip)
                self.backlog[trip.station] += trip.job.paperwork * (trip is trip.job.first)
            while coming and coming[0].time <= self.now + TINY:
                self.waiting.append(coming.pop(0))
            self.writing = np.minimum(self.writing, self.free()) * (self.backlog > TINY)
            self.waiting = [job for job in self.waiting if self.still_wants(job)]
            self.dispatch()
            self.advance(coming[0].time if coming else np.inf)
        return self.jobs

    def advance(self, next_call):
        self.writing = self.free() * (self.backlog > TINY)
        moments = [next_call, (self.now // 60 + 1) * 60, *map(self.back, self.out)]
        for backlog, limit, writing in zip(self.backlog, self.limits(), self.writing, strict=True):
            left = [work for work in (backlog, backlog - limit) if writing and work > TINY]
            moments += [self.now + work / writing for work in left]
        self.backlog -= self.writing * (min(moments) - self.now)
        self.now = min(moments)

    def on_duty(self):
        return self.roster[int(self.now // 60) % 168]

    def limits(self):
        return self.on_duty() * self.settings.backlog_minutes

    def free(self):
        away = np.bincount([trip.station for trip in self.out], minlength=len(self.cells))
        return np.maximum(self.on_duty() - away, 0)

    def factor(self, moment, luck):
        mean, spread = self.table[int(moment // 60) % 168]
        return max(mean + spread * float(luck), mean / 10)

    def back(self, trip):
        job = trip.job
        if trip.arrives > job.end:
            return job.end + max(job.end - trip.sets_off, 0)
        base = self.drive[job.cell, self.cells[trip.station]]
        return job.end + base * self.factor(job.end, job.luck[1])

    def still_wants(self, job):
        if job.trips:
            return len(job.trips) < job.vehicles and self.now < job.end
        return self.now <= job.time + self.settings.unanswered_hours * 60

    def dispatch(self):
        sources = ["nearest"] if self.settings.policy == "nearest" else ["own", "exchange"]
        priorities = sorted({job.priority for job in self.waiting})
        for priority, source in product(priorities, sources):
            jobs = [job for job in self.waiting if job.priority == priority]
            for job in jobs:
                if not job.trips:
                    self.try_to_send(job, source)
            for job in jobs:
                while 0 < len(job.trips) < job.vehicles and self.try_to_send(job, source):
                    pass

    def try_to_send(self, job, source):
        base = self.drive[self.cells, job.cell]
        idle, own = self.free() - self.writing, np.arange(len(base)) == job.station
        able = (idle > 0) | ((self.writing > 0) & (self.backlog <= self.limits() + TINY))
        if source == "own":
            able &= own
        if source == "exchange":
            rules, reserves = self.settings, self.settings.reserve or (0,)
            able = ~own & (idle > reserves[min(job.priority, len(reserves)) - 1])
            able &= base * self.factor(self.now, 0) <= rules.exchange_minutes
            able &= rules.exchange_priority is None or job.priority <= rules.exchange_priority
        if not able.any():
            return False
        station = np.where(able, base, np.inf).argmin()
        sets_off = self.now + (self.settings.turnout_minutes or 0)
        arrives = sets_off + base[station] * self.factor(self.now, job.luck[0])
        if job.trips and (arrives > job.end or self.now >= job.end):
            return False
        self.writing[station] -= idle[station] == 0
        job.trips.append(Trip(job, station, self.now, sets_off, arrives))
        self.out.append(job.trips[-1])
        return True
