"""The rows that the planner keeps or leaves out, and the counts that she chooses by."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from districting.arrays import Bools, Floats, Ints
from districting.incidents import Labels
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded, position_text
from hexbeat.reading.incidents.terms import find_column
from hexbeat.reading.incidents.value_words import spelling
from hexbeat.reading.text import as_text, distinct

POSITION = ""
"""Stands among the columns of a tally for the positions that many rows share."""

_MOST_VALUES = 500
_VALUES_LISTED = 12
_SAME_DEGREES = 1e-5
_CROWDS_LISTED = 5
_CROWD_SHARE, _CROWD_ROWS = 0.01, 10


@dataclass(frozen=True, eq=False)
class Tally:
    """How many rows have each combination of some columns' values. The rarest have no name."""

    columns: dict[str, Labels]
    rows: Ints

    def counts(self, column: str, among: Bools | None = None) -> dict[str, int]:
        """Rows by value, the commonest first."""
        labels = self.columns[column]
        rows = self.rows if among is None else self.rows * among
        totals = np.bincount(labels.codes + 1, rows, len(labels.names) + 1)[1:].astype(int)
        return {labels.names[at]: int(totals[at]) for at in np.argsort(-totals, kind="stable")}

    def kept(self, mapping: ColumnMapping) -> Bools:
        """The combinations that her choices keep."""
        kept = np.ones(len(self.rows), dtype=bool)
        for rule in rules_of(mapping, self.columns):
            kept &= rule.keeps(self.columns[rule.column])
        return kept


@dataclass(frozen=True)
class Rule:
    """What one setting says of one column."""

    setting: str
    column: str
    values: tuple[str, ...]

    def keeps(self, labels: Labels) -> Bools:
        wanted = set(map(spelling, self.values))
        named = np.array([*(spelling(name) in wanted for name in labels.names), False])
        return (named if self.setting == "only" else ~named)[labels.codes]

    def __str__(self) -> str:
        values = " or ".join(quoted(value) if value else "empty" for value in self.values)
        if self.column == POSITION:
            return f"Rows at latitude and longitude {values} are left out"
        if self.setting == "only":
            return f"Only rows where {quoted(self.column)} is {values} are kept"
        return f"Rows where {quoted(self.column)} is {values} are left out"


def split_entry(entry: str, columns: Collection[str]) -> tuple[str | None, str]:
    """The column and the value of COLUMN=VALUE, either of which may hold another "="."""
    for at in (at for at, letter in enumerate(entry) if letter == "="):
        if column := find_column(entry[:at].strip(), columns):
            return column, entry[at + 1 :].strip()
    return None, entry


def rules_of(mapping: ColumnMapping, columns: Collection[str]) -> Iterator[Rule]:
    """Those on the given columns."""
    for setting in ("only", "without"):
        pairs = [split_entry(entry, columns) for entry in getattr(mapping, setting)]
        for column in dict.fromkeys(column for column, _ in pairs if column):
            yield Rule(setting, column, tuple(value for own, value in pairs if own == column))
    if mapping.without_position and POSITION in columns:
        yield Rule("without_position", POSITION, mapping.without_position)


def label_values(texts: pd.Series) -> Labels:
    """A column's values, each in its commonest spelling. An empty cell is a value too."""
    codes, values = distinct(as_text(texts))
    commonest: dict[str, int] = {}
    names: list[str] = []
    renumbered = np.empty(len(values), dtype=np.int64)
    for code in np.argsort(-np.bincount(codes), kind="stable"):
        renumbered[code] = commonest.setdefault(spelling(values[code]), len(names))
        if renumbered[code] == len(names):
            names.append(values[code])
    return Labels(renumbered[codes], tuple(names))


def label_crowds(lon: Floats, lat: Floats, named: Iterable[str]) -> Labels:
    """The named positions, and those to which many rows were geocoded."""
    step = len(lon) // 20_000 + 1
    some = pd.Series(lat[::step] + 1j * lon[::step]).value_counts()
    many = some[some >= max(_CROWD_SHARE * some.sum(), _CROWD_ROWS)].index[:_CROWDS_LISTED]
    names = tuple(dict.fromkeys([*named, *(position_text(at.real, at.imag) for at in many)]))
    codes = np.full(len(lon), -1)
    for code, name in reversed(list(enumerate(names))):
        north, east = map(float, name.split(","))
        codes[(np.abs(lat - north) < _SAME_DEGREES) & (np.abs(lon - east) < _SAME_DEGREES)] = code
    return Labels(codes, names)


def tally_of(columns: dict[str, Labels], among: Bools, mapping: ColumnMapping) -> Tally:
    rules = list(rules_of(mapping, columns))
    combination, trimmed = np.zeros(among.sum(), dtype=np.int64), {}
    for name, labels in columns.items():
        chosen = {spelling(value) for rule in rules if rule.column == name for value in rule.values}
        trimmed[name] = labels = _without_rarest(labels[among], chosen)
        if labels.names:
            combination = pd.factorize(combination * (len(labels.names) + 1) + labels.codes + 1)[0]
    rows = np.bincount(combination)
    example = np.empty(len(rows), dtype=np.int64)
    example[combination] = np.arange(len(combination))
    return Tally({name: labels[example] for name, labels in trimmed.items()}, rows)


def describe(tally: Tally, mapping: ColumnMapping, account: Account) -> list[str]:
    """A sentence for each choice. A value that no row has is pointed out, as it may be a slip."""
    sentences, kept, total = [], np.ones(len(tally.rows), dtype=bool), tally.rows.sum()
    for rule in rules_of(mapping, tally.columns):
        before = tally.rows[kept].sum()
        kept &= rule.keeps(tally.columns[rule.column])
        after, present = tally.rows[kept].sum(), tally.counts(rule.column)
        doubt = _doubt(rule, [value for value, rows in present.items() if rows])
        if not after:
            raise SettingNeeded(f"{rule}, and then no row remains. {doubt}".strip(), rule.setting)
        if doubt:
            account.warn(doubt)
        sentences.append(f"{rule}, which removes {before - after:,} of {total:,} rows.")
    return sentences


def absent(values: Iterable[str], present: list[str]) -> str:
    """The values that are not present, with what may have been meant; "" if there are none."""
    spelled = {spelling(value): value for value in present}
    if not (missing := [value for value in values if spelling(value) not in spelled]):
        return ""
    close = [near for value in missing for near in get_close_matches(spelling(value), spelled, 2)]
    others = [spelled[near] for near in dict.fromkeys(close)] or present[:_VALUES_LISTED]
    more = ", among others" if len(others) < len(present) else ""
    return f"{quoted(missing)}." + (
        f" There are rows with {quoted(others)}{more}." if others else ""
    )


def _doubt(rule: Rule, present: list[str]) -> str:
    where = "" if rule.column == POSITION else f"In {quoted(rule.column)}, "
    what = "no usable row has the value" if where else "No usable row has the position"
    return (missing := absent(rule.values, present)) and f"{where}{what} {missing}"


def _without_rarest(labels: Labels, chosen: set[str]) -> Labels:
    """Names come commonest first."""
    if len(labels.names) <= _MOST_VALUES:
        return labels
    stay = [
        at for at, name in enumerate(labels.names) if at < _MOST_VALUES or spelling(name) in chosen
    ]
    renumbered = np.full(len(labels.names) + 1, -1)
    renumbered[stay] = np.arange(len(stay))
    return Labels(renumbered[labels.codes], tuple(labels.names[at] for at in stay))
