"""New studies. The folder is touched only once every file has been read."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from districting.progress import Progress, silent
from hexbeat.studies import Study, StudyError, disk
from hexbeat.studies.folder import MANIFEST
from hexbeat.work.building import build, store
from hexbeat.work.importing import with_table_files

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
    traffic: Place | None = None,
    staffing: Place | None = None,
    mapping: ColumnMapping | None = None,
    resolution: int | None = None,
    update: bool = False,
    progress: Progress = silent,
) -> Study:
    """A study from a planner's files.

    With `update` the folder may hold a study already. It keeps its scenarios, its columns and
    whichever files are not given anew.
    """
    earlier = _earlier(Path(folder), update)
    files = [Path(each) for each in ([incidents] if isinstance(incidents, Place) else incidents)]
    given = {
        "roads": roads,
        "matrix": matrix,
        "boundary": boundary,
        "stations": stations,
        "districts": districts,
    }
    places = {kind: Path(path) for kind, path in given.items() if path}
    data, reading = build(
        files, places, mapping=mapping, resolution=resolution, earlier=earlier, progress=progress
    )
    data = with_table_files(data, traffic, staffing)
    study = earlier or Study.create(folder)
    store(study, data, reading, files, places)
    return study


def new_demo(
    folder: Place,
    *,
    traffic: Place | None = None,
    staffing: Place | None = None,
    update: bool = False,
    progress: Progress = silent,
) -> Study:
    """A study of the synthetic city."""
    from hexbeat.demo import demo_study_data

    earlier = _earlier(Path(folder), update)
    data = with_table_files(demo_study_data(progress=progress), traffic, staffing)
    store(study := earlier or Study.create(folder), data)
    return study


def new_from_instance(
    folder: Place,
    instance: Place,
    *,
    traffic: Place | None = None,
    staffing: Place | None = None,
    update: bool = False,
) -> Study:
    """A study from an instance folder, the format of the paper's benchmark."""
    from hexbeat.reading.geodata import read_instance

    earlier = _earlier(Path(folder), update)
    data = with_table_files(read_instance(instance), traffic, staffing)
    store(study := earlier or Study.create(folder), data)
    return study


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
