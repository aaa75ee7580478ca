"""Tables that are in memory whole: sheets, and the formats that cannot be read in pieces."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hexbeat.reading import limits
from hexbeat.reading.tables.header import HEAD_ROWS, find_header, unique_names
from hexbeat.reading.tables.source import Batch, Table, batch_of
from hexbeat.reading.text import as_text, tidy_cell

_BATCH_ROWS = 20_000


def table_of_cells(
    name: str,
    rows: Sequence[Sequence[Any]],
    has_header: bool | None,
    *,
    top: int = 0,
    width: int = 0,
    written: Callable[[Any], str] = str,
) -> Table | None:
    """The table in a grid of cells that starts below `top` empty rows; None if it is empty.

    With a `width`, longer rows are marked as overlong.
    """
    width = width or max(map(len, rows), default=0)
    limits.check_columns(name, width)
    limits.check_sheet(name, len(rows) * width)
    head = [[*map(written, row), *[""] * width][:width] for row in rows[:HEAD_ROWS]]
    if not any(tidy_cell(cell) for row in head for cell in row):
        return None
    header = find_header([*[[""] * width] * top, *head], has_header)
    batches = [
        batch_of(
            [[*map(written, row)] for row in rows[start : start + _BATCH_ROWS]],
            range(top + start + 1, top + min(start + _BATCH_ROWS, len(rows)) + 1),
            len(header.names),
            min(1, (start + _BATCH_ROWS) / len(rows)),
        )
        for start in range(header.rows_before_data - top, len(rows), _BATCH_ROWS)
    ]
    return Table(name, header.names, lambda skim: iter(batches), header.notes)


def table_of_frame(name: str, frame: pd.DataFrame, notes: tuple[str, ...] = ()) -> Table:
    """From columns of text that have their names. Rows are numbered from 1."""
    limits.check_columns(name, frame.shape[1])
    cells = [as_text(column) for _, column in frame.items()]
    batch = Batch(cells, np.arange(len(frame)) + 1, 1)
    names = unique_names(list(frame.columns), frame.shape[1])
    return Table(name, names, lambda skim: iter([batch]), notes)
