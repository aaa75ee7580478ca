"""A study and its scenarios."""

from __future__ import annotations

import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from districting import InputError, Plan
from hexbeat.common.text import listed, quoted, safe_file_name, shorten
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.studies import disk
from hexbeat.studies.archive import STUDY_SUFFIX, pack_study
from hexbeat.studies.draft import Draft
from hexbeat.studies.errors import DamagedStudyError, StudyError
from hexbeat.studies.folder import StudyFolder, check_name
from hexbeat.studies.inputs import Inputs
from hexbeat.studies.scenario_format import (
    SCENARIOS,
    copy_scenario,
    read_record,
    read_scenario,
    write_scenario,
)

if TYPE_CHECKING:
    from simulation import Outcome, SimulationSettings


class Study(StudyFolder):
    """A region with its scenarios, in a folder. Any number of processes may share it."""

    @property
    def draft(self) -> Draft:
        return Draft(self)

    @property
    def file_name(self) -> str:
        """A name to offer the download under."""
        return safe_file_name(self.name, STUDY_SUFFIX)

    def download(self) -> bytes:
        """The study as one file."""
        stream = io.BytesIO()
        pack_study(self, stream)
        return stream.getvalue()

    def _files(self) -> list[Path]:
        return sorted((self.folder / SCENARIOS).glob("*.zip"))

    def paths(self) -> dict[str, Path]:
        """The file of each stored scenario, by its name."""
        paths = {}
        for path in self._files():
            with suppress(StudyError):
                paths[read_record(path)["name"]] = path
        return paths

    def _path(self, name: str) -> Path:
        if path := self.paths().get(name):
            return path
        names = [quoted(each) for each in self.names()]
        remedy = f"It has {listed(names)}." if names else "It has none yet: optimise or import one."
        raise InputError(f"This study has no scenario {quoted(name)}. {remedy}")

    def path_for(self, name: str) -> Path:
        """The file of a scenario, or a new one for it. The caller holds the lock."""
        self.raise_format()
        disk.make_folder(self.folder / SCENARIOS)
        return self.paths().get(name) or self.folder / SCENARIOS / f"{disk.new_id()}.zip"

    def names(self) -> list[str]:
        """Today's layout, then the scenarios from the oldest."""
        return [scenario.name for scenario in self.scenarios()]

    def scenarios(self) -> list[Scenario]:
        """All that can be read, in the order of `names`. `damage` tells of the others."""
        if not self.has_data:
            return []
        inputs, stored = self.inputs, {}
        for path in self._files():
            with suppress(StudyError):
                scenario = read_scenario(path, inputs)
                stored[scenario.name] = scenario
        today = self._today(stored.pop(CURRENT, None))
        return [*([today] if today else []), *stored.values()]

    def plans(self) -> list[Plan]:
        return [scenario.plan for scenario in self.scenarios()]

    def scenario(self, name: str) -> Scenario:
        """A scenario on the study's present cells."""
        inputs = self.inputs
        if name != CURRENT:
            try:
                return read_scenario(self._path(name), inputs)
            except InputError as error:
                damage = [] if isinstance(error, StudyError) else self.damage()
                raise type(error)(" ".join([str(error), *damage])) from None
        if not self.data.current:
            raise InputError(
                f"This study has no scenario {quoted(CURRENT)}, since it has no stations. "
                "Add today's stations to it."
            )
        return self.scenarios()[0]

    def _today(self, stored: Scenario | None) -> Scenario | None:
        """Today's layout is part of the data. Its file only adds the simulation."""
        if not (plan := self.data.current):
            return None
        if stored and np.array_equal(stored.plan.assignment, plan.assignment):
            return replace(stored, plan=plan, origin="current", stale_plan=False, notes=())
        return Scenario(name=CURRENT, plan=plan, origin="current")

    def _damaged(self) -> dict[Path, str]:
        damaged = {}
        for path in self._files() if self.has_data else []:
            inputs = self.inputs
            with suppress(StudyError):
                try:
                    read_scenario(path, inputs)
                except DamagedStudyError as error:
                    damaged[path] = str(error)
        return damaged

    def damage(self) -> list[str]:
        """A message for each scenario that cannot be read."""
        return list(self._damaged().values())

    def remove_damaged(self) -> None:
        with self.locked():
            for path in self._damaged():
                disk.remove(path)

    def free_name(self, stem: str) -> str:
        """`stem`, numbered if a scenario has that name."""
        stem, taken = shorten(stem, 190) or "Scenario", {CURRENT, *self.paths()}
        names = chain([stem], (f"{stem} {number}" for number in count(2)))
        return next(name for name in names if name not in taken)

    def check_name(self, name: str, *, replacing: bool = True) -> None:
        """Refuse a name that a scenario cannot be saved under."""
        check_name(name, "scenario")
        if name == CURRENT:
            raise InputError(f"{quoted(name)} stands for today's layout. Choose another name.")
        if not replacing and name in self.paths():
            raise InputError(f"There is a scenario {quoted(name)} already. Choose another name.")

    def save(
        self, scenario: Scenario, inputs: Inputs | None = None, *, replacing: bool = True
    ) -> Scenario:
        """Save a scenario that was made from `inputs`: by default the present ones."""
        inputs = inputs or self.inputs
        return self._store(
            scenario.name, lambda path: write_scenario(path, scenario, inputs), replacing
        )

    def adopt(self, file: Path, name: str, *, replacing: bool = True) -> Scenario:
        """Save a copy of a scenario's file, such as a job's best plan or a case of a sweep."""
        return self._store(name, lambda path: copy_scenario(file, path, name), replacing)

    def _store(self, name: str, write: Callable[[Path], None], replacing: bool) -> Scenario:
        with self.locked():
            self.check_name(name, replacing=replacing)
            path = self.path_for(name)
            write(path)
            disk.remove(history_of(path))
            return read_scenario(path, self.inputs)

    def save_outcome(
        self, of: Scenario, simulation: SimulationSettings, outcome: Outcome, inputs: Inputs
    ) -> Scenario:
        """Add a simulation to a scenario, unless its plan has changed in the meantime."""
        with self.locked():
            now = self.scenario(of.name)
            if not np.array_equal(now.plan.assignment, of.plan.assignment):
                raise InputError(
                    f"The plan of {quoted(of.name)} changed while it was simulated. "
                    "Simulate it again."
                )
            path = self.path_for(of.name)
            made_from = None if of.name == CURRENT else read_record(path)["plan_inputs"]
            simulated = replace(now, simulation=simulation, outcome=outcome)
            write_scenario(path, simulated, inputs, made_from)
            return self.scenario(of.name)

    def simulation_settings(self) -> SimulationSettings:
        """Those of the last simulation, or the defaults."""
        from simulation import SimulationSettings

        used = {each.saved: each.simulation for each in self.scenarios() if each.simulation}
        return used[max(filter(None, used))] if used else SimulationSettings()

    def copy(self, name: str, new_name: str) -> Scenario:
        """A second scenario with the same plan, settings and simulation."""
        if name == CURRENT:
            today = self.scenario(name)
            outcome = None if today.stale_outcome else today.outcome
            copy = replace(today, name=new_name, origin="imported", outcome=outcome)
            return self.save(copy, replacing=False)
        return self.adopt(self._path(name), new_name, replacing=False)

    def rename_scenario(self, name: str, new_name: str) -> None:
        with self.locked():
            path = self._own_path(name)
            if new_name != name:
                self.check_name(new_name, replacing=False)
                copy_scenario(path, path, new_name)

    def delete(self, name: str) -> None:
        with self.locked():
            path = self._own_path(name)
            disk.remove(path)
            disk.remove(history_of(path))

    def _own_path(self, name: str) -> Path:
        if name == CURRENT:
            raise InputError("Today's layout is part of the study's data. Work on a copy of it.")
        return self._path(name)


def history_of(path: Path) -> Path:
    """The folder of a scenario's earlier states."""
    return path.with_suffix(".undo")
