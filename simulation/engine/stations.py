"""A station's vehicles and paperwork.

A vehicle is idle at the moment that it comes free. If no waiting incident takes it, it joins the
station's other free vehicles in working off the backlog, and is idle again once that is done.
Call `settle` before changing a station, and `plan_paperwork` afterwards.
"""

import numpy as np

from simulation.engine.state import AT_STATION, PAPERWORK, PATROL, World, rule
from simulation.engine.timers import set_timer


@rule
def idle_vehicles(world: World, station: int) -> int:
    state, now = world.stations[station], world.clock[0].now
    if now >= state.backlog_done_at:
        return state.free
    return state.just_free if now == state.settled else 0


@rule
def is_under_limit(world: World, station: int) -> bool:
    """It has a free vehicle, and a backlog small enough to be left for later."""
    return world.clock[0].now >= world.stations[station].under_limit_at


@rule
def ready_vehicles(world: World, station: int) -> int:
    """Those that are idle, or on paperwork with the backlog under the limit."""
    if is_under_limit(world, station):
        return world.stations[station].free
    return idle_vehicles(world, station)


@rule
def spare_on_way_back(world: World, station: int) -> int:
    """Those on their way back, less any whose shift is over."""
    state = world.stations[station]
    return max(state.on_way_back - max(state.away - state.on_duty, 0), 0)


@rule
def leave_station(world: World, station: int) -> None:
    settle(world, station)
    world.stations[station].away += 1
    plan_paperwork(world, station)


@rule
def settle(world: World, station: int) -> None:
    """Book the time since the station last changed, which lies within the clock's hour."""
    state, clock = world.stations[station], world.clock[0]
    elapsed = clock.now - state.settled
    available = state.free * elapsed
    worked = state.backlog if clock.now >= state.backlog_done_at else min(available, state.backlog)
    if state.settled < world.rules[0].end:
        idle = PATROL if world.rules[0].start_in_beat else AT_STATION
        world.minutes[clock.week_hour, station, PAPERWORK] += worked
        world.minutes[clock.week_hour, station, idle] += max(available - worked, 0.0)
        world.minutes[clock.week_hour, station, PATROL] += state.patrolling * elapsed
    state.backlog -= worked
    state.settled = clock.now
    if elapsed > 0:
        state.just_free = 0


@rule
def plan_paperwork(world: World, station: int) -> None:
    """Work out when the backlog falls under the limit, and when it is done."""
    state, now = world.stations[station], world.clock[0].now
    # When a shift brings fewer vehicles, the free ones go home and the busy ones finish first.
    change = max(state.on_duty - state.away, 0) - state.free
    state.free += change
    state.just_free = max(state.just_free + change, 0)  # idle vehicles are the first to go
    if state.free == 0:
        state.under_limit_at = state.backlog_done_at = np.inf
    else:
        excess = state.backlog - world.rules[0].backlog_limit * state.on_duty
        state.under_limit_at = now + max(excess, 0.0) / state.free
        state.backlog_done_at = now + state.backlog / state.free
    await_paperwork(world, station)


@rule
def await_paperwork(world: World, station: int) -> None:
    """Set the station's timer to the next moment at which its vehicles can take on more."""
    state, now = world.stations[station], world.clock[0].now
    due = state.under_limit_at if state.under_limit_at > now else state.backlog_done_at
    set_timer(world, len(world.trips) + station, due if due > now else np.inf)
