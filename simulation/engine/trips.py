"""A vehicle's way to an incident and back."""

import numpy as np

from districting.incidents import WEEK_HOURS
from simulation.engine.state import AT_INCIDENT, NONE, RETURNING, TO_INCIDENT, World, rule
from simulation.engine.stations import plan_paperwork, settle
from simulation.engine.timers import set_timer

QUICKEST_SHARE = 0.1
"""No draw makes a trip shorter than this share of its usual time."""


@rule
def _traffic(world: World, week_hour: int, luck: float) -> float:
    factor, spread = world.traffic[week_hour, 0], world.traffic[week_hour, 1]
    return max(factor + spread * luck, QUICKEST_SHARE * factor)


@rule
def usual_minutes(world: World, incident: int, base: float) -> float:
    """The drive to an incident as the dispatcher expects it at this hour."""
    pace = world.priorities[world.calls[incident].priority].pace
    return base * pace * world.traffic[world.clock[0].week_hour, 0]


@rule
def actual_minutes(world: World, incident: int, base: float) -> float:
    """The drive to an incident in the traffic that this incident meets."""
    pace = world.priorities[world.calls[incident].priority].pace
    return base * pace * _traffic(world, world.clock[0].week_hour, world.luck[incident, 0])


@rule
def actual_turnout(world: World, incident: int) -> float:
    """It shares the draw of the drive, so that the percentiles of the two add up, as fitted."""
    priority = world.priorities[world.calls[incident].priority]
    if priority.turnout_spread == 0:
        return priority.turnout
    return priority.turnout * np.exp(priority.turnout_spread * world.luck[incident, 0])


@rule
def send(
    world: World, incident: int, station: int, sets_off: float, arrives: float, from_patrol: bool
) -> None:
    """Start a trip, for a vehicle that already counts as away."""
    clock, response = world.clock[0], world.responses[incident]
    vehicle = clock.unused_trip
    trip = world.trips[vehicle]
    clock.unused_trip = trip.next_unused
    trip.incident, trip.station, trip.from_patrol = incident, station, from_patrol
    trip.sent, trip.sets_off, trip.arrives = clock.now, sets_off, arrives

    is_first = response.sent == 0
    overtakes = not is_first and arrives < response.arrival
    response.sent += 1
    response.helpers += station != world.calls[incident].station
    if is_first:
        response.dispatched = clock.now
    if is_first or overtakes:
        response.arrival, response.first_vehicle = arrives, vehicle

    # Time on scene runs from the first arrival, so overtaking frees the others sooner too.
    for other in range(len(world.trips)) if overtakes else range(vehicle, vehicle + 1):
        if world.trips[other].incident == incident:
            _plan_return(world, other)


@rule
def _plan_return(world: World, vehicle: int) -> None:
    trip = world.trips[vehicle]
    call = world.calls[trip.incident]
    trip.leaves = world.responses[trip.incident].arrival + call.scene
    if trip.arrives <= trip.leaves:
        week_hour = int(trip.leaves / 60) % WEEK_HOURS
        traffic = _traffic(world, week_hour, world.luck[trip.incident, 1])
        way_back = world.homeward[call.cell, trip.station] * traffic
    else:  # overtaken, and still on its way at the end: it turns round
        trip.arrives = trip.leaves
        trip.sets_off = min(trip.sets_off, trip.leaves)
        way_back = trip.leaves - trip.sets_off
    set_timer(world, vehicle, trip.leaves + way_back)


@rule
def come_back(world: World, vehicle: int) -> int:
    """End a trip, and give the station that has a vehicle again."""
    trip, clock = world.trips[vehicle], world.clock[0]
    station, response = trip.station, world.responses[trip.incident]
    _book(world, station, TO_INCIDENT, trip.sent, trip.arrives)
    _book(world, station, AT_INCIDENT, trip.arrives, trip.leaves)
    _book(world, station, RETURNING, trip.leaves, clock.now)
    response.driving += (trip.arrives - trip.sets_off) + (clock.now - trip.leaves)

    settle(world, station)
    state = world.stations[station]
    state.away -= 1
    state.patrols_out -= trip.from_patrol
    if response.first_vehicle == vehicle:
        state.backlog += world.calls[trip.incident].paperwork
    plan_paperwork(world, station)

    set_timer(world, vehicle, np.inf)
    trip.incident, trip.next_unused = NONE, clock.unused_trip
    clock.unused_trip = vehicle
    return station


@rule
def _book(world: World, station: int, state: int, start: float, end: float) -> None:
    """Add a stretch of time to the hours that it lies in."""
    end = min(end, world.rules[0].end)
    hour = int(start / 60)
    while start < end:
        until = min(end, (hour + 1) * 60.0)
        world.minutes[hour % WEEK_HOURS, station, state] += until - start
        start, hour = until, hour + 1
