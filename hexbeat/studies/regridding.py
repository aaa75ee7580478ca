"""Carries a plan and its settings over to a region whose cells have changed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from districting import Plan, PlanSettings, Region
from districting.arrays import Floats, Ints

_SPECK = 2  # cells


def _nearest(points: Floats, among: Floats) -> Ints:
    from scipy.spatial import KDTree

    scale = [np.cos(np.radians(among[:, 1].mean())), 1]
    return np.asarray(KDTree(among * scale).query(points * scale)[1], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Regridding:
    """From the cells that a plan was made on to those of a region."""

    cell_ids: tuple[str, ...]
    centres: Floats
    region: Region

    @cached_property
    def _same(self) -> tuple[Ints, Ints]:
        """The old and the new positions of a planner's areas that are still there."""
        _, old, new = np.intersect1d(self.cell_ids, self.region.cell_ids, return_indices=True)
        # Areas that are merely numbered may be others now.
        stayed = shapely.intersects_xy(self.region.shapes[new], *self.centres[old].T)
        return old[stayed], new[stayed]

    @cached_property
    def _inside(self) -> tuple[Ints, Ints]:
        """Old cells, and the new ones that hold their centres."""
        new, old = shapely.STRtree(shapely.points(self.centres)).query(
            self.region.shapes, "intersects"
        )
        return old, new

    @cached_property
    def _forward(self) -> Ints:
        """For each old cell, the new one that holds its centre, or else the nearest."""
        forward = _nearest(self.centres, self.region.centres)
        forward[self._inside[0]] = self._inside[1]
        # A station of today must not seem to move because the cells did.
        today = self.region.station_cells
        forward[_nearest(self.region.centres[today], self.centres)] = today
        forward[self._same[0]] = self._same[1]
        return forward

    @cached_property
    def _backward(self) -> Ints:
        """For each new cell, the old one nearest to its middle."""
        middles = shapely.get_coordinates(shapely.centroid(self.region.shapes))
        backward = _nearest(middles, self.centres)
        backward[self._same[1]] = self._same[0]
        return backward

    def plan(self, plan: Plan) -> Plan:
        """The same places in the same districts. Of stations that now share a cell, one moves
        within its district, and if that has no cell left they become one."""
        districts, stations = plan.districts[self._backward], self._forward[plan.stations]
        for district in np.argsort(np.bincount(districts, minlength=len(stations))):
            free = np.setdiff1d(np.flatnonzero(districts == district), stations)
            if np.count_nonzero(stations == stations[district]) > 1 and len(free):
                site = self.centres[plan.stations[[district]]]
                stations[district] = free[_nearest(site, self.region.centres[free])[0]]
        assignment = stations[districts]
        assignment[stations] = stations
        if self.region.cell_kind != "hexagons" and not len(self._same[0]):
            assignment = self._without_specks(assignment)
        moved = dict(zip(plan.stations.tolist(), stations.tolist(), strict=True))
        return Plan(assignment, {moved[c]: name for c, name in plan.names.items() if c in moved})

    def _without_specks(self, assignment: Ints) -> Ints:
        """Irregular cells along a border may end up cut off from their district."""
        from districting.geography.layout import UNASSIGNED, grow_districts, parts_of

        part = parts_of(self.region, assignment)
        specks = (part != part[assignment]) & (np.bincount(part)[part] <= _SPECK)
        return grow_districts(self.region, np.where(specks, UNASSIGNED, assignment))

    def settings(self, settings: PlanSettings) -> PlanSettings:
        """Stations go to the nearest new cell. Candidate and barred sites cover the same land."""
        new_ids = np.array(self.region.cell_ids)
        moved = dict(zip(self.cell_ids, new_ids[self._forward].tolist(), strict=True))

        def points(cell_ids: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(dict.fromkeys(moved[each] for each in cell_ids if each in moved))

        def land(cell_ids: tuple[str, ...]) -> tuple[str, ...]:
            covered = new_ids[np.isin(self.cell_ids, cell_ids)[self._backward]].tolist()
            return tuple(dict.fromkeys([*points(cell_ids), *covered]))

        ties = {moved[cell]: moved[to] for cell, to in settings.tied if {cell, to} <= moved.keys()}
        required = points(settings.required)
        stations = {*required, *ties.values()}
        return settings.replace(
            candidates=None if settings.candidates is None else land(settings.candidates),
            required=required,
            barred=tuple(cell for cell in land(settings.barred) if cell not in stations),
            tied=tuple((cell, to) for cell, to in ties.items() if cell not in stations),
        )
