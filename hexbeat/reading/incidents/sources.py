"""Going through the files and their sheets, and reading each with its own columns."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from districting import InputError
from districting.progress import Progress, part_of
from hexbeat.reading import limits
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.choices import split_entry
from hexbeat.reading.incidents.guessing import guess_mapping
from hexbeat.reading.incidents.guessing.hints import unreadable_date, unused_columns
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.records import Records, read_records
from hexbeat.reading.incidents.terms import find_column
from hexbeat.reading.tables import Table, open_tables

_PREVIEW_ROWS = 20
_COLUMNS_LISTED = 40
_KINDS = ("call_type", "priority", "unit_type", "self_initiated")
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
    unused: dict[str, str]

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
        counted = _counted_columns(sources, given)
        return sources, _read_all(sources, counted, part_of(progress, 0.15, 1))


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
    return Source(table, mapping, preview, account, unused_columns(sample, mapping))


def _for_columns(given: ColumnMapping, columns: tuple[str, ...]) -> ColumnMapping:
    """The mapping in this table's spelling, and open where the table lacks a named column."""
    changes: dict[str, object] = {}
    for role in ColumnMapping.COLUMN_FIELDS:
        if wanted := given.columns(role):
            found = tuple(find_column(name, columns) for name in wanted)
            if role in _WANTED:
                changes[role] = found if all(found) else ()
            else:
                changes[role] = found[0]
    spelled = (find_column(name, columns) for name in given.from_dispatch)
    changes["from_dispatch"] = tuple(filter(None, spelled))
    return given.replace(**changes)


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
    hint = "" if source.mapping.time else unreadable_date(source.preview)
    return _question(source, f"{hint}No column {_WANTED[role]}.", role)


def _check_named_columns(sources: list[Source], given: ColumnMapping) -> None:
    """Files may differ, but a column that none has is a slip, and must not be guessed over."""
    for role in (*ColumnMapping.COLUMN_FIELDS, "from_dispatch"):
        wanted = given.columns(role)
        if not any(all(find_column(name, s.table.columns) for name in wanted) for s in sources):
            lacking = [name for name in wanted if not find_column(name, sources[0].table.columns)]
            label = given.label(role)
            raise _question(sources[0], f"There is no column {quoted(lacking)} ({label}).", role)


def _counted_columns(sources: list[Source], given: ColumnMapping) -> list[str]:
    """Those that sort calls into kinds, and those that she names. A choice holds for every file."""
    first = sources[0]
    names = list(first.mapping.columns(*_KINDS))
    for setting in ("only", "without"):
        for entry, source in product(getattr(given, setting), sources):
            if not (column := split_entry(entry, source.table.columns)[0]):
                lacking = quoted(entry.partition("=")[0])
                raise _question(source, f"There is no column {lacking} to choose rows by.", setting)
            names += [column] * (source is first)
    everywhere = [name for source in sources for name in source.table.columns]
    for name in given.count:
        if not (column := find_column(name, first.table.columns) or find_column(name, everywhere)):
            raise _question(first, f"There is no column {quoted(name)} to count.", "count")
        names.append(column)
    return list(dict.fromkeys(names))


def _question(source: Source, message: str, role: str) -> SettingNeeded:
    columns = source.table.columns
    more = ", among others" if len(columns) > _COLUMNS_LISTED else ""
    question = SettingNeeded(f"{message} It has {quoted(columns[:_COLUMNS_LISTED])}{more}.", role)
    return source.complete(question)


def _read_all(sources: list[Source], counted: list[str], progress: Progress) -> list[Records]:
    read: dict[Source, Records] = {}
    undecided: dict[Source, SettingNeeded] = {}
    for source, share in zip(sources, _shares(len(sources), 0, 1), strict=True):
        try:
            read[source] = _read(source, source.mapping, counted, part_of(progress, *share))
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
        read[source] = _read(source, mapping, counted, part_of(progress, 1, 1))
    return [read[source] for source in sources]


def _read(
    source: Source, mapping: ColumnMapping, counted: list[str], progress: Progress
) -> Records:
    own = {name: found for name in counted if (found := find_column(name, source.table.columns))}
    columns = tuple(dict.fromkeys([*mapping.columns(), *own.values()]))
    rows = source.table.read(columns, part_of(progress, 0, 0.5))
    if not len(rows):
        raise InputError(f"{source.table.name} has totals, but no incidents. Export them singly.")
    account = Account(
        [*rows.notes, *source.account.assumptions], [*rows.warnings, *source.account.warnings]
    )
    try:
        return read_records(
            source.table.name, rows, mapping, own, account, part_of(progress, 0.5, 1)
        )
    except SettingNeeded as question:
        raise source.complete(question) from None
