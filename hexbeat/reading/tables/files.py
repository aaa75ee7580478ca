"""Opening a file as tables, by what it holds rather than by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from districting import InputError
from hexbeat.reading.archives import is_zip, unpacked
from hexbeat.reading.tables.delimited import delimited_table
from hexbeat.reading.tables.parquet import parquet_table
from hexbeat.reading.tables.source import NotATable, Table
from hexbeat.reading.tables.workbooks import workbook_tables

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"SQLite format 3": "a GeoPackage or another database",
    rb"\x00\x00\x27\x0a": "part of a shapefile",
    rb"(?s).{4,8}OSMHeader": "an OpenStreetMap extract",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive other than zip or gzip",
    rb"(?s).{257}ustar": "a tar archive",
    rb"(?i)\s*<(!doctype|html|head|body|table|meta)": "a web page",
    rb"\s*<(\?xml|kml|osm)": "an XML document",
    rb'\s*(\[\s*)?\{\s*["}]': "a JSON or GeoJSON file",
    rb"\{\\rtf": "a text document",
}


@contextmanager
def open_tables(
    path: Path, *, has_header: bool | None = None, encoding: str | None = None
) -> Iterator[list[Table]]:
    """Every table in a file: its sheets, or those of the files packed in it. Never none."""
    with unpacked(path) as files:
        tables: list[Table] = []
        refusals: list[NotATable] = []
        for file in files:
            try:
                tables += _tables_in(file, has_header, encoding)
            except NotATable as refusal:
                refusals.append(refusal)
        if not tables:
            raise refusals[0]
        left_out = [f"Left out of {path.name}: {refusal}" for refusal in refusals]
        yield [replace(table, notes=(*table.notes, *left_out)) for table in tables]


def read_table(path: Path | str, *, has_header: bool | None = None) -> pd.DataFrame:
    """Any CSV file, workbook or Parquet file as trimmed text, indexed by row number.

    Of several sheets or packed files, the largest is read. `attrs["notes"]` says what was left
    out. `has_header` settles whether there is a row of names, where names may be numbers.
    """
    with open_tables(Path(path), has_header=has_header) as tables:
        read = [(table.name, table.read(table.columns)) for table in tables]
    name, rows = max(read, key=lambda pair: len(pair[1]) * len(pair[1].columns))
    if rows.overlong.any():
        raise InputError(
            f"Row {rows.numbers[rows.overlong][0]:,} of {name} has more cells than there are "
            "columns. Put quotes around text that holds the separator, or save it as xlsx."
        )
    frame = rows.frame()
    chosen = (f"Of {len(read)} tables, the largest is read: {name}.",) if len(read) > 1 else ()
    frame.attrs["notes"] = (*chosen, *rows.notes)
    return frame


def _tables_in(path: Path, has_header: bool | None, encoding: str | None) -> list[Table]:
    with path.open("rb") as file:
        head = file.read(512).removeprefix(b"\xef\xbb\xbf")
    if is_zip(head) or head.startswith(_OLD_WORKBOOK):
        return workbook_tables(path, has_header)
    if head.startswith(b"PAR1"):
        return [parquet_table(path)]
    for start, kind in _OTHER_KINDS.items():
        if re.match(start, head):
            raise NotATable(
                f"{path.name} is {kind}, not a table. Use a CSV, Excel or Parquet file."
                + " If Excel opens it, save it from there as xlsx." * (".xls" in path.name.lower())
            )
    return [delimited_table(path, has_header, encoding)]
