"""A known fleet's rosters for a plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from districting import InputError, Plan, Region
from districting.arrays import Floats, Ints
from simulation.records.model import Today
from simulation.records.vehicle_types import Demand, demands
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing, choose_staffing
from simulation.staffing.moving import paired, scaled, with_their_stations, with_their_work


def known_rosters(
    region: Region, today: Today, plan: Plan, settings: SimulationSettings
) -> tuple[list[Staffing], list[str]]:
    """A roster for each type, and notes. `region` has the incidents to staff on."""
    assert today.source is not None
    asked = demands(region.incidents, today.types)
    work = [_work(region, demand) for demand in asked]
    origins = paired(region, today.plan.stations, plan)
    by_station = region.service == "fire" or (
        region.service == "ambulance" and len(plan.stations) == len(today.plan.stations)
    )
    rosters = []
    for fleet, own_work in zip(today.fleets, work, strict=True):
        assert fleet.on_duty is not None
        roster = fleet.on_duty
        if by_station and not fleet.roams:
            roster = with_their_stations(roster, origins)
        # A type that has no other station moves on rather than closing with its own.
        lost = (fleet.on_duty.any(axis=1) & ~roster.any(axis=1)).any()
        stays = np.array_equal(plan.assignment, today.plan.assignment)
        if (lost or fleet.roams or not by_station) and not stays:
            roster = with_their_work(fleet.on_duty, today.plan, plan, own_work)
        rosters.append(roster)
    notes = [*_source_notes(today), *_change_notes(today.plan, plan, by_station)]
    if settings.vehicles not in (None, round(sum(r.sum(axis=1).mean() for r in rosters))):
        assert settings.vehicles is not None
        if settings.vehicles < len(rosters):
            raise InputError(
                f"{settings.vehicles} vehicles are too few for {len(rosters)} types of vehicle. "
                f"Give {len(rosters)} or more."
            )
        loads = [np.bincount(plan.districts, own_work).astype(np.float64) for own_work in work]
        rosters = scaled(rosters, settings.vehicles, loads)
        notes.append(f"That fleet is scaled to the {settings.vehicles} vehicles that were given.")
    if settings.staffing in ("heuristic", "program"):
        return _staffed_anew(region, today, plan, settings, rosters, asked, notes)
    staffings = [Staffing(stations=plan.stations, on_duty=r, source=today.source) for r in rosters]
    return staffings, notes


def _work(region: Region, demand: Demand) -> Floats:
    minutes = demand.vehicles * (demand.scene_minutes + 10) + demand.paperwork_minutes
    return np.bincount(region.incident_cells, minutes, len(region)).astype(np.float64)


def _staffed_anew(
    region: Region,
    today: Today,
    plan: Plan,
    settings: SimulationSettings,
    rosters: Sequence[Ints],
    asked: Sequence[Demand],
    notes: list[str],
) -> tuple[list[Staffing], list[str]]:
    """As many of each type, on shifts and at stations that follow its own incidents."""
    staffings: list[Staffing] = []
    for fleet, roster, demand in zip(today.fleets, rosters, asked, strict=True):
        incidents = replace(
            region.incidents,
            vehicles=np.maximum(demand.vehicles, 1),
            scene_minutes=demand.scene_minutes,
            paperwork_minutes=demand.paperwork_minutes,
            responses=None,
        )
        own = (demand.vehicles > 0) | (not demand.vehicles.any())
        part = replace(
            region, incidents=incidents.select(own), incident_cells=region.incident_cells[own]
        )
        vehicles = max(round(roster.sum(axis=1).mean()), 1)
        minimum = min(settings.minimum_vehicles, vehicles // len(plan.stations))
        changes = {"vehicles": vehicles, "minimum_vehicles": minimum}
        staffing, said = choose_staffing(part, plan, settings.replace(**changes), fleet.clock)
        staffings.append(staffing)
        notes.append(f"{fleet.name}: {said[0]}" if len(rosters) > 1 else said[0])
    return staffings, notes


def _source_notes(today: Today) -> list[str]:
    means = {f.name: f.on_duty.sum(axis=1).mean() for f in today.fleets if f.on_duty is not None}
    types = ", ".join(f"{mean:.1f} {name}" for name, mean in means.items())
    number = f"{sum(means.values()):.1f} vehicles on average" + (f" ({types})" * (len(means) > 1))
    if today.source == "table":
        return [f"Staffing follows the study's table: {number}."]
    notes = [
        f"Today's fleet is counted from the vehicles in the records: {number}. One that has no "
        "call is not seen, so counts from short periods run low; a staffing table corrects them."
    ]
    if added := [f"{fleet.added:.1f} {fleet.name}" for fleet in today.fleets if fleet.added]:
        notes.append(
            f"That includes more than are seen on a usual day ({', '.join(added)}): with fewer, "
            "calls wait, and in the records they did not."
        )
    return notes


def _change_notes(today: Plan, plan: Plan, by_station: bool) -> list[str]:
    if not by_station:
        if np.array_equal(today.assignment, plan.assignment):
            return []
        return ["This plan has today's vehicles in each hour. They go where their work goes."]
    notes, more = [], len(plan.stations) - len(today.stations)
    if moved := len(np.setdiff1d(plan.stations, today.stations)) - max(more, 0):
        notes.append(f"Stations that moved ({moved}) take their vehicles along.")
    if more:
        change = (
            "New stations ({}) get the crews that most have."
            if more > 0
            else "Closed stations ({}) take their crews out of service."
        )
        notes.append(f"{change.format(abs(more))} Give a number of vehicles to keep the total.")
    return notes
