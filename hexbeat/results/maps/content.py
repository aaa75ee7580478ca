"""What each kind of map shows, whether it is then drawn on screen or on paper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from districting import Region
from districting.arrays import Bools, Floats
from hexbeat.common.text import counted, one_line
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.results.maps.classes import count_breaks, minute_breaks, spread
from hexbeat.results.maps.marks import Marks, Sign, signs
from hexbeat.results.maps.style import (
    DEMAND_RAMP,
    INK,
    MINUTES_RAMP,
    MOVE,
    NO_VALUE,
    UNANSWERED,
    paler,
)
from hexbeat.results.plans import Districts
from hexbeat.results.plans.colours import PALETTE

if TYPE_CHECKING:
    from simulation import Outcome

_UNCHANGED_PALENESS = 0.8


@dataclass(frozen=True)
class Key:
    """One line of a legend: a patch of colour, or a symbol in that colour."""

    label: str
    colour: str
    symbol: str = ""
    tag: str = ""
    """What a district is called on a crowded map."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Map:
    """Each cell's colour and tooltip, and what is drawn over them."""

    data: StudyData
    fills: list[str]
    tips: list[str]
    legend_title: str
    keys: list[Key]
    districts: Districts | None = None
    """Their borders, stations and names are drawn."""
    signs: tuple[Sign, ...] = ()
    former_sites: tuple[tuple[int, int | None], ...] = ()
    """Cells that lost their station, each with the cell that it moved to, if it did."""


def district_map(data: StudyData, districts: Districts, *, marks: Marks | None = None) -> Map:
    """Districts in their colours, with any marks on single cells."""
    region, plan = data.region, districts.plan
    drive = _drives(region, districts)
    words = words_for(region)
    details = [f"{minutes:.1f} min from the {words.station}" for minutes in drive.tolist()]
    shown = Map(
        data=data,
        fills=[districts.colours[district] for district in plan.districts],
        tips=_tips(region, districts, details),
        legend_title=f"{words.district.capitalize()}s",
        keys=district_keys(districts),
        districts=districts,
    )
    return with_marks(shown, marks) if marks else shown


def with_marks(shown: Map, marks: Marks) -> Map:
    """Any map with marks on single cells, which its legend explains."""
    drawn = tuple(signs(shown.data.region, marks))
    keys = [Key(sign.label, sign.colour, sign.symbol) for sign in drawn]
    return replace(shown, keys=shown.keys + keys, signs=drawn)


def demand_map(data: StudyData, districts: Districts | None = None) -> Map:
    """Incidents by cell."""
    counts = _incidents(data.region)
    starts = count_breaks(counts[counts > 0])
    ramp = spread(DEMAND_RAMP, len(starts))
    ends = [*(start - 1 for start in starts[1:]), int(counts.max())]
    keys = [Key("None", NO_VALUE)] + [
        Key(f"{start:,}" if start == end else f"{start:,} to {end:,}", colour)
        for start, end, colour in zip(starts, ends, ramp, strict=False)
    ]
    classes = np.searchsorted(starts, counts, side="right")
    return Map(
        data=data,
        fills=[keys[at].colour for at in classes],
        tips=_tips(data.region, districts),
        legend_title=f"Incidents by {words_for(data.region).cell}",
        keys=keys if (counts == 0).any() else keys[1:],
        districts=districts,
    )


def response_map(
    data: StudyData, districts: Districts, outcome: Outcome, *, beside: Sequence[Outcome] = ()
) -> Map:
    """Simulated response time by cell. Maps with the same `beside` share one colour scale."""
    minutes, *others = (
        each.by_cell()["response_minutes"].to_numpy() for each in (outcome, *beside)
    )
    scale = np.concatenate(others) if others else minutes
    quiet = outcome.by_cell()["incidents"].to_numpy() == 0
    gaps = [
        (Key("No incidents simulated", NO_VALUE), quiet),
        (Key("Never answered", UNANSWERED), np.isnan(minutes) & ~quiet),
    ]
    return _minutes_map(data, districts, minutes, "Mean response time", scale, gaps)


def drive_map(data: StudyData, districts: Districts, *, beside: Sequence[Districts] = ()) -> Map:
    """The drive from its station to each cell, which needs no simulation."""
    minutes, *others = (_drives(data.region, each) for each in (districts, *beside))
    scale = np.concatenate(others) if others else minutes
    return _minutes_map(
        data, districts, minutes, f"Drive from the {words_for(data.region).station}", scale
    )


def change_map(
    data: StudyData, districts: Districts, baseline: Districts, *, beside: Sequence[Districts] = ()
) -> Map:
    """Cells that change district in full colour, the others pale. Name both plans together.
    The baseline's own map shows the cells that change in any of the plans `beside` it."""
    words = words_for(data.region)
    changed = strong = districts.changed_from(baseline)
    if districts is baseline:
        strong = np.any([each.changed_from(baseline) for each in (baseline, *beside)], axis=0)
    pale = [paler(colour, _UNCHANGED_PALENESS) for colour in districts.colours]
    before = [one_line(baseline.names[district]) for district in baseline.plan.districts]
    site_now = dict(zip(districts.keys.tolist(), districts.plan.stations.tolist(), strict=True))
    former_sites = tuple(
        (site, site_now.get(key))
        for key, site in zip(baseline.keys.tolist(), baseline.plan.stations.tolist(), strict=True)
        if words.has_stations and site not in districts.plan.stations
    )
    keys = [
        Key(f"Strong colour: changes {words.district}", PALETTE[0]),
        Key(f"Pale: stays in its {words.district}", paler(PALETTE[0], _UNCHANGED_PALENESS)),
    ]
    if former_sites:
        keys.append(Key("Former site of a station", INK, "○"))
    if any(new is not None for _, new in former_sites):
        keys.append(Key("Station moves", MOVE, "→"))
    details = [f"Before: {name}" if new else "" for name, new in zip(before, changed, strict=True)]
    return Map(
        data=data,
        fills=[
            (districts.colours if new else pale)[district]
            for district, new in zip(districts.plan.districts, strong, strict=True)
        ],
        tips=_tips(data.region, districts, details),
        legend_title="Changes",
        keys=keys,
        districts=districts,
        former_sites=former_sites,
    )


def district_keys(districts: Districts) -> list[Key]:
    """A line of the legend for each district."""
    return [
        Key(one_line(districts.names[at]), districts.colours[at], tag=districts.tags[at])
        for at in districts.order
    ]


def _minutes_map(
    data: StudyData,
    districts: Districts,
    minutes: Floats,
    title: str,
    scale: Floats,
    gaps: Sequence[tuple[Key, Bools]] = (),
) -> Map:
    """A time for each cell, in classes cut to fit `scale`. `gaps` explain the cells without."""
    breaks = minute_breaks(scale[np.isfinite(scale)])
    labels = [f"{low:g} to {high:g} min" for low, high in pairwise(breaks)]
    labels = [f"Under {breaks[0]:g} min", *labels, f"{breaks[-1]:g} min or more"]
    keys = [Key(label, colour) for label, colour in zip(labels, MINUTES_RAMP, strict=True)]
    classes = np.searchsorted(breaks, minutes, side="right")
    details = [f"{title}: {value:.1f} min" for value in minutes]
    for key, cells in gaps:
        classes[cells] = len(keys)
        keys += [key] if cells.any() else []
    for cell in np.flatnonzero(np.isnan(minutes)):
        details[cell] = keys[classes[cell]].label
    return Map(
        data=data,
        fills=[keys[at].colour for at in classes],
        tips=_tips(data.region, districts, details),
        legend_title=title,
        keys=keys,
        districts=districts,
    )


def _drives(region: Region, districts: Districts) -> Floats:
    return region.drive[districts.plan.assignment, np.arange(len(region))]


def _incidents(region: Region) -> Floats:
    return np.bincount(region.incident_cells, minlength=len(region)).astype(np.float64)


def _tips(
    region: Region, districts: Districts | None, details: list[str] | None = None
) -> list[str]:
    counts = _incidents(region).tolist()
    worded = {number: counted(number, "incident") for number in set(counts)}
    columns = [[worded[number] for number in counts]]
    if region.cell_kind == "areas":
        columns.insert(0, [f"Area {one_line(cell_id)}" for cell_id in region.cell_ids])
    if districts:
        names = [one_line(name) for name in districts.names]
        columns.insert(0, [names[district] for district in districts.plan.districts.tolist()])
    if details:
        columns.append(details)
    return ["\n".join(filter(None, lines)) for lines in zip(*columns, strict=True)]
