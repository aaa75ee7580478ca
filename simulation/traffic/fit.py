"""The clock, from the recorded times."""

from dataclasses import replace
from typing import Literal

import numpy as np

from districting import InputError, Region
from districting.arrays import Floats, Ints
from simulation.traffic.delays import fit_delays
from simulation.traffic.durations import fit_durations, fit_handling
from simulation.traffic.lines import fit_lines
from simulation.traffic.model import LONGEST_TURNOUT, Traffic, padded
from simulation.traffic.street import bases_in_beat, fit_in_beats, fit_without_origin
from simulation.traffic.trips import (
    FEWEST_RECORDS,
    Trips,
    fits_from_call,
    minutes_to_fit,
    quiet_trips,
)

Origin = Literal["station", "last call", "beat", "anywhere"]
FROM_THE_CALL = (
    "The records lack dispatch times, so trips are fitted from the call: handling is part of their "
    "fixed time, and simulated times from dispatch include it."
)


def obstacle_to_fitting(region: Region) -> str | None:
    """Why traffic cannot be fitted, if it cannot."""
    usable = int(np.isfinite(minutes_to_fit(region.incidents)).sum())
    if usable < FEWEST_RECORDS or not region.incidents.has_time_of_day:
        return (
            f"it takes {FEWEST_RECORDS} incidents with a time of day and a plausible arrival "
            f"time, and there are {usable if region.incidents.has_time_of_day else 0}"
        )
    if not region.stations:
        lacking = "beats" if region.service == "patrol" else "stations"
        return f"the study lacks today's {lacking}, from which the recorded trips started"
    return None


def fit_traffic(region: Region, turnout_minutes: float | None = None) -> Traffic:
    """Fit the clock to the first arrivals at the region's incidents, whoever went.

    Without en-route times the turnout is the whole fixed part of a trip, and it may be given.
    """
    return fit_first_arrivals(region, None, turnout_minutes)


def fit_first_arrivals(
    region: Region, districts: Ints | None, turnout_minutes: float | None = None
) -> Traffic:
    """`districts` has the position in `region.stations` of the station that goes to each cell
    while it can; without it, the nearest does."""
    if obstacle := obstacle_to_fitting(region):
        raise InputError(
            f"Traffic cannot be fitted to the records: {obstacle}. Add what is missing, or "
            "choose another source of traffic."
        )
    incidents, trips = region.incidents, quiet_trips(region, districts)
    if region.service == "patrol":
        beats = region.drive[region.station_cells].argmin(0) if districts is None else districts
        bases = bases_in_beat(region, beats, np.ones(len(region.stations)))
        trips, start = trips._replace(base=bases[trips.cell] + 1e-6), "anywhere in today's beat"
        traffic = fit_trips(region, trips, "beat")
    else:
        start = f"at {'the nearest' if districts is None else 'their own'} of today's stations"
        traffic = fit_trips(region, trips, "station", turnout_minutes)
    implausible = int(np.isnan(minutes_to_fit(incidents)).sum())
    while_busy = len(incidents) - implausible - len(trips.minutes)
    notes = [
        f"Driving times are fitted to {len(trips.minutes):,} recorded trips, taken to start "
        f"{start}. Left out are {while_busy:,} that began while it was busier, and "
        f"{implausible:,} incidents with no plausible record."
    ]
    if fits_from_call(incidents):
        notes.append(FROM_THE_CALL)
    handlings, spreads = fit_handling(incidents)
    return replace(traffic, handlings=handlings, handling_spreads=spreads, notes=tuple(notes))


def fit_trips(
    region: Region, trips: Trips, origin: Origin, turnout_minutes: float | None = None
) -> Traffic:
    """Turnout, start-up, pace and the delays of places, from trips with plausible minutes."""
    priorities = len(region.incidents.priority_names)
    timed = (trips.turnout >= 0) & (trips.turnout < np.minimum(trips.minutes, LONGEST_TURNOUT))
    # Some systems copy the dispatch time where nobody reports being on the way.
    has_turnout = timed.mean() >= 0.5 and (trips.turnout[timed] > 0).mean() >= 0.25
    # A patrol's moments until it is on its way count as start-up, as it skips turnout.
    has_turnout &= turnout_minutes is None and origin in ("station", "anywhere")
    turnouts = spreads = (0.0,) * priorities
    if has_turnout:
        turnouts, spreads = fit_durations(
            trips.turnout[timed], trips.priority[timed], priorities, 1
        )
        trips = trips._replace(minutes=trips.minutes - trips.turnout).select(timed)

    if on_lines := origin in ("station", "last call"):
        traffic = fit_lines(trips, priorities, turnout_minutes)
    else:
        traffic = (fit_in_beats if origin == "beat" else fit_without_origin)(trips, priorities)
    residuals = trips.minutes - _driving(traffic, trips, priorities)
    traffic = replace(
        traffic, cell_delays=fit_delays(region, trips.cell, trips.priority, residuals)
    )
    if origin == "station" and not has_turnout:
        return traffic
    if on_lines:
        fixed, fixed_spreads = traffic.priority_turnouts, traffic.turnout_spreads
        traffic = replace(traffic, start_ups=fixed, start_up_spreads=fixed_spreads)
    return replace(
        traffic,
        turnout_minutes=turnouts[0],
        priority_turnouts=turnouts,
        turnout_spreads=spreads,
        independent_turnout=True,
    )


def _driving(traffic: Traffic, trips: Trips, priorities: int) -> Floats:
    paces = padded(traffic.priority_factors, priorities, 1)[trips.priority - 1]
    return trips.base * paces * traffic.factors[trips.week_hour]
