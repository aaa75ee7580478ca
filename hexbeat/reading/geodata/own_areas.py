"""A planner's own areas: reporting areas, census blocks or municipalities."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import shapely

from districting import InputError
from districting.arrays import Bools, Ints, Shapes
from districting.geography.borders import without_overlaps
from districting.incidents import Labels
from hexbeat.common.text import counted, quoted
from hexbeat.reading.geodata.area_columns import district_column, find_column, id_column
from hexbeat.reading.geodata.content import Source
from hexbeat.reading.geodata.features import POLYGONS, choose_layer, read_layers
from hexbeat.reading.geodata.ids import find_ids
from hexbeat.reading.geodata.names import some_of, tidy_name
from hexbeat.reading.incidents.terms import Terms
from hexbeat.reading.layers import Layer

_AREAS = Terms("area* cell* block* grid* atom* tract* *gebiet*")


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnAreas(Source):
    """No two have one id, and they overlap by no more than a hairline."""

    ids: tuple[str, ...]
    shapes: Shapes
    districts: tuple[str, ...] = ()
    """Who serves each today, if the file says so."""
    covered: tuple[tuple[str, str], ...] = ()
    """The id of each area that others cover altogether, with that of the one that counts."""

    def find(self, texts: tuple[str, ...]) -> Ints:
        """The area that each text names, or -1."""
        own = {text: place for place, text in enumerate(self.ids)}
        places = np.array([*own.values(), *(own.get(to, -1) for _, to in self.covered), -1])
        return places[find_ids(texts, [*self.ids, *(text for text, _ in self.covered)])]

    def only(self, kept: Bools) -> Self:
        def picked(texts: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(text for text, keep in zip(texts, kept, strict=False) if keep)

        ids, districts = picked(self.ids), picked(self.districts)
        return replace(self, ids=ids, shapes=self.shapes[kept], districts=districts)


def area_layer(path: Path, crs: str | None = None) -> Layer:
    """The polygons of a file of areas, with all their columns."""
    layers = read_layers(path, crs)
    areas = choose_layer(layers, POLYGONS, _AREAS, path.name)
    whole = next(layer for layer in layers if layer.name == areas.name)
    if others := len(whole) + whole.skipped - len(areas) - areas.skipped:
        return areas.noting(
            f"Left out of {path.name} for being a point or a line: {counted(others, 'row')}."
        )
    return areas


def read_own_areas(
    path: Path,
    crs: str | None = None,
    *,
    area_id: str | None = None,
    district: str | None = None,
    named: Labels | None = None,
) -> OwnAreas:
    """The columns `area_id` and `district` are guessed if None, and not used if empty.
    `named` are the areas of the incidents."""
    layer, file = area_layer(path, crs), path.name
    table, notes = layer.table, list(layer.notes)
    area_id = id_column(table, named) if area_id is None else find_column(table, area_id, file)
    ids = _ids(table, area_id, file, notes)
    if district is None:
        district = district_column(table)
    if district := find_column(table, district or "", file):
        notes.append(f"The column {quoted(district)} of {file} says who serves each area today.")
    served_by = table[district].map(tidy_name).tolist() if district else [""] * len(table)

    rows: dict[str, list[int]] = {}
    for row, text in enumerate(ids):
        rows.setdefault(text, []).append(row)
    if repeated := [text for text, own in rows.items() if len(own) > 1]:
        notes.append(
            f"Rows of {file} with the same id are taken as the parts of one area: "
            f"{counted(len(repeated), 'id')} ({some_of(repeated)})."
        )
    if torn := [text for text in repeated if len({served_by[row] for row in rows[text]}) > 1]:
        notes.append(
            f"In several districts, and given to that of the largest part: {some_of(torn)}."
        )
    sizes = shapely.area(layer.shapes)
    areas = OwnAreas(
        name=file,
        ids=tuple(rows),
        shapes=np.array([_whole(layer.shapes[own]) for own in rows.values()]),
        districts=tuple(served_by[own[sizes[own].argmax()]] for own in rows.values() if district),
    )
    areas = _side_by_side(areas, notes)
    if len(areas.ids) < 2:
        raise InputError(
            f"{file} holds only one area, and districts are made of many. Give it as the "
            "boundary, or choose the column that tells its areas apart (--area-id)."
        )
    return replace(areas, notes=tuple(notes))


def _ids(table: pd.DataFrame, column: str | None, file: str, notes: list[str]) -> list[str]:
    if not column:
        notes.append(
            f"Areas are numbered in the order of {file}, since no column tells them apart."
        )
        return [str(row + 1) for row in range(len(table))]
    notes.append(f"The areas' ids are those in the column {quoted(column)} of {file}.")
    ids = table[column].map(tidy_name).tolist()
    if missing := Counter(ids)[""]:
        notes.append(f"Without an id, and named for their row: {counted(missing, 'area')}.")
    return [text or f"Row {row + 1}" for row, text in enumerate(ids)]


def _whole(parts: Shapes) -> shapely.Geometry:
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)


def _side_by_side(areas: OwnAreas, notes: list[str]) -> OwnAreas:
    shapes, overlaps = without_overlaps(areas.shapes)
    if not len(overlaps):
        return areas
    ids, gone = areas.ids, shapely.is_empty(shapes)
    notes.append(
        f"Areas of {areas.name} overlap, and the smaller one keeps the land: "
        f"{counted(len(overlaps), 'pair')}. It is taken from "
        f"{some_of([ids[loser] for loser in np.unique(overlaps[:, 0])])}."
    )
    kept = np.flatnonzero(~gone)
    heirs = shapely.STRtree(shapes[kept]).query_nearest(
        shapely.point_on_surface(areas.shapes[gone]), all_matches=False
    )[1]
    covered = [(ids[a], ids[b]) for a, b in zip(np.flatnonzero(gone), kept[heirs], strict=True)]
    if covered:
        notes.append(
            f"Covered altogether by others, and so in no plan: {counted(len(covered), 'area')} "
            f"({some_of([text for text, _ in covered])}). Incidents that name one count for the "
            "area on top."
        )
    return replace(areas, shapes=shapes, covered=tuple(covered)).only(~gone)
