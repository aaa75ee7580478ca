"""How long it takes from dispatch to arrival: turnout, then start-up and driving."""

import numpy as np

from simulation.engine.state import World, rule

QUICKEST_SHARE = 0.1
"""No draw makes a trip shorter than this share of its usual time."""
WAY_THERE, WAY_BACK, TURNOUT = range(3)
"""An incident's draws in `World.luck`. Without a third, turnout shares the first."""


@rule
def _traffic(world: World, week_hour: int, luck: float) -> float:
    factor, spread = world.traffic[week_hour, 0], world.traffic[week_hour, 1]
    return max(factor + spread * luck, QUICKEST_SHARE * factor)


@rule
def _scattered(median: float, spread: float, luck: float) -> float:
    return median if spread == 0 else median * np.exp(spread * luck)


@rule
def usual_minutes(world: World, incident: int, base: float) -> float:
    """The driving to an incident as the dispatcher expects it at this hour, without start-up."""
    pace = world.priorities[world.calls[incident].priority].pace
    return base * pace * world.traffic[world.clock[0].week_hour, 0]


@rule
def actual_minutes(world: World, incident: int, base: float) -> float:
    """From setting off to arriving, in the traffic that this incident meets."""
    call, luck = world.calls[incident], world.luck[incident, WAY_THERE]
    priority = world.priorities[call.priority]
    traffic = _traffic(world, world.clock[0].week_hour, priority.drive_spread * luck)
    driving = base * priority.pace * traffic
    start_up = _scattered(priority.start_up, priority.start_up_spread, luck)
    return max(start_up + world.cell_delays[call.cell] + driving, QUICKEST_SHARE * driving)


@rule
def actual_turnout(world: World, incident: int) -> float:
    priority = world.priorities[world.calls[incident].priority]
    draw = TURNOUT if world.luck.shape[1] > TURNOUT else WAY_THERE
    return _scattered(priority.turnout, priority.turnout_spread, world.luck[incident, draw])


@rule
def minutes_home(world: World, incident: int, station: int, week_hour: int) -> float:
    traffic = _traffic(world, week_hour, world.luck[incident, WAY_BACK])
    return world.homeward[world.calls[incident].cell, station] * traffic
