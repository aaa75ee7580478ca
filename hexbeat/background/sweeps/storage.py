"""Sweeps in a study. Each case is saved as it ends, which is what lets a sweep resume."""

from contextlib import suppress
from pathlib import Path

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


def _path(study: Study, id: str) -> Path:
    return study.folder / SWEEPS / f"{id}.json"


def _case_paths(study: Study, sweep: Sweep, case: PlanSettings) -> tuple[Path, Path]:
    """Where a case lies if it has a plan, and if it has none."""
    stem = study.folder / SWEEPS / "cases" / sweep.key(case)
    return stem.with_suffix(".zip"), stem.with_suffix(".json")


def save_sweep(study: Study, sweep: Sweep) -> None:
    """Add a sweep to the study, unless a case does not fit its data."""
    for case in sweep.cases():
        study.problem(case)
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
    with_plan, without = _case_paths(study, sweep, case)
    if answer.scenario:
        write_scenario(with_plan, answer.scenario, inputs)
    else:
        disk.write_json(without, {**pack_result(answer.result), "inputs": inputs.for_plan(case)})
    disk.remove(without if answer.scenario else with_plan)


def read_answer(study: Study, sweep: Sweep, case: PlanSettings, inputs: Inputs) -> Answer | None:
    """None for a case that has yet to run: never run, damaged, or made on other cells."""
    with_plan, without = _case_paths(study, sweep, case)
    with suppress(StudyError):
        scenario = read_scenario(with_plan, inputs)
        return Answer(scenario.result, scenario, scenario.stale) if scenario.result else None
    with suppress(StudyError), reading(without):
        record = disk.read_json(without)
        return Answer(unpack_result(record, None), None, record["inputs"] != inputs.for_plan(case))
    return None


def keep_case(study: Study, sweep: Sweep, row: int, name: str) -> Scenario:
    """Save a case, by its row in `sweep_table`, as a scenario."""
    cases = sweep.cases()
    answer = read_answer(study, sweep, cases[row], study.inputs) if 0 <= row < len(cases) else None
    if not (answer and answer.scenario):
        raise InputError("That case has no plan. Choose one that has.")
    return study.adopt(_case_paths(study, sweep, cases[row])[0], name, replacing=False)
