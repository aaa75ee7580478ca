"""Which column of a file of areas holds their ids, and which today's districts."""

import numpy as np
import pandas as pd

from districting import InputError
from districting.incidents import Labels
from hexbeat.common.text import listed, quoted
from hexbeat.reading.geodata.ids import find_ids
from hexbeat.reading.geodata.names import NAME
from hexbeat.reading.incidents.terms import Terms

_AREA = Terms("cell *area* *grid* ra rd atom* geoid* block* tract* zone* ags *gebiet*")
_IDENTIFIER = Terms("*id *code* key no nr num* *nummer")
_ROW_NUMBER = Terms("fid oid gid object_id* global_id* index row")
_MEASURE = Terms(
    "shape* centroid* perimeter length leng sq* km ha acres count pop* aland* awater* calls"
)
_SERVED_BY = Terms("*beat* district* precinct* sector* station* first_due* *revier* *wache*")
_POLITICAL = Terms("council* school* supervis* congress* senate house vot* elect* tax* zoning")
_NEARLY_ALL = 0.8


def column_named(table: pd.DataFrame, name: str) -> str | None:
    """The column of this name, in whatever case."""
    alike = (each for each in table.columns if each.casefold() == name.strip().casefold())
    return name if name in table.columns else next(alike, None)


def find_column(table: pd.DataFrame, name: str, file: str) -> str | None:
    """`column_named`, which must be there unless the name is empty."""
    if name and not column_named(table, name):
        columns = listed([*map(quoted, table.columns[:30])]) or "none"
        raise InputError(f"{file} has no column {quoted(name)}. It has {columns}.")
    return column_named(table, name) if name else None


def id_column(table: pd.DataFrame, named: Labels | None) -> str | None:
    """The column in which the incidents' areas are `named`, or else one that tells rows apart."""
    merits = {column: _merit_as_id(table[column]) for column in table.columns}
    if named is not None:
        calls = np.bincount(named.codes[named.codes >= 0], minlength=len(named.names))
        for column in table.columns:
            known = find_ids(named.names, table[column].unique().tolist()) >= 0
            share = calls[known].sum() / max(calls.sum(), 1)
            # Incidents may name something coarser, such as the beat.
            if share >= 0.5 and 2 * table[column].nunique() > len(table):
                merits[column] += 10 + 100 * share
    return max(merits, key=merits.__getitem__) if any(merits.values()) else None


def _merit_as_id(values: pd.Series) -> float:
    name, distinct = str(values.name), values[values != ""].nunique() / len(values)
    is_measure = _MEASURE(name) or values.str.fullmatch(r"[+-]?\d+[.,]\d{3,}").mean() > 0.5
    if distinct <= 0.5 or is_measure:
        return 0
    has_letters = values.str.contains(r"[^\W\d_]").mean() > 0.5
    heading = 1 + _AREA(name) + 0.7 * _IDENTIFIER(name) + 0.5 * NAME(name) + 0.4 * has_letters
    if not has_letters:  # a long number is a database's key, and a short one what people say
        heading -= 0.01 * min(values.str.len().mean(), 15)
    return (0.5 if _ROW_NUMBER(name) else heading) * distinct**4


def district_column(table: pd.DataFrame) -> str | None:
    """Of the columns that are headed like beats or districts, the one with the smallest."""
    counts = {
        column: table[column].nunique()
        for column in table.columns
        if _SERVED_BY(column)
        and not _POLITICAL(column)
        and (table[column] != "").mean() >= _NEARLY_ALL
    }
    fitting = [column for column, count in counts.items() if 2 <= count <= len(table) / 2]
    return max(fitting, key=counts.__getitem__, default=None)
