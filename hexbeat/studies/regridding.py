"""Carries a plan and its settings over to a region whose cells have changed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from districting import Plan, PlanSettings, Region
from districting.arrays import Floats, Ints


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
    def _forward(self) -> Ints:
        """For each old cell, the nearest new one."""
        return _nearest(self.centres, self.region.centres)

    @cached_property
    def _backward(self) -> Ints:
        """For each new cell, the nearest old one."""
        return _nearest(self.region.centres, self.centres)

    def plan(self, plan: Plan) -> Plan:
        """The same places in the same districts. Stations that now share a cell become one."""
        assignment = self._forward[plan.assignment[self._backward]]
        stations = self._forward[plan.stations]
        assignment[stations] = stations
        named = [cell for cell in plan.stations.tolist() if cell in plan.names]
        return Plan(assignment, {int(self._forward[cell]): plan.names[cell] for cell in named})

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
