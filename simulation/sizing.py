"""The fewest vehicles that meet a standard: found on the earlier days, checked on the later."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np

from districting import InputError, Plan, Region
from districting.arrays import Floats
from districting.progress import Progress, silent
from simulation.fleet_size import FleetSize, Trial
from simulation.records import choose_service
from simulation.runs import check_region, run_service
from simulation.service import Fleet, OwnStaffing, Service
from simulation.settings import SimulationSettings
from simulation.standard import Standard
from simulation.traffic import Traffic

_EARLIER, _LATER = range(2)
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
    standard, split = standard.among(region.incidents.priority_names), _halfway(region, settings)
    earlier = settings.replace(
        target_minutes=standard.minutes,
        staffing="auto" if settings.staffing == "table" else settings.staffing,
        end=split,
        staff_start=settings.start,
        staff_end=split,
    )
    halves, tried = (earlier, earlier.replace(start=split, end=settings.end)), itertools.count()

    def serve(half: int, vehicles: int | None) -> Service:
        asked = halves[half].replace(vehicles=vehicles)
        return choose_service(region, plan, asked, traffic, staffing, today=today)

    def try_out(half: int, service: Service, step: str) -> Trial:
        progress(1 - _PROGRESS_LEFT ** next(tried), step)
        return Trial.of(standard, run_service(region, plan, halves[half], service, threads=threads))

    @cache
    def trial(half: int, vehicles: int) -> Trial:
        step = f"{'Checking' if half else 'Trying'} {vehicles} vehicles"
        return try_out(half, serve(half, vehicles), step)

    progress(0, "Working out traffic and staffing")
    usual = [serve(half, None) for half in (_EARLIER, _LATER)]
    plenty = [try_out(n, _with_plenty(usual[n]), "Trying plenty of vehicles") for n in range(2)]
    worse = max(plenty, key=lambda each: -each.share if standard.share else each.minutes)
    size = FleetSize(split=split, plenty=worse, has_stations=settings.start_from == "station")
    if not worse.holds:
        return size

    roster = usual[_EARLIER].staffing
    is_planned = roster.source in ("heuristic", "program")
    least = max(settings.minimum_vehicles * len(plan.stations) * is_planned, len(usual[0].fleets))
    most = min(max(math.ceil(worse.outcome.vehicles), least), _MOST_VEHICLES)
    found = _fewest(lambda n: trial(_EARLIER, n).holds, least, round(roster.vehicles), most)
    needed = found and _fewest(
        lambda n: trial(_LATER, n).holds and trial(_EARLIER, n).holds, found, found, most
    )
    if not (found and needed):
        return size
    return replace(
        size,
        found=trial(_EARLIER, found),
        checked=trial(_LATER, found),
        needed=trial(_LATER, needed),
        is_minimum=is_planned and needed == least,
    )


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

    return replace(service, fleets=tuple(map(swell, service.fleets)), notes=service.traffic.notes)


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
