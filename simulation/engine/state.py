"""What the engine knows. Times are minutes since a Monday midnight; priorities count from 0.

A station goes by its position in `Plan.stations`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from districting.arrays import Floats, Ints

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]

NONE = -1
DUTY = -2
"""In place of an incident, for a vehicle that is away on another duty."""
AT_STATION, TO_INCIDENT, AT_INCIDENT, RETURNING, PAPERWORK, PATROL, OTHER_DUTIES = range(7)
CALLED, SELF_INITIATED, TURNED_BACK = range(3)
"""The kinds of incident. All take vehicles, but only to the first kind do they drive."""


def rule(function: Function) -> Function:
    """Declare a part of the engine, which is compiled into the kernel that calls it.

    A rule cannot allocate. In return, numba does not count references to each array of the
    `World` on each call, which would take longer than the rules themselves.
    """
    options = {"_nrt": False, "forceinline": True, "error_model": "numpy"}
    return register_jitable(**options)(function)


def _record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


CALL = _record(
    time=np.float64,
    scene=np.float64,
    paperwork=np.float64,
    cell=np.int32,
    station=np.int32,
    priority=np.int16,
    kind=np.int16,
    vehicles=np.int32,
)
"""What an incident asks of a fleet from `time` on, and the station of its district."""

DUE = _record(time=np.float64, station=np.int64)
"""Another duty falls due."""

RESPONSE = _record(
    dispatched=np.float64,  # when the first vehicle was sent
    en_route=np.float64,  # when the vehicle that arrives first sets off
    arrival=np.float64,
    last_arrival=np.float64,
    driving=np.float64,
    sent=np.int32,
    helpers=np.int32,  # vehicles sent from other districts
    first_vehicle=np.int32,
    first_station=np.int32,
    older=np.int32,  # its neighbours in the queue, while it waits
    newer=np.int32,
)
"""What became of an incident in one run."""

QUEUE = _record(oldest=np.int32, newest=np.int32)

STATION = _record(
    settled=np.float64,  # the moment up to which its time is booked and `backlog` is true
    backlog=np.float64,
    under_limit_at=np.float64,
    backlog_done_at=np.float64,
    on_duty=np.int32,
    away=np.int32,  # on a trip or on patrol
    free=np.int32,  # on duty and not away: idle, or on paperwork
    just_free=np.int32,  # those of them that came free at the moment `settled`
    patrols_wanted=np.int32,
    patrols_out=np.int32,  # patrolling, or sent to an incident from patrol
    patrolling=np.int32,
    on_way_back=np.int32,  # away, but done with their incident and able to take another
    duties_due=np.int32,
)

TRIP = _record(
    sent=np.float64,
    sets_off=np.float64,
    arrives=np.float64,
    leaves=np.float64,
    back=np.float64,
    incident=np.int32,
    station=np.int32,
    next_unused=np.int32,
    from_patrol=np.bool_,
)
"""A vehicle from its dispatch until it is back."""

LEG = _record(
    sets_off=np.float64, arrives=np.float64, origin=np.int32, target=np.int32, draw=np.int64
)
"""The stretch that a patrol is driving."""

TIMER = _record(due=np.float64, slot=np.int64)

CLOCK = _record(now=np.float64, week_hour=np.int64, unused_trip=np.int64, duties_due=np.int64)

RULES = _record(
    start=np.float64,
    end=np.float64,  # vehicles' time is measured from `start` to `end`
    backlog_limit=np.float64,
    patience=np.float64,
    exchange_minutes=np.float64,
    patrol_minutes=np.float64,
    patrol_share=np.float64,
    duty_minutes=np.float64,
    nearest_policy=np.bool_,
    start_in_beat=np.bool_,
    free_on_scene=np.bool_,
    on_the_street=np.bool_,  # either of the two
)

PRIORITY = _record(
    pace=np.float64,
    drive_spread=np.float64,
    turnout=np.float64,
    turnout_spread=np.float64,
    start_up=np.float64,
    start_up_spread=np.float64,
    reserve=np.int32,
    exchange=np.bool_,
    patrol=np.bool_,
)
"""The rules that differ by priority. `pace` multiplies the drive to an incident."""


class World(NamedTuple):
    """Everything that a run reads, then everything that it writes."""

    rules: Records
    priorities: Records
    calls: Records
    outward: Floats
    """Base minutes to a cell (row) from a station (column)."""
    homeward: Floats
    """Base minutes from a cell (row) to a station (column)."""
    by_nearness: Ints
    """For each cell, the stations in the order in which they reach it."""
    drive: Floats
    """Base minutes between all cells; only patrols and vehicles on the street need them."""
    cell_delays: Floats
    beats: Ints
    """For each station: the number of its cells, its own cell, then all of its cells."""
    haunts: Ints
    """The cells of the incidents of one beat after the other."""
    haunt_starts: Ints
    roster: Ints
    """Vehicles on duty by week-hour and station."""
    traffic: Floats
    """The factor and its standard deviation by week-hour."""
    luck: NDArray[np.float32]
    """Standard normal draws for each incident."""
    waypoints: Floats
    """Uniform draws that steer the patrols, and place vehicles in their beats."""
    duties: Records

    clock: Records
    responses: Records
    queues: Records
    stations: Records
    trips: Records
    on_way_back: Ints
    """For each station, the trips of those vehicles."""
    legs: Records
    timers: Records
    minutes: Floats
    """Vehicle-minutes by week-hour, station and state."""
