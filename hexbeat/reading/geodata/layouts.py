"""From districts as a planner draws or lists them to a plan, telling what had to be settled."""

from collections.abc import Mapping, Sequence

import numpy as np

from districting import Plan, Region
from districting.arrays import Ints
from districting.geography.layout import UNASSIGNED, best_site, grow_districts, parts_of
from hexbeat.common.text import counted
from hexbeat.common.words import words_for
from hexbeat.reading.geodata.names import pair_names, some_of


def plan_of_today(
    labels: Ints,
    names: Sequence[str],
    station_texts: Sequence[str],
    region: Region,
    notes: list[str],
) -> tuple[Plan, Ints]:
    """A plan with exactly the region's stations; if it has none, with one for each district.
    With it comes the label that each cell ends up with."""
    labels = labels.copy()
    if region.stations:
        plan = _around_stations(labels, names, station_texts, region, notes)
    else:
        plan = plan_of_districts(labels, names, station_texts, {}, region, notes)
    return plan, np.where(labels == UNASSIGNED, labels[plan.assignment], labels)


def _around_stations(
    labels: Ints,
    names: Sequence[str],
    station_texts: Sequence[str],
    region: Region,
    notes: list[str],
) -> Plan:
    """Each station's cell takes the label of its district."""
    stations = region.station_cells
    district_of = _districts_of_stations([station_texts, names], labels, region)
    labels[stations] = district_of
    assignment = np.full(len(region), UNASSIGNED)
    assignment[stations] = stations
    grown = grow_districts(region, assignment, within=labels)

    shared = []
    for district in np.unique(district_of[district_of >= 0]):
        own, cells = stations[district_of == district], np.flatnonzero(labels == district)
        nearest = own[region.drive[np.ix_(own, cells)].argmin(axis=0)]
        assignment[cells] = np.where(grown[cells] >= 0, grown[cells], nearest)
        shared += [names[district]] * (len(own) > 1)
    if shared:
        notes.append(f"Divided among their several stations, by driving time: {some_of(shared)}.")
    if alone := [s.name for s, d in zip(region.stations, district_of, strict=True) if d < 0]:
        notes.append(f"In no district, so serving only cells that have none: {some_of(alone)}.")

    if len(orphans := np.setdiff1d(labels[labels >= 0], district_of)):
        grown, part = grow_districts(region, assignment), parts_of(region, labels)
        for number in np.unique(part[np.isin(labels, orphans)]):
            assignment[part == number] = np.bincount(grown[part == number]).argmax()
        notes.append(
            "Districts without a station go to the nearest one that borders on them: "
            f"{some_of([names[district] for district in orphans])}."
        )
    standing = {station.cell: station.name for station in region.stations}
    return _completed(assignment, standing, region, notes)


def _districts_of_stations(namings: list[Sequence[str]], labels: Ints, region: Region) -> Ints:
    """By name, since a station may stand just beyond its border; but by place where the names
    mostly disagree with the map, as numbers that mean something else do."""
    district_of = labels[region.station_cells]
    for names in namings:
        pairs = pair_names([station.name for station in region.stations], names)
        pairs = {station: district for station, district in pairs.items() if district in labels}
        if 2 * sum(district_of[s] == district for s, district in pairs.items()) > len(pairs):
            district_of[list(pairs)] = list(pairs.values())
            break
    return district_of


def plan_of_districts(
    labels: Ints,
    names: Sequence[str],
    station_ids: Sequence[str],
    standing: Mapping[int, str],
    region: Region,
    notes: list[str],
) -> Plan:
    """A plan with one station for each label: in the cell whose id the file gives, else one of
    those `standing` in the district, else at its best site. Any name may be empty."""
    cell_by_id = {cell_id: cell for cell, cell_id in enumerate(region.cell_ids)}
    districts = np.unique(labels[labels >= 0]).tolist()
    stated = {
        district: cell_by_id[text]
        for district, text in enumerate(station_ids)
        if text in cell_by_id and labels[cell_by_id[text]] == district
    }
    # Districts numbered 1, 2, 3 look like an instance's cell ids, but seldom lie in those cells.
    if 2 * len(stated) <= len(districts):
        stated = {}
    assignment = np.full(len(region), UNASSIGNED)
    station_names, placed, crowded = {}, [], []
    # Today's centre says nothing about another beat, but a point in the plan's own file does.
    standing_counts = words_for(region).has_stations
    for district in districts:
        cells, name = np.flatnonzero(labels == district), names[district]
        inside = cells[np.isin(cells, list(standing))]
        if district in stated:
            station = stated[district]
        elif len(inside) and (standing_counts or not any(standing.values())):
            namesakes = list(pair_names([standing[cell] for cell in inside], [name]))
            station = best_site(region, inside[namesakes] if namesakes else inside, cells)
            crowded += [name or standing[station]] * (len(inside) > 1)
        else:
            sites = cells[region.sites[cells]]
            station = best_site(region, sites if len(sites) else cells, cells)
            placed.append(name or region.cell_ids[station])
        assignment[cells] = station
        if name:
            station_names[station] = name
    if placed and words_for(region).has_stations:
        notes.append(
            "With no station known inside them, these districts get one where their incidents "
            f"are reached soonest: {some_of(placed)}."
        )
    if crowded and words_for(region).has_stations:
        notes.append(f"Of several stations in a district, only one is kept: {some_of(crowded)}.")
    return _completed(assignment, station_names, region, notes)


def _completed(assignment: Ints, names: dict[int, str], region: Region, notes: list[str]) -> Plan:
    words = words_for(region)
    if len(unassigned := np.flatnonzero(assignment == UNASSIGNED)):
        ids = some_of([region.cell_ids[cell] for cell in unassigned])
        notes.append(
            f"In no {words.district}, and given to the nearest {words.station} whose "
            f"{words.district} borders on them: {counted(len(unassigned), 'cell')}"
            + (f" ({ids})." if region.cell_kind == "areas" else ".")
        )
    plan = Plan(grow_districts(region, assignment), names)
    part = parts_of(region, plan.assignment)
    if len(split := np.unique(plan.assignment[part != part[plan.assignment]])):
        split_names = [names.get(int(station), region.cell_ids[station]) for station in split]
        notes.append(
            f"{words.district.title()}s in several parts are kept so: {some_of(split_names)}."
        )
    return plan
