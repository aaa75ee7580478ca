"""What only a simulation can fit: the size of the fleet, and its time on other duties.

Today's layout is simulated under its service's usual rules, whatever the settings. Otherwise the
fit would undo every what-if.
"""

from dataclasses import replace

import numpy as np

from districting import Region
from districting.arrays import Floats, Ints
from simulation.records.clock_matching import match_clock, match_pace
from simulation.records.model import Today, TypeToday
from simulation.records.sent import Sent
from simulation.records.targets import LEAST_WAIT, Help, Waits, recorded_help, recorded_waits
from simulation.records.trial import Times, Trials
from simulation.staffing.moving import apportion

_MOST_DUTIES, _MOST_DUTIES_WITHOUT_WAITS = 0.8, 0.3
_MOST_TOP_UPS = 8
_SECOND_REACH = 0.06
_CLOSE_ENOUGH = 0.015


def matched(region: Region, today: Today, named: list[tuple[Sent, Ints]] | None) -> Today:
    """`named` has each type's responses and their homes, where the records name vehicles."""
    if not region.stations or not (today.is_fitted or today.fleets[0].clock.handlings):
        return today
    trials = Trials(region, today)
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
        today = _match_vehicles(trials, match_clock(trials, today, rounds=1), waits[0])
    if today.source or today.matched_vehicles:
        # Each bears on the other: longer trips keep vehicles busy, and help from afar takes long.
        today = _match_duties(trials, today, waits, helps)
        if named is None and waits[0] and waits[0].matter:
            today = match_pace(trials, today)
        today = match_clock(trials, today, rounds=1)
        today = _match_duties(trials, today, waits, helps, reach=_SECOND_REACH)
    return match_clock(trials, today, rounds=2)


def _mean_wait(times: Times, waits: Waits) -> float:
    simulated = times.wait[:, waits.incidents]
    return float(np.nansum(simulated) / max(np.isfinite(simulated).sum(), 1))


def _match_vehicles(trials: Trials, today: Today, waits: Waits | None) -> Today:
    """The fewest vehicles with which calls wait no longer than they did."""
    if waits is None or not waits.matter:
        return today
    too_few, enough = len(today.plan.stations) - 1, trials.ample
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        times = trials.run(replace(today, matched_vehicles=middle))[0]
        is_short = _mean_wait(times, waits) > waits.minutes
        too_few, enough = (middle, enough) if is_short else (too_few, middle)
    trials.use_the_program()
    return replace(today, matched_vehicles=enough)


def _top_up(trials: Trials, today: Today, waits: list[Waits | None]) -> Today:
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
    trials: Trials,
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
