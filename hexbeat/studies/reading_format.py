"""How incident files were read, or the question that stopped the reading, as parts of a bundle."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from districting.incidents import Labels
from hexbeat.reading import ColumnMapping, Reading, SettingNeeded
from hexbeat.reading.incidents.choices import Tally
from hexbeat.studies.bundles import Bundle, texts
from hexbeat.studies.incident_format import (
    pack_incidents,
    pack_table,
    unpack_incidents,
    unpack_table,
)

_INCIDENTS, _SET_ASIDE = "reading/incidents.parquet", "reading/set_aside.parquet"
_TALLY = "reading/tally.parquet"


def pack_reading(reading: Reading) -> tuple[dict[str, Any], dict[str, bytes]]:
    """A record and its files. The preview stays out: it shows columns that are not used."""
    facts, incidents = pack_incidents(reading.incidents)
    record = {
        "incidents": facts,
        "mapping": reading.mapping.model_dump(mode="json"),
        "rows": int(reading.rows),
        "columns": list(reading.columns),
        "first_written": str(reading.first_written),
        "last_written": str(reading.last_written),
        "time_zone": reading.time_zone,
        "assumptions": list(reading.assumptions),
        "warnings": list(reading.warnings),
        "choices": list(reading.choices),
        "unused": reading.unused,
    }
    files = {}
    if tally := reading.tally:
        record["tally"] = [[name, list(labels.names)] for name, labels in tally.columns.items()]
        codes = [labels.codes for labels in tally.columns.values()]
        numbered = {str(at): column for at, column in enumerate([*codes, tally.rows])}
        files[_TALLY] = pack_table(pa.table(numbered))
    set_aside = pa.Table.from_pandas(reading.set_aside, preserve_index=False)
    return record, files | {
        _INCIDENTS: incidents,
        _SET_ASIDE: pack_table(set_aside.replace_schema_metadata()),
    }


def unpack_reading(bundle: Bundle) -> Reading | None:
    """The reading in a bundle, if it has one."""
    if not (record := bundle.record.get("reading")):
        return None
    # Arrow's threads may outlast the call, and abort a process that is ending by then.
    rows = unpack_table(bundle.read(_SET_ASIDE))
    set_aside = rows.to_pandas(ignore_metadata=True, use_threads=False)
    if "Reason" not in set_aside:
        raise ValueError("rows set aside without a reason")
    return Reading(
        incidents=unpack_incidents(record["incidents"], bundle.read(_INCIDENTS)),
        mapping=ColumnMapping(**record["mapping"]),
        rows=int(record["rows"]),
        columns=texts(record["columns"]),
        preview=_unpack_preview(bundle.record.get("preview")),
        set_aside=set_aside,
        first_written=np.datetime64(str(record["first_written"])),
        last_written=np.datetime64(str(record["last_written"])),
        time_zone=str(record["time_zone"]),
        assumptions=texts(record["assumptions"]),
        warnings=texts(record["warnings"]),
        choices=texts(record.get("choices", [])),
        tally=_unpack_tally(record["tally"], bundle.read(_TALLY)) if "tally" in record else None,
        unused={str(name): str(use) for name, use in dict(record.get("unused", {})).items()},
    )


def _unpack_tally(record: list[Any], content: bytes) -> Tally:
    *codes, rows = (column.to_numpy().astype(np.int64) for column in unpack_table(content).columns)
    columns = {
        str(name): Labels(own, texts(names))
        for (name, names), own in zip(record, codes, strict=True)
    }
    if any(
        ((each.codes < -1) | (each.codes >= len(each.names))).any() for each in columns.values()
    ):
        raise ValueError("a count of a value that has no name")
    return Tally(columns, rows)


def pack_preview(preview: pd.DataFrame) -> dict[str, Any]:
    """A small table of text."""
    return dict(preview.fillna("").astype("str").to_dict("split"))


def _unpack_preview(record: dict[str, Any] | None) -> pd.DataFrame:
    return pd.DataFrame(**(record or {}))


def pack_question(question: SettingNeeded) -> dict[str, Any]:
    """All but its preview."""
    return {
        "message": str(question),
        "setting": question.setting,
        "suggestion": question.suggestion,
        "columns": list(question.columns),
        "mapping": question.mapping.model_dump(mode="json"),
    }


def unpack_question(bundle: Bundle) -> SettingNeeded | None:
    """The question in a bundle, if it has one."""
    if not (record := bundle.record.get("question")):
        return None
    question = SettingNeeded(record["message"], record["setting"], record["suggestion"])
    question.columns = texts(record["columns"])
    question.mapping = ColumnMapping(**record["mapping"])
    question.preview = _unpack_preview(bundle.record["preview"])
    return question
