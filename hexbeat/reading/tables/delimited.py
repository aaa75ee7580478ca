"""CSV and its relatives: finding out the encoding, the separator and the header."""

import re
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from hexbeat.reading import limits
from hexbeat.reading.tables.blocks import LONGEST_LINE, TextFile, read_batches
from hexbeat.reading.tables.encodings import HEAD_BYTES, guess_encoding, open_text, read_text
from hexbeat.reading.tables.header import HEAD_ROWS, find_header
from hexbeat.reading.tables.loaded import table_of_cells
from hexbeat.reading.tables.quoting import requoting_for
from hexbeat.reading.tables.source import NotATable, OtherKind, Table
from hexbeat.reading.tables.spaced import spaced_cells, spaced_header
from hexbeat.reading.tables.splitting import (
    guess_separator,
    has_spaced_quotes,
    lines_of,
    records_of,
)


def delimited_table(path: Path, has_header: bool | None, encoding: str | None) -> Table:
    encoding = encoding or guess_encoding(path)
    with open_text(path, encoding) as text:
        head = text.read(HEAD_BYTES) + text.readline(LONGEST_LINE)
    _check_is_text(path.name, head)
    requote = requoting_for(lines_of(head)[:HEAD_ROWS])
    lines = lines_of(requote(head))[: 5 * HEAD_ROWS]
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*\n?', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = "\n"
    separator = declared[1] if declared and declared[1] != '"' else guess_separator(lines)
    notes = () if encoding.startswith("utf") else (f"Text is read in the code page {encoding}.",)
    if has_header is not False and (at := spaced_header(lines, separator)) is not None:
        if not _splits_evenly(lines[at:HEAD_ROWS], " "):
            return _spaced_table(path, read_text(path, encoding).split("\n"), at, notes)
        separator = " "
    records = list(islice(records_of(lines, separator), HEAD_ROWS))
    if not any(re.search(r"\w", cell) for record, _ in records for cell in record):
        raise NotATable(f"{path.name} is empty. Export or download it again.")
    limits.check_columns(path.name, max(len(record) for record, _ in records))
    header = find_header([record for record, _ in records], has_header)
    if header.too_short:
        raise NotATable(
            f"The rows of {path.name} have more cells than its header has names. Put quotes around "
            f"numbers and text that hold the separator ({separator!r}), or name every column."
        )
    skipped = header.rows_before_data
    layout = TextFile(
        path,
        encoding,
        separator,
        len(header.names),
        lines_before_data=records[skipped - 1][1] if skipped else 0,
        rows_before_data=skipped,
        spaced_quotes=has_spaced_quotes(lines, separator),
        requote=requote,
    )
    return Table(path.name, header.names, partial(read_batches, layout), (*notes, *header.notes))


def _splits_evenly(lines: list[str], separator: str) -> bool:
    names, *rows = (record for record, _ in records_of(lines, separator) if record)
    return all(names[1:]) and sum(len(row) == len(names) for row in rows) > 0.9 * len(rows)


def _spaced_table(path: Path, lines: list[str], header: int, notes: tuple[str, ...]) -> Table:
    rows = spaced_cells(path.name, lines, header)
    table = table_of_cells(path.name, rows, True, width=len(rows[header]))
    assert table, "it has a header"
    return replace(table, notes=(*notes, "Columns are set apart by spaces.", *table.notes))


def _check_is_text(name: str, head: str) -> None:
    start = head[:4000]
    if not head.strip("\x00\ufeff \t\n"):
        raise NotATable(f"{name} is empty. Export or download it again.")
    if len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1e\ufffd]", start)) > len(start) / 50 + 2:
        raise OtherKind(f"{name} is not a table. Use a CSV, Excel or Parquet file.")
