"""Breaks, court and other duties. One that is due takes its station's next free vehicle."""

from simulation.engine.state import DUTY, World, rule
from simulation.engine.stations import leave_station, spare_on_way_back
from simulation.engine.timers import set_timer
from simulation.engine.trips import end_trip, new_trip


@rule
def fall_due(world: World, station: int) -> None:
    world.stations[station].duties_due += 1
    world.clock[0].duties_due += 1


@rule
def start_duties(world: World, station: int) -> None:
    state, clock = world.stations[station], world.clock[0]
    while state.duties_due > 0 and state.free + spare_on_way_back(world, station) > 0:
        if state.free > 0:
            leave_station(world, station)
        else:
            end_trip(world, _first_back(world, station), True)
        state.duties_due -= 1
        clock.duties_due -= 1
        vehicle = new_trip(world, DUTY, station, False)
        world.trips[vehicle].back = clock.now + world.rules[0].duty_minutes
        set_timer(world, vehicle, world.trips[vehicle].back)


@rule
def _first_back(world: World, station: int) -> int:
    first = world.on_way_back[station, 0]
    for listed in range(1, world.stations[station].on_way_back):
        vehicle = world.on_way_back[station, listed]
        if world.trips[vehicle].back < world.trips[first].back:
            first = vehicle
    return first
