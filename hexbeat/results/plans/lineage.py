"""Follows each district from plan to plan, so that it keeps its name and colour."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from weakref import WeakKeyDictionary

import numpy as np
from scipy.optimize import linear_sum_assignment

from districting import Plan
from districting.arrays import Bools, Floats, Ints
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.results.plans.colours import colour_districts
from hexbeat.results.plans.names import (
    NEW_SITE,
    NEW_STATION,
    distinct_names,
    natural_order,
    tags_of,
)

# What speaks for two districts being the same one. Their overlap adds up to 1.
_SAME_NAME, _SAME_FIRST_SITE, _SAME_LATER_SITE, _NEAR = 100.0, 10.0, 2.0, 0.3


@dataclass(frozen=True, kw_only=True, eq=False)
class Districts:
    """A plan as people see it. Each tuple follows `plan.stations`."""

    plan: Plan
    names: tuple[str, ...]
    """No two are equal."""
    tags: tuple[str, ...]
    """A few characters of each name, for a crowded map."""
    colours: tuple[str, ...]
    """As `#rrggbb`."""
    keys: Ints
    """The same number for the same district in every plan that was named together."""
    new_sites: frozenset[int] = frozenset()
    """The cells of the stations that stand where none stands today."""

    @property
    def order(self) -> list[int]:
        """The districts in the order of their names, with 2 before 10."""
        return sorted(range(len(self.names)), key=lambda at: natural_order(self.names[at]))

    def changed_from(self, other: "Districts") -> Bools:
        """The cells that belong to another district than they do in `other`. One that stays
        with its station does not count, whether that station has moved or has a new name."""
        other_key = self.keys[self.plan.districts] != other.keys[other.plan.districts]
        return other_key & (self.plan.assignment != other.plan.assignment)


# A page asks for the same names several times, and each plan is matched with all before it.
_last_named: WeakKeyDictionary[StudyData, dict[object, Districts]] = WeakKeyDictionary()


def name_districts(
    data: StudyData, plans: Sequence[Plan], *, among: Sequence[Plan] = ()
) -> list[Districts]:
    """Name and colour the districts of some plans.

    A station that stands today keeps its name, with "(new site)" once it moves. Other districts
    take theirs from the first plan that has them: give all of a study's plans as `among`, oldest
    first, and they are the same whichever of the plans are shown.
    """
    today = [data.current] if data.current else []
    history = {_fingerprint(plan): plan for plan in (*today, *among, *plans)}
    wanted = [_fingerprint(plan) for plan in plans]
    order = list(history)
    needed = order[: max(map(order.index, wanted), default=-1) + 1]
    named = _last_named.get(data, {})
    if list(named)[: len(needed)] != needed:
        register = _Register(data)
        named = _last_named[data] = {each: register.enter(history[each]) for each in needed}
    # Copies, so that a baseline can be told from another scenario with the same plan.
    return [replace(named[fingerprint]) for fingerprint in wanted]


def districts_of(data: StudyData, plan: Plan, *, among: Sequence[Plan] = ()) -> Districts:
    """`name_districts` for one plan."""
    return name_districts(data, [plan], among=among)[0]


def _given(plan: Plan, site: int) -> str:
    """The plan's own name for a station. An exported plan comes back with our addition."""
    return plan.names.get(site, "").removesuffix(NEW_SITE)


def _fingerprint(plan: Plan) -> object:
    return plan.assignment.astype(np.int64).tobytes(), frozenset(plan.names.items())


@dataclass
class _Known:
    """A district as it first appeared."""

    name: str
    site: int
    colour: str | None = None


@dataclass
class _Register:
    """The districts seen so far. A district's key is its position in `known`."""

    data: StudyData
    known: list[_Known] = field(default_factory=list)
    entered: list[Districts] = field(default_factory=list)

    def enter(self, plan: Plan) -> Districts:
        keys = self._recognise(plan)
        for district in self._north_to_south(plan, keys < 0):
            keys[district] = len(self.known)
            site = int(plan.stations[district])
            self.known.append(_Known(self._first_name(plan, site), site))
        known = [self.known[key] for key in keys]
        colours = colour_districts(self.data.region, plan, [entry.colour for entry in known])
        for entry, colour in zip(known, colours, strict=True):
            entry.colour = entry.colour or colour
        sites = plan.stations.tolist()
        names = [_given(plan, site) or entry.name for site, entry in zip(sites, known, strict=True)]
        tags = list(tags_of(names, keys, [entry.name for entry in self.known]))
        new_sites = self._new_sites(plan)
        todays_names = {station.name for station in self.data.region.stations}
        for at, site in enumerate(sites):
            if site in new_sites and names[at] in todays_names:
                names[at], tags[at] = names[at] + NEW_SITE, tags[at] + "*"
        districts = Districts(
            plan=plan,
            names=distinct_names(names, keys),
            tags=tuple(tags),
            colours=colours,
            keys=keys,
            new_sites=new_sites,
        )
        self.entered.append(districts)
        return districts

    def _new_sites(self, plan: Plan) -> frozenset[int]:
        region = self.data.region
        if not (region.stations and words_for(region).has_stations):
            return frozenset()
        return frozenset(plan.stations.tolist()) - set(region.station_cells.tolist())

    def _recognise(self, plan: Plan) -> Ints:
        """Each district's key, or -1. Today's are matched first, and as many as can be: that
        is how a station that moves across town is still the same station."""
        keys = np.full(len(plan.stations), -1)
        likeness = self._likeness(plan)
        todays = len(self.data.current.stations) if self.data.current and self.known else 0
        for pool in np.split(np.arange(len(self.known)), [todays]):
            free = np.flatnonzero(keys < 0)
            rows, columns = linear_sum_assignment(likeness[np.ix_(free, pool)], maximize=True)
            keys[free[rows]] = pool[columns]
        return keys

    def _likeness(self, plan: Plan) -> Floats:
        likeness = np.zeros((len(plan.stations), len(self.known)))
        for earlier in self.entered:
            same_site = plan.stations[:, None] == earlier.plan.stations
            score = _overlap(plan, earlier.plan) + _SAME_LATER_SITE * same_site
            likeness[:, earlier.keys] = np.maximum(likeness[:, earlier.keys], score)
        given = np.array([_given(plan, int(site)) for site in plan.stations], dtype=object)
        distance = self.data.region.distance[plan.stations]
        nearness = _NEAR * (1 - distance / (distance.max() or 1))
        for key, entry in enumerate(self.known):
            likeness[:, key] += nearness[:, entry.site]
            likeness[:, key] += _SAME_FIRST_SITE * (plan.stations == entry.site)
            likeness[:, key] += _SAME_NAME * (given == entry.name)
        return likeness

    def _north_to_south(self, plan: Plan, which: Bools) -> list[int]:
        latitude = self.data.region.centres[plan.stations, 1]
        return sorted(np.flatnonzero(which).tolist(), key=lambda district: -latitude[district])

    def _first_name(self, plan: Plan, site: int) -> str:
        today = {station.cell: station.name for station in self.data.region.stations}
        if name := _given(plan, site) or (not self.entered and today.get(site)):
            return name
        taken = {entry.name for entry in self.known} | {*plan.names.values(), *today.values()}
        words = words_for(self.data.region)
        stem = NEW_STATION if today and words.has_stations else words.district.capitalize()
        return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)


def _overlap(plan: Plan, other: Plan) -> Floats:
    """For each pair of districts, the cells in both as a share of the cells in either."""
    both = np.zeros((len(plan.stations), len(other.stations)))
    np.add.at(both, (plan.districts, other.districts), 1)
    return both / (both.sum(axis=1, keepdims=True) + both.sum(axis=0) - both)
