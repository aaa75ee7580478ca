"""What a study's records show of its service: the self-check, and the fleet as a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from districting import InputError, Region
from districting.arrays import Ints
from districting.progress import Progress, silent
from hexbeat.common.compiling import SIMULATION, load_kernels
from hexbeat.common.text import escape_formula, listed, quoted, unescape_formula
from hexbeat.studies import Study
from hexbeat.studies.inputs import Inputs

if TYPE_CHECKING:
    import pandas as pd

    from simulation import SimulationSettings
    from simulation.records import SelfCheck
    from simulation.records.model import Today


def self_check(
    inputs: Inputs, settings: SimulationSettings | None = None, progress: Progress = silent
) -> SelfCheck:
    """Today's layout against the records. Nothing is saved."""
    from simulation import records

    load_kernels(SIMULATION, lambda notice: progress(0, notice))
    return records.self_check(
        inputs.region, inputs.current, settings, inputs.traffic, inputs.staffing
    )


def todays_fleet(inputs: Inputs, progress: Progress = silent) -> tuple[Today, dict[str, Ints]]:
    """What is fitted, and each type's roster with a column for each of `region.stations`.

    Where neither records nor a table tell, the roster is the one that would be assumed.
    """
    from simulation import SimulationSettings, records

    region, tables = inputs.region, (inputs.traffic, inputs.staffing)
    if not region.stations:
        raise InputError("A fleet belongs to today's stations, and this study has none. Add them.")
    load_kernels(SIMULATION, lambda notice: progress(0, notice))
    settings = SimulationSettings()
    today = records.todays_fleet(region, inputs.current, settings, *tables)
    service = records.choose_service(region, today.plan, settings, *tables, today=inputs.current)
    order = today.plan.stations.searchsorted(region.station_cells)
    return today, {fleet.name: fleet.staffing.on_duty[:, order] for fleet in service.fleets}


def fleet_csv(inputs: Inputs) -> bytes:
    """Today's fleet as a staffing table to correct. Days that are all alike are given once."""
    import pandas as pd

    rosters = todays_fleet(inputs)[1]
    names = [escape_formula(station.name) for station in inputs.region.stations]
    daily = all(map(days_are_alike, rosters.values()))
    frames = {
        escape_formula(name): pd.DataFrame(roster[:24] if daily else roster, columns=names)
        for name, roster in rosters.items()
    }
    table = pd.concat(frames, names=["type", "hour" if daily else "week_hour"])
    return (table if len(frames) > 1 else table.droplevel("type")).to_csv().encode("utf-8-sig")


def days_are_alike(roster: Ints) -> bool:
    return bool((roster.reshape(7, 24, -1) == roster[:24]).all())


def read_staffing(table: pd.DataFrame, region: Region) -> Ints | dict[str, Ints]:
    """A staffing table as a study keeps it: by type, if it names types that the records have."""
    from simulation.records.vehicle_types import types_of
    from simulation.staffing.tables import rosters_from_table
    from simulation.tables import plain

    table = table.rename(columns=lambda name: unescape_formula(str(name)))
    rosters, types = rosters_from_table(table, region), types_of(region)
    if list(rosters) == [""] or types is None or len(types.names) == 1:
        return np.sum(list(rosters.values()), axis=0)
    known = {plain(name): name for name in types.names}
    if unknown := [name for name in rosters if plain(name) not in known]:
        raise InputError(
            f"The staffing table has the type {quoted(unknown[0])}, which no incident asks for. "
            f"Use the records' types: {listed([quoted(name) for name in types.names])}."
        )
    if len({plain(name) for name in rosters}) < len(rosters):
        raise InputError("The staffing table spells one type in two ways. Spell it alike.")
    return {known[plain(name)]: roster for name, roster in rosters.items()}


def save_fleet(study: Study, rosters: Mapping[str, Ints]) -> None:
    """Keep corrected rosters, as `todays_fleet` gives them, as the study's staffing table."""
    from simulation.staffing.tables import check_type

    for name, roster in rosters.items():
        check_type(name if len(rosters) > 1 else "", roster)
    whole = {name: roster.astype(np.int64) for name, roster in rosters.items()}
    staffing = whole if len(whole) > 1 else next(iter(whole.values()))
    with study.locked():
        study.write_data(replace(study.data, staffing=staffing), study.reading, study.sources)
