"""The brief's three small maps: before, after, and minutes gained and lost."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import shapely

from districting.arrays import Bools, Floats
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison import Comparison, Entry
from hexbeat.results.comparison.maps import gain_map
from hexbeat.results.exports.map_keys import site_keys
from hexbeat.results.exports.map_panel import needs_tags
from hexbeat.results.maps import Map, change_map
from hexbeat.results.maps.frame import Frame
from hexbeat.results.plans import Districts

MAP_WIDTH, MAP_HEIGHT = 212.0, 146.0
"""In points."""

_FILLED = 0.9  # of the frame, by what must be in sight
_MOST_ZOOM = 3.0  # times closer than the whole region, or a chief loses her bearings
_MOST_NAMED = 14


@dataclass(frozen=True)
class SmallMap:
    title: str
    map: Map
    bounds: Floats
    """West, south, east and north of what must be in sight."""
    stations: tuple[int, ...]
    """The cells of those that are worth a label, the most important first."""

    def frame(self, height: float) -> Frame:
        whole = Frame.around(self.map.data.region, MAP_WIDTH, height)
        corners = whole.pixels(self.bounds.reshape(2, 2))
        closer = _FILLED * (np.array([MAP_WIDTH, height]) / np.ptp(corners, axis=0)).min()
        longitude, latitude = whole.positions(corners.mean(axis=0, keepdims=True))[0].tolist()
        zoom = whole.zoom + math.log2(min(closer, _MOST_ZOOM))
        return replace(whole, longitude=longitude, latitude=latitude, zoom=zoom)

    def named(self, frame: Frame) -> list[int]:
        """As many as have room for their full names: there is no legend to spell out tags."""
        named: list[int] = []
        for cell in self.stations:
            if not needs_tags(self.map, frame, [*named, cell]):
                named.append(cell)
        return named


def small_maps(data: StudyData, comparison: Comparison) -> tuple[SmallMap, ...]:
    """Closed in on what the plan changes."""
    baseline, entry = comparison.baseline, comparison.featured
    before, after = (_by_numbers(each.districts) for each in (baseline, entry))
    sites, in_sight = _what_changes(entry, before)
    bounds = shapely.total_bounds(data.region.shapes[in_sight])
    stations = _by_importance(data, before, after, sites, in_sight)
    today = replace(change_map(data, before, before, beside=[after]), keys=[])
    changes = change_map(data, after, before)
    gains = gain_map(_with_areas_named(data, entry), entry, baseline)
    return (
        SmallMap(
            "Today" if baseline.scenario.origin == "current" else "Before", today, bounds, stations
        ),
        SmallMap(
            "After", replace(changes, keys=[*changes.keys, *site_keys([changes])]), bounds, stations
        ),
        SmallMap(
            gains.legend_title,
            replace(gains, keys=[key for key in gains.keys if not key.symbol]),
            bounds,
            (),
        ),
    )


def _by_numbers(districts: Districts) -> Districts:
    """`Fire Station #14` is `14` to anyone who knows the service, and takes far less room."""
    numbers = [re.fullmatch(r"(\d+)(\*?)", tag) for tag in districts.tags]
    names = (
        "new " * bool(found[2]) + found[1] if found else name
        for found, name in zip(numbers, districts.names, strict=True)
    )
    return replace(districts, names=tuple(names))


def _what_changes(entry: Entry, before: Districts) -> tuple[list[int], Bools]:
    """The sites that are given up or taken, with their districts and those next in line. Where
    there are none, the districts whose borders change."""
    old, new = before.plan, entry.districts.plan
    sites = (
        np.setxor1d(old.stations, new.stations) if entry.words.has_stations else new.stations[:0]
    )
    core = np.isin(old.assignment, sites) | np.isin(new.assignment, sites)
    if not core.any():
        core = entry.districts.changed_from(before)
    in_sight = np.isin(old.assignment, old.assignment[core])
    in_sight |= np.isin(new.assignment, new.assignment[core])
    return sites.tolist(), in_sight | (not core.any())


def _by_importance(
    data: StudyData, before: Districts, after: Districts, sites: list[int], in_sight: Bools
) -> tuple[int, ...]:
    """Sites that change, then the stations that give or take the most incidents there."""
    cells = data.region.incident_cells
    handed = cells[(after.changed_from(before) & in_sight)[cells]]
    ends = np.concatenate([each.plan.assignment[handed] for each in (before, after)])
    counts = np.bincount(ends, minlength=len(data.region))
    others = np.union1d(before.plan.assignment[in_sight], after.plan.assignment[in_sight])
    ranked = dict.fromkeys([*sites, *others[np.argsort(-counts[others], kind="stable")].tolist()])
    return tuple(ranked)[:_MOST_NAMED]


def _with_areas_named(data: StudyData, entry: Entry) -> StudyData:
    """The neighbourhoods that lose and gain most take the place of the towns."""
    if data.neighbourhoods is None:
        return data
    shapes = dict(zip(data.neighbourhoods.names, data.neighbourhoods.shapes, strict=True))
    sure = [area for area in entry.areas if area.figure.verdict in ("worse", "better")]
    ranked = sorted(sure, key=lambda a: (a is not entry.worst_hit, -abs(a.after - a.before)))
    if not (names := tuple(area.name for area in ranked if area.name in shapes)):
        return data
    middles = shapely.point_on_surface([shapes[name] for name in names])
    return replace(data, backdrop=replace(data.backdrop, towns=middles, town_names=names))
