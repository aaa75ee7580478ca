"""Finding the column names below titles and above units, and telling a row of totals."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hexbeat.reading.text import NO_VALUE, tidy_cell

HEAD_ROWS = 200
"""How many rows from the top `find_header` wants to see."""

_VALUE = re.compile(
    r"(?i)(point\s*)?[-+−(\[ ]*\d[\d\s.,:;/+\-−()\[\]°'’]*"
    r"((e|t|z|am|pm|utc)[\d\s.:+\-]*){0,2}|8[\da-f]{14}"
)
_TOTALS = re.compile(
    r"(?i)\(?((grand |sub)?totals?|totaal|total[et]|sum(me|ma|a)?|(ins)?gesamt\w*|yhteensä|razem"
    r"|i alt|\d+ (rows?|records?)( selected| affected)?)\)?:?"
)
_BYTE_ORDER_MARKS = re.compile("^(\ufeff|ï»¿|Ã¯Â»Â¿)+")

Cells = Sequence[str]


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    """One for each column: none empty, no two alike."""
    rows_before_data: int
    notes: tuple[str, ...] = ()
    too_short: bool = False
    """Most rows have more cells than the header, so there is no telling which name is whose."""


def find_header(head: Sequence[Cells], has_header: bool | None) -> Header:
    """The header of a table, from its first rows, of which at least one is not empty."""
    rows = [[tidy_cell(cell) for cell in row] for row in head]
    filled = [sum(map(bool, row)) for row in rows]
    usual = sorted(count for count in filled if count)[sum(map(bool, filled)) * 3 // 4]
    full = [index for index, count in enumerate(filled) if count >= max(0.6 * usual, min(usual, 3))]
    if has_header is False:
        full = [index for index, count in enumerate(filled) if count]
    at = None if has_header is False else _best_names(rows, full)
    if at is None and has_header:
        at = next(index for index, count in enumerate(filled) if count >= max(usual - 1, 1))
    top = full[0] if at is None else at
    lengths = Counter(len(rows[index]) for index in range(top, len(rows)) if filled[index])
    names = [] if at is None else rows[at]
    named = max((index + 1 for index, name in enumerate(names) if name), default=0)
    width = max(lengths, key=lambda length: (lengths[length], length))
    notes = []
    if any(filled[:top]):
        notes.append(f"The table starts in row {top + 1}; what stands above it is not read.")
    start = top if at is None else at + 1
    if at is not None and _holds_units(rows[start:]):
        names = _with_units(names, rows[start])
        start += 1
        notes.append(f"Row {start} belongs to the header, and is not counted.")
    below = [row for row in rows[start:] if any(row)]
    too_short = at is not None and 2 * sum(any(row[len(names) :]) for row in below) > len(below)
    if too_short and width == len(names) + 1 and _are_row_names([row[0] for row in below], names):
        names, too_short = ["", *names], False
    return Header(unique_names(names, max(width, named)), start, tuple(notes), too_short)


def unique_names(names: Cells, width: int) -> tuple[str, ...]:
    """`width` column names on one line each, with the empty and the repeated ones numbered."""
    found: dict[str, None] = {}
    for index in range(width):
        written = _BYTE_ORDER_MARKS.sub("", names[index]) if index < len(names) else ""
        name = " ".join(tidy_cell(written).strip('"').split()) or f"Column {index + 1}"
        while name in found:
            name = f"{name} ({index + 1})"
        found[name] = None
    return tuple(found)


def is_totals(cells: Cells) -> bool:
    return any(_TOTALS.fullmatch(cell.strip()) for cell in cells)


def _is_value(cell: str) -> bool:
    return len(cell) < 100 and _VALUE.fullmatch(cell) is not None


def _could_be_names(row: Cells) -> bool:
    """Names are words, though a few may be whole numbers such as years."""
    values = [cell for cell in row if _is_value(cell)]
    return all(map(str.isdigit, values)) and 3 * len(values) <= sum(map(bool, row))


def _best_names(rows: Sequence[Cells], full: list[int]) -> int | None:
    """Of the rows above the first that is plainly data, the one with the most different words."""
    data = next((index for index in full if not _could_be_names(rows[index])), len(rows))
    words = {
        index: len({cell for cell in row if cell and not _is_value(cell)})
        for index, row in enumerate(rows[: min(data, full[0] + 30)])
        if any(row) and _could_be_names(row)
    }
    best = max(words, key=words.__getitem__, default=None)
    widest = max(sum(map(bool, row)) for row in rows[full[0] : full[0] + 3])
    return best if best is not None and 2 * sum(map(bool, rows[best])) >= widest else None


def _are_row_names(cells: Cells, names: Cells) -> bool:
    """R writes no name above its row numbers, nor does a matrix always above its labels."""
    return cells[0] in names or (cells[0] in ("0", "1") and len(set(cells)) == len(cells))


def _holds_units(rows: Sequence[Cells]) -> bool:
    """Whether the first row has only dashes, or words where those below it have values."""
    if len(rows) < 3 or any(map(_is_value, rows[0])):
        return False
    if any(rows[0]) and not re.search(r"\w", "".join(rows[0])):
        return True
    below = [row for row in rows[1:20] if any(row)]
    return any(
        cell.lower() not in NO_VALUE
        and sum(column < len(row) and _is_value(row[column]) for row in below) > 0.8 * len(below)
        for column, cell in enumerate(rows[0])
    )


def _with_units(names: Cells, units: Cells) -> list[str]:
    """Keep units of time, which say how a duration is meant."""
    of_time = re.compile(r"(?i)[(\[]?(s|se[ck]\w*|min\w*|h|hours?)[)\]]?")
    return [
        f"{name} ({unit.strip('()[]')})" if of_time.fullmatch(unit) else name or unit
        for name, unit in zip(names, [*units, *[""] * len(names)], strict=False)
    ]
