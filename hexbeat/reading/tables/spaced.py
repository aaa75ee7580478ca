"""Text whose columns are set apart by spaces: lined up, or with any number between cells."""

import re
from itertools import pairwise

import numpy as np

from hexbeat.reading import limits
from hexbeat.reading.tables.header import HEAD_ROWS

_NUMBER = re.compile(r"(?<!\S)[-+(\"]*\d\S*")
_RULE = re.compile(r"[-= ]*")
_CELL = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_CLOCK = re.compile(r"(?i)\d\d?:\d\d\S*( [ap]m)?|[ap]m")
_LEAST_COLUMNS = 3


def spaced_header(lines: list[str], separator: str) -> int | None:
    """The line of column names, if spaces part them and the likeliest separator does not."""
    filled = [at for at, line in enumerate(lines[:HEAD_ROWS]) if not _RULE.fullmatch(line.strip())]
    for at, *below in zip(filled, filled[1:], filled[2:], strict=False):
        if not _is_data(lines[at]) and all(_is_data(lines[index]) for index in below):
            is_parted = separator not in lines[at] and len(lines[at].split()) >= _LEAST_COLUMNS
            return None if not is_parted or _all_have(lines[at + 1 :], separator) else at
    return None


def _is_data(line: str) -> bool:
    return len(_NUMBER.findall(line)) >= 2


def _all_have(lines: list[str], separator: str) -> bool:
    """Whether it parts the rows after all, so that the line above them is a title."""
    mark = r"(?<!\d),\S|,[^\d ]|\.\d+,\S" if separator == "," else re.escape(separator)
    rows = list(filter(_is_data, lines[:HEAD_ROWS]))
    return sum(re.search(mark, row) is not None for row in rows) > 0.9 * len(rows)


def spaced_cells(name: str, lines: list[str], header: int) -> list[list[str]]:
    """The cells of every line. Titles and footers stay in one piece."""
    names, data = lines[header], list(filter(_is_data, lines[header + 1 :]))
    if any("  " in line.strip() for line in [names, *data[:HEAD_ROWS]]):
        starts = _column_starts(names, data)
        limits.check_sheet(name, len(lines) * len(starts))
        if len(starts) >= _LEAST_COLUMNS:
            return [_cut(line, starts) if at >= header else [line] for at, line in enumerate(lines)]
    width = len(_split(names, 0))
    return [_split(line, width) if at >= header else [line] for at, line in enumerate(lines)]


def _column_starts(names: str, data: list[str]) -> list[int]:
    """A column starts after each stretch that is blank in every line."""
    width = max(map(len, [names, *data]))
    used = np.zeros(width + 1, dtype=bool)
    for line in [names, *data]:
        used[1 : len(line) + 1] |= np.frombuffer(line.encode("utf-32-le"), "<u4") != ord(" ")
    starts = np.flatnonzero(used[1:] & ~used[:-1]).tolist()
    kept = [0]
    for start, end in pairwise([*starts[1:], width]):
        if not _goes_on(names, data[:HEAD_ROWS], kept[-1], start, end):
            kept.append(start)
    return kept


def _goes_on(names: str, data: list[str], before: int, start: int, end: int) -> bool:
    """Whether the stretch from `start` to `end` is more of the column that starts at `before`."""
    value = next(filter(None, (line[start:end].strip() for line in data)), "")
    named = bool(names[before:start].strip()), bool(names[start:end].strip())
    if not value:  # the second word of a name
        return names[start - 2 : start].strip() != ""
    if all(named) or not any(line[start - 2 : start].strip() for line in data):
        return False
    # Under one name: a date with its time, or words that happen to line up.
    follows_words = not _NUMBER.fullmatch(data[0][before:start].strip())
    return bool(_CLOCK.fullmatch(value)) or (follows_words and not _NUMBER.match(value))


def _cut(line: str, starts: list[int]) -> list[str]:
    if line[:1] == "(" and not _is_data(line):
        return [line]
    return [line[start:end] for start, end in pairwise([*starts, None])]


def _split(line: str, width: int) -> list[str]:
    """A time of day stays with its date in a row that would else be too long."""
    cells = [quoted.replace('""', '"') or bare for quoted, bare in _CELL.findall(line)]
    for at in reversed(range(1, len(cells))):
        if 0 < width < len(cells) and _CLOCK.fullmatch(cells[at]):
            cells[at - 1 : at + 1] = [f"{cells[at - 1]} {cells[at]}"]
    return cells
