"""Going through the files and their sheets, and reading each with its own columns."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from districting import InputError
from districting.progress import Progress, part_of
from hexbeat.reading import limits
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.guessing import guess_mapping
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.records import Records, read_records
from hexbeat.reading.incidents.terms import words_of
from hexbeat.reading.tables import Table, open_tables

_PREVIEW_ROWS = 20
_COLUMNS_LISTED = 40
_DATE = re.compile(r"\D{0,9}\d{1,4}\D{1,12}\d{1,4}\D{1,3}\d{1,4}(\D.{0,40})?$")
_MOST_COLUMNS = 2000
_WANTED = {
    "time": "says when the calls came in. Choose the column with the date and time",
    "position": "holds a position. Choose those with longitude and latitude, or x and y, "
    "or the one that names each incident's area. Addresses have to be geocoded first",
}


@dataclass(frozen=True, eq=False)
class Source:
    """A table, with the mapping that is given or guessed for it."""

    table: Table
    mapping: ColumnMapping
    preview: pd.DataFrame
    account: Account

    @property
    def is_readable(self) -> bool:
        return bool(self.mapping.time and (self.mapping.position or self.mapping.area))

    def complete(self, question: SettingNeeded) -> SettingNeeded:
        """Give a question what a planner needs to answer it."""
        question.args = (f"{self.table.name}: {question}",)
        question.columns, question.preview = self.table.columns, self.preview
        question.mapping = self.mapping
        return question


def read_sources(
    paths: Sequence[Path], given: ColumnMapping, account: Account, progress: Progress
) -> tuple[list[Source], list[Records]]:
    """The tables that hold incidents, and their rows. Every file must have such a table."""
    with ExitStack() as stack:
        progress(0, "Opening the files")
        files = [stack.enter_context(open_tables(path, encoding=given.encoding)) for path in paths]
        steps = (part_of(progress, *share) for share in _shares(sum(map(len, files)), 0, 0.15))
        looked = [[_look_at(table, given, next(steps)) for table in tables] for tables in files]
        sources = [source for file in looked for source in _with_incidents(file, account)]
        _check_named_columns(sources, given)
        return sources, _read_all(sources, part_of(progress, 0.15, 1))


def _shares(count: int, start: float, end: float) -> list[tuple[float, float]]:
    edges = np.linspace(start, end, count + 1).tolist()
    return [(edges[step], edges[step + 1]) for step in range(count)]


def _look_at(table: Table, given: ColumnMapping, progress: Progress) -> Source:
    if len(table.columns) > _MOST_COLUMNS:
        raise InputError(
            f"{table.name} has {len(table.columns):,} columns, and the limit for incidents is "
            f"{_MOST_COLUMNS:,}. Check that it has one incident a row."
        )
    sample, account = table.sample(progress), Account()
    mapping = _for_columns(given, table.columns)
    if len(sample):
        mapping = guess_mapping(sample, mapping, account)
    else:
        mapping = mapping.replace(time=(), position=(), area=None)
    preview = sample.take(np.arange(min(len(sample), _PREVIEW_ROWS))).frame()
    return Source(table, mapping, preview, account)


def _for_columns(given: ColumnMapping, columns: tuple[str, ...]) -> ColumnMapping:
    """The mapping in this table's spelling, and open where the table lacks a named column."""
    changes: dict[str, object] = {}
    for role in ColumnMapping.COLUMN_FIELDS:
        if wanted := given.columns(role):
            found = tuple(_find(name, columns) for name in wanted)
            if role in _WANTED:
                changes[role] = found if all(found) else ()
            else:
                changes[role] = found[0]
    return given.replace(**changes)


def _find(name: str, columns: tuple[str, ...]) -> str | None:
    if name in columns:
        return name
    key = words_of(name).replace(" ", "")
    return next((column for column in columns if words_of(column).replace(" ", "") == key), None)


def _with_incidents(file: list[Source], account: Account) -> list[Source]:
    if not any(source.is_readable for source in file):
        raise _refusal(
            max(file, key=lambda source: (len(source.mapping.columns()), source.preview.size))
        )
    for source in file:
        if not source.is_readable:
            tell = account.warn if source.mapping.time or source.mapping.position else account.say
            tell(f"{source.table.name} is not read: it has no rows with a time and a position.")
    return [source for source in file if source.is_readable]


def _refusal(source: Source) -> InputError:
    if source.preview.empty:
        return InputError(
            f"{source.table.name} has no rows below its first line. Export it again, with the "
            "incidents in it."
        )
    role = "position" if source.mapping.time else "time"
    hint = "" if source.mapping.time else _unreadable_date(source.preview)
    return _question(source, f"{hint}No column {_WANTED[role]}.", role)


def _unreadable_date(preview: pd.DataFrame) -> str:
    """What is wrong with the column whose name promises a time, if there is one."""
    for name in filter(vocabulary.TIME, preview.columns):
        if example := next((cell for cell in preview[name] if _DATE.match(cell)), None):
            year = max(re.findall(r"\d+", example)[:3], key=int)
            foreign = 99 < int(year) < 1900
            cause = f": the year {year} is of another calendar, so convert it" if foreign else ""
            return (
                f"{quoted(name)} holds dates such as {quoted(example)} that are not read{cause}. "
            )
    return ""


def _check_named_columns(sources: list[Source], given: ColumnMapping) -> None:
    """Files may differ, but a column that none has is a slip, and must not be guessed over."""
    for role in ColumnMapping.COLUMN_FIELDS:
        wanted = given.columns(role)
        if not any(all(_find(name, s.table.columns) for name in wanted) for s in sources):
            lacking = [name for name in wanted if not _find(name, sources[0].table.columns)]
            label = given.label(role)
            raise _question(sources[0], f"There is no column {quoted(lacking)} ({label}).", role)


def _question(source: Source, message: str, role: str) -> SettingNeeded:
    columns = source.table.columns
    more = ", among others" if len(columns) > _COLUMNS_LISTED else ""
    question = SettingNeeded(f"{message} It has {quoted(columns[:_COLUMNS_LISTED])}{more}.", role)
    return source.complete(question)


def _read_all(sources: list[Source], progress: Progress) -> list[Records]:
    read: dict[Source, Records] = {}
    undecided: dict[Source, SettingNeeded] = {}
    for source, share in zip(sources, _shares(len(sources), 0, 1), strict=True):
        try:
            read[source] = _read(source, source.mapping, part_of(progress, *share))
        except SettingNeeded as question:
            if question.setting != "day_order" or source.mapping.day_order:
                raise
            undecided[source] = question
        limits.check_rows("This set of files", sum(len(file.written) for file in read.values()))
    # A file of early January cannot show its day order, but its like for December can.
    for source, unanswered in undecided.items():
        kin = [file.mapping for file in read.values() if file.mapping.time == source.mapping.time]
        orders = {mapping.day_order for mapping in kin} - {None}
        if len(orders) != 1:
            raise unanswered
        mapping = source.mapping.replace(day_order=orders.pop())
        read[source] = _read(source, mapping, part_of(progress, 1, 1))
    return [read[source] for source in sources]


def _read(source: Source, mapping: ColumnMapping, progress: Progress) -> Records:
    rows = source.table.read(mapping.columns(), part_of(progress, 0, 0.5))
    if not len(rows):
        raise InputError(f"{source.table.name} has totals, but no incidents. Export them singly.")
    account = Account([*rows.notes, *source.account.assumptions], [*source.account.warnings])
    try:
        return read_records(source.table.name, rows, mapping, account, part_of(progress, 0.5, 1))
    except SettingNeeded as question:
        raise source.complete(question) from None
