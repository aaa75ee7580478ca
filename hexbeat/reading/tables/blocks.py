"""The rows of a text file, block by block: regular blocks by Arrow, the others row by row."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from districting import InputError
from hexbeat.reading import limits
from hexbeat.reading.tables.encodings import open_text
from hexbeat.reading.tables.header import is_totals
from hexbeat.reading.tables.source import Batch, batch_of
from hexbeat.reading.tables.splitting import lines_of, records_of
from hexbeat.reading.text import Text, as_text

BLOCK_CHARACTERS = 4 << 20
LONGEST_LINE = 1 << 20
_MOST_LINES_IN_A_CELL = 200
_MOST_RAGGED_ROWS = 2000
_SKIM_FROM_BYTES = 16 << 20
_MOST_LOOKS = 40
_SKIMMED_CHARACTERS = 1 << 16


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    separator: str
    width: int
    lines_before_data: int
    rows_before_data: int
    spaced_quotes: bool
    """Quoted cells follow a space, which Arrow does not take for quoting."""
    requote: Callable[[str], str]


def _blocks(text: TextIO) -> Iterator[str]:
    """Pieces that end at the end of a line, and outside quotes if that can be had."""
    while block := text.read(BLOCK_CHARACTERS):
        pieces = [block, text.readline(LONGEST_LINE)]
        quotes = _count(block.encode(errors="replace"), '"') + pieces[1].count('"')
        while quotes % 2 and pieces[-1] and len(pieces) < _MOST_LINES_IN_A_CELL:
            pieces.append(text.readline(LONGEST_LINE))
            quotes += pieces[-1].count('"')
        yield "".join(pieces)


def read_batches(layout: TextFile, skim: bool) -> Iterator[Batch]:
    size = layout.path.stat().st_size
    row, lines, next_look = layout.rows_before_data + 1, 0, 0.0
    with open_text(layout.path, layout.encoding) as text:
        for _ in range(layout.lines_before_data):
            text.readline()
        for block in map(layout.requote, _blocks(text)):
            share = text.buffer.tell() / size
            count = _count_lines(block.encode(errors="replace"))
            # Lines may be empty or part of a cell, so this early refusal leaves room for them.
            lines += count // 2 if '"' in block or "\n\n" in block[:_SKIMMED_CHARACTERS] else count
            limits.check_rows(layout.path.name, lines)
            if share == 1 and not block.endswith("\n"):
                _check_not_cut_off(layout, block)
            if skim and size > _SKIM_FROM_BYTES:
                if share >= next_look:
                    top = block[: block.find("\n", _SKIMMED_CHARACTERS) + 1 or None]
                    yield _parse_any(layout, top, row, share)
                    next_look = share + 1 / _MOST_LOOKS
                row += count
            else:
                batch = _parse_regular(layout, block, row, share)
                batch = batch or _parse_any(layout, block, row, share)
                row += len(batch.numbers)
                yield batch


def _parse_regular(layout: TextFile, block: str, row: int, share: float) -> Batch | None:
    """The block's rows, provided that few are ragged and no quote swallows any."""
    if layout.spaced_quotes or not layout.separator.isascii() or "```" in block[-10:]:
        return None
    ragged: dict[int, str] = {}

    def put_by(line: Any) -> str:
        ragged[row + line.number - 1] = line.text
        return "error" if "\n" in line.text or len(ragged) > _MOST_RAGGED_ROWS else "skip"

    names = [str(column) for column in range(layout.width)]
    data = block.encode(errors="replace")
    try:
        table = pyarrow.csv.read_csv(
            _owned_by_arrow(data),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=len(data) + 1
            ),
            pyarrow.csv.ParseOptions(
                delimiter=layout.separator,
                ignore_empty_lines=False,
                newlines_in_values=True,
                invalid_row_handler=put_by,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    cells = [as_text(column) for column in table.columns]
    numbers = np.arange(row, row + len(table) + len(ragged))
    if len(numbers) != _count_lines(data) and any(_holds_rows(text, layout) for text in cells):
        return None
    if not ragged:
        return Batch(cells, numbers, share)
    records = [next(records_of([line + "\n"], layout.separator))[0] for line in ragged.values()]
    rest = batch_of(records, list(ragged), layout.width, share)
    order = np.argsort(np.append(np.setdiff1d(numbers, rest.numbers), rest.numbers))
    cells = [pa.concat_arrays(both).take(order) for both in zip(cells, rest.cells, strict=True)]
    return Batch(cells, numbers, share, rest.overlong)


def _owned_by_arrow(data: bytes) -> Any:
    """One of Arrow's threads may be the last to let go of its input. For Python's bytes it then
    needs the interpreter, and aborts the process if that is ending."""
    copy = pa.BufferOutputStream()
    copy.write(data)
    return copy.getvalue()


def _count_lines(data: bytes) -> int:
    return _count(data, "\n") + (not data.endswith(b"\n"))


def _count(data: bytes, character: str) -> int:
    """Several times faster than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _holds_rows(text: Text, layout: TextFile) -> bool:
    long = text.filter(pc.greater_equal(pc.binary_length(text), layout.width))
    broken = long.filter(pc.match_substring(long, "\n"))
    return (pc.max(pc.count_substring(broken, layout.separator)).as_py() or 0) >= layout.width - 1


def _parse_any(layout: TextFile, block: str, row: int, share: float) -> Batch:
    records = [record for record, _ in records_of(lines_of(block), layout.separator, layout.width)]
    return batch_of(records, range(row, row + len(records)), layout.width, share)


def _check_not_cut_off(layout: TextFile, block: str) -> None:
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
