"""From a region's records and tables to today's service."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from districting import InputError, Plan, Region
from districting.arrays import Ints
from districting.incidents import WEEK_HOURS
from simulation.records.matching import matched
from simulation.records.memo import remembered
from simulation.records.model import StaffingTable, Today, TrafficTable, TypeToday
from simulation.records.one_type import fit_type
from simulation.records.sent import sent_by_type
from simulation.records.vehicle_types import (
    ALL_VEHICLES,
    names_vehicles,
    types_of,
)
from simulation.settings import SimulationSettings
from simulation.staffing import Staffing, staffing_from_table
from simulation.staffing.fleet import nearest_stations
from simulation.staffing.tables import check_type
from simulation.tables import plain
from simulation.traffic.choice import unfitted_traffic
from simulation.traffic.fit import fit_first_arrivals

_MOST_INCIDENTS = 150_000
"""More would only take longer, and the latest show today's service best."""


def fit_today(
    region: Region,
    plan: Plan | None,
    settings: SimulationSettings,
    traffic: TrafficTable,
    staffing: StaffingTable,
) -> Today:
    """Of the settings, only the sources and the period to staff on count."""
    if plan is None or not np.array_equal(plan.stations, np.sort(region.station_cells)):
        plan = remembered(region, ("nearest",), lambda: nearest_stations(region))
    table = None if settings.staffing == "recorded" else staffing
    start, end = settings.staffing_period
    sources = SimulationSettings(
        traffic=settings.traffic, traffic_spread=settings.traffic_spread, start=start, end=end
    )
    inputs = (plan.assignment, sources.model_dump_json(), traffic, table)
    return remembered(region, inputs, lambda: _fit(region, plan, sources, traffic, table))


def _fit(
    region: Region,
    plan: Plan,
    sources: SimulationSettings,
    traffic: TrafficTable,
    table: StaffingTable,
) -> Today:
    period = region.during(sources.start, sources.end)
    if len(period.incidents) > _MOST_INCIDENTS:
        period = period.during(period.incidents.time[-_MOST_INCIDENTS].item(), None)
    by_district = SimulationSettings().for_region(region).policy == "district"
    given, rosters = unfitted_traffic(period, sources, traffic), _rosters(table, region, plan)
    districts = None
    if by_district and region.stations:
        districts = np.argsort(region.station_cells)[plan.districts]
    pooled = given or fit_first_arrivals(period, districts)
    types = types_of(region) if names_vehicles(period.incidents) else None
    if types is None or ("" in rosters and len(types.names) > 1):
        on_duty = np.sum(list(rosters.values()), axis=0) if rosters else None
        pool = TypeToday(name=ALL_VEHICLES, clock=pooled, on_duty=on_duty)
        today = Today(plan=plan, fleets=(pool,), source="table" if rosters else None)
        return matched(period, replace(today, is_fitted=given is None), None)

    own = {plain(name or ALL_VEHICLES): roster for name, roster in rosters.items()}
    fleets, sents, notes = [], sent_by_type(period, types), list(types.notes)
    homes = []
    for name, sent in zip(types.names, sents, strict=True):
        fleet, home = fit_type(period, plan, name, sent, by_district, pooled, given is None)
        fleets.append(replace(fleet, on_duty=own.pop(plain(name), fleet.on_duty)))
        homes.append(home)
    if unknown := [name for name in rosters if plain(name or ALL_VEHICLES) in own]:
        notes.append(
            f"The staffing table has types that the records do not name, and they are left out: "
            f"{', '.join(unknown)}."
        )
    today = Today(
        plan=plan,
        fleets=tuple(fleets),
        types=types,
        source="table" if len(rosters) > len(unknown) else "recorded",
        is_fitted=given is None,
        notes=tuple(notes),
    )
    return matched(period, today, list(zip(sents, homes, strict=True)))


def _rosters(table: StaffingTable, region: Region, plan: Plan) -> dict[str, Ints]:
    """By type, or for type "", in the order of the plan's stations. None for other stations."""
    if table is None:
        return {}
    if isinstance(table, Mapping):
        order = np.argsort(region.station_cells)
        if any(np.shape(roster) != (WEEK_HOURS, len(order)) for roster in table.values()):
            raise InputError(
                f"Each type's roster needs 168 rows and a column for each of today's {len(order)} "
                "stations."
            )
        for name, roster in table.items():
            check_type(name, roster)
        return {name: np.asarray(roster)[:, order] for name, roster in table.items()}
    if not isinstance(table, Staffing):
        table = staffing_from_table(table, region)
    if not (region.stations and np.array_equal(np.sort(table.stations), plan.stations)):
        return {}
    return {"": table.on_duty[:, np.argsort(table.stations)]}
