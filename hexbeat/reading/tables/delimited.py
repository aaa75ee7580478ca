"""CSV and its relatives, block by block: regular blocks by Arrow, the others row by row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.csv

from districting import InputError
from hexbeat.reading import limits
from hexbeat.reading.tables.encodings import guess_encoding, open_text
from hexbeat.reading.tables.header import HEAD_ROWS, find_header, is_totals
from hexbeat.reading.tables.source import Batch, NotATable, Table, batch_of
from hexbeat.reading.tables.splitting import (
    guess_separator,
    is_wrapped,
    lines_of,
    records_of,
    unwrap,
)
from hexbeat.reading.text import as_text

BLOCK_CHARACTERS = 4 << 20
_HEAD_BYTES = 1 << 20
_LONGEST_LINE = 1 << 20
_MOST_LINES_IN_A_CELL = 200
_SKIM_FROM_BYTES = 16 << 20
_SKIMMED_CHARACTERS = 1 << 16


@dataclass(frozen=True)
class _Layout:
    path: Path
    encoding: str
    separator: str
    width: int
    lines_before_data: int
    rows_before_data: int
    spaced_quotes: bool
    """Quoted cells follow a space, which Arrow does not take for quoting."""
    wrapped: bool


def delimited_table(path: Path, has_header: bool | None, encoding: str | None) -> Table:
    with path.open("rb") as file:
        encoding = encoding or guess_encoding(file.read(_HEAD_BYTES))
    with open_text(path, encoding) as text:
        head = text.read(_HEAD_BYTES) + text.readline(_LONGEST_LINE)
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
    skipped = header.rows_before_data
    layout = _Layout(
        path,
        encoding,
        separator,
        len(header.names),
        lines_before_data=records[skipped - 1][1] if skipped else 0,
        rows_before_data=skipped,
        spaced_quotes=f'{separator} "' in head,
        wrapped=wrapped,
    )
    notes = () if encoding.startswith("utf") else (f"Text is read in the code page {encoding}.",)
    return Table(path.name, header.names, partial(_batches, layout), (*notes, *header.notes))


def _check_is_text(name: str, head: str) -> None:
    start = head[:4000]
    if not head.strip("\x00\ufeff \t\n"):
        raise NotATable(f"{name} is empty. Export or download it again.")
    if len(re.findall(r"[\x01-\x08\x0e-\x19\x1c-\x1e\ufffd]", start)) > len(start) / 50 + 2:
        raise NotATable(f"{name} is not a table. Use a CSV, Excel or Parquet file.")


def _blocks(text: TextIO) -> Iterator[str]:
    """Pieces that end at the end of a line, and outside quotes if that can be had."""
    while block := text.read(BLOCK_CHARACTERS):
        pieces = [block, text.readline(_LONGEST_LINE)]
        quotes = block.count('"') + pieces[1].count('"')
        while quotes % 2 and pieces[-1] and len(pieces) < _MOST_LINES_IN_A_CELL:
            pieces.append(text.readline(_LONGEST_LINE))
            quotes += pieces[-1].count('"')
        yield "".join(pieces)


def _batches(layout: _Layout, skim: bool) -> Iterator[Batch]:
    size = layout.path.stat().st_size
    row, lines = layout.rows_before_data + 1, 0
    with open_text(layout.path, layout.encoding) as text:
        for _ in range(layout.lines_before_data):
            text.readline()
        for block in map(unwrap, _blocks(text)) if layout.wrapped else _blocks(text):
            share = text.buffer.tell() / size
            count = block.count("\n") + (not block.endswith("\n"))
            lines += count
            # Cells may hold line breaks, so this early refusal leaves room.
            limits.check_rows(layout.path.name, lines // 2)
            if share == 1 and not block.endswith("\n"):
                _check_not_cut_off(layout, block)
            if skim and size > _SKIM_FROM_BYTES:
                top = block[: block.find("\n", _SKIMMED_CHARACTERS) + 1 or None]
                yield _parse_any(layout, top, row, share)
                row += count
            else:
                batch = _parse_regular(layout, block, count, row, share)
                batch = batch or _parse_any(layout, block, row, share)
                row += len(batch.numbers)
                yield batch


def _parse_regular(layout: _Layout, block: str, lines: int, row: int, share: float) -> Batch | None:
    """The block's rows, provided that each line is one row with the right number of cells."""
    if layout.spaced_quotes or not layout.separator.isascii() or "```" in block[-10:]:
        return None
    names = [str(column) for column in range(layout.width)]
    data = block.encode(errors="replace")
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(data),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=len(data) + 1
            ),
            pyarrow.csv.ParseOptions(delimiter=layout.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines:
        return None
    return Batch([as_text(column) for column in table.columns], np.arange(row, row + lines), share)


def _parse_any(layout: _Layout, block: str, row: int, share: float) -> Batch:
    records = [record for record, _ in records_of(lines_of(block), layout.separator, layout.width)]
    return batch_of(records, range(row, row + len(records)), layout.width, share)


def _check_not_cut_off(layout: _Layout, block: str) -> None:
    """Refuse a file whose last line begins like the rows above it, but stops early."""
    lines = lines_of(block[-_SKIMMED_CHARACTERS:])
    *above, last = (record for record, _ in records_of(lines, layout.separator, layout.width))
    above = [record for record in above[-20:] if "".join(record).strip()]
    if not above or not "".join(last).strip() or is_totals(last):
        return
    short = len(last) < min(layout.width, *map(len, above[1:] or above))
    open_quote = last[-1].endswith("\n") and lines[-1].count('"') % 2 == 1
    alike = any(_shape(record[0]).startswith(_shape(last[0])) for record in above)
    if (short or open_quote) and alike:
        raise InputError(
            f"{layout.path.name} is cut off: it ends in the middle of a row "
            f"({lines[-1].strip()[:60]!r}). Export or download it again, or delete that row."
        )


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell.strip()))
