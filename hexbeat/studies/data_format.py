"""A study's data as the record, arrays and tables of a bundle, and back."""

import sys
from typing import Any, get_args

import numpy as np
import pyarrow as pa
import shapely

from districting import Plan, Region, Station
from districting.arrays import Floats, Ints, Shapes
from districting.incidents import WEEK_HOURS
from districting.region import CellKind, DriveSource, Service
from hexbeat.model.study_data import Backdrop, Neighbourhoods, Roster, StudyData
from hexbeat.studies.bundles import Arrays, Bundle, checked, texts
from hexbeat.studies.incident_format import (
    pack_incidents,
    pack_table,
    unpack_incidents,
    unpack_table,
)

Parts = tuple[dict[str, Any], dict[str, Any], dict[str, Any]]
"""The record, arrays and files of a bundle."""

_FINITE = (-sys.float_info.max, sys.float_info.max)
_NOT_NEGATIVE = (0, sys.float_info.max)
_LAYERS = ("major_roads", "minor_roads")
_AREAS = ("outline", "water")
_NAMED_LAYERS = {"streets": "street_names", "towns": "town_names"}
_KINDS = {"drive_source": DriveSource, "cell_kind": CellKind, "service": Service}
_NEW_IN_FORMAT_2 = {
    "built_in_format": 1,
    "cell_kind": "hexagons",
    "service": "police",
    "choices": {},
    "vehicle_types": None,
    "misplaced_share": None,
    "neighbourhoods": None,
    "street_names": [],
    "town_names": [],
}
_FORMAT_1_INVENTED = "Today's districts are not given"


def pack_names(plan: Plan) -> dict[str, str]:
    """A plan's names as JSON keeps them."""
    return {str(cell): name for cell, name in plan.names.items()}


def unpack_plan(assignment: Any, names: dict[str, str], cells: int) -> Plan:
    """A stored plan for a region of so many cells."""
    labels = dict(zip(map(int, names), texts(list(names.values())), strict=True))
    return Plan(checked(assignment, np.int64, (cells,)), labels)


def checked_traffic(array: Any) -> Floats:
    """A stored table of traffic."""
    return checked(array, np.float64, (WEEK_HOURS, 2), _NOT_NEGATIVE)


def checked_staffing(array: Any, stations: int) -> Ints:
    """A stored table of staffing."""
    return checked(array, np.int64, (WEEK_HOURS, stations), (0, 1_000_000))


def _unpack_roster(array: Any, types: Any, stations: int) -> Roster:
    if types is None:
        return checked_staffing(array, stations)
    tables = zip(texts(types), array, strict=True)
    return {name: checked_staffing(table, stations) for name, table in tables}


def pack_data(data: StudyData) -> Parts:
    """Everything that `unpack_data` needs."""
    region, backdrop = data.region, data.backdrop
    facts, incidents = pack_incidents(region.incidents)
    staffing, types = data.staffing, None
    if isinstance(staffing, dict):
        staffing, types = np.array(list(staffing.values())), list(staffing)
    record = {
        "vehicle_types": types,
        "origin": data.origin,
        "notes": list(data.notes),
        "cell_ids": list(region.cell_ids),
        "stations": [[station.name, int(station.cell)] for station in region.stations],
        "current_names": pack_names(data.current) if data.current else {},
        **{name: getattr(region, name) for name in _KINDS},
        "resolution": None if region.resolution is None else int(region.resolution),
        "georeferenced": bool(region.georeferenced),
        "incidents": facts,
        "credits": list(backdrop.credits),
        **{names: list(getattr(backdrop, names)) for names in _NAMED_LAYERS.values()},
        "neighbourhoods": list(data.neighbourhoods.names) if data.neighbourhoods else None,
        "borders_invented": bool(data.borders_invented),
        "misplaced_share": _number(data.misplaced_share),
        "choices": dict(data.choices),
        "built_in_format": data.built_in_format,
    }
    arrays = {
        name: getattr(region, name)
        for name in ("centres", "drive", "distance", "neighbours", "sites", "incident_cells")
    }
    optional = {
        "current": data.current.assignment if data.current else None,
        "traffic": data.traffic,
        "staffing": staffing,
    }
    arrays |= {name: array for name, array in optional.items() if array is not None}
    shapes = {name: getattr(backdrop, name) for name in (*_LAYERS, *_NAMED_LAYERS)}
    shapes |= {name: np.array([getattr(backdrop, name)], dtype=object) for name in _AREAS}
    shapes["cells"] = region.shapes
    if data.neighbourhoods:
        shapes["neighbourhoods"] = data.neighbourhoods.shapes
    files = {f"{name}.parquet": _pack_shapes(layer) for name, layer in shapes.items()}
    return record, arrays, {"incidents.parquet": incidents, **files}


def unpack_data(bundle: Bundle) -> StudyData:
    """The data in a bundle, checked so that no index in it points outside the region."""
    record, arrays = _migrated(bundle.record), bundle.arrays()
    region = _unpack_region(bundle, record, arrays)
    current, traffic, staffing = (arrays.get(name) for name in ("current", "traffic", "staffing"))
    names, types = record["current_names"], record["vehicle_types"]
    return StudyData(
        region=region,
        backdrop=_unpack_backdrop(bundle, record),
        current=None if current is None else unpack_plan(current, names, len(region)),
        traffic=None if traffic is None else checked_traffic(traffic),
        staffing=None
        if staffing is None
        else _unpack_roster(staffing, types, len(region.stations)),
        origin=str(record["origin"]),
        notes=texts(record["notes"]),
        neighbourhoods=(
            Neighbourhoods(*_unpack_named(bundle, "neighbourhoods", record["neighbourhoods"]))
            if record["neighbourhoods"]
            else None
        ),
        borders_invented=bool(record["borders_invented"]),
        misplaced_share=_number(record["misplaced_share"]),
        choices=_plain_values(record["choices"]),
        built_in_format=int(record["built_in_format"]),
    )


def _migrated(record: dict[str, Any]) -> dict[str, Any]:
    """The record as the present format has it. Format 1 told of invented borders only in a note."""
    invented = any(note.startswith(_FORMAT_1_INVENTED) for note in texts(record["notes"]))
    return {**_NEW_IN_FORMAT_2, "borders_invented": invented, **record}


def _plain_values(values: dict[str, Any]) -> dict[str, Any]:
    if not all(isinstance(value, str | int | float) for value in values.values()):
        raise TypeError("a choice that is no text or number")
    return values


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)


def _unpack_backdrop(bundle: Bundle, record: dict[str, Any]) -> Backdrop:
    parts: dict[str, Any] = {name: _unpack_shapes(bundle, name) for name in _LAYERS}
    parts |= {name: _unpack_shapes(bundle, name)[0] for name in _AREAS}
    for layer, names in _NAMED_LAYERS.items():
        if record[names]:
            parts[names], parts[layer] = _unpack_named(bundle, layer, record[names])
    return Backdrop(**parts, credits=texts(record["credits"]))


def _unpack_named(bundle: Bundle, layer: str, names: Any) -> tuple[tuple[str, ...], Shapes]:
    shapes = checked(_unpack_shapes(bundle, layer), object, (len(names),))
    if shapely.is_missing(shapes).any():
        raise ValueError(f"a name in {layer} without a shape")
    return texts(names), shapes


def _unpack_region(bundle: Bundle, record: dict[str, Any], arrays: Arrays) -> Region:
    cell_ids = texts(record["cell_ids"])
    cells = len(cell_ids)
    incidents = unpack_incidents(record["incidents"], bundle.read("incidents.parquet"))
    stations = tuple(Station(str(name), int(cell)) for name, cell in record["stations"])
    if any(station.cell not in range(cells) for station in stations):
        raise ValueError("a station outside the region")
    for name, kinds in _KINDS.items():
        if record[name] not in get_args(kinds):
            raise ValueError(f"unknown {name}")
    shapes = checked(_unpack_shapes(bundle, "cells"), object, (cells,))
    if len(set(cell_ids)) < cells or not (shapely.area(shapes) > 0).all():
        raise ValueError("a cell that is there twice, or has no area")
    return Region(
        cell_ids=cell_ids,
        centres=checked(arrays["centres"], np.float64, (cells, 2), _FINITE),
        shapes=shapes,
        drive=checked(arrays["drive"], np.float64, (cells, cells), _NOT_NEGATIVE),
        distance=checked(arrays["distance"], np.float64, (cells, cells), _NOT_NEGATIVE),
        neighbours=checked(arrays["neighbours"], np.int64, (cells, None), (-1, cells - 1)),
        sites=checked(arrays["sites"], np.bool_, (cells,)),
        incidents=incidents,
        incident_cells=checked(
            arrays["incident_cells"], np.int64, (len(incidents),), (0, cells - 1)
        ),
        stations=stations,
        **{name: record[name] for name in _KINDS},
        resolution=None if record["resolution"] is None else int(record["resolution"]),
        georeferenced=bool(record["georeferenced"]),
    )


def _pack_shapes(shapes: Shapes) -> bytes:
    return pack_table(pa.table({"wkb": pa.array(shapely.to_wkb(shapes), pa.large_binary())}))


def _unpack_shapes(bundle: Bundle, name: str) -> Shapes:
    column = unpack_table(bundle.read(f"{name}.parquet"))["wkb"]
    try:
        return shapely.from_wkb(np.array(column.to_pylist(), dtype=object))
    except shapely.errors.ShapelyError as error:
        raise ValueError(f"{name} holds no shapes") from error
