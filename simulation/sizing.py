"""The fewest vehicles that meet a standard: found on the earlier days, checked on the later."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

import numpy as np

from districting import InputError, Plan, Region
from districting.arrays import Bools, Floats
from districting.progress import Progress, silent
from simulation.incident_records import IncidentRecords
from simulation.outcome import Outcome
from simulation.records import choose_service
from simulation.runs import check_region, run_service
from simulation.service import Fleet, OwnStaffing, Service
from simulation.settings import SimulationSettings
from simulation.standard import FleetSize, Standard
from simulation.traffic import Traffic

_MOST_VEHICLES = 10_000
_PLENTY = (3, 10)
"""So many times a station's largest shift, and so many more, leave a vehicle free at all times."""
_PROGRESS_LEFT = 0.85
"""Of what was left before a trial, as their number is not known beforehand."""


def size_fleet(
    region: Region,
    plan: Plan,
    standard: Standard,
    settings: SimulationSettings | None = None,
    *,
    traffic: Traffic | Floats | None = None,
    staffing: OwnStaffing | None = None,
    today: Plan | None = None,
    progress: Progress = silent,
    threads: int | None = None,
) -> FleetSize:
    """The fewest vehicles on duty with which the plan meets the standard, and their roster.

    The other arguments are those of `simulate`. The roster comes from the earlier half of the
    incidents alone. If it falls short on the later half, vehicles are added until it holds.
    """
    check_region(region, plan)
    settings = (settings or SimulationSettings()).for_region(region)
    priority, split = standard.priority_in(region.incidents), _halfway(region, settings)
    earlier = settings.replace(
        target_minutes=standard.target_minutes,
        staffing="auto" if settings.staffing == "table" else settings.staffing,
        end=split,
        staff_start=settings.start,
        staff_end=split,
    )
    halves, tried = (earlier, earlier.replace(start=split, end=settings.end)), itertools.count()

    def serve(half: int, vehicles: int | None) -> Service:
        asked = halves[half].replace(vehicles=vehicles)
        return choose_service(region, plan, asked, traffic, staffing, today=today)

    def try_out(half: int, service: Service, step: str) -> _Trial:
        progress(1 - _PROGRESS_LEFT ** next(tried), step)
        outcome = run_service(region, plan, halves[half], service, threads=threads)
        return _Trial.of(outcome, priority, standard)

    @cache
    def trial(half: int, vehicles: int) -> _Trial:
        step = f"{'Checking' if half else 'Trying'} {vehicles} vehicles"
        return try_out(half, serve(half, vehicles), step)

    def holds(half: int) -> Callable[[int], bool]:
        return lambda vehicles: trial(half, vehicles).share >= standard.share

    progress(0, "Working out traffic and staffing")
    usual = serve(0, None), serve(1, None)
    plenty = [try_out(n, _with_plenty(usual[n]), "Trying plenty of vehicles") for n in range(2)]
    best = min(plenty, key=lambda each: each.share)
    is_planned = usual[0].staffing.source in ("heuristic", "program")
    least = max(settings.minimum_vehicles * len(plan.stations) * is_planned, len(usual[0].fleets))
    most = min(max(math.ceil(plenty[0].outcome.vehicles), least), _MOST_VEHICLES)
    found = needed = None
    if best.share >= standard.share:
        found = _fewest(holds(0), least, round(usual[0].staffing.vehicles), most)
    if found is not None:
        needed = _fewest(lambda count: holds(1)(count) and holds(0)(count), found, found, most)
    if found is None or needed is None:
        return FleetSize(
            standard=standard,
            split=split,
            vehicles=None,
            within_target_share=best.share,
            best_share=best.share,
            best_minutes=best.minutes,
            outcome=best.outcome,
        )
    return FleetSize(
        standard=standard,
        split=split,
        vehicles=trial(1, needed).outcome.vehicles,
        within_target_share=trial(1, needed).share,
        found_vehicles=trial(0, found).outcome.vehicles,
        found_share=trial(0, found).share,
        is_minimum=is_planned and needed == least,
        best_share=best.share,
        best_minutes=best.minutes,
        outcome=trial(1, needed).outcome,
    )


@dataclass(frozen=True)
class _Trial:
    outcome: Outcome
    share: float
    """Of the incidents that the standard is for, those reached in time."""
    minutes: float
    """Within which the standard's share of them is reached."""

    @classmethod
    def of(cls, outcome: Outcome, priority: int | None, standard: Standard) -> "_Trial":
        records = outcome.records
        assert records is not None
        judged = _judged(records, priority)
        arrivals = np.nan_to_num(records.arrival[:, judged], nan=np.inf, posinf=np.inf)
        minutes = np.quantile(arrivals, standard.share, method="inverted_cdf")
        share = records.within_target_share[judged].mean(dtype=np.float64)
        return cls(outcome, round(float(share), 7), float(minutes))  # records are 32-bit


def _judged(records: IncidentRecords, priority: int | None) -> Bools:
    judged = np.ones(len(records), np.bool_) if priority is None else records.priority == priority
    if not judged.any():
        raise InputError(
            "One half of the period has no call that this standard is for. Choose another "
            "priority, or a longer period."
        )
    return judged


def _halfway(region: Region, settings: SimulationSettings) -> datetime:
    """The midnight that comes nearest to halving the incidents."""
    days = region.during(settings.start, settings.end).incidents.time.astype("datetime64[D]")
    firsts = np.flatnonzero(days[1:] > days[:-1]) + 1
    if not len(firsts):
        raise InputError(
            "A fleet is found on some days and checked on others, and these incidents are all of "
            "one day. Add more days, or choose a longer period."
        )
    return days[firsts[np.abs(firsts - len(days) / 2).argmin()]].astype("datetime64[s]").item()


def _with_plenty(service: Service) -> Service:
    """A vehicle always free wherever its type is stationed; at all stations, for a single pool."""

    def swell(fleet: Fleet) -> Fleet:
        largest = fleet.staffing.on_duty.max(axis=0)
        plenty = (_PLENTY[0] * largest + _PLENTY[1]) * ((largest > 0) | (len(service.fleets) == 1))
        on_duty = np.broadcast_to(plenty, fleet.staffing.on_duty.shape)
        return replace(fleet, staffing=replace(fleet.staffing, on_duty=on_duty))

    return replace(service, fleets=tuple(map(swell, service.fleets)))


def _fewest(enough: Callable[[int], bool], least: int, guess: int, most: int) -> int | None:
    """A number that is enough while the one below it is not: by growing steps, then by halving."""
    short, ample = least - 1, min(max(guess, least), most)
    step = max(ample // 20, 1)
    while not enough(ample):
        if ample >= most:
            return None
        short, ample, step = ample, min(ample + step, most), 3 * step
    while ample - short > 1:
        middle = (short + ample) // 2
        short, ample = (short, middle) if enough(middle) else (middle, ample)
    return ample
