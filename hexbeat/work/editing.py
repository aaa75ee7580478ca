"""Editing a plan on the map. Each edit also goes into the settings, so that optimising with
them afterwards works around it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from districting import InputError, Plan, Region
from districting.measures import changed_share
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Study, history
from hexbeat.studies.folder import check_name
from hexbeat.work import rules_of


class _Edit:
    """A scenario taken apart, to be changed and put together again."""

    def __init__(self, region: Region, scenario: Scenario) -> None:
        self.region, self.scenario = region, scenario
        self.settings = rules_of(region, scenario)
        self.assignment = scenario.plan.assignment.copy()
        self.names = dict(scenario.plan.names)
        self.required = set(region.cells_of(self.settings.required).tolist())
        self.barred = set(region.cells_of(self.settings.barred).tolist())
        self.ties = dict(region.cells_of(pair).tolist() for pair in self.settings.tied)

    def _check(self, cell: int, *, is_station: bool | None = None) -> None:
        if cell not in range(len(self.region)):
            raise InputError("That cell is not in this region. Click one on the map.")
        if is_station is not None and is_station != (self.assignment[cell] == cell):
            has, remedy = ("no", "has one") if is_station else ("a", "has none")
            raise InputError(f"That cell has {has} station. Choose a cell that {remedy}.")

    def keep_site(self, cell: int) -> None:
        self._check(cell)
        self.required.add(cell)
        self.barred.discard(cell)
        self.ties.pop(cell, None)

    def bar_site(self, cell: int) -> None:
        self._check(cell)
        self.required.discard(cell)
        self.barred.add(cell)
        self.ties = {tied: station for tied, station in self.ties.items() if station != cell}

    def keep_moves(self) -> None:
        """Where only some stations may move, those that the plan has moved stay moved."""
        if self.settings.moves is not None:
            today, sites = set(self.region.station_cells.tolist()), set(self.assignment.tolist())
            self.required |= sites - today - self.barred
            self.barred |= today - sites - self.required

    def free_site(self, cell: int) -> None:
        self.bar_site(cell)
        self.barred.discard(cell)
        self.ties.pop(cell, None)

    def add_station(self, cell: int) -> None:
        """It takes the cells that it reaches sooner than their own station does."""
        self._check(cell, is_station=False)
        drive, cells = self.region.drive, np.arange(len(self.region))
        taken = (drive[cell] < drive[self.assignment, cells]) & (self.assignment != cells)
        taken[list(self.ties)] = False
        self.assignment[taken] = self.assignment[cell] = cell
        self.keep_site(cell)

    def close_station(self, station: int) -> None:
        """Its cells go to the stations that reach them soonest."""
        self._check(station, is_station=True)
        others = np.setdiff1d(self.assignment, station)
        if not len(others):
            raise InputError("A plan needs a station. Add another before you close this one.")
        cells = np.flatnonzero(self.assignment == station)
        self.assignment[cells] = others[self.region.drive[np.ix_(others, cells)].argmin(axis=0)]
        self.names.pop(station, None)
        self.bar_site(station)

    def move_station(self, station: int, to: int) -> None:
        """Within its district the borders stay. Beyond it, it closes here and opens there."""
        self._check(station, is_station=True)
        self._check(to, is_station=False)
        if name := self.names.pop(station, None):
            self.names[to] = name
        if self.assignment[to] == station:
            self.assignment[self.assignment == station] = to
            self.ties = {cell: to if old == station else old for cell, old in self.ties.items()}
            self.bar_site(station)
            self.keep_site(to)
        else:
            self.add_station(to)
            self.close_station(station)

    def reassign(self, cells: list[int], station: int) -> None:
        self._check(station, is_station=True)
        if not cells:
            raise InputError("No cell is chosen. Click the cells that are to change district.")
        for cell in set(cells) - {station}:
            self._check(cell)
            if self.assignment[cell] == cell and not words_for(self.region).has_stations:
                self._move_centre(cell, set(cells))
            if self.assignment[cell] == cell:
                raise InputError(
                    "One of these cells holds a station, which must serve it. Leave it out, or "
                    "move or close that station first."
                )
            self.required.discard(cell)
            self.assignment[cell] = self.ties[cell] = station
        self.barred.discard(station)

    def _move_centre(self, centre: int, leaving: set[int]) -> None:
        """To the cell of the rest of its beat from which the incidents there are nearest."""
        rest = np.setdiff1d(np.flatnonzero(self.assignment == centre), list(leaving))
        if not len(rest):
            raise InputError("That would leave a beat with nothing. Close the beat instead.")
        incidents = np.bincount(self.region.incident_cells, minlength=len(self.region))[rest]
        self.move_station(
            centre, int(rest[(self.region.drive[np.ix_(rest, rest)] @ incidents).argmin()])
        )
        self.required.difference_update(rest.tolist())
        self.barred.discard(centre)

    def rename_station(self, station: int, name: str) -> None:
        self._check(station, is_station=True)
        check_name(name, "station")
        self.names[station] = name

    def finish(self) -> Scenario:
        plan, ids, moves = (
            Plan(self.assignment, self.names),
            self.region.cell_ids,
            self.settings.moves,
        )
        if moves is not None:
            # What the planner placed or barred by hand must not use up more moves than there are.
            today = set(self.region.station_cells.tolist())
            new_sites = {*self.required, *self.ties.values()} - today
            moves = max(moves, len(new_sites), len(plan.stations) - len(today - self.barred))
        added = len(plan.stations) - len(self.scenario.plan.stations)
        settings = self.settings.replace(
            stations=max(self.settings.stations + added, 1),
            moves=moves,
            required=tuple(ids[cell] for cell in sorted(self.required)),
            barred=tuple(ids[cell] for cell in sorted(self.barred)),
            tied=tuple((ids[cell], ids[station]) for cell, station in sorted(self.ties.items())),
        )
        is_same = np.array_equal(plan.assignment, self.scenario.plan.assignment)
        outcome = self.scenario.outcome if is_same else None
        return replace(self.scenario, plan=plan, settings=settings, outcome=outcome)


@dataclass(frozen=True)
class Editor:
    """Edits one scenario. Each edit is saved, and returns the scenario that now holds it: the
    first edit of an optimised, imported or current plan goes to a copy."""

    study: Study
    name: str

    def _apply(self, step: Callable[[_Edit], None]) -> Scenario:
        is_first = self.study.scenario(self.name).origin != "edited"

        def change(scenario: Scenario) -> Scenario:
            edit = _Edit(self.study.data.region, scenario)
            if is_first:
                edit.keep_moves()
            step(edit)
            return _allowing_its_change(self.study, edit.finish())

        return history.edit(self.study, self.name, change)

    def keep_site(self, cell: int) -> Scenario:
        """The cell gets a station in any case."""
        return self._apply(lambda edit: edit.keep_site(int(cell)))

    def bar_site(self, cell: int) -> Scenario:
        """The cell gets no station."""
        return self.bar_sites([cell])

    def free_site(self, cell: int) -> Scenario:
        """The cell is no longer kept, barred or tied."""
        return self.free_sites([cell])

    def bar_sites(self, cells: Iterable[int]) -> Scenario:
        """`bar_site` for several cells, as one edit."""
        return self._apply(lambda edit: _each(edit.bar_site, cells))

    def free_sites(self, cells: Iterable[int]) -> Scenario:
        """`free_site` for several cells, as one edit."""
        return self._apply(lambda edit: _each(edit.free_site, cells))

    def add_station(self, cell: int) -> Scenario:
        return self._apply(lambda edit: edit.add_station(int(cell)))

    def close_station(self, station: int) -> Scenario:
        return self._apply(lambda edit: edit.close_station(int(station)))

    def move_station(self, station: int, to: int) -> Scenario:
        return self._apply(lambda edit: edit.move_station(int(station), int(to)))

    def reassign(self, cells: Iterable[int], station: int) -> Scenario:
        """Give cells to a station, and tie them to it."""
        return self._apply(lambda edit: edit.reassign(list(map(int, cells)), int(station)))

    def rename_station(self, station: int, name: str) -> Scenario:
        return self._apply(lambda edit: edit.rename_station(int(station), name))

    @property
    def can_undo(self) -> bool:
        return bool(history.steps(self.study, self.name))

    def undo(self) -> Scenario:
        return history.undo(self.study, self.name)

    @property
    def can_redo(self) -> bool:
        return bool(history.undone(self.study, self.name))

    def redo(self) -> Scenario:
        return history.redo(self.study, self.name)


def _allowing_its_change(study: Study, scenario: Scenario) -> Scenario:
    """Like moves, the share of incidents that may change district grows to what she changed."""
    settings = scenario.settings
    if settings is None or settings.max_change is None or study.data.current is None:
        return scenario
    share = changed_share(study.inputs.problem(settings), scenario.plan)
    allowed = max(settings.max_change, math.ceil(100 * share) / 100)
    return replace(scenario, settings=settings.replace(max_change=allowed))


def _each(step: Callable[[int], None], cells: Iterable[int]) -> None:
    for cell in cells:
        step(int(cell))
