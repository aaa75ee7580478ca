"""What only a simulation can fit: time on other duties, and the last of the clock.

Today's layout is simulated under its service's usual rules, whatever the settings. Otherwise the
fit would undo every what-if.
"""

from dataclasses import replace

import numpy as np

from districting import Region
from districting.arrays import Floats, Ints
from simulation.records.assembly import assemble
from simulation.records.model import Today, TypeToday
from simulation.records.sent import Sent
from simulation.records.targets import LEAST_WAIT, Help, Waits, recorded_help, recorded_waits
from simulation.records.trial import Times, try_out
from simulation.records.vehicle_types import demands
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing
from simulation.staffing.choice import from_workload
from simulation.staffing.fleet import fleet_for
from simulation.staffing.moving import apportion
from simulation.staffing.workload import workload_as_done
from simulation.traffic import Traffic
from simulation.traffic.model import LONGEST_TURNOUT, WIDEST_SPREAD, padded
from simulation.traffic.trips import FEWEST_RECORDS, fits_from_call, minutes_to_fit

_INCIDENTS_A_TRIAL = 20_000
_MOST_DUTIES, _MOST_DUTIES_WITHOUT_WAITS = 0.8, 0.3
_MOST_TOP_UPS = 8
_SECOND_REACH = 0.06
_CLOSE_ENOUGH = 0.015


def matched(region: Region, today: Today, named: list[tuple[Sent, Ints]] | None) -> Today:
    """`named` has each type's responses and their homes, where the records name vehicles."""
    if not region.stations or not (today.is_fitted or today.fleets[0].clock.handlings):
        return today
    trials = _Trials(region, today)
    longest, by_district = 60 * trials.rules.unanswered_hours, trials.rules.policy == "district"
    clock = today.fleets[0].clock
    sents: list[Sent | None] = [sent for sent, _ in named] if named else [None]
    waits = [recorded_waits(region.incidents, sent, clock, longest) for sent in sents]
    helps: list[Help | None] = [None] * len(waits)
    for kind, (sent, homes) in enumerate(named or ()):
        # Police hold a call for its district's own vehicle, or send another, as they see fit.
        if not (by_district and (wait := waits[kind]) and wait.matter):
            fleet = today.fleets[kind]
            helps[kind] = recorded_help(region, today.plan, fleet, sent, homes, by_district)
    if today.source == "recorded":
        today = _top_up(trials, today, waits)
    if today.source is None:
        today = _match_vehicles(trials, _match_clock(trials, today, rounds=1), waits[0])
    if today.source or today.matched_vehicles == len(today.plan.stations):
        # Each bears on the other: longer trips keep vehicles busy, and help from afar takes long.
        today = _match_clock(trials, _match_duties(trials, today, waits, helps), rounds=1)
        today = _match_duties(trials, today, waits, helps, reach=_SECOND_REACH)
    return _match_clock(trials, today, rounds=2)


class _Trials:
    """Runs of today's layout on the period's incidents."""

    def __init__(self, region: Region, today: Today) -> None:
        self.region, self.rules = region, SimulationSettings().for_region(region)
        self._demands = demands(region.incidents, today.types)
        if today.source is None:
            clock = today.fleets[0].clock
            self.ample = fleet_for(region, clock, 1)[0]
            self._workload = workload_as_done(region, today.plan, clock).steadied()

    def run(self, today: Today) -> tuple[Times, list[Times]]:
        if today.source is None:
            vehicles = today.matched_vehicles or self.ample
            staffings = [from_workload(self._workload, today.plan, vehicles, 1, self.rules)]
        else:
            rosters = [fleet.on_duty for fleet in today.fleets if fleet.on_duty is not None]
            staffings = [Staffing(stations=today.plan.stations, on_duty=r) for r in rosters]
        priorities = len(self.region.incidents.priority_names)
        service = assemble(today, staffings, self._demands, self.rules, priorities)
        return try_out(self.region, today.plan, self.rules, service, _INCIDENTS_A_TRIAL)


def _mean_wait(times: Times, waits: Waits) -> float:
    simulated = times.wait[:, waits.incidents]
    return float(np.nansum(simulated) / max(np.isfinite(simulated).sum(), 1))


def _match_vehicles(trials: _Trials, today: Today, waits: Waits | None) -> Today:
    """The fewest vehicles with which calls wait no longer than they did."""
    if waits is None or not waits.matter:
        return today
    too_few, enough = len(today.plan.stations) - 1, trials.ample
    while enough - too_few > 1:
        tried = replace(today, matched_vehicles=(too_few + enough) // 2)
        if _mean_wait(trials.run(tried)[0], waits) > waits.minutes:
            too_few = (too_few + enough) // 2
        else:
            enough = (too_few + enough) // 2
    return replace(today, matched_vehicles=enough) if enough < trials.ample else today


def _top_up(trials: _Trials, today: Today, waits: list[Waits | None]) -> Today:
    """More vehicles of each type whose calls wait although the recorded ones did not.

    The count is that of a usual day, and some types call in more crews on a busy one.
    """
    for _ in range(_MOST_TOP_UPS):
        fleets = list(today.fleets)
        for kind, (times, wait) in enumerate(zip(trials.run(today)[1], waits, strict=True)):
            if wait and not wait.matter and _mean_wait(times, wait) > wait.minutes + LEAST_WAIT:
                fleets[kind] = _with_more(fleets[kind])
        if tuple(fleets) == today.fleets:
            break
        today = replace(today, fleets=tuple(fleets))
    return today


def _with_more(fleet: TypeToday) -> TypeToday:
    """A tenth more in each hour, or one, but no more than the records name."""
    assert fleet.on_duty is not None
    totals = fleet.on_duty.sum(axis=1)
    raised = np.maximum(np.minimum(totals + max(totals.max() // 10, 1), fleet.seen), totals)
    if (raised == totals).all():
        return fleet
    shares = fleet.on_duty + fleet.on_duty.mean(axis=0) / 2
    on_duty = apportion(shares, raised, fleet.on_duty > 0)
    return replace(fleet, on_duty=on_duty, added=fleet.added + float((raised - totals).mean()))


def _match_duties(
    trials: _Trials,
    today: Today,
    waits: list[Waits | None],
    helps: list[Help | None],
    reach: float = 1,
) -> Today:
    """For each type, the largest share with which calls wait no longer than they did, and no more
    of them get a vehicle from another station. It lies within `reach` of the share so far."""
    most = [
        _MOST_DUTIES if wait and wait.matter else _MOST_DUTIES_WITHOUT_WAITS if helped else 0.0
        for wait, helped in zip(waits, helps, strict=True)
    ]
    so_far = np.array([fleet.other_duties_share for fleet in today.fleets])
    low, high = (so_far - reach).clip(0), np.minimum(so_far + reach, most)

    def with_shares(shares: Floats) -> Today:
        pairs = zip(today.fleets, shares.tolist(), strict=True)
        return replace(today, fleets=tuple(replace(f, other_duties_share=s) for f, s in pairs))

    while (high - low).max() > _CLOSE_ENOUGH:
        middle = (low + high) / 2
        by_type = trials.run(with_shares(middle))[1]
        over = [_too_busy(*each) for each in zip(by_type, waits, helps, strict=True)]
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return with_shares(np.where(low > 0, (low + high) / 2, 0))


def _too_busy(times: Times, waits: Waits | None, helped: Help | None) -> bool:
    if waits is not None and _mean_wait(times, waits) > waits.minutes:
        return True
    if helped is None:
        return False
    stations = times.station[:, helped.incidents]
    came = np.isfinite(stations)
    return bool((came & (stations != helped.own_station)).sum() > helped.share * came.sum())


def _match_clock(trials: _Trials, today: Today, rounds: int) -> Today:
    """Shift and widen each priority's trips until first arrivals have the recorded median and
    90th percentile. The pace stays as it was fitted: it is what a moved station gains."""
    incidents = trials.region.incidents
    recorded, count = minutes_to_fit(incidents), len(incidents.priority_names)
    for _ in range(rounds if today.is_fitted else 0):
        times = trials.run(today)[0]
        simulated = times.arrival - (0 if fits_from_call(incidents) else times.dispatch)
        shift, widen = np.zeros(count), np.ones(count)
        for level in range(count):
            own = np.isfinite(recorded) & (incidents.priority == level + 1)
            if own.sum() >= FEWEST_RECORDS / 2 and np.isfinite(simulated[:, own]).any():
                median, slow = np.quantile(recorded[own], [0.5, 0.9])
                our_median, our_slow = np.nanquantile(simulated[:, own], [0.5, 0.9])
                shift[level] = median - our_median
                wider = (slow / median - 0.99) / (our_slow / our_median - 0.99)
                widen[level] = np.clip(wider, 0.6, 1.6)
        fleets = (replace(f, clock=_adjusted(f.clock, shift, widen)) for f in today.fleets)
        today = replace(today, fleets=tuple(fleets))
    return today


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
