"""What happens next: a tournament tree with a slot for each trip, then one for each station.

The leaves are the second half of the array. Each other node holds the earlier of its two
children, so node 1 holds the next event.
"""

from simulation.engine.state import World, rule


@rule
def set_timer(world: World, slot: int, due: float) -> None:
    """Move a slot's event; infinity cancels it."""
    timers = world.timers
    node = len(timers) // 2 + slot
    if timers[node].due == due:
        return
    timers[node].due, timers[node].slot = due, slot
    while node > 1:
        earlier = timers[node ^ (timers[node ^ 1].due < timers[node].due)]  # without a branch
        node >>= 1
        timers[node].due, timers[node].slot = earlier.due, earlier.slot


@rule
def next_due(world: World) -> float:
    return world.timers[1].due


@rule
def next_slot(world: World) -> int:
    return world.timers[1].slot
