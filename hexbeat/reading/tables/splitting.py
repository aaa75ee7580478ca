"""Splitting text into rows and cells, whatever the separator and however the quotes are set."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from hexbeat.reading.tables.header import HEAD_ROWS

SEPARATORS = "\t;|,"
_RARE_SEPARATORS = "^~"
_FENCE = re.compile(r"(?m)^```\w*$")


def lines_of(block: str) -> list[str]:
    if "```" in block:
        block = _FENCE.sub("", block)
    return [line + "\n" for line in block.removesuffix("\n").split("\n")]


def guess_separator(lines: list[str]) -> str:
    """The one that splits most rows into equally many cells. A comma may be a decimal mark."""

    def merit(separator: str) -> tuple[float, int]:
        records = islice(records_of(lines, separator), HEAD_ROWS)
        lengths = Counter(len(record) for record, _ in records if "".join(record).strip())
        width = max(lengths.keys() - {1}, key=lambda length: (lengths[length], length), default=1)
        split = lengths.total() - lengths[1]
        return (lengths[width] + split if width > 1 else 0), (width if separator != "," else 1)

    best = (max(separators, key=merit) for separators in (SEPARATORS, _RARE_SEPARATORS))
    return next((separator for separator in best if merit(separator)[0]), ",")


def has_spaced_quotes(lines: list[str], separator: str) -> bool:
    """Whether quoted cells follow a space. What stands within quotes does not count."""
    mark = re.escape(separator)
    quoted = re.compile(rf'(^|{mark})"(?:[^"]|"")*+"')
    spaced = f'{separator} "'
    return any(spaced in line and spaced in quoted.sub(r"\1", line) for line in lines[:HEAD_ROWS])


def records_of(lines: list[str], separator: str, width: int = 0) -> Iterator[tuple[list[str], int]]:
    """Each row's cells, and the number of lines read so far.

    A quote that is never closed would swallow the rows below it, so it is taken literally.
    """
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=separator != " ")
        try:
            for record in reader:
                end = start + reader.line_num
                if end > done + 1 and _swallows_rows(lines[done:end], record, separator, width):
                    break
                done = end
                yield record, done
        except csv.Error:
            pass  # a cell beyond the size limit, which comes from such a quote too
        if done < len(lines):
            done += 1
            yield [cell.strip('"\n') for cell in lines[done - 1].split(separator)], done


def _swallows_rows(lines: list[str], record: list[str], separator: str, width: int) -> bool:
    """Whether a row that spans several lines is rather several rows."""
    if sum(line.count('"') for line in lines) % 2:
        return True
    separators = (width or len(record)) - 1
    # In a narrow table, the second line of an address has as many commas as a row.
    alike = separators > 2 or lines[0][:1].isdigit() == lines[1][:1].isdigit()
    return alike and 0 < separators <= min(line.count(separator) for line in lines[:2])
