"""Plans, sites and tables that were made elsewhere."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from districting import Region
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from hexbeat.common.apart import apart
from hexbeat.common.text import escape_formula
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.studies import Study
from hexbeat.studies.sources import File, as_path
from hexbeat.work.records import fleet_csv, read_staffing
from hexbeat.work.updating import with_layout, with_tables

if TYPE_CHECKING:
    import pandas as pd

    from hexbeat.reading.geodata import Candidates

_Parsed = TypeVar("_Parsed")


def import_plan(study: Study, name: str, file: File, *, crs: str | None = None) -> Scenario:
    """Save polygons, or a table of cells and stations, as a scenario. Under the name `current`
    the plan becomes today's layout."""
    from hexbeat.reading.geodata import read_plan

    if name != CURRENT:
        study.check_name(name)
    if isinstance(file, tuple):
        with as_path(file) as path:
            saved, notes = apart(_import_upload, study, name, path, crs)
        return replace(study.scenario(saved), notes=notes)
    inputs = study.inputs
    with as_path(file) as path:
        imported = read_plan(path, inputs.region, crs=crs)
    scenario = Scenario(name=name, plan=imported.plan, origin="imported", notes=imported.notes)
    if name != CURRENT:
        return study.save(scenario, inputs)
    with study.locked():
        data = with_tables(with_layout(study.data, imported.plan), study.data)
        kept = {
            k: files for k, files in study.sources.items() if k not in ("stations", "districts")
        }
        study.write_data(replace(data, notes=(*data.notes, *imported.notes)), study.reading, kept)
    return replace(study.scenario(CURRENT), notes=imported.notes)


def _import_upload(
    study: Study, name: str, path: Path, crs: str | None
) -> tuple[str, tuple[str, ...]]:
    scenario = import_plan(study, name, path, crs=crs)
    return scenario.name, scenario.notes


def read_candidates(
    study: Study, file: File, *, crs: str | None = None, tell: Callable[[str], object] = str
) -> tuple[str, ...]:
    """The ids of the cells in a list or a GIS file, for `PlanSettings.candidates`.
    `tell` is given each note on what was assumed or left out."""
    candidates = _parsed(file, _candidates, study, crs)
    for note in candidates.notes:
        tell(note)
    return candidates.cell_ids


def _candidates(path: Path, study: Study, crs: str | None) -> Candidates:
    from hexbeat.reading import geodata

    return geodata.read_candidates(path, study.data.region, crs=crs)


def _parsed(file: File, parse: Callable[..., _Parsed], *arguments: Any) -> _Parsed:
    """An upload is parsed in another process, since this one may be the server."""
    with as_path(file) as path:
        return (
            apart(parse, path, *arguments) if isinstance(file, tuple) else parse(path, *arguments)
        )


def _traffic(file: File, region: Region) -> Floats:
    """A table of factors by hour, or of sample routes."""
    from simulation import traffic_from_routes, traffic_from_table

    table = _table(file)
    has_routes = any("optimistic" in str(column).lower() for column in table.columns)
    return (
        traffic_from_routes(table, region) if has_routes else traffic_from_table(table)
    ).to_table()


def _table(file: File) -> pd.DataFrame:
    from hexbeat.reading.tables import read_small_table

    return _parsed(file, read_small_table)


def with_table_files(data: StudyData, traffic: File | None, staffing: File | None) -> StudyData:
    """The data with whichever of the two tables are given."""
    return replace(
        data,
        traffic=_traffic(traffic, data.region) if traffic else data.traffic,
        staffing=read_staffing(_table(staffing), data.region) if staffing else data.staffing,
    )


def set_tables(study: Study, traffic: File | None, staffing: File | None) -> None:
    """Give the study whichever of the two tables are given: both, or if one is bad, neither."""
    if traffic or staffing:
        _change(study, lambda data: with_table_files(data, traffic, staffing))


def set_traffic(study: Study, file: File | None) -> None:
    """Give the study a traffic table, or with None take it away."""
    _change(study, lambda data: with_table_files(replace(data, traffic=None), file, None))


def set_staffing(study: Study, file: File | None) -> None:
    """Give the study a staffing table, or with None take it away."""
    _change(study, lambda data: with_table_files(replace(data, staffing=None), None, file))


def _change(study: Study, change: Callable[[StudyData], StudyData]) -> None:
    with study.locked():
        study.write_data(change(study.data), study.reading, study.sources)


def traffic_template(study: Study) -> bytes:
    """A CSV file to fill in: the study's own table, or a neutral one."""
    table = np.tile([1.0, 0.2], (WEEK_HOURS, 1)) if study.traffic is None else study.traffic
    return _by_week_hour(table, ["factor", "spread"])


def staffing_template(study: Study) -> bytes:
    """A CSV file to correct: today's fleet as her table, the records or the assumption has it."""
    if study.data.region.incidents.has_time_of_day:
        return fleet_csv(study.inputs)
    names = [escape_formula(station.name) for station in study.data.region.stations]
    table = np.full((WEEK_HOURS, len(names)), 2) if study.staffing is None else study.staffing
    if isinstance(table, dict):
        table = np.sum(list(table.values()), axis=0)
    return _by_week_hour(table, names)


def _by_week_hour(table: Floats | Ints, columns: list[str]) -> bytes:
    import pandas as pd

    frame = pd.DataFrame(table, columns=columns).rename_axis("week_hour")
    return frame.to_csv().encode("utf-8-sig")
