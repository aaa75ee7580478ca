"""Today's layout, from the best source there is: polygons, the areas, the incidents or stations."""

import re
from dataclasses import replace

import numpy as np
import shapely
from scipy import sparse

from districting import Plan, Region, Station
from districting.arrays import Ints
from districting.geography.extent import positions_of
from districting.geography.layout import UNASSIGNED, nearest_station_plan
from districting.incidents import Labels
from hexbeat.building.inputs import Inputs
from hexbeat.common.text import counted, quoted
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.reading.geodata.content import Areas
from hexbeat.reading.geodata.layouts import plan_of_today
from hexbeat.reading.geodata.names import names_from, tidy_name
from hexbeat.reading.geodata.overlay import by_station, label_cells, label_points
from hexbeat.reading.geodata.own_areas import OwnAreas

_NOBODY = re.compile(r"(?i)|-1?|none|null|nan|n/?a|unknown|unassigned")
_ZERO = re.compile(r"0+")
_WORTH_A_NOTE = 0.005
_NOT_A_MAP = 0.5


def has_districts(inputs: Inputs, recorded: Labels | None) -> bool:
    return bool(inputs.districts or (inputs.areas and inputs.areas.districts) or recorded)


def with_todays_layout(region: Region, inputs: Inputs, notes: list[str]) -> StudyData:
    """The region with today's plan, where anything tells of one."""
    recorded, areas, polygons = region.incidents.district, inputs.areas, inputs.districts
    if not polygons and areas and areas.districts:
        own = _as_districts(areas.districts, np.ones(len(areas.ids), dtype=np.int64), notes)
        if own.names and region.cell_kind == "areas":
            return _from_labels(region, own, (), own.codes[region.incident_cells], notes)
        polygons = _dissolved(areas, own) if own.names else None
    if polygons:
        polygons = by_station(polygons, region)
        labels = Labels(label_cells(polygons, region, notes), polygons.names)
        truth = label_points(polygons, positions_of(region.incidents))
        return _from_labels(region, labels, polygons.stations, truth, notes)
    if recorded and (found := _by_majority(region, recorded, notes)):
        return _from_labels(region, found[0], (), found[1], notes)
    if not region.stations:
        return StudyData(region=region)
    words = words_for(region)
    notes.append(
        f"Today's {words.district}s are not given, so each cell goes to the station that reaches "
        f"it soonest, with every {words.district} in one piece."
    )
    return StudyData(region=region, current=nearest_station_plan(region), borders_invented=True)


def _as_districts(texts: tuple[str, ...], counts: Ints, notes: list[str]) -> Labels:
    """Texts that stand for no district get -1. So does 0, unless it is as large as a district."""
    totals: dict[str, int] = {}
    for text, count in zip(texts, counts.tolist(), strict=True):
        if not _NOBODY.fullmatch(text):
            totals[text] = totals.get(text, 0) + count
    for text in [*filter(_ZERO.fullmatch, totals)]:
        if 2 * totals[text] < np.median([*totals.values()]):
            notes.append(
                f"{quoted(text)} is taken to mean that nobody serves there, as it is so rare."
            )
            del totals[text]
    place = {text: number for number, text in enumerate(totals)}
    codes = np.array([place.get(text, UNASSIGNED) for text in texts], dtype=np.int64)
    return Labels(codes, names_from([*place], "District"))


def _dissolved(areas: OwnAreas, own: Labels) -> Areas:
    shapes = [shapely.union_all(areas.shapes[own.codes == code]) for code in range(len(own.names))]
    return Areas(name=areas.name, names=own.names, shapes=np.array(shapes))


def _by_majority(region: Region, recorded: Labels, notes: list[str]) -> tuple[Labels, Ints] | None:
    """The district that most of each cell's incidents name, and that of each incident."""
    district = words_for(region).district
    calls = np.bincount(recorded.codes[recorded.codes >= 0], minlength=len(recorded.names))
    own = _as_districts(tuple(map(tidy_name, recorded.names)), calls, notes)
    truth = np.append(own.codes, UNASSIGNED)[recorded.codes]
    if not (known := truth >= 0).any():
        notes.append(f"No incident names a {district}, so today's are not known.")
        return None
    votes = sparse.csr_array(
        (np.ones(known.sum()), (region.incident_cells[known], truth[known])),
        shape=(len(region), len(own.names)),
    )
    labels = np.where(votes.sum(axis=1) > 0, votes.argmax(axis=1), UNASSIGNED)
    if (labels[region.incident_cells] != truth)[known].mean() > _NOT_A_MAP:
        notes.append(
            f"The {district}s that the incidents name are not used: they are mixed all over the "
            "map. Check the column, or choose smaller cells."
        )
        return None
    notes.append(f"Each cell is today in the {district} that most of its incidents name.")
    if lost := len(np.setdiff1d(truth[known], labels)):
        notes.append(f"In the majority nowhere, and so left out: {counted(lost, district)}.")
    return Labels(labels, own.names), truth


def _from_labels(
    region: Region, labels: Labels, station_texts: tuple[str, ...], truth: Ints, notes: list[str]
) -> StudyData:
    """`truth` holds each incident's district as the planner has it, or -1."""
    words = words_for(region)
    names = [re.sub(r"^District (?=\d+$)", f"{words.district.title()} ", n) for n in labels.names]
    plan, settled = plan_of_today(labels.codes, names, station_texts, region, notes)
    known = truth >= 0
    share = float((settled[region.incident_cells] != truth)[known].mean()) if known.any() else None
    if share and share >= _WORTH_A_NOTE:
        notes.append(
            f"Today's borders run through {words.cell}s, so {share:.1%} of the incidents count "
            f"for another {words.district} than their own."
        )
    stations = region.stations or _stations_of(plan)
    return StudyData(region=replace(region, stations=stations), current=plan, misplaced_share=share)


def _stations_of(plan: Plan) -> tuple[Station, ...]:
    return tuple(Station(name, cell) for cell, name in plan.names.items())
