"""Patrols drive from one random cell of their district to the next.

Their position is worked out only when an incident asks for it. A patrol counts as being at the
nearer end of its leg.
"""

from simulation.engine.clock import usual_minutes
from simulation.engine.offers import ON_PATROL, Offer, no_offer, offer
from simulation.engine.state import World, rule
from simulation.engine.stations import is_under_limit, plan_paperwork, settle

SHORTEST_LEG_MINUTES = 1.0


@rule
def set_patrols_for_shift(world: World, station: int) -> None:
    """Call in the patrols that a new shift has no room for. The station must be settled."""
    state = world.stations[station]
    share = int(world.rules[0].patrol_share * state.on_duty + 0.5)
    state.patrols_wanted = max(min(share, state.on_duty - 1), 0)
    surplus = max(state.patrols_out - state.patrols_wanted, state.away - state.on_duty)
    called_in = min(max(surplus, 0), state.patrolling)
    state.patrolling -= called_in
    state.patrols_out -= called_in
    state.away -= called_in


@rule
def start_patrols(world: World, station: int) -> None:
    """Send out vehicles that no incident needs, until the station has its share on patrol."""
    state, now = world.stations[station], world.clock[0].now
    while state.patrols_out < state.patrols_wanted and is_under_limit(world, station):
        settle(world, station)
        leg = world.legs[station, state.patrolling]
        leg.sets_off = leg.arrives = now
        leg.origin = leg.target = world.beats[station, 1]
        state.patrolling += 1
        state.patrols_out += 1
        state.away += 1
        plan_paperwork(world, station)


@rule
def end_patrol(world: World, station: int, patrol: int) -> None:
    """Take a patrol off its round for an incident. The last one moves into its place."""
    settle(world, station)
    state = world.stations[station]
    state.patrolling -= 1
    leg, last = world.legs[station, patrol], world.legs[station, state.patrolling]
    leg.sets_off, leg.arrives = last.sets_off, last.arrives
    leg.origin, leg.target = last.origin, last.target


@rule
def nearest_patrol(world: World, station: int, incident: int) -> Offer:
    """The station's patrol that may be first responder."""
    call, best, reach = world.calls[incident], no_offer(), world.rules[0].patrol_minutes
    if world.responses[incident].sent > 0 or not world.priorities[call.priority].patrol:
        return best
    for patrol in range(world.stations[station].patrolling):
        base = world.drive[_position(world, station, patrol), call.cell]
        if base < best.base and usual_minutes(world, incident, base) <= reach:
            best = offer(station, ON_PATROL, patrol, base)
    return best


@rule
def _position(world: World, station: int, patrol: int) -> int:
    leg, now = world.legs[station, patrol], world.clock[0].now
    while leg.arrives <= now:
        leg.draw = (leg.draw + 1) % len(world.waypoints)
        pick = int(world.waypoints[leg.draw] * world.beats[station, 0])
        leg.origin, leg.target = leg.target, world.beats[station, 2 + pick]
        leg.sets_off = leg.arrives
        leg.arrives += max(world.drive[leg.origin, leg.target], SHORTEST_LEG_MINUTES)
    return leg.origin if now < (leg.sets_off + leg.arrives) / 2 else leg.target
