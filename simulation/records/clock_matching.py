"""The last of the clock: what it takes for simulated first arrivals to be like the recorded."""

from dataclasses import replace

import numpy as np

from districting.arrays import Floats
from simulation.records.distance import bases_of_cells
from simulation.records.model import Today
from simulation.records.trial import Trials
from simulation.traffic import Traffic
from simulation.traffic.lines import PACES
from simulation.traffic.model import LONGEST_TURNOUT, WIDEST_SPREAD, padded
from simulation.traffic.trips import FEWEST_RECORDS, fits_from_call, minutes_to_fit

_WIDENING, _PACE_STEP = (0.6, 1.6), (0.6, 2.5)
"""The least and the most that one round multiplies a spread or the pace by."""
_SURE = 4
"""In standard errors."""


def match_clock(trials: Trials, today: Today, rounds: int) -> Today:
    """Shift and widen each priority's trips until first arrivals have the recorded median and
    90th percentile. The pace stays as it was fitted: it is what a moved station gains."""
    incidents = trials.region.incidents
    recorded, count = minutes_to_fit(incidents), len(incidents.priority_names)
    for _ in range(rounds if today.is_fitted else 0):
        simulated = _simulated_trips(trials, today)
        shift, widen = np.zeros(count), np.ones(count)
        for level in range(count):
            own = np.isfinite(recorded) & (incidents.priority == level + 1)
            if own.sum() >= FEWEST_RECORDS / 2 and np.isfinite(simulated[:, own]).any():
                median, slow = np.quantile(recorded[own], [0.5, 0.9])
                our_median, our_slow = np.nanquantile(simulated[:, own], [0.5, 0.9])
                shift[level] = median - our_median
                wider = (slow / median - 0.99) / (our_slow / our_median - 0.99)
                widen[level] = np.clip(wider, *_WIDENING)
        fleets = (replace(f, clock=_adjusted(f.clock, shift, widen)) for f in today.fleets)
        today = replace(today, fleets=tuple(fleets))
    return today


def match_pace(trials: Trials, today: Today) -> Today:
    """Scale one pool's pace until trips rise with the distance as the recorded ones do.

    In a busy service that names no vehicles, many trips began elsewhere than the fit took them to,
    which flattens its line. The simulation would flatten it a second time.
    """
    if not today.is_fitted:
        return today
    region, (pool,) = trials.region, today.fleets
    recorded, simulated = minutes_to_fit(region.incidents), _simulated_trips(trials, today)
    known = np.isfinite(recorded) & np.isfinite(simulated).all(axis=0)
    if known.sum() < FEWEST_RECORDS:
        return today
    base = bases_of_cells(region, today.plan.stations, today.plan.districts)
    base = base[region.incident_cells[known]]
    longest, apart = np.quantile(recorded[known], 0.98), base - base.mean()
    theirs, ours = recorded[known].clip(0, longest), simulated[:, known].clip(0, longest).mean(0)
    if min(apart @ theirs, apart @ ours) <= _SURE * theirs.std() * np.sqrt(apart @ apart):
        return today
    clock, scale = pool.clock, np.clip(apart @ theirs / (apart @ ours), *_PACE_STEP)
    scale = min(scale, PACES[1] / clock.factors.max())
    paces, _, _ = clock.by_priority(len(region.incidents.priority_names))
    longer = (scale - 1) * clock.factors.mean() * paces * np.median(base)
    clock = replace(clock, factors=scale * clock.factors, spreads=scale * clock.spreads)
    return replace(today, fleets=(replace(pool, clock=_adjusted(clock, -longer, paces**0)),))


def _simulated_trips(trials: Trials, today: Today) -> Floats:
    times = trials.run(today)[0]
    return times.arrival - (0 if fits_from_call(trials.region.incidents) else times.dispatch)


def _adjusted(clock: Traffic, shift: Floats, widen: Floats) -> Traffic:
    def moved(medians: tuple[float, ...]) -> tuple[float, ...]:
        return tuple((np.array(medians) + shift).clip(0, LONGEST_TURNOUT).tolist())

    def widened(spreads: tuple[float, ...], widest: float, default: float = 0) -> tuple[float, ...]:
        return tuple((padded(spreads, len(widen), default) * widen).clip(0, widest).tolist())

    clock = replace(clock, drive_spreads=widened(clock.drive_spreads, 4, default=1))
    if clock.start_ups:
        spreads = widened(clock.start_up_spreads, WIDEST_SPREAD / 2)
        return replace(clock, start_ups=moved(clock.start_ups), start_up_spreads=spreads)
    turnouts, spreads = moved(clock.priority_turnouts), widened(clock.turnout_spreads, 1)
    return replace(
        clock, turnout_minutes=turnouts[0], priority_turnouts=turnouts, turnout_spreads=spreads
    )
