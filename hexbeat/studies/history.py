"""Changes to a scenario that can be taken back, also after a restart."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from districting import InputError
from hexbeat.scenario import Scenario
from hexbeat.studies import disk
from hexbeat.studies.scenario_format import copy_scenario, write_scenario
from hexbeat.studies.study import Study, history_of
from hexbeat.text import quoted

_UNDO_STEPS = 50


def edit(study: Study, name: str, change: Callable[[Scenario], Scenario]) -> Scenario:
    """Apply a change. Only edited scenarios change in place; others get a copy."""
    with study.locked():
        inputs, before = study.inputs, study.scenario(name)
        if before.stale_outcome:
            before = replace(before, outcome=None)
        if before.origin != "edited":
            name = study.free_name(f"{name} (edited)")
            before = replace(before, name=name, origin="edited", result=None)
        after, path = change(before), study.path_for(name)
        disk.make_folder(history_of(path))
        write_scenario(history_of(path) / f"{disk.new_id()}.zip", before, inputs)
        write_scenario(path, after, inputs)
        for step in steps(study, name)[:-_UNDO_STEPS]:
            disk.remove(step)
        return study.scenario(name)


def steps(study: Study, name: str) -> list[Path]:
    """A scenario's earlier states, from the oldest."""
    path = study.paths().get(name)
    return sorted(history_of(path).glob("*.zip")) if path else []


def undo(study: Study, name: str) -> Scenario:
    """Take back the last change."""
    with study.locked():
        if not (earlier := steps(study, name)):
            raise InputError(f"{quoted(name)} has no edit to undo.")
        copy_scenario(earlier[-1], study.path_for(name), name)
        disk.remove(earlier[-1])
        return study.scenario(name)
