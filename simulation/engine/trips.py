"""A vehicle's way to an incident and back."""

import numpy as np

from districting.incidents import WEEK_HOURS
from simulation.engine.clock import minutes_home
from simulation.engine.state import (
    AT_INCIDENT,
    DUTY,
    NONE,
    OTHER_DUTIES,
    PATROL,
    RETURNING,
    TO_INCIDENT,
    TURNED_BACK,
    World,
    rule,
)
from simulation.engine.stations import plan_paperwork, settle
from simulation.engine.timers import set_timer


@rule
def new_trip(world: World, incident: int, station: int, from_patrol: bool) -> int:
    """Start a trip, for a vehicle that already counts as away."""
    clock = world.clock[0]
    vehicle = clock.unused_trip
    trip = world.trips[vehicle]
    clock.unused_trip = trip.next_unused
    trip.incident, trip.station, trip.from_patrol = incident, station, from_patrol
    trip.sent = clock.now
    return vehicle


@rule
def send(
    world: World, incident: int, station: int, sets_off: float, arrives: float, from_patrol: bool
) -> None:
    vehicle = new_trip(world, incident, station, from_patrol)
    trip, response = world.trips[vehicle], world.responses[incident]
    trip.sets_off, trip.arrives = sets_off, arrives

    is_first = response.sent == 0
    overtakes = not is_first and arrives < response.arrival
    response.sent += 1
    response.helpers += station != world.calls[incident].station
    response.last_arrival = max(response.last_arrival, arrives)
    if is_first:
        response.dispatched = trip.sent
    if is_first or overtakes:
        response.en_route, response.arrival = sets_off, arrives
        response.first_vehicle, response.first_station = vehicle, station

    # Time on scene runs from the first arrival, so overtaking frees the others sooner too.
    for other in range(len(world.trips)) if overtakes else range(vehicle, vehicle + 1):
        if world.trips[other].incident == incident:
            _plan_return(world, other)


@rule
def _plan_return(world: World, vehicle: int) -> None:
    trip = world.trips[vehicle]
    call, free_on_scene = world.calls[trip.incident], False
    trip.leaves = world.responses[trip.incident].arrival + call.scene
    if call.kind == TURNED_BACK:
        way_back = 0.0
    elif trip.arrives <= trip.leaves:
        week_hour = int(trip.leaves / 60) % WEEK_HOURS
        way_back = minutes_home(world, trip.incident, trip.station, week_hour)
        free_on_scene = world.rules[0].free_on_scene
    else:  # overtaken, and still on its way at the end: it turns round
        trip.arrives = trip.leaves
        trip.sets_off = min(trip.sets_off, trip.leaves)
        way_back = trip.leaves - trip.sets_off
    trip.back = trip.leaves + way_back
    set_timer(world, vehicle, trip.leaves if free_on_scene else trip.back)


@rule
def leave_scene(world: World, vehicle: int) -> None:
    """From now on it can be sent again, though it is not back yet."""
    trip = world.trips[vehicle]
    state = world.stations[trip.station]
    world.on_way_back[trip.station, state.on_way_back] = vehicle
    state.on_way_back += 1
    settle(world, trip.station)
    _hand_in_paperwork(world, vehicle)
    plan_paperwork(world, trip.station)
    set_timer(world, vehicle, trip.back)


@rule
def end_trip(world: World, vehicle: int, stays_out: bool) -> None:
    """The vehicle is back, or it `stays_out` because it was given other work on its way."""
    trip, clock = world.trips[vehicle], world.clock[0]
    station = trip.station
    settle(world, station)
    state = world.stations[station]
    if trip.incident == DUTY:
        _book(world, station, OTHER_DUTIES, trip.sent, clock.now)
    else:
        _book_incident(world, vehicle)
        _hand_in_paperwork(world, vehicle)
    state.away -= not stays_out
    state.patrols_out -= trip.from_patrol
    plan_paperwork(world, station)

    for place in range(state.on_way_back):
        if world.on_way_back[station, place] == vehicle:
            state.on_way_back -= 1
            world.on_way_back[station, place] = world.on_way_back[station, state.on_way_back]
            break
    set_timer(world, vehicle, np.inf)
    trip.incident, trip.next_unused = NONE, clock.unused_trip
    clock.unused_trip = vehicle


@rule
def _hand_in_paperwork(world: World, vehicle: int) -> None:
    """Once, when the vehicle that arrived first is free."""
    trip = world.trips[vehicle]
    response = world.responses[trip.incident]
    if response.first_vehicle == vehicle:
        world.stations[trip.station].backlog += world.calls[trip.incident].paperwork
        response.first_vehicle = NONE


@rule
def _book_incident(world: World, vehicle: int) -> None:
    trip, rules, now = world.trips[vehicle], world.rules[0], world.clock[0].now
    patrols_back = rules.start_in_beat and rules.free_on_scene
    _book(world, trip.station, TO_INCIDENT, trip.sent, trip.arrives)
    _book(world, trip.station, AT_INCIDENT, trip.arrives, trip.leaves)
    _book(world, trip.station, PATROL if patrols_back else RETURNING, trip.leaves, now)
    way_back = 0.0 if patrols_back else now - trip.leaves
    world.responses[trip.incident].driving += (trip.arrives - trip.sets_off) + way_back


@rule
def _book(world: World, station: int, state: int, start: float, end: float) -> None:
    """Add a stretch of time to the hours that it lies in."""
    end = min(end, world.rules[0].end)
    hour = int(start / 60)
    while start < end:
        until = min(end, (hour + 1) * 60.0)
        world.minutes[hour % WEEK_HOURS, station, state] += until - start
        start, hour = until, hour + 1
