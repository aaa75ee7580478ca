"""Incidents as a Parquet table, and back. An incident's responses are lists in its row."""

import io
import sys
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from districting import Incidents
from districting.incidents import Labels, Responses
from hexbeat.studies.bundles import checked, texts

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
_INCIDENT_LABELS = ("call_type", "area", "district")
_RESPONSE_LABELS = ("vehicle", "vehicle_type", "station")
_RESPONSE_MINUTES = ("dispatch_minutes", "en_route_minutes", "arrival_minutes", "free_minutes")
_MOST_ROWS = 50_000_000


def pack_table(table: pa.Table) -> bytes:
    """A table as Parquet."""
    stream = io.BytesIO()
    pq.write_table(table, stream, compression="zstd")
    return stream.getvalue()


def unpack_table(content: bytes) -> pa.Table:
    """The table in Parquet bytes."""
    try:
        # One of Arrow's threads may be the last to let go of its input. For Python's bytes it
        # then needs the interpreter, and aborts the process if that is ending.
        copy = pa.BufferOutputStream()
        copy.write(content)
        file = pq.ParquetFile(copy.getvalue())
        if file.metadata.num_rows > _MOST_ROWS:
            raise ValueError("too many rows")
        return file.read()
    except pa.ArrowException as error:
        raise ValueError("no Parquet table") from error


def pack_incidents(incidents: Incidents) -> tuple[dict[str, Any], bytes]:
    """What holds for all incidents, and a table of the rest."""
    columns = {name: getattr(incidents, name) for name in _INCIDENT_COLUMNS}
    labels = {name: getattr(incidents, name) for name in _INCIDENT_LABELS}
    labels = {name: each for name, each in labels.items() if each is not None}
    columns |= {name: each.codes for name, each in labels.items()}
    if incidents.self_initiated is not None:
        columns["self_initiated"] = incidents.self_initiated
    if (responses := incidents.responses) is not None:
        starts = np.searchsorted(responses.incident, np.arange(len(incidents) + 1))
        labels |= {name: getattr(responses, name) for name in _RESPONSE_LABELS}
        values = {name: labels[name].codes for name in _RESPONSE_LABELS}
        values |= {name: getattr(responses, name) for name in _RESPONSE_MINUTES}
        for name, each in values.items():
            columns[f"responses.{name}"] = pa.LargeListArray.from_arrays(starts, pa.array(each))
    facts = {
        "priority_names": list(incidents.priority_names),
        "has_time_of_day": bool(incidents.has_time_of_day),
        "labels": {name: list(each.names) for name, each in labels.items()},
    }
    return facts, pack_table(pa.table(columns))


def unpack_incidents(facts: dict[str, Any], content: bytes) -> Incidents:
    """The reverse of `pack_incidents`. Format 1 has no labels and no responses."""
    table, labels = unpack_table(content), facts.get("labels", {})
    columns: dict[str, Any] = {
        name: checked(table[name].to_numpy(), dtype, (len(table),), within)
        for name, (dtype, within) in _INCIDENT_COLUMNS.items()
    }
    names, time = texts(facts["priority_names"]), columns["time"]
    if columns["priority"].max() > len(names) or not (time >= np.roll(time, 1))[1:].all():
        raise ValueError("unknown priority, or times out of order")
    for name in labels.keys() & _INCIDENT_LABELS:
        columns[name] = _labels(table[name].to_numpy(), labels[name], len(table))
    if "self_initiated" in table.column_names:
        flags = table["self_initiated"].to_numpy()
        columns["self_initiated"] = checked(flags, np.bool_, (len(table),))
    if "vehicle" in labels:
        columns["responses"] = _responses(table, labels)
    return Incidents(
        **columns, priority_names=names, has_time_of_day=bool(facts["has_time_of_day"])
    )


def _responses(table: pa.Table, labels: dict[str, Any]) -> Responses:
    def lists(name: str) -> pa.Array:
        return table[f"responses.{name}"].combine_chunks()

    def values(name: str) -> Any:
        return lists(name).flatten().to_numpy(zero_copy_only=False)

    incident = checked(lists("vehicle").value_parent_indices().to_numpy(), np.int64, (None,))
    columns: dict[str, Any] = {
        name: _labels(values(name), labels[name], len(incident)) for name in _RESPONSE_LABELS
    }
    for name in _RESPONSE_MINUTES:
        columns[name] = checked(values(name), np.float64, (len(incident),))
    return Responses(incident=incident, **columns)


def _labels(codes: Any, names: Any, rows: int) -> Labels:
    return Labels(checked(codes, np.int64, (rows,), (-1, len(names) - 1)), texts(names))
