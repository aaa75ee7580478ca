"""Building a study's data from files. The study changes in one step at the end, or not at all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from districting import InputError, Plan, Station
from districting.progress import Progress, part_of, silent
from districting.region import Service
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.studies import Study, StudyError, disk
from hexbeat.studies.choices import WITH_NEW_FILE, Choices, choices_of
from hexbeat.studies.regridding import Regridding
from hexbeat.studies.sources import Files, entry_for, keep
from hexbeat.work.reducing import REDUCIBLE, reduced

if TYPE_CHECKING:
    from hexbeat.reading import ColumnMapping, Reading

_AS_BEFORE = "Columns, priority order and time zone are taken from the study's last incidents."
_IMPORTED = "imported_layout"
_SHARE_FOR_READING = 0.3
_SHARE_BEFORE_SAVING = 0.95


def read_like(
    paths: Sequence[Path], given: ColumnMapping | None, last: Reading | None, progress: Progress
) -> Reading:
    """Read incident files as the last ones were read, if they have those columns.
    What is `given` comes first."""
    from hexbeat.reading import ColumnMapping, SettingNeeded, read_incidents
    from hexbeat.reading.incidents.mapping import CHOICE_FIELDS

    changes = given.model_dump(exclude_unset=True) if given else {}
    if last:
        try:
            reading = read_incidents(paths, last.mapping.replace(**changes), progress=progress)
            return replace(reading, assumptions=(_AS_BEFORE, *reading.assumptions))
        except SettingNeeded as question:
            if question.setting not in (*ColumnMapping.COLUMN_FIELDS, "day_order"):
                raise
        # Other columns must not undo, in silence, her choice of which calls count.
        kept = {name: value for name in CHOICE_FIELDS if (value := getattr(last.mapping, name))}
        given = ColumnMapping(**kept | changes) if kept else given
    return read_incidents(paths, given, progress=progress)


def read_draft(
    study: Study, mapping: ColumnMapping | None = None, *, progress: Progress = silent
) -> Reading:
    """Read the draft's incident files. The draft keeps the reading, or the question it raised."""
    from hexbeat.reading import SettingNeeded

    draft = study.draft
    if not (entries := draft.changes.get("incidents")):
        raise InputError("There is no incident file to read. Upload one.")
    last = None if mapping else _last_reading(study)
    try:
        reading = read_like(draft.paths(entries), mapping, last, progress)
    except SettingNeeded as question:
        draft.save_reading(entries, question)
        raise
    draft.save_reading(entries, reading)
    return reading


def build_draft(
    study: Study, resolution: int | None = None, *, progress: Progress = silent
) -> None:
    """Build the study from its draft, and from what it was built on before.
    A `resolution` asks for hexagons."""
    draft = study.draft
    changes, sources, reading, choices = draft.changes, draft.sources, draft.reading, draft.choices
    if question := draft.question:
        raise question
    if resolution is not None:
        choices = choices.replace(cells="hexagons")
    if not sources and _has_sound_data(study):
        data = built_again(study.data, choices, progress)
        with study.locked():
            _commit(study, data, None, {}, {})
            draft.settle({})
        return
    if reading is None:
        reading = read_draft(study, progress=part_of(progress, 0, _SHARE_FOR_READING))
        progress = part_of(progress, _SHARE_FOR_READING, 1)
    places = {kind: draft.paths(each)[0] for kind, each in sources.items() if kind != "incidents"}
    data = _build(reading, places, resolution, choices, progress)
    fresh = {kind: places[kind] for kind in REDUCIBLE if changes.get(kind)}
    with study.locked():
        _commit(study, data, reading, sources, fresh)
        draft.settle(changes)


def built_again(data: StudyData, choices: Choices, progress: Progress = silent) -> StudyData:
    """The demo or an instance with other choices."""
    from hexbeat.building.demo import demo_study_data

    if choices.replace(service=data.region.service) == choices_of(data):
        return with_service(data, choices.service)
    if data.origin != "demo":
        raise InputError(
            "This study was not built from files, so its cells cannot be changed. Give incidents."
        )
    return with_tables(demo_study_data(choices=choices, progress=progress), data)


def with_service(data: StudyData, service: Service) -> StudyData:
    return replace(data, region=replace(data.region, service=service))


def choices_after(earlier: Study | None, chosen: Mapping[str, Any]) -> Choices:
    """The choices of the `earlier` study, with those changed that are `chosen`."""
    before = choices_of(earlier.data) if earlier and _has_sound_data(earlier) else Choices()
    return before.replace(**chosen)


def build(
    incidents: Sequence[Path],
    places: Mapping[str, Path],
    *,
    mapping: ColumnMapping | None = None,
    resolution: int | None = None,
    chosen: Mapping[str, Any] | None = None,
    earlier: Study | None = None,
    progress: Progress = silent,
) -> tuple[StudyData, Reading]:
    """Data for `store` from incident files, from `places` by their kind in `SOURCES`, and from
    some `Choices`. What is not given is taken from the `earlier` study."""
    reading = _last_reading(earlier) if earlier else None
    overturned = {k: v for kind in places for k, v in WITH_NEW_FILE.get(kind, {}).items()}
    choices = choices_after(earlier, overturned | dict(chosen or {}))
    if earlier and _has_sound_data(earlier):
        kept = {kind: earlier.draft.paths(each)[0] for kind, each in earlier.sources.items()}
        places = {kind: path for kind, path in kept.items() if kind != "incidents"} | dict(places)
        resolution = earlier.data.region.resolution if resolution is None else resolution
    if mapping and "areas" in places:
        mapping, choices = _with_district_of_areas(mapping, choices, places["areas"])
    if mapping and not incidents:
        raise InputError(
            "A study keeps no incident file, so it cannot read one in another way. "
            "Give the incidents again."
        )
    if incidents or reading is None:
        reading = read_like(incidents, mapping, reading, part_of(progress, 0, _SHARE_FOR_READING))
    rest = part_of(progress, _SHARE_FOR_READING, 1)
    return _build(reading, places, resolution, choices, rest), reading


def _with_district_of_areas(
    mapping: ColumnMapping, choices: Choices, areas: Path
) -> tuple[ColumnMapping | None, Choices]:
    """The column of today's districts may be one of the areas, and then is not one to read."""
    from hexbeat.reading.geodata.area_columns import column_named
    from hexbeat.reading.geodata.own_areas import area_layer

    given = mapping.model_dump(exclude_unset=True)
    if (name := given.pop("district", None)) is None:
        return mapping, choices
    if name and not column_named(area_layer(areas, mapping.crs).table, name):
        return mapping, choices.replace(area_district=None)
    return type(mapping)(**given) if given else None, choices.replace(area_district=name)


def store(
    study: Study,
    data: StudyData,
    reading: Reading | None = None,
    incidents: Sequence[Path] = (),
    places: Mapping[str, Path] | None = None,
) -> None:
    """Make `data` the study's, and keep copies of the `places` for later builds."""
    with study.locked():
        sources = dict(study.sources) if reading and _has_sound_data(study) else {}
        sources |= {"incidents": tuple(map(entry_for, incidents))} if incidents else {}
        _commit(study, data, reading, sources, places or {})


def _commit(
    study: Study, data: StudyData, reading: Reading | None, sources: Files, new: Mapping[str, Path]
) -> None:
    crs = reading.mapping.crs if reading else None
    try:
        files = {kind: reduced(kind, path, crs, data.choices) for kind, path in new.items()}
        kept = {kind: (keep(study.folder, file),) for kind, file in files.items()}
        sources = {**sources, **kept}
        study.write_data(_carry_over(data, study, sources), reading, sources)
    finally:
        study.draft.tidy()
    disk.remove_abandoned(study.folder)


def _build(
    reading: Reading,
    places: Mapping[str, Path],
    resolution: int | None,
    choices: Choices,
    progress: Progress,
) -> StudyData:
    from hexbeat.building import build_study_data

    data = build_study_data(
        reading.incidents,
        resolution=resolution,
        **places,
        choices=choices,
        crs=reading.mapping.crs,
        notes=reading.notes,
        progress=part_of(progress, 0, _SHARE_BEFORE_SAVING),
    )
    progress(_SHARE_BEFORE_SAVING, "Saving the study")
    return data


def _has_sound_data(study: Study) -> bool:
    with suppress(StudyError):
        return bool(study.data)
    return False


def _last_reading(study: Study) -> Reading | None:
    return study.reading if _has_sound_data(study) else None


def _carry_over(data: StudyData, study: Study, sources: Files) -> StudyData:
    """What the planner added by hand outlives a new build from her files."""
    if not _has_sound_data(study) or {data.origin, study.data.origin} != {"files"}:
        return data
    old = study.data
    if old.current and _keeps_imported_layout(data, study, sources):
        onto = Regridding(old.region.cell_ids, old.region.centres, data.region)
        same_cells = old.region.cell_ids == data.region.cell_ids
        data = with_layout(data, old.current if same_cells else onto.plan(old.current))
    return with_tables(data, old)


def _keeps_imported_layout(data: StudyData, study: Study, sources: Files) -> bool:
    """A plan that was imported as today's counts until a file or a column tells otherwise."""
    old = study.data
    if {"stations", "districts"} & {*sources, *study.sources}:
        return False
    if old.built_in_format == 1 and not data.current:
        return True
    same_column = old.choices.get("area_district") == data.choices.get("area_district")
    return bool(old.choices.get(_IMPORTED)) and (same_column or not data.current)


def with_layout(data: StudyData, plan: Plan) -> StudyData:
    """The data with this plan as today's layout."""
    known = {station.cell: station.name for station in data.region.stations} | dict(plan.names)
    numbered = enumerate(plan.stations.tolist(), start=1)
    noun = "Station" if words_for(data.region).has_stations else "Beat"
    names = {cell: known.get(cell) or f"{noun} {number}" for number, cell in numbered}
    region = replace(data.region, stations=tuple(Station(n, cell) for cell, n in names.items()))
    return replace(
        data,
        region=region,
        current=Plan(plan.assignment, names),
        staffing=None,
        borders_invented=False,
        misplaced_share=None,
        choices={**data.choices, _IMPORTED: True},
    )


def with_tables(data: StudyData, old: StudyData) -> StudyData:
    """The data with the old tables: that of staffing only if the stations are the same."""
    data = data if data.traffic is not None else replace(data, traffic=old.traffic)
    if old.staffing is None or data.staffing is not None:
        return data
    before, now = ([station.name for station in each.region.stations] for each in (old, data))
    if before == now or (sorted(before) == sorted(now) and len(set(now)) == len(now)):
        columns = list(range(len(now))) if before == now else [before.index(name) for name in now]
        if isinstance(old.staffing, dict):
            by_type = {kind: table[:, columns] for kind, table in old.staffing.items()}
            return replace(data, staffing=by_type)
        return replace(data, staffing=old.staffing[:, columns])
    note = "The stations have changed, so the staffing table no longer applies. Give a new one."
    return replace(data, notes=(*data.notes, note))
