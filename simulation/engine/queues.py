"""Incidents that still need a vehicle: a list for each priority, the oldest first.

The lists are linked through the incidents themselves, so they have no cap.
"""

from simulation.engine.state import NONE, World, rule


@rule
def enqueue(world: World, incident: int) -> None:
    queue = world.queues[world.calls[incident].priority]
    response = world.responses[incident]
    response.older, response.newer = queue.newest, NONE
    if queue.newest == NONE:
        queue.oldest = incident
    else:
        world.responses[queue.newest].newer = incident
    queue.newest = incident


@rule
def dequeue(world: World, incident: int) -> None:
    queue = world.queues[world.calls[incident].priority]
    response = world.responses[incident]
    if response.older == NONE:
        queue.oldest = response.newer
    else:
        world.responses[response.older].newer = response.newer
    if response.newer == NONE:
        queue.newest = response.older
    else:
        world.responses[response.newer].older = response.older


@rule
def oldest_waiting(world: World, priority: int, since: int) -> int:
    """The oldest waiting incident of a priority whose number is `since` or more."""
    queue = world.queues[priority]
    if queue.oldest >= since:
        return queue.oldest
    oldest, incident = NONE, queue.newest
    while incident >= since:
        oldest, incident = incident, world.responses[incident].older
    return oldest


@rule
def anyone_waiting(world: World) -> bool:
    waiting = False
    for priority in range(len(world.queues)):
        waiting |= world.queues[priority].oldest != NONE
    return waiting


@rule
def is_over(world: World, incident: int) -> bool:
    """It has gone unanswered for too long, or those who came have finished."""
    call, response, now = world.calls[incident], world.responses[incident], world.clock[0].now
    if response.sent == 0:
        return now > call.time + world.rules[0].patience
    return now >= response.arrival + call.scene
