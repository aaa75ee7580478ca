"""Which staffing a plan gets, given the settings and what the study has."""

import numpy as np

from districting import InputError, Plan, Region
from districting.arrays import Ints
from districting.incidents import WEEK_HOURS
from simulation.settings import SimulationSettings, is_instance
from simulation.staffing.fleet import fleet_for
from simulation.staffing.heuristic import staff_by_heuristic
from simulation.staffing.model import Staffing
from simulation.staffing.tables import carry_over, staffing_from_table
from simulation.staffing.workload import Workload, workload_as_done, workload_by_call
from simulation.traffic import Traffic


def choose_staffing(
    region: Region,
    plan: Plan,
    settings: SimulationSettings,
    traffic: Traffic,
    table: Staffing | Ints | None = None,
    usual: tuple[float, str] | None = None,
) -> tuple[Staffing, list[str]]:
    """The roster for the plan's stations, and notes on how it came about.

    `usual` is the number of vehicles where the settings give none, and where it came from.
    """
    settings = settings.for_region(region)
    if table is not None and not isinstance(table, Staffing):
        table = staffing_from_table(table, region)
    if settings.staffing == "table" or _table_applies(table, plan, settings):
        return _from_table(table, region, plan, settings)

    period = region.during(*settings.staffing_period)
    if settings.staffing == "auto" and not is_instance(region):
        settings = settings.replace(staffing="program")
    if table is not None:
        usual = table.vehicles, "as in the study's staffing table"
    vehicles, minimum, notes = _fleet(period, len(plan.stations), settings, traffic, usual)
    if settings.staffing == "program":
        workload = workload_as_done(period, plan, traffic).steadied()
    else:
        workload = workload_by_call(period, plan, traffic)
    staffing = from_workload(workload, plan, vehicles, minimum, settings)
    starts = ", ".join(f"{hour:02}:00" for hour in staffing.shift_starts)
    notes.append(
        f"The {staffing.source} staffs {settings.shift_hours}-hour shifts that start at {starts}, "
        f"with at least {minimum} on duty at each station."
    )
    if workload.major_incidents:
        notes.append(
            f"Major incidents ({workload.major_incidents:,}) are simulated in full, but count "
            "only in part towards their own station's roster."
        )
    return staffing, notes


def _table_applies(table: Staffing | None, plan: Plan, settings: SimulationSettings) -> bool:
    return (
        settings.staffing == "auto"
        and table is not None
        and settings.vehicles in (None, table.vehicles)
        and np.array_equal(np.sort(table.stations), plan.stations)
    )


def _from_table(
    table: Staffing | None, region: Region, plan: Plan, settings: SimulationSettings
) -> tuple[Staffing, list[str]]:
    if table is None:
        raise InputError(
            "Staffing is set to come from a table, and this study has none. Add one, or choose "
            "the heuristic or the program."
        )
    if settings.vehicles not in (None, round(table.vehicles)):
        raise InputError(
            f"The staffing table has {table.vehicles:.1f} vehicles on duty, not "
            f"{settings.vehicles}. Leave the number out, or choose the heuristic or the program."
        )
    staffing = carry_over(table, region, plan)
    notes = [f"Staffing follows the study's table: {table.vehicles:.1f} vehicles on average."]
    if moved := len(np.setdiff1d(plan.stations, table.stations)):
        notes.append(f"Stations that moved ({moved}) take their vehicles along.")
    return staffing, notes


def _fleet(
    region: Region,
    stations: int,
    settings: SimulationSettings,
    traffic: Traffic,
    usual: tuple[float, str] | None,
) -> tuple[float, int, list[str]]:
    """The mean vehicles on duty, the fewest at a station, and notes on what was assumed."""
    minimum = settings.minimum_vehicles
    if settings.vehicles is not None:
        if settings.vehicles < minimum * stations:
            raise InputError(
                f"{settings.vehicles} vehicles are too few for {stations} stations with at least "
                f"{minimum} each. Give {minimum * stations} vehicles or more, or lower the fewest "
                f"vehicles at a station to {settings.vehicles // stations}."
            )
        return settings.vehicles, minimum, []

    vehicles, origin = usual or fleet_for(region, traffic, minimum)
    notes = [f"No number of vehicles was given: {vehicles:.4g} are on duty on average, {origin}."]
    # An assumed number must not refuse a plan, and should stay the same for all plans.
    if vehicles < minimum * stations:
        minimum = max(int(vehicles // stations), 1)
        notes.append(f"For {stations} stations that lowers the minimum to {minimum} each.")
    if vehicles < minimum * stations:
        vehicles = stations
        notes.append(
            f"It is raised to {stations}, one for each station. Set the number yourself before "
            "comparing this plan with one that has fewer stations."
        )
    return vehicles, minimum, notes


def from_workload(
    workload: Workload,
    plan: Plan,
    vehicles: float,
    minimum: int,
    settings: SimulationSettings,
) -> Staffing:
    """A roster by the program if the settings ask for it, and else by the heuristic."""
    shifts = max(round(vehicles * WEEK_HOURS / settings.shift_hours), 1)
    if settings.staffing == "program":
        from simulation.staffing.program import staff_by_program  # CVXPY is slow to import

        starting = staff_by_program(workload, shifts, minimum, settings)
    else:
        starting = staff_by_heuristic(workload, shifts, minimum, settings)
    on_duty = np.sum([np.roll(starting, n, axis=0) for n in range(settings.shift_hours)], axis=0)
    return Staffing(
        stations=plan.stations,
        on_duty=on_duty,
        source="program" if settings.staffing == "program" else "heuristic",
        shift_starts=tuple(np.unique(np.flatnonzero(starting.any(axis=1)) % 24).tolist()),
    )
