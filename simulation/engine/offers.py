"""Where a station's free vehicles are, and which of them would reach an incident first."""

from typing import NamedTuple

import numpy as np

from districting.kernels import as_int
from simulation.engine.clock import usual_minutes
from simulation.engine.state import NONE, World, rule
from simulation.engine.stations import spare_on_way_back

IN_STATION, IN_BEAT, ON_PATROL, ON_WAY_BACK = range(4)

_INCIDENT_STRIDE, _STATION_STRIDE, _VEHICLE_STRIDE = 1, 7919, 4099
"""They keep apart the draws of vehicles that are asked at about the same time."""


class Offer(NamedTuple):
    """A vehicle that could be sent."""

    station: int
    place: int
    number: int
    """Of its patrol, or of its trip if it is on its way back."""
    base: float
    """The base driving time to the incident."""


@rule
def no_offer() -> Offer:
    return offer(NONE, NONE, NONE, np.inf)


@rule
def offer(station: int, place: int, number: int, base: float) -> Offer:
    return Offer(as_int(station), as_int(place), as_int(number), base)


@rule
def sooner(world: World, incident: int, best: Offer, other: Offer) -> Offer:
    """Whichever is expected there sooner; `best` in a tie. Only turnout sets a station back."""
    if best.station == NONE:
        return other
    return other if _expected(world, incident, other) < _expected(world, incident, best) else best


@rule
def _expected(world: World, incident: int, vehicle: Offer) -> float:
    turnout = world.priorities[world.calls[incident].priority].turnout
    return turnout * (vehicle.place == IN_STATION) + usual_minutes(world, incident, vehicle.base)


@rule
def best_of_station(world: World, station: int, incident: int, at_home: int) -> Offer:
    """Of so many vehicles in the station or its beat, and of those on their way back."""
    best = no_offer()
    if not world.rules[0].on_the_street:
        base = world.outward[world.calls[incident].cell, station]
        return offer(station, IN_STATION, NONE, base) if at_home > 0 else best
    for vehicle in range(at_home if world.rules[0].start_in_beat else min(at_home, 1)):
        base = _from_home(world, station, vehicle, incident)
        if base < best.base:
            place = IN_BEAT if world.rules[0].start_in_beat else IN_STATION
            best = offer(station, place, NONE, base)
    if spare_on_way_back(world, station) > 0:
        for listed in range(world.stations[station].on_way_back):
            vehicle = world.on_way_back[station, listed]
            base = _from_way_back(world, vehicle, incident)
            best = sooner(world, incident, best, offer(station, ON_WAY_BACK, vehicle, base))
    return best


@rule
def _from_home(world: World, station: int, vehicle: int, incident: int) -> float:
    """As in Larson's model, a vehicle in its beat is drawn afresh for each incident. It is at the
    place of a random incident of the beat, and so more often where more happens."""
    cell = world.calls[incident].cell
    if not world.rules[0].start_in_beat:
        return world.outward[cell, station]
    own_cell = world.beats[station, 1]  # which, unlike its number, it keeps in other plans
    draw = incident * _INCIDENT_STRIDE + own_cell * _STATION_STRIDE + vehicle * _VEHICLE_STRIDE
    first, end = world.haunt_starts[station], world.haunt_starts[station + 1]
    pick = int(world.waypoints[draw % len(world.waypoints)] * (end - first))
    return world.drive[world.haunts[first + pick], cell]


@rule
def _from_way_back(world: World, vehicle: int, incident: int) -> float:
    """Between the time from the scene that it left and that from home, by how far it has come."""
    trip = world.trips[vehicle]
    done = (world.clock[0].now - trip.leaves) / (trip.back - trip.leaves)
    from_scene = world.drive[world.calls[trip.incident].cell, world.calls[incident].cell]
    from_home = _from_home(world, trip.station, -1 - trip.incident, incident)
    return from_scene + done * (from_home - from_scene)
