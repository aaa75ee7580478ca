"""A few quick runs of a service, to set beside the records."""

from typing import NamedTuple

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats
from simulation.engine.replays import Replay
from simulation.engine.state import CALLED, Records
from simulation.records.assembly import assemble
from simulation.records.model import Today
from simulation.records.vehicle_types import demands
from simulation.service import Service
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing
from simulation.staffing.choice import from_workload
from simulation.staffing.fleet import fleet_for
from simulation.staffing.workload import workload_as_done

_MOST_RUNS = 5
_INCIDENTS_A_TRIAL = 20_000


class Times(NamedTuple):
    """By run and incident; NaN where nobody was sent, or the incident has no response time."""

    dispatch: Floats
    """From the call, like `arrival`."""
    arrival: Floats
    wait: Floats
    """For a vehicle, after handling. Those that never got one count with the longest wait."""
    station: Floats
    """Of the first to arrive, by position in the plan."""


class Trials:
    """Runs of today's layout on the period's incidents, under its service's usual rules."""

    def __init__(self, region: Region, today: Today) -> None:
        self.region, self.rules = region, SimulationSettings().for_region(region)
        self._demands = demands(region.incidents, today.types)
        self._rosters: dict[int, Staffing] = {}
        if today.source is None:
            clock = today.fleets[0].clock
            self.ample = fleet_for(region, clock, 1)[0]
            self._workload = workload_as_done(region, today.plan, clock).steadied()

    def use_the_program(self) -> None:
        """Staff an unknown fleet as its plans will be. Until then, the quicker heuristic does."""
        self.rules, self._rosters = self.rules.replace(staffing="program"), {}

    def run(self, today: Today) -> tuple[Times, list[Times]]:
        if today.source is None:
            if (count := today.matched_vehicles or self.ample) not in self._rosters:
                roster = from_workload(self._workload, today.plan, count, 1, self.rules)
                self._rosters[count] = roster
            staffings = [self._rosters[count]]
        else:
            rosters = [fleet.on_duty for fleet in today.fleets if fleet.on_duty is not None]
            staffings = [Staffing(stations=today.plan.stations, on_duty=r) for r in rosters]
        priorities = len(self.region.incidents.priority_names)
        service = assemble(today, staffings, self._demands, self.rules, priorities)
        return try_out(self.region, today.plan, self.rules, service, _INCIDENTS_A_TRIAL)


def try_out(
    region: Region, plan: Plan, settings: SimulationSettings, service: Service, incidents: int
) -> tuple[Times, list[Times]]:
    """The times of all types together and of each, over runs that add up to so many incidents."""
    replay = Replay(region, plan, settings, service)
    runs = [replay.run(n) for n in range(min(-(-incidents // len(replay.calls)), _MOST_RUNS))]
    handling = np.array([run.handling for run in runs])

    def times(asked: Records, responses: list[Records]) -> Times:
        timed = (asked["vehicles"] > 0) & (asked["kind"] == CALLED)
        came = timed & np.array([each["sent"] > 0 for each in responses])
        dispatched, arrival, station = (
            np.where(came, [each[name] for each in responses], np.nan)
            for name in ("dispatched", "arrival", "first_station")
        )
        dispatch = dispatched - asked["time"]
        wait = np.where(timed & ~came, 60 * settings.unanswered_hours, dispatch - handling)
        return Times(dispatch, arrival - asked["time"], wait, station)

    together = times(replay.calls, [run.responses for run in runs])
    if len(service.fleets) == 1:
        return together, [together]
    by_type = [
        times(asked, [run.by_fleet[kind] for run in runs])
        for kind, asked in enumerate(replay.asked)
    ]
    for own in by_type:
        # In records, a vehicle that is sent after another has arrived passes for called in later.
        late = np.isfinite(together.arrival) & ~(own.dispatch <= together.arrival)
        own.wait[late] = own.station[late] = np.nan
    return together, by_type
