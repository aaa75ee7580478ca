"""CSV and its relatives: finding out the encoding, the separator and the header."""

import re
from functools import partial
from itertools import islice
from pathlib import Path

from hexbeat.reading import limits
from hexbeat.reading.tables.blocks import LONGEST_LINE, TextFile, read_batches
from hexbeat.reading.tables.encodings import guess_encoding, open_text
from hexbeat.reading.tables.header import HEAD_ROWS, find_header
from hexbeat.reading.tables.source import NotATable, Table
from hexbeat.reading.tables.splitting import (
    guess_separator,
    has_spaced_quotes,
    is_wrapped,
    lines_of,
    records_of,
    unwrap,
)

_HEAD_BYTES = 1 << 20


def delimited_table(path: Path, has_header: bool | None, encoding: str | None) -> Table:
    with path.open("rb") as file:
        encoding = encoding or guess_encoding(file.read(_HEAD_BYTES))
    with open_text(path, encoding) as text:
        head = text.read(_HEAD_BYTES) + text.readline(LONGEST_LINE)
    _check_is_text(path.name, head)
    wrapped = is_wrapped(lines_of(head)[:HEAD_ROWS])
    head = unwrap(head) if wrapped else head
    lines = lines_of(head)[: 5 * HEAD_ROWS]
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*\n?', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = "\n"
    separator = declared[1] if declared and declared[1] != '"' else guess_separator(lines)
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
        wrapped=wrapped,
    )
    notes = () if encoding.startswith("utf") else (f"Text is read in the code page {encoding}.",)
    return Table(path.name, header.names, partial(read_batches, layout), (*notes, *header.notes))


def _check_is_text(name: str, head: str) -> None:
    start = head[:4000]
    if not head.strip("\x00\ufeff \t\n"):
        raise NotATable(f"{name} is empty. Export or download it again.")
    if len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1e\ufffd]", start)) > len(start) / 50 + 2:
        raise NotATable(f"{name} is not a table. Use a CSV, Excel or Parquet file.")
