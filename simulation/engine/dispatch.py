"""The dispatch rules: which waiting incident gets which vehicle.

After `serve_waiting`, no waiting incident can be served. So the next call need only look at
what has changed since: the incidents from number `since` on, or the vehicles of the one station
`only`. Both are shortcuts and never change who is sent.
"""

import numpy as np

from districting.kernels import as_int
from simulation.engine.patrols import end_patrol, nearest_patrol
from simulation.engine.queues import dequeue, is_over, oldest_waiting
from simulation.engine.state import NONE, World, rule
from simulation.engine.stations import can_send, idle_vehicles, plan_paperwork, settle
from simulation.engine.trips import actual_minutes, actual_turnout, send, usual_minutes

ANY_STATION = -2
OWN_STATION, OWN_PATROL, EXCHANGE, NEAREST = range(4)

Offer = tuple[int, int, float]
"""A station, its patrol or NONE for a vehicle at the station, and the base driving time."""
NO_OFFER = (NONE, NONE, np.inf)


@rule
def serve_waiting(world: World, since: int, only: int) -> None:
    """By priority; from each source in turn; first vehicles before further ones; by age."""
    nearest = world.rules[0].nearest_policy
    sources = range(NEAREST, NEAREST + 1) if nearest else range(OWN_STATION, EXCHANGE + 1)
    for priority in range(len(world.queues)):
        for source in sources:
            if oldest_waiting(world, priority, since) == NONE:
                break
            if _may_have_vehicles(world, source, priority, only):
                _serve_queue(world, priority, source, since, only)


@rule
def _serve_queue(world: World, priority: int, source: int, since: int, only: int) -> None:
    for further in range(2):
        incident = oldest_waiting(world, priority, since)
        while incident != NONE:
            response = world.responses[incident]
            wants_further = response.sent > 0
            if wants_further == further:
                _serve(world, incident, source, only)
                if not _may_have_vehicles(world, source, priority, only):
                    return
            incident = response.newer


@rule
def _may_have_vehicles(world: World, source: int, priority: int, only: int) -> bool:
    if source == OWN_PATROL:
        return world.rules[0].patrol_share > 0
    if source == EXCHANGE:
        allowed = world.priorities[priority].exchange
        return allowed and (only == ANY_STATION or _can_spare(world, only, priority))
    return only == ANY_STATION or can_send(world, only)


@rule
def _serve(world: World, incident: int, source: int, only: int) -> None:
    """Send the incident its first vehicle, or else as many further ones as it can get."""
    call, response = world.calls[incident], world.responses[incident]
    over = is_over(world, incident)
    wanted = 1 if response.sent == 0 else call.vehicles
    while not over and response.sent < wanted:
        station, patrol, base = _offer(world, incident, source, only)
        if station == NONE or not _dispatch(world, incident, station, patrol, base):
            break
    if over or response.sent == call.vehicles:
        dequeue(world, incident)


@rule
def _dispatch(world: World, incident: int, station: int, patrol: int, base: float) -> bool:
    """Send the vehicle, unless it would arrive after the end."""
    response, from_patrol = world.responses[incident], patrol != NONE
    sets_off = world.clock[0].now + (0.0 if from_patrol else actual_turnout(world, incident))
    arrives = sets_off + actual_minutes(world, incident, base)
    if response.sent > 0 and arrives > response.arrival + world.calls[incident].scene:
        return False
    if from_patrol:
        end_patrol(world, station, patrol)
    else:
        settle(world, station)
        world.stations[station].away += 1
        plan_paperwork(world, station)
    send(world, incident, station, sets_off, arrives, from_patrol)
    return True


@rule
def _offer(world: World, incident: int, source: int, only: int) -> Offer:
    call = world.calls[incident]
    own = as_int(call.station)
    if source == OWN_STATION:
        return (own, NONE, world.outward[call.cell, own]) if can_send(world, own) else NO_OFFER
    if source == OWN_PATROL:
        patrol, base = nearest_patrol(world, own, incident)
        return NO_OFFER if patrol == NONE else (own, patrol, base)
    if source == EXCHANGE:
        return _nearest_helper(world, incident, only)
    return _nearest_vehicle(world, incident, only)


@rule
def _can_spare(world: World, station: int, priority: int) -> bool:
    return idle_vehicles(world, station) > world.priorities[priority].reserve


@rule
def _nearest_helper(world: World, incident: int, only: int) -> Offer:
    """The nearest other station within reach that has an idle vehicle beyond its reserve."""
    call = world.calls[incident]
    for rank in range(len(world.stations) if only == ANY_STATION else 1):
        station = world.by_nearness[call.cell, rank] if only == ANY_STATION else only
        base = world.outward[call.cell, station]
        if usual_minutes(world, incident, base) > world.rules[0].exchange_minutes:
            break
        if station != call.station and _can_spare(world, station, call.priority):
            return station, NONE, base
    return NO_OFFER


@rule
def _nearest_vehicle(world: World, incident: int, only: int) -> Offer:
    """Whoever is expected there soonest, from any station or patrol."""
    cell, rules = world.calls[incident].cell, world.rules[0]
    turnout = world.priorities[world.calls[incident].priority].turnout
    best, soonest = NO_OFFER, np.inf
    for rank in range(len(world.stations) if only == ANY_STATION else 1):
        station = world.by_nearness[cell, rank] if only == ANY_STATION else only
        if can_send(world, station):
            best = (station, NONE, world.outward[cell, station])
            soonest = turnout + usual_minutes(world, incident, best[2])
            break
    for station in range(len(world.stations) if rules.patrol_share > 0 else 0):
        patrol, base = nearest_patrol(world, station, incident)
        if patrol != NONE and usual_minutes(world, incident, base) < soonest:
            best, soonest = (station, patrol, base), usual_minutes(world, incident, base)
    return best
