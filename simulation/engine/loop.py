"""The event loop: a new hour, free vehicles, other duties and new incidents, then dispatch."""

import numpy as np

from districting.incidents import WEEK_HOURS
from districting.kernels import as_int, kernel
from simulation.engine.dispatch import ANY_STATION, serve_waiting
from simulation.engine.duties import fall_due, start_duties
from simulation.engine.patrols import set_patrols_for_shift, start_patrols
from simulation.engine.queues import anyone_waiting, enqueue
from simulation.engine.state import NONE, World, rule
from simulation.engine.stations import await_paperwork, plan_paperwork, settle
from simulation.engine.timers import next_due, next_slot
from simulation.engine.trips import end_trip, leave_scene


@kernel
def replay(world: World) -> None:
    """Replay all incidents, and go on until the last vehicle is back."""
    _run_events(world)  # as a rule, so that it counts no references


@rule
def _run_events(world: World) -> None:
    clock, rules = world.clock[0], world.rules[0]
    next_hour, arrived, duty = rules.start, 0, 0
    while next_hour <= rules.end or arrived < len(world.calls) or _work_is_left(world):
        next_call = world.calls[arrived].time if arrived < len(world.calls) else np.inf
        next_duty = world.duties[duty].time if duty < len(world.duties) else np.inf
        clock.now = min(next_hour, next_call, next_duty, next_due(world))

        new_hour = clock.now == next_hour
        if new_hour:
            _begin_hour(world)
            next_hour += 60
        freed = _free_vehicles(world)
        if clock.now == next_duty:
            fall_due(world, world.duties[duty].station)
            duty += 1
        for station in range(len(world.stations) if clock.duties_due > 0 else 0):
            start_duties(world, station)
        first_new = arrived
        while arrived < len(world.calls) and world.calls[arrived].time == clock.now:
            enqueue(world, arrived)
            arrived += 1

        # A new hour changes shifts and traffic, and vehicles move: then anything may be possible.
        look_at_all = new_hour or rules.on_the_street or rules.patrol_share > 0
        since = first_new if freed == NONE and not look_at_all else 0
        one_station = freed != NONE and arrived == first_new and not look_at_all
        serve_waiting(world, since, freed if one_station else ANY_STATION)
        if rules.patrol_share > 0:
            for station in range(len(world.stations)):
                start_patrols(world, station)


@rule
def _work_is_left(world: World) -> bool:
    return next_due(world) < np.inf or anyone_waiting(world)


@rule
def _begin_hour(world: World) -> None:
    clock = world.clock[0]
    for station in range(len(world.stations)):
        settle(world, station)
    clock.week_hour = int(clock.now / 60) % WEEK_HOURS
    for station in range(len(world.stations)):
        on_duty = world.roster[clock.week_hour, station]
        if on_duty != world.stations[station].on_duty:
            world.stations[station].on_duty = on_duty
            set_patrols_for_shift(world, station)
            plan_paperwork(world, station)


@rule
def _free_vehicles(world: World) -> int:
    """Handle the timers that are due. Gives their station, NONE, or ANY_STATION for several."""
    freed = NONE
    while next_due(world) <= world.clock[0].now:
        slot = next_slot(world)
        if slot < len(world.trips):
            station = as_int(world.trips[slot].station)
            if world.clock[0].now < world.trips[slot].back:
                leave_scene(world, slot)
            else:
                end_trip(world, slot, False)
        else:
            station = slot - len(world.trips)
            await_paperwork(world, station)
        freed = station if freed in (NONE, station) else ANY_STATION
    return freed
