"""The service that a plan is simulated with, given the settings and what the study has."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from districting import InputError, Plan, Region
from simulation.records.assembly import assemble
from simulation.records.fitting import fit_today
from simulation.records.memo import remembered
from simulation.records.model import StaffingTable, Today, TrafficTable
from simulation.records.rosters import known_rosters
from simulation.records.vehicle_types import demands
from simulation.service import Assumption, Service
from simulation.settings import SimulationSettings, is_instance
from simulation.staffing import Staffing, choose_staffing
from simulation.staffing.fleet import fleet_for
from simulation.timeline import Timeline
from simulation.traffic.by_hand import as_set, clock_notes, setting_notes
from simulation.traffic.street import ROAM

WHAT_IFS = {"runs", "seed", "target_minutes", "scene_factor", "drive_factor"}
"""The settings that have no say in a roster or in the self-check."""


def choose_service(
    region: Region,
    plan: Plan,
    settings: SimulationSettings,
    traffic: TrafficTable = None,
    staffing: StaffingTable = None,
    *,
    today: Plan | None = None,
    fitted_to: Region | None = None,
) -> Service:
    """The clocks, rosters and demands that `simulate` would use; see there for the arguments.

    Clocks and rosters come from `fitted_to`, if `region` is a what-if on it.
    """
    settings, known = settings.for_region(region), fitted_to or region
    incidents = region.during(settings.start, settings.end).incidents
    Timeline.of(incidents)  # refuses what cannot be simulated
    fit = todays_fleet(known, today, settings, traffic, staffing)
    given = settings.model_dump_json(exclude=WHAT_IFS)
    staffings, notes = remembered(
        known,
        (plan.assignment, fit.plan.assignment, given, traffic, staffing),
        lambda: _staff(known.during(*settings.staffing_period), fit, plan, settings, staffing),
    )
    names = incidents.priority_names
    service = assemble(fit, staffings, demands(incidents, fit.types), settings, len(names))
    clocks = {fleet.name: fleet.traffic for fleet in service.fleets}
    of_clocks = (
        *_fit_notes(fit),
        *dict.fromkeys(note for clock in clocks.values() for note in clock.notes),
        *setting_notes(settings),
        *clock_notes(clocks, names),
    )
    return replace(
        service,
        traffic=replace(service.traffic, notes=of_clocks),
        notes=(*notes, *fit.notes, *_duty_notes(service, settings), *of_clocks),
        assumed=_assumed(known, fit, service, settings, traffic),
    )


def todays_fleet(
    region: Region,
    today: Plan | None = None,
    settings: SimulationSettings | None = None,
    traffic: TrafficTable = None,
    staffing: StaffingTable = None,
) -> Today:
    """Each type of vehicle with its roster, clock and other duties, as the records show them."""
    settings = settings or SimulationSettings()
    Timeline.of(region.during(*settings.staffing_period).incidents)
    return fit_today(region, today, settings, traffic, staffing)


def usual_vehicles(region: Region, settings: SimulationSettings, traffic: TrafficTable) -> int:
    """The mean number on duty today: as recorded, or as assumed."""
    settings = settings.for_region(region)
    fit = todays_fleet(region, None, settings, traffic)
    if fit.source is None:
        return _usual(region.during(*settings.staffing_period), fit, settings)[0]
    return round(sum(f.on_duty.sum(axis=1).mean() for f in fit.fleets if f.on_duty is not None))


def _usual(period: Region, fit: Today, settings: SimulationSettings) -> tuple[int, str]:
    if (fit.matched_vehicles or 0) >= max(settings.minimum_vehicles, 1) * len(fit.plan.stations):
        return fit.matched_vehicles or 0, "the number with which calls wait as in the records"
    clock = as_set(fit.fleets[0].clock, settings, len(period.incidents.priority_names))
    return fleet_for(period, clock, settings.minimum_vehicles)


def _staff(
    period: Region, fit: Today, plan: Plan, settings: SimulationSettings, table: StaffingTable
) -> tuple[list[Staffing], list[str]]:
    if settings.staffing == "recorded" and fit.source is None:
        raise InputError(
            "Staffing is set to come from the records. That takes today's stations, and records "
            "that name the vehicle sent to most incidents. Add those, or choose another staffing."
        )
    one_table = table is not None and not isinstance(table, Mapping)
    as_it_stands = settings.staffing == "table" and (one_table or table is None)
    has_own_rules = one_table and (is_instance(period) or fit.source != "table")
    if fit.source is not None and not as_it_stands and (fit.types or not has_own_rules):
        return known_rosters(period, fit, plan, settings)
    clock = as_set(fit.fleets[0].clock, settings, len(period.incidents.priority_names))
    own = None if isinstance(table, Mapping) else table
    usual = _usual(period, fit, settings) if own is None and settings.vehicles is None else None
    staffing, notes = choose_staffing(period, plan, settings, clock, own, usual)
    return [staffing], notes


def _fit_notes(fit: Today) -> list[str]:
    if not fit.is_fitted:
        return []
    notes = []
    if fit.types:
        notes.append(
            "Turnout and driving are fitted to the recorded trips of each type of vehicle."
        )
    if roaming := [fleet.name for fleet in fit.fleets if fleet.roams]:
        who = f"Vehicles of type {', '.join(roaming)}" if len(fit.fleets) > 1 else "The vehicles"
        notes.append(f"{who} {ROAM}")
    return notes


def _duty_notes(service: Service, settings: SimulationSettings) -> list[str]:
    shares = {fleet.name: fleet.other_duties_share for fleet in service.fleets}
    if not any(share >= 0.005 for share in shares.values()):
        return []
    listed = f"{max(shares.values()):.0%}"
    if len(set(shares.values())) > 1:
        listed = ", ".join(f"{share:.0%} for {name}" for name, share in shares.items() if share)
    why = (
        "as set"
        if settings.other_duties_share is not None
        else "fitted to how long calls waited and how often another station went"
    )
    return [f"The share of time on other duties is {listed}, {why}."]


def _assumed(
    region: Region, fit: Today, service: Service, settings: SimulationSettings, own: TrafficTable
) -> tuple[Assumption, ...]:
    scene = region.incidents.scene_minutes
    by_table = own is not None and settings.traffic in ("auto", "table")
    has_fleet = fit.source or settings.vehicles or service.fleets[0].staffing.source == "table"
    guessed: dict[Assumption, bool] = {
        "fleet": not has_fleet,
        # Where a file has no times on scene, each priority has one and the same.
        "scene": len(np.unique(scene[:10_000])) <= len(region.incidents.priority_names),
        "driving": not (fit.is_fitted or by_table or settings.pace or is_instance(region)),
    }
    return tuple(name for name, is_guess in guessed.items() if is_guess)
