"""Changes to a scenario that can be taken back, also after a restart."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from districting import InputError
from hexbeat.common.text import quoted
from hexbeat.model.scenario import Scenario
from hexbeat.studies import disk
from hexbeat.studies.scenario_format import copy_scenario, write_scenario
from hexbeat.studies.study import Study, history_of

_UNDO_STEPS = 200
_DONE, _UNDONE = ".zip", ".redo"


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
        write_scenario(history_of(path) / f"{disk.new_id()}{_DONE}", before, inputs)
        write_scenario(path, after, inputs)
        for step in (*steps(study, name)[:-_UNDO_STEPS], *undone(study, name)):
            disk.remove(step)
        return study.scenario(name)


def steps(study: Study, name: str) -> list[Path]:
    """A scenario's earlier states, from the oldest."""
    return _states(study, name, _DONE)


def undone(study: Study, name: str) -> list[Path]:
    """The states that were taken back since the last change, in that order."""
    return _states(study, name, _UNDONE)


def undo(study: Study, name: str) -> Scenario:
    """Take back the last change."""
    return _step(study, name, "undo", _DONE, _UNDONE)


def redo(study: Study, name: str) -> Scenario:
    """Make the change again that was last taken back."""
    return _step(study, name, "redo", _UNDONE, _DONE)


def _states(study: Study, name: str, suffix: str) -> list[Path]:
    path = study.paths().get(name)
    return sorted(history_of(path).glob(f"*{suffix}")) if path else []


def _step(study: Study, name: str, verb: str, source: str, target: str) -> Scenario:
    with study.locked():
        if not (states := _states(study, name, source)):
            raise InputError(f"{quoted(name)} has no edit to {verb}.")
        path = study.path_for(name)
        copy_scenario(path, history_of(path) / f"{disk.new_id()}{target}", name)
        copy_scenario(states[-1], path, name)
        disk.remove(states[-1])
        return study.scenario(name)
