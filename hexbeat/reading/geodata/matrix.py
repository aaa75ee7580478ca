"""The planner's own driving times: a square table, or a row for each trip."""

from pathlib import Path

import numpy as np
import pandas as pd
from h3.api import basic_int as h3
from scipy import sparse
from scipy.sparse import csgraph

from districting import InputError
from districting.arrays import Floats, Ints
from districting.geography.cells import MAX_CELLS, RESOLUTIONS
from hexbeat.reading.geodata.content import Matrix
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import read_table
from hexbeat.text import counted, quoted

_H3_ID = r"8[0-9a-fA-F]{14}"
_DESTINATION = Terms("to dest* target end nach ziel* vers arrivee naar")
_TIME = Terms("*time* *dur* min* sec* *zeit* temps tiempo cost")
_LENGTH = Terms("dist* length km met* miles")
_LONGEST_MINUTES = 24 * 60
_LAYOUT = (
    "Give a row for each trip (from, to, minutes), or a square table with the cells in its first "
    "row and column. Name cells by their H3 index."
)


def read_matrix(path: Path) -> Matrix:
    """Trips that are missing are filled in through other cells."""
    table = read_table(path, has_header=False)
    notes: list[str] = list(table.attrs["notes"])
    if not len(table):
        raise InputError(f"{path.name} holds no driving times. {_LAYOUT}")
    has_ids = [
        table[column].iloc[1:200].str.fullmatch(_H3_ID).mean() > 0.5
        for column in table.columns[:20]
    ]
    indexes: Ints | None = None
    if sum(has_ids) >= 2:
        indexes, minutes = _from_trips(table, np.flatnonzero(has_ids)[:2], path.name, notes)
    elif has_ids[0]:
        indexes, minutes = _from_square(table, path.name)
    else:
        minutes = _numbers(table)
        if len(minutes) != minutes.shape[1] or np.isnan(minutes).mean() > 0.5:
            raise InputError(f"{path.name} is not a table of driving times. {_LAYOUT}")
    if (minutes < 0).any() or (minutes > _LONGEST_MINUTES).any():
        odd = (minutes < 0) | (minutes > _LONGEST_MINUTES)
        notes.append(
            f"Taken as missing, being negative or over a day: {counted(odd.sum(), 'time')}."
        )
        minutes[odd] = np.nan
    minutes = _filled(minutes, path.name, notes)
    return Matrix(name=path.name, notes=tuple(notes), minutes=minutes, indexes=indexes)


def _numbers(table: pd.DataFrame) -> Floats:
    columns = [parse_numbers(table[name], in_doubt="decimal") for name in table.columns]
    return np.column_stack(columns) if columns else np.empty((len(table), 0))


def _indexes(ids: pd.Series, file: str) -> Ints:
    codes, texts = pd.factorize(ids)
    valid = texts.str.fullmatch(_H3_ID)
    numbers = [int(text, 16) if good else 0 for text, good in zip(texts, valid, strict=True)]
    for text, number in zip(texts, numbers, strict=True):
        if not h3.is_valid_cell(number):
            raise InputError(f"{quoted(text)} in {file} is not an H3 index. {_LAYOUT}")
    resolutions = {h3.get_resolution(number) for number in numbers}
    if len(resolutions) != 1 or not resolutions <= set(RESOLUTIONS):
        raise InputError(
            f"The cells of {file} must all have one resolution, from {RESOLUTIONS[0]} to "
            f"{RESOLUTIONS[-1]}, but have {sorted(resolutions)}."
        )
    if len(numbers) > MAX_CELLS:
        raise InputError(f"{file} has more than the limit of {MAX_CELLS:,} cells. Use larger ones.")
    return np.array(numbers, dtype=np.int64)[codes]


def _placed(origins: Ints, destinations: Ints, values: Floats) -> tuple[Ints, Floats]:
    indexes = np.union1d(origins, destinations)
    minutes = np.full((len(indexes), len(indexes)), np.nan)
    minutes[np.searchsorted(indexes, origins), np.searchsorted(indexes, destinations)] = values
    return indexes, minutes


def _from_square(table: pd.DataFrame, file: str) -> tuple[Ints, Floats]:
    if table.shape[1] < 2:
        raise InputError(f"{file} holds cells, but no driving times. {_LAYOUT}")
    ids = _indexes(pd.concat([table.iloc[1:, 0], table.iloc[0, 1:]]), file)
    rows = len(table) - 1
    return _placed(ids[:rows, None], ids[rows:], _numbers(table.iloc[1:, 1:]))


def _from_trips(
    table: pd.DataFrame, id_columns: Ints, file: str, notes: list[str]
) -> tuple[Ints, Floats]:
    has_header = not table.iloc[0].str.fullmatch(_H3_ID).any()
    names = table.iloc[0].tolist() if has_header else [""] * table.shape[1]
    trips = table.iloc[int(has_header) :]
    origin, destination = sorted(id_columns, key=lambda column: _DESTINATION(names[column]))
    others = [c for c in range(len(names)) if c not in id_columns and not _LENGTH(names[c])]
    if not others:
        raise InputError(f"{file} has no column of minutes. {_LAYOUT}")
    column = max(others, key=lambda c: (vocabulary.MINUTES(names[c]), _TIME(names[c]), c))
    values = _numbers(trips.iloc[:, [column]])[:, 0]
    in_seconds = vocabulary.SECONDS(names[column])
    notes.append(f"The times in {file} are taken as {'seconds' if in_seconds else 'minutes'}.")
    ids = _indexes(pd.concat([trips.iloc[:, origin], trips.iloc[:, destination]]), file)
    return _placed(ids[: len(trips)], ids[len(trips) :], values / 60 if in_seconds else values)


def _filled(minutes: Floats, file: str, notes: list[str]) -> Floats:
    np.fill_diagonal(minutes, np.nan_to_num(minutes.diagonal()))
    missing = np.isnan(minutes)
    if not missing.any():
        return minutes
    minutes = np.where(missing, minutes.T, minutes)
    known = np.nonzero(np.isfinite(minutes))
    graph = sparse.csr_array((minutes[known], known), shape=minutes.shape)
    rows = np.flatnonzero(np.isnan(minutes).any(axis=1))
    if len(rows):
        through = csgraph.dijkstra(graph, indices=rows)
        minutes[rows] = np.where(np.isnan(minutes[rows]), through, minutes[rows])
    if np.isinf(minutes).any():
        raise InputError(
            f"In {file}, no trips lead between some of the cells. Add times that join them up."
        )
    notes.append(
        f"Missing from {file}, and taken from the way back or through other cells: "
        f"{counted(missing.sum(), 'trip')} of {missing.size:,}."
    )
    return minutes
