"""A study's data as the record, arrays and tables of a bundle, and back."""

import io
import sys
from typing import Any, get_args

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from districting import Incidents, Plan, Region, Station
from districting.arrays import Floats, Ints, Shapes
from districting.incidents import WEEK_HOURS
from districting.region import DriveSource
from hexbeat.studies.bundles import Arrays, Bundle, checked, texts
from hexbeat.study_data import Backdrop, StudyData

Parts = tuple[dict[str, Any], dict[str, Any], dict[str, Any]]
"""The record, arrays and files of a bundle."""

_FINITE = (-sys.float_info.max, sys.float_info.max)
_NOT_NEGATIVE = (0, sys.float_info.max)
_INCIDENT_COLUMNS: dict[str, tuple[str, tuple[float, float] | None]] = {
    "time": ("datetime64[s]", None),
    "lon": ("float64", None),
    "lat": ("float64", None),
    "priority": ("int64", (1, 2**31)),
    "vehicles": ("int64", (1, 2**31)),
    "scene_minutes": ("float64", _NOT_NEGATIVE),
    "paperwork_minutes": ("float64", _NOT_NEGATIVE),
    "dispatch_minutes": ("float64", None),
    "arrival_minutes": ("float64", None),
}
_LAYERS = ("major_roads", "minor_roads")
_AREAS = ("outline", "water")
_MOST_ROWS = 50_000_000


def pack_table(table: pa.Table) -> bytes:
    """A table as Parquet."""
    stream = io.BytesIO()
    pq.write_table(table, stream, compression="zstd")
    return stream.getvalue()


def unpack_table(content: bytes) -> pa.Table:
    """The table in Parquet bytes."""
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        if file.metadata.num_rows > _MOST_ROWS:
            raise ValueError("too many rows")
        return file.read()
    except pa.ArrowException as error:
        raise ValueError("no Parquet table") from error


def pack_incidents(incidents: Incidents) -> tuple[dict[str, Any], bytes]:
    """What holds for all incidents, and a table of the rest."""
    facts = {
        "priority_names": list(incidents.priority_names),
        "has_time_of_day": bool(incidents.has_time_of_day),
    }
    return facts, pack_table(pa.table({n: getattr(incidents, n) for n in _INCIDENT_COLUMNS}))


def unpack_incidents(facts: dict[str, Any], content: bytes) -> Incidents:
    """The reverse of `pack_incidents`."""
    table = unpack_table(content)
    columns = {
        name: checked(table[name].to_numpy(), dtype, (len(table),), within)
        for name, (dtype, within) in _INCIDENT_COLUMNS.items()
    }
    names, time = texts(facts["priority_names"]), columns["time"]
    if columns["priority"].max() > len(names) or not (time >= np.roll(time, 1))[1:].all():
        raise ValueError("unknown priority, or times out of order")
    return Incidents(
        **columns, priority_names=names, has_time_of_day=bool(facts["has_time_of_day"])
    )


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


def pack_data(data: StudyData) -> Parts:
    """Everything that `unpack_data` needs."""
    region, backdrop = data.region, data.backdrop
    facts, incidents = pack_incidents(region.incidents)
    record = {
        "origin": data.origin,
        "notes": list(data.notes),
        "cell_ids": list(region.cell_ids),
        "stations": [[station.name, int(station.cell)] for station in region.stations],
        "current_names": pack_names(data.current) if data.current else {},
        "drive_source": region.drive_source,
        "resolution": None if region.resolution is None else int(region.resolution),
        "georeferenced": bool(region.georeferenced),
        "incidents": facts,
        "credits": list(backdrop.credits),
    }
    arrays = {
        name: getattr(region, name)
        for name in ("centres", "drive", "distance", "neighbours", "sites", "incident_cells")
    }
    optional = {
        "current": data.current.assignment if data.current else None,
        "traffic": data.traffic,
        "staffing": data.staffing,
    }
    arrays |= {name: array for name, array in optional.items() if array is not None}
    shapes = {name: getattr(backdrop, name) for name in _LAYERS}
    shapes |= {name: np.array([getattr(backdrop, name)], dtype=object) for name in _AREAS}
    shapes["cells"] = region.shapes
    files = {f"{name}.parquet": _pack_shapes(layer) for name, layer in shapes.items()}
    return record, arrays, {"incidents.parquet": incidents, **files}


def unpack_data(bundle: Bundle) -> StudyData:
    """The data in a bundle, checked so that no index in it points outside the region."""
    record, arrays = bundle.record, bundle.arrays()
    region = _unpack_region(bundle, arrays)
    shapes = {name: _unpack_shapes(bundle, name) for name in _LAYERS}
    areas = {name: _unpack_shapes(bundle, name)[0] for name in _AREAS}
    current, traffic, staffing = (arrays.get(name) for name in ("current", "traffic", "staffing"))
    names = record["current_names"]
    return StudyData(
        region=region,
        backdrop=Backdrop(**shapes, **areas, credits=texts(record["credits"])),
        current=None if current is None else unpack_plan(current, names, len(region)),
        traffic=None if traffic is None else checked_traffic(traffic),
        staffing=None if staffing is None else checked_staffing(staffing, len(region.stations)),
        origin=str(record["origin"]),
        notes=texts(record["notes"]),
    )


def _unpack_region(bundle: Bundle, arrays: Arrays) -> Region:
    record = bundle.record
    cell_ids = texts(record["cell_ids"])
    cells = len(cell_ids)
    incidents = unpack_incidents(record["incidents"], bundle.read("incidents.parquet"))
    stations = tuple(Station(str(name), int(cell)) for name, cell in record["stations"])
    if any(station.cell not in range(cells) for station in stations):
        raise ValueError("a station outside the region")
    if record["drive_source"] not in get_args(DriveSource):
        raise ValueError("unknown source of driving times")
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
        drive_source=record["drive_source"],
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
