"""The dispatch rules: which waiting incident gets which vehicle.

After `serve_waiting`, no waiting incident can be served. So the next call need only look at
what has changed since: the incidents from number `since` on, or the vehicles of the one station
`only`. Both are shortcuts and never change who is sent.
"""

from districting.kernels import as_int
from simulation.engine.clock import actual_minutes, actual_turnout, usual_minutes
from simulation.engine.offers import (
    IN_STATION,
    ON_PATROL,
    ON_WAY_BACK,
    Offer,
    best_of_station,
    no_offer,
    sooner,
)
from simulation.engine.patrols import end_patrol, nearest_patrol
from simulation.engine.queues import dequeue, is_over, oldest_waiting
from simulation.engine.state import CALLED, NONE, World, rule
from simulation.engine.stations import (
    idle_vehicles,
    leave_station,
    ready_vehicles,
    spare_on_way_back,
)
from simulation.engine.trips import end_trip, send

ANY_STATION = -2
OWN_STATION, OWN_PATROL, EXCHANGE, NEAREST = range(4)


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
    if source == EXCHANGE and not world.priorities[priority].exchange:
        return False
    if only == ANY_STATION:
        return not world.rules[0].on_the_street or _any_vehicle_free(world)
    if source == EXCHANGE:
        return _can_spare(world, only, priority)
    return ready_vehicles(world, only) > 0


@rule
def _any_vehicle_free(world: World) -> bool:
    for station in range(len(world.stations)):
        state = world.stations[station]
        if state.free + state.patrolling + state.on_way_back > 0:
            return True
    return False


@rule
def _serve(world: World, incident: int, source: int, only: int) -> None:
    """Send the incident its first vehicle, or else as many further ones as it can get."""
    call, response = world.calls[incident], world.responses[incident]
    over = is_over(world, incident)
    wanted = 1 if response.sent == 0 else call.vehicles
    while not over and response.sent < wanted:
        vehicle = _best_offer(world, incident, source, only)
        if vehicle.station == NONE or not _dispatch(world, incident, vehicle):
            break
    if over or response.sent == call.vehicles:
        dequeue(world, incident)


@rule
def _dispatch(world: World, incident: int, vehicle: Offer) -> bool:
    """Send the vehicle, unless it would arrive after the end."""
    call, response = world.calls[incident], world.responses[incident]
    sets_off = arrives = world.clock[0].now
    if call.kind == CALLED:
        sets_off += actual_turnout(world, incident) if vehicle.place == IN_STATION else 0.0
        arrives = sets_off + actual_minutes(world, incident, vehicle.base)
    if response.sent > 0 and arrives > response.arrival + call.scene:
        return False
    if vehicle.place == ON_PATROL:
        end_patrol(world, vehicle.station, vehicle.number)
    elif vehicle.place == ON_WAY_BACK:
        end_trip(world, vehicle.number, True)
    else:
        leave_station(world, vehicle.station)
    send(world, incident, vehicle.station, sets_off, arrives, vehicle.place == ON_PATROL)
    return True


@rule
def _best_offer(world: World, incident: int, source: int, only: int) -> Offer:
    own = as_int(world.calls[incident].station)
    if source == OWN_STATION:
        return best_of_station(world, own, incident, ready_vehicles(world, own))
    if source == OWN_PATROL:
        return nearest_patrol(world, own, incident)
    if source == EXCHANGE:
        return _nearest_helper(world, incident, only)
    return _nearest_vehicle(world, incident, only)


@rule
def _can_spare(world: World, station: int, priority: int) -> bool:
    spare = idle_vehicles(world, station) + spare_on_way_back(world, station)
    return spare > world.priorities[priority].reserve


@rule
def _nearest_helper(world: World, incident: int, only: int) -> Offer:
    """The nearest idle vehicle within reach that another station has beyond its reserve."""
    call, rules, best = world.calls[incident], world.rules[0], no_offer()
    for rank in range(len(world.stations) if only == ANY_STATION else 1):
        station = world.by_nearness[call.cell, rank] if only == ANY_STATION else only
        from_station = usual_minutes(world, incident, world.outward[call.cell, station])
        if from_station > rules.exchange_minutes and not rules.on_the_street:
            break
        if station != call.station and _can_spare(world, station, call.priority):
            vehicle = best_of_station(world, station, incident, idle_vehicles(world, station))
            if not rules.on_the_street:
                return vehicle  # the other stations are farther
            if usual_minutes(world, incident, vehicle.base) <= rules.exchange_minutes:
                best = sooner(world, incident, best, vehicle)
    return best


@rule
def _nearest_vehicle(world: World, incident: int, only: int) -> Offer:
    """Whoever is expected there soonest, from any station or from the street."""
    cell, rules, best = world.calls[incident].cell, world.rules[0], no_offer()
    for rank in range(len(world.stations) if only == ANY_STATION else 1):
        station = world.by_nearness[cell, rank] if only == ANY_STATION else only
        vehicle = best_of_station(world, station, incident, ready_vehicles(world, station))
        best = sooner(world, incident, best, vehicle)
        if best.station != NONE and not rules.on_the_street:
            break  # the other stations are farther
    for station in range(len(world.stations) if rules.patrol_share > 0 else 0):
        best = sooner(world, incident, best, nearest_patrol(world, station, incident))
    return best
