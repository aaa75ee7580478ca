"""The planner's own driving times: a square table, or a row for each trip."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from h3.api import basic_int as h3
from scipy import sparse
from scipy.sparse import csgraph

from districting import InputError
from districting.arrays import Bools, Floats, Ints
from districting.geography.cells import MAX_CELLS, RESOLUTIONS
from hexbeat.common.text import counted, quoted
from hexbeat.reading.geodata.content import Matrix
from hexbeat.reading.geodata.ids import find_ids
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import read_table

_H3_ID = r"8[0-9a-fA-F]{14}"
_DESTINATION = Terms("to dest* target end nach ziel* vers arrivee naar")
_TIME = Terms("*time* *dur* min* sec* *zeit* temps tiempo cost")
_LENGTH = Terms("dist* length km met* miles")
_TRIP_COLUMNS = 4
_LONGEST_MINUTES = 24 * 60
_LAYOUT = (
    "Give a row for each trip (from, to, minutes), or a square table with the cells in its first "
    "row and column. Name cells by their H3 index, or by the ids of your areas."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class AreaMatrix(Matrix):
    """Driving times between the planner's own areas."""

    ids: tuple[str, ...]


def read_matrix(path: Path, area_ids: Sequence[str] = ()) -> Matrix:
    """Cells are H3 indexes, or else the `area_ids`. Trips that are missing are filled in through
    other cells."""
    table = read_table(path, has_header=False)
    notes: list[str] = list(table.attrs["notes"])
    if not len(table):
        raise InputError(f"{path.name} holds no driving times. {_LAYOUT}")
    cells = _Areas(area_ids) if area_ids else _Hexagons(path.name)
    has_ids = [_mostly(cells.names(table[column].iloc[1:200])) for column in table.columns[:20]]
    # Whole minutes may look like areas that are numbered, so a square table is known by its shape.
    is_square = _mostly(cells.names(table.iloc[0, 1:])) and table.shape[1] > _TRIP_COLUMNS
    indexes: Ints | None = None
    if sum(has_ids) >= 2 and not is_square:
        indexes, minutes = _from_trips(table, np.flatnonzero(has_ids)[:2], cells, path.name, notes)
    elif has_ids[0] and not (area_ids and table.shape == (len(area_ids),) * 2):
        indexes, minutes = _from_square(table, cells, path.name)
    else:
        minutes = _numbers(table)
        if len(minutes) != minutes.shape[1] or np.isnan(minutes).mean() > 0.5:
            raise InputError(f"{path.name} is not a table of driving times. {_LAYOUT}")
    if indexes is not None and indexes[0] < 0:
        notes.append(f"Times in {path.name} from or to unknown areas are not used.")
        indexes, minutes = indexes[1:], minutes[1:, 1:]
    if (minutes < 0).any() or (minutes > _LONGEST_MINUTES).any():
        odd = (minutes < 0) | (minutes > _LONGEST_MINUTES)
        notes.append(
            f"Taken as missing, being negative or over a day: {counted(odd.sum(), 'time')}."
        )
        minutes[odd] = np.nan
    minutes = _filled(minutes, path.name, notes)
    if not area_ids or indexes is None:
        return Matrix(name=path.name, notes=tuple(notes), minutes=minutes, indexes=indexes)
    ids = tuple(area_ids[index] for index in indexes)
    return AreaMatrix(name=path.name, notes=tuple(notes), minutes=minutes, indexes=None, ids=ids)


@dataclass(frozen=True)
class _Hexagons:
    file: str

    def names(self, texts: pd.Series) -> Bools:
        return texts.str.fullmatch(_H3_ID).to_numpy(dtype=np.bool_)

    def numbers(self, texts: pd.Series) -> Ints:
        return _indexes(texts, self.file)


@dataclass(frozen=True)
class _Areas:
    ids: Sequence[str]

    def names(self, texts: pd.Series) -> Bools:
        return self.numbers(texts) >= 0

    def numbers(self, texts: pd.Series) -> Ints:
        codes, distinct = pd.factorize(texts)
        return find_ids(distinct, self.ids)[codes]


def _mostly(found: Bools) -> bool:
    return 2 * int(found.sum()) > len(found)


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


def _from_square(table: pd.DataFrame, cells: _Hexagons | _Areas, file: str) -> tuple[Ints, Floats]:
    if table.shape[1] < 2:
        raise InputError(f"{file} holds cells, but no driving times. {_LAYOUT}")
    ids = cells.numbers(pd.concat([table.iloc[1:, 0], table.iloc[0, 1:]]))
    rows = len(table) - 1
    return _placed(ids[:rows, None], ids[rows:], _numbers(table.iloc[1:, 1:]))


def _from_trips(
    table: pd.DataFrame, id_columns: Ints, cells: _Hexagons | _Areas, file: str, notes: list[str]
) -> tuple[Ints, Floats]:
    has_header = not cells.names(table.iloc[0]).any()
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
    ids = cells.numbers(pd.concat([trips.iloc[:, origin], trips.iloc[:, destination]]))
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
