"""New studies. The folder is touched only once every file has been read."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from districting import InputError
from districting.progress import Progress, silent
from districting.region import CellKind, Service
from hexbeat.common.text import listed
from hexbeat.studies import Study, StudyError, disk
from hexbeat.studies.folder import MANIFEST
from hexbeat.work.importing import with_table_files
from hexbeat.work.updating import build, built_again, choices_after, store, with_service

if TYPE_CHECKING:
    from hexbeat.reading import ColumnMapping

Place = Path | str


def new_study(
    folder: Place,
    incidents: Place | Sequence[Place] = (),
    *,
    roads: Place | None = None,
    matrix: Place | None = None,
    boundary: Place | None = None,
    stations: Place | None = None,
    districts: Place | None = None,
    areas: Place | None = None,
    neighbourhoods: Place | None = None,
    traffic: Place | None = None,
    staffing: Place | None = None,
    mapping: ColumnMapping | None = None,
    resolution: int | None = None,
    service: Service | None = None,
    cells: CellKind | None = None,
    blocks: bool = False,
    block_metres: float | None = None,
    area_id: str | None = None,
    station_name: str | None = None,
    district_name: str | None = None,
    update: bool = False,
    progress: Progress = silent,
) -> Study:
    """A study from a planner's files.

    Its cells are hexagons, the `areas`, or street `blocks`; `cells` names the kind outright.
    With `update` the folder may hold a study already. It keeps its scenarios, its columns, and
    whichever files and choices are not given anew.
    """
    earlier = _earlier(Path(folder), update)
    files = [Path(each) for each in ([incidents] if isinstance(incidents, Place) else incidents)]
    given = {
        "roads": roads,
        "matrix": matrix,
        "boundary": boundary,
        "stations": stations,
        "districts": districts,
        "areas": areas,
        "neighbourhoods": neighbourhoods,
    }
    places = {kind: Path(path) for kind, path in given.items() if path}
    kind = _kind_of_cell(cells, blocks or block_metres is not None, resolution)
    chosen = _given(service=service, cells=kind, block_metres=block_metres, area_id=area_id)
    chosen |= _given(station_name=station_name, district_name=district_name)
    reading = None
    if earlier and earlier.has_data and not (files or places or mapping or earlier.sources):
        data = built_again(earlier.data, choices_after(earlier, chosen), progress)
    else:
        data, reading = build(
            files,
            places,
            mapping=mapping,
            resolution=resolution,
            chosen=chosen,
            earlier=earlier,
            progress=progress,
        )
    data = with_table_files(data, traffic, staffing)
    study = earlier or Study.create(folder)
    store(study, data, reading, files, places)
    return study


def new_demo(
    folder: Place,
    *,
    service: Service | None = None,
    cells: CellKind | None = None,
    blocks: bool = False,
    block_metres: float | None = None,
    traffic: Place | None = None,
    staffing: Place | None = None,
    update: bool = False,
    progress: Progress = silent,
) -> Study:
    """A study of the synthetic city, on hexagons, its synthetic reporting areas or its blocks."""
    from hexbeat.building.demo import demo_study_data

    earlier = _earlier(Path(folder), update)
    kind = _kind_of_cell(cells, blocks or block_metres is not None, None)
    choices = choices_after(earlier, _given(service=service, cells=kind, block_metres=block_metres))
    data = with_table_files(demo_study_data(choices=choices, progress=progress), traffic, staffing)
    store(study := earlier or Study.create(folder), data)
    return study


def new_from_instance(
    folder: Place,
    instance: Place,
    *,
    service: Service | None = None,
    traffic: Place | None = None,
    staffing: Place | None = None,
    update: bool = False,
) -> Study:
    """A study from an instance folder, the format of the paper's benchmark."""
    from hexbeat.reading.geodata import read_instance

    earlier = _earlier(Path(folder), update)
    service = choices_after(earlier, _given(service=service)).service
    data = with_table_files(with_service(read_instance(instance), service), traffic, staffing)
    store(study := earlier or Study.create(folder), data)
    return study


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _kind_of_cell(cells: CellKind | None, blocks: bool, resolution: int | None) -> CellKind | None:
    implied: dict[CellKind, bool] = {"blocks": blocks, "hexagons": resolution is not None}
    asked = {kind for kind, is_implied in implied.items() if is_implied}
    asked.update([cells] if cells else [])
    if len(asked) > 1:
        raise InputError(
            f"A study has one kind of cell, but {listed(sorted(asked))} are asked for. "
            "A resolution is for hexagons, and a block size for blocks."
        )
    return next(iter(asked), None)


def _earlier(folder: Path, update: bool) -> Study | None:
    if not (folder / MANIFEST).exists():
        Study.check_vacant(folder)
        return None
    if (study := Study(folder)).has_data and not update:
        raise StudyError(
            f"There is a study in {folder} already. Give another folder, or update this study "
            "(--update), which keeps its scenarios."
        )
    disk.check_writable(study.folder)
    return study
