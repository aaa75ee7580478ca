"""Opening a file as tables, by what it holds rather than by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from districting import InputError
from hexbeat.reading.archives import GEODATABASE_CATALOGUE, is_zip, unpacked
from hexbeat.reading.layers import PARTS_OF_SHAPEFILE, head_of, layers_of
from hexbeat.reading.tables.delimited import delimited_table
from hexbeat.reading.tables.markup import SPREADSHEET_XML, html_tables, xml_sheets
from hexbeat.reading.tables.parquet import parquet_table
from hexbeat.reading.tables.records import json_tables, layer_table
from hexbeat.reading.tables.source import NotATable, OtherKind, Table
from hexbeat.reading.tables.workbooks import workbook_tables

_SMALL_CELLS = 10_000_000
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_HTML = re.compile(rb"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype|!--|html|head|body|table|meta|style|div)")
_JSON = re.compile(rb'\s*(\[\s*)?\{\s*["}]')
_OTHER_KINDS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"\x00\x00\x27\x0a|(?s:\x03.{4}.\x00\x00.{4}\x00{2})": "part of a shapefile",
    rb"(?s).{4,8}OSMHeader": "an OpenStreetMap extract",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive other than zip, tar or gzip",
    _HTML.pattern: "a web page",
    rb"\s*<(\?xml|osm)": "an XML document",
    _JSON.pattern: "JSON without a list of records",
    rb"\{\\rtf": "a text document",
}
_RANKED_FORMATS = (
    ".csv",
    ".tsv",
    ".parquet",
    ".xlsx",
    ".gpkg",
    ".geojson",
    ".shp",
    ".json",
    ".kml",
)


@contextmanager
def open_tables(
    path: Path, *, has_header: bool | None = None, encoding: str | None = None
) -> Iterator[list[Table]]:
    """Every table in a file: its sheets, or those of the files packed in it. Never none."""
    with unpacked(path) as files:
        tables: list[Table] = []
        refusals: list[NotATable] = []
        packed = set(files)
        for file in _without_side_files(files):
            try:
                _check_is_no_copy(file, packed)
                tables += _tables_in(file, has_header, encoding)
            except NotATable as refusal:
                refusals.append(refusal)
        if not tables:
            raise refusals[0]
        left_out = [f"Left out of {path.name}: {refusal}" for refusal in refusals]
        yield [replace(table, notes=(*table.notes, *left_out)) for table in tables]


def read_table(path: Path | str, *, has_header: bool | None = None) -> pd.DataFrame:
    """Any table as trimmed text, indexed by row number.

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
    frame.attrs["notes"] = (*rows.warnings, *chosen, *rows.notes)
    return frame


def read_small_table(path: Path) -> pd.DataFrame:
    """A table of settings, such as vehicles or traffic by the hour."""
    frame = read_table(path)
    if frame.size > _SMALL_CELLS:
        raise InputError(
            f"{path.name} has more than the limit of {_SMALL_CELLS:,} cells for such a table. "
            "Check that it is the right file."
        )
    return frame


def _without_side_files(files: list[Path]) -> list[Path]:
    shapefiles = {file.with_suffix("") for file in files if file.suffix.lower() == ".shp"}
    return [
        file
        for file in files
        if file.suffix.lower() not in PARTS_OF_SHAPEFILE or file.with_suffix("") not in shapefiles
    ]


def _check_is_no_copy(file: Path, files: set[Path]) -> None:
    """Portals pack the same rows in several formats, which must not count several times."""
    if file.suffix in _RANKED_FORMATS:
        for suffix in _RANKED_FORMATS[: _RANKED_FORMATS.index(file.suffix)]:
            if (other := file.with_suffix(suffix)) in files:
                raise NotATable(f"{file.name} is taken to hold the same as {other.name}.")


def _name_of(path: Path) -> str:
    is_database = path.name.lower() == GEODATABASE_CATALOGUE
    if is_database and path.parent.suffix.lower() != ".gdb":  # zipped without its folder
        return "the geodatabase"
    return path.parent.name if is_database else path.name


def _tables_in(path: Path, has_header: bool | None, encoding: str | None) -> list[Table]:
    head, tables = head_of(path), []
    if is_zip(head) or head.startswith(_OLD_WORKBOOK):
        return workbook_tables(path, has_header)
    if head.startswith(b"PAR1"):
        return [parquet_table(path)]
    if layers := layers_of(path):
        file = _name_of(path)
        names = (f"{file}, layer {each.name}" if layers[1:] else file for each in layers)
        return list(map(layer_table, layers, names))
    if _JSON.match(head):
        tables = json_tables(path)
    elif _HTML.match(head):
        tables = html_tables(path, has_header, encoding)
    elif head.lstrip().startswith(b"<") and SPREADSHEET_XML.encode() in head:
        tables = xml_sheets(path, has_header)
    kind = next((kind for start, kind in _OTHER_KINDS.items() if re.match(start, head)), None)
    if kind and not tables:
        raise OtherKind(
            f"{path.name} is {kind}, not a table. Use a CSV, Excel, Parquet or GIS file."
            + " If Excel opens it, save it from there as xlsx." * (".xls" in path.name.lower())
        )
    return tables or [delimited_table(path, has_header, encoding)]
