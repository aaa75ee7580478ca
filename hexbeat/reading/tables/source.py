"""What CSV files, sheets and Parquet files have in common: named columns of text, in batches."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districting import InputError
from districting.arrays import Bools, Ints
from districting.progress import Progress, silent
from hexbeat.reading import limits
from hexbeat.reading.tables.header import is_totals
from hexbeat.reading.text import Text, as_text, tidy

_SAMPLE_ROWS = 4000
_FULL_SHEET_ROWS = (65_536, 1_048_576)


class NotATable(InputError):
    """An empty file or one of another kind, which is only noted beside the tables in an archive."""


class OtherKind(NotATable):
    """A picture, a document or the like."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Consecutive rows of a file, with all their columns as they are written."""

    cells: list[Text]
    numbers: Ints
    """Each row's number in the file, from 1, as a spreadsheet shows it."""
    share_done: float
    overlong: Sequence[int] = ()
    """Numbers of rows with more cells than there are columns, so that theirs may have shifted."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Some columns of a table, tidied, without empty rows, repeated headers and totals."""

    columns: dict[str, Text]
    numbers: Ints
    overlong: Bools
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Signs that the export was cut short."""

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, column: str) -> Text:
        return self.columns[column]

    def take(self, which: Ints) -> "Rows":
        columns = {name: text.take(which) for name, text in self.columns.items()}
        return Rows(columns, self.numbers[which], self.overlong[which], self.notes, self.warnings)

    def frame(self) -> pd.DataFrame:
        columns = {name: pd.array(text, dtype="str") for name, text in self.columns.items()}
        return pd.DataFrame(columns, index=pd.Index(self.numbers, name="Row"))


@dataclass(frozen=True, eq=False)
class Table:
    """A table in a file, not yet read beyond its header."""

    name: str
    columns: tuple[str, ...]
    batches: Callable[[bool], Iterator[Batch]]
    """Called with True, it may skim a large file, and give only some rows of each part."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def sample(self, progress: Progress = silent) -> Rows:
        """Rows from all parts of the table, since early ones often lack what later ones have."""
        parts = []
        for batch in self.batches(True):
            progress(batch.share_done, f"Looking through {self.name}")
            thinned = _thin(batch)
            parts.append(self._pick(thinned, self.columns))
        rows = _join(parts, self.columns)
        return rows.take(_spread(len(rows)))

    def read(self, columns: Sequence[str], progress: Progress = silent) -> Rows:
        """Every row of the given columns."""
        parts: list[Rows] = []
        last: list[str] = []
        for batch in self.batches(False):
            progress(batch.share_done, f"Reading {self.name}")
            part = self._pick(batch, columns)
            if len(part):
                parts.append(part)
                last = _label_cells(batch, int(np.searchsorted(batch.numbers, part.numbers[-1])))
            limits.check_rows(self.name, sum(map(len, parts)))
        notes = [*self.notes, *dict.fromkeys(note for part in parts for note in part.notes)]
        if is_totals(last):
            notes.append(f"Row {parts[-1].numbers[-1]:,} holds totals, and is not counted.")
            parts[-1] = parts[-1].take(np.arange(len(parts[-1]) - 1))
        rows, warnings = _join(parts, columns, tuple(notes)), self.warnings
        if len(rows) and rows.numbers[-1] in _FULL_SHEET_ROWS:
            warnings += (
                f"Rows may be missing: {self.name} ends at row {rows.numbers[-1]:,}, the last that "
                "a sheet of Excel holds. Export it as CSV, without opening it in Excel.",
            )
        return replace(rows, warnings=warnings)

    def _pick(self, batch: Batch, columns: Sequence[str]) -> Rows:
        place = {name: index for index, name in enumerate(self.columns)}
        picked = {name: tidy(batch.cells[place[name]]) for name in columns}
        blank = _all_equal(picked, dict.fromkeys(picked, ""), len(batch.numbers))
        for text in batch.cells:
            if blank.any():
                blank[blank] = pc.equal(tidy(text.filter(blank)), "").to_numpy(False)
        repeated = _all_equal(picked, {name: name for name in picked}, len(blank)) & ~blank
        notes = ("Rows that repeat the header are not counted.",) if repeated.any() else ()
        rows = Rows(picked, batch.numbers, np.isin(batch.numbers, batch.overlong), notes)
        skipped = blank | repeated
        return rows.take(np.flatnonzero(~skipped)) if skipped.any() else rows


def batch_of(
    records: Sequence[Sequence[str]], numbers: Sequence[int], width: int, share_done: float
) -> Batch:
    """A batch from rows of any length."""
    overlong = [
        number
        for number, record in zip(numbers, records, strict=True)
        if len(record) > width and "".join(record[width:]).strip()
    ]
    padding = [""] * width
    even = [row if len(row) == width else [*row, *padding][:width] for row in records]
    whole = pa.array(even, pa.list_(pa.string())).flatten()
    cells = [whole[column::width] for column in range(width)] if even else [whole] * width
    return Batch(cells, np.array(numbers, dtype=np.int64), share_done, overlong)


def _all_equal(columns: dict[str, Text], values: dict[str, str], count: int) -> Bools:
    equal = np.ones(count, dtype=bool)
    for name, text in columns.items():
        if equal.any():
            equal &= pc.equal(text, values[name]).to_numpy(False)
    return equal


def _label_cells(batch: Batch, row: int) -> list[str]:
    """The cells of a row that no row above it has, which a label for totals would be among."""
    return [text[row].as_py() for text in batch.cells if text.index(text[row]).as_py() == row]


def _spread(count: int) -> Ints:
    return np.linspace(0, count - 1, min(count, _SAMPLE_ROWS)).astype(np.int64)


def _thin(batch: Batch) -> Batch:
    which = _spread(len(batch.numbers))
    cells = [text.take(which) for text in batch.cells]
    return Batch(cells, batch.numbers[which], batch.share_done, batch.overlong)


def _join(parts: list[Rows], columns: Sequence[str], notes: tuple[str, ...] = ()) -> Rows:
    numbers = np.concatenate([np.empty(0, np.int64), *(part.numbers for part in parts)])
    overlong = np.concatenate([np.empty(0, bool), *(part.overlong for part in parts)])
    # Popping frees each column's pieces as soon as they are joined.
    joined = {
        name: as_text(pa.chunked_array([part.columns.pop(name) for part in parts], pa.string()))
        for name in columns
    }
    return Rows(joined, numbers, overlong, notes)
