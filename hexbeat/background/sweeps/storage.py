"""Sweeps in a study. Each case is saved as it ends, which is what lets a sweep resume."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from districting import InputError, PlanSettings
from hexbeat.background.sweeps.cases import Answer
from hexbeat.background.sweeps.sweep import Sweep
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Study, StudyError, disk
from hexbeat.studies.archive import SWEEPS
from hexbeat.studies.errors import reading
from hexbeat.studies.inputs import Inputs
from hexbeat.studies.scenario_format import (
    pack_result,
    read_scenario,
    unpack_result,
    write_scenario,
)
from hexbeat.work.sizing import keep_answer


def _path(study: Study, id: str) -> Path:
    return study.folder / SWEEPS / f"{id}.json"


def _case_paths(study: Study, sweep: Sweep, case: PlanSettings) -> tuple[Path, Path]:
    """Where a case's plan lies, and where its fleet does, or why it has no plan."""
    stem = study.folder / SWEEPS / "cases" / sweep.key(case)
    return stem.with_suffix(".zip"), stem.with_suffix(".json")


def save_sweep(study: Study, sweep: Sweep) -> None:
    """Add a sweep to the study, unless a case does not fit its data."""
    for case in sweep.cases():
        study.problem(case)
    if sweep.standard:
        sweep.standard.among(study.data.region.incidents.priority_names)
    with study.locked():
        study.raise_format()
    disk.make_folder(study.folder / SWEEPS)
    disk.make_folder(study.folder / SWEEPS / "cases")
    disk.write_json(_path(study, sweep.id), {"order": disk.new_id(), **sweep.to_json()})


def _read(path: Path) -> tuple[str, Sweep]:
    with reading(path):
        record = disk.read_json(path)
        return str(record["order"]), Sweep.from_json(record)


def open_sweep(study: Study, id: str) -> Sweep:
    return _read(_path(study, id))[1]


def sweeps_of(study: Study) -> list[Sweep]:
    """The study's sweeps, the last started first."""
    sweeps = []
    for path in (study.folder / SWEEPS).glob("*.json"):
        with suppress(StudyError):
            sweeps.append(_read(path))
    return [sweep for _, sweep in sorted(sweeps, key=lambda pair: pair[0], reverse=True)]


def delete_sweep(study: Study, sweep: Sweep) -> None:
    """Delete a sweep, and those of its cases that no other has."""
    with study.locked():
        disk.remove(_path(study, sweep.id))
        shared = {other.key(case) for other in sweeps_of(study) for case in other.cases()}
        for case in sweep.cases():
            for path in _case_paths(study, sweep, case):
                if path.stem not in shared:
                    disk.remove(path)


def save_answer(
    study: Study, sweep: Sweep, case: PlanSettings, answer: Answer, inputs: Inputs
) -> None:
    plan_file, other_file = _case_paths(study, sweep, case)
    if not answer.scenario:
        disk.write_json(other_file, {**pack_result(answer.result), "inputs": inputs.for_plan(case)})
        disk.remove(plan_file)
        return
    disk.remove(other_file)
    write_scenario(plan_file, answer.scenario, inputs)
    if sweep.standard:
        disk.write_json(other_file, {"fleet": answer.fleet, "inputs": inputs.for_outcomes})


def read_answer(study: Study, sweep: Sweep, case: PlanSettings, inputs: Inputs) -> Answer | None:
    """None for a case that has yet to run: never run, damaged, or made on other cells."""
    plan_file, other_file = _case_paths(study, sweep, case)
    with suppress(StudyError):
        scenario = read_scenario(plan_file, inputs)
        fleet, is_old = _read_fleet(other_file, inputs) if sweep.standard else (None, False)
        result = scenario.result
        return Answer(result, scenario, scenario.stale or is_old, fleet) if result else None
    with suppress(StudyError), reading(other_file):
        record = disk.read_json(other_file)
        return Answer(unpack_result(record, None), None, record["inputs"] != inputs.for_plan(case))
    return None


def _read_fleet(path: Path, inputs: Inputs) -> tuple[dict[str, Any] | None, bool]:
    """The fleet, and whether it was found on other data."""
    with reading(path):
        record = disk.read_json(path)
        if fleet := record["fleet"]:
            fleet["vehicles"] = None if fleet["vehicles"] is None else float(fleet["vehicles"])
            fleet["within_target_share"] = float(fleet["within_target_share"])
        return fleet or None, record["inputs"] != inputs.for_outcomes


def keep_case(study: Study, sweep: Sweep, row: int, name: str) -> Scenario:
    """Save a case, by its row in `sweep_table`, as a scenario, with any fleet found for it."""
    cases = sweep.cases()
    answer = read_answer(study, sweep, cases[row], study.inputs) if 0 <= row < len(cases) else None
    if not (answer and answer.scenario):
        raise InputError("That case has no plan. Choose one that has.")
    if answer.fleet and not answer.stale:
        keep_answer(study, study.inputs, answer.scenario.plan, answer.fleet)
    return study.adopt(_case_paths(study, sweep, cases[row])[0], name, replacing=False)
