"""Other ways of quoting cells, rewritten in the usual one."""

import re
from collections.abc import Callable

from hexbeat.reading.tables.splitting import SEPARATORS

_ROW_IN_ONE_CELL = re.compile(r'(?m)^"((?:[^"\n]|"")*+)"$')
_STARTS, _ENDS = f"(?<![^{SEPARATORS}\n])", f"(?![^{SEPARATORS}\n])"
_IN_APOSTROPHES = re.compile(rf"{_STARTS}'((?:[^'\n]|'')*+)'{_ENDS}")
_OPENING_QUOTE = re.compile(f'{_STARTS} ?"')
_ESCAPED_QUOTE = re.compile(rf'\\"[^"{SEPARATORS}\n]')


def requoting_for(lines: list[str]) -> Callable[[str], str]:
    """What turns any part of a file that starts with these lines into ordinary CSV."""
    filled = [line for line in lines if line.strip()]
    if filled and _is_wrapped(filled):
        return _unwrap
    if sum(_IN_APOSTROPHES.search(line) is not None for line in filled) > 0.9 * len(filled):
        return str if any(map(_OPENING_QUOTE.search, filled)) else _from_apostrophes
    return _from_backslashes if any(map(_ESCAPED_QUOTE.search, filled)) else str


def _is_wrapped(lines: list[str]) -> bool:
    """Whether each row is one quoted cell, as a spreadsheet saves a file that it did not split."""
    wrapped = [line for line in lines if _ROW_IN_ONE_CELL.match(line)]
    several = sum(map(lines[0].count, SEPARATORS)) > 1
    return several and lines[0] in wrapped and len(wrapped) > 0.9 * len(lines)


def _unwrap(block: str) -> str:
    return _ROW_IN_ONE_CELL.sub(lambda row: row[1].replace('""', '"'), block)


def _from_apostrophes(block: str) -> str:
    def requoted(cell: re.Match[str]) -> str:
        return '"' + cell[1].replace("''", "'").replace('"', '""') + '"'

    return _IN_APOSTROPHES.sub(requoted, block)


def _from_backslashes(block: str) -> str:
    """As MySQL and PHP write them."""
    return re.sub(r'\\([\\"])', lambda escaped: '""' if escaped[1] == '"' else "\\", block)
