"""A few quick runs of a service, to set beside the records."""

from typing import NamedTuple

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats
from simulation.engine.replays import Replay
from simulation.engine.state import CALLED, Records
from simulation.service import Service
from simulation.settings import SimulationSettings

_MOST_RUNS = 5


class Times(NamedTuple):
    """By run and incident; NaN where nobody was sent, or the incident has no response time."""

    dispatch: Floats
    """From the call, like `arrival`."""
    arrival: Floats
    wait: Floats
    """For a vehicle, after handling. Those that never got one count with the longest wait."""
    station: Floats
    """Of the first to arrive, by position in the plan."""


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
