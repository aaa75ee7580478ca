"""Who gains and who loses, by neighbourhood or else by today's districts."""

from dataclasses import dataclass
from difflib import get_close_matches
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from districting import InputError
from districting.arrays import Bools, Floats, Ints
from hexbeat.common.text import listed, one_line, quoted
from hexbeat.common.words import Words, words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.settings import ComparisonSettings
from hexbeat.results.comparison.wording import district_called
from hexbeat.results.plans import Districts
from simulation.percentiles import split_by
from simulation.periods import blocks_of, days_of, mean_of

_OUTSIDE = "Outside the neighbourhoods"
_NEAR_DEGREES = 0.003  # about 300 m: a pier belongs to the shore that it juts out from
_MOST_LISTED = 8
_FEWEST_FOR_AN_UNSURE_LOSS = 10

_located: WeakKeyDictionary[StudyData, Ints] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Layer:
    """Fixed areas, and the one in which each of the study's incidents lies."""

    kind: str
    names: tuple[str, ...]
    of_incident: Ints
    words: Words

    def spelt(self, name: str) -> str:
        """The name of an area as the study has it, whatever the case of its letters."""
        known = {each.casefold(): each for each in self.names}
        if name in self.names or name.strip().casefold() in known:
            return name if name in self.names else known[name.strip().casefold()]
        alike = get_close_matches(name.casefold(), known, _MOST_LISTED, cutoff=0)
        choices = [quoted(each) for each in self.names if each.casefold() in alike]
        choices += ["others"] * (len(self.names) > _MOST_LISTED)
        raise InputError(f"There is no {self.kind} {quoted(name)}. Choose from {listed(choices)}.")

    def incidents_in(self, names: tuple[str, ...]) -> Bools:
        return np.isin(self.of_incident, [self.names.index(name) for name in names])

    def spoken(self, name: str) -> str:
        """An area within a sentence."""
        if self.kind == "neighbourhood":
            return "the land outside the neighbourhoods" if name == _OUTSIDE else one_line(name)
        called = district_called(name, self.words)
        is_station = self.words.has_stations and "district" not in name.casefold()
        return f"the district of {called}" if is_station else called


@dataclass(frozen=True)
class Area:
    """Mean minutes to an area's incidents, in the baseline and in a scenario."""

    name: str
    spoken: str
    """Its name within a sentence."""
    incidents: int
    before: float
    after: float
    figure: Figure


def layer_of(data: StudyData, districts: Districts) -> Layer:
    """The study's neighbourhoods, or else these districts."""
    words = words_for(data.region)
    if data.neighbourhoods is None:
        in_district = districts.plan.districts[data.region.incident_cells]
        return Layer(words.district, districts.names, in_district, words)
    names = tuple(dict.fromkeys([*data.neighbourhoods.names, _OUTSIDE]))
    if data not in _located:
        incidents = data.region.incidents
        # Many incidents share an address, and each place needs looking up only once.
        places, place = np.unique(incidents.lon + 1j * incidents.lat, return_inverse=True)
        found = _locate(data, np.column_stack([places.real, places.imag]))
        numbers = np.array([names.index(name) for name in (*data.neighbourhoods.names, _OUTSIDE)])
        _located[data] = numbers[found][place]
    return Layer("neighbourhood", names, _located[data], words)


def neighbourhood_at(data: StudyData, cell: int) -> str | None:
    if data.neighbourhoods is None:
        return None
    (found,) = _locate(data, data.region.centres[[cell]])
    return data.neighbourhoods.names[found] if found >= 0 else None


def _locate(data: StudyData, positions: Floats) -> Ints:
    """Each position's neighbourhood, or -1."""
    assert data.neighbourhoods is not None
    points, shapes = shapely.points(positions), data.neighbourhoods.shapes
    found = np.full(len(points), -1)
    shape, inside = shapely.STRtree(points).query(shapes, predicate="intersects")
    found[inside] = shape
    rest = np.flatnonzero(found < 0)
    near, shape = shapely.STRtree(shapes).query_nearest(points[rest], max_distance=_NEAR_DEGREES)
    found[rest[near]] = shape
    return found


def areas_between(
    data: StudyData,
    layer: Layer,
    scenario: Scenario,
    baseline: Scenario,
    settings: ComparisonSettings,
) -> tuple[Area, ...]:
    """Each area that has incidents, from the largest loss to the largest gain. The minutes are
    response times if both are simulated, and otherwise drives."""
    simulated = bool(scenario.outcome and baseline.outcome)
    ours, theirs = (_minutes(data, each, simulated) for each in (scenario, baseline))
    blocks = blocks_of(days_of(data.region.incidents.time))
    areas = []
    for name, its in zip(layer.names, split_by(layer.of_incident, len(layer.names)), strict=True):
        after, before = mean_of(ours[its], blocks[its]), mean_of(theirs[its], blocks[its])
        if np.isfinite([after.value, before.value]).all():
            count = int((np.isfinite(ours[its]) | np.isfinite(theirs[its])).sum())
            figure = Figure.of(name, "minutes", after, before, settings)
            areas.append(Area(name, layer.spoken(name), count, before.value, after.value, figure))
    return tuple(sorted(areas, key=lambda area: area.before - area.after))


def worst_hit(areas: tuple[Area, ...]) -> Area | None:
    """The largest loss, if any area loses. Sure losses that matter come first, and a place with
    two unlucky incidents is not named at all."""
    losers = [area for area in areas if area.after > area.before]
    sure = [area for area in losers if area.figure.verdict == "worse"]
    unsure = [area for area in losers if area.incidents >= _FEWEST_FOR_AN_UNSURE_LOSS]
    return (*sure, *unsure, None)[0]


def _minutes(data: StudyData, scenario: Scenario, simulated: bool) -> Floats:
    """For each of the study's incidents; NaN for one that has no such time."""
    region, outcome = data.region, scenario.outcome
    cells = region.incident_cells
    if not simulated or outcome is None:
        return region.drive[scenario.plan.assignment[cells], cells]
    start, end = (getattr(scenario.simulation, name, None) for name in ("start", "end"))
    times = region.incidents.time
    first = times.searchsorted(np.datetime64(start)) if start else 0
    last = times.searchsorted(np.datetime64(end)) if end else len(times)
    minutes = np.full(len(cells), np.nan)
    if outcome.records is None or scenario.stale_outcome:
        minutes[first:last] = outcome.by_cell()["response_minutes"].to_numpy()[cells[first:last]]
    else:
        minutes[first + outcome.records.incident] = outcome.records.response_minutes
    return minutes
