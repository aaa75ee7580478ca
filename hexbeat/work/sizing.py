"""What it takes to meet a standard with a scenario's stations."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from districting import InputError
from districting.progress import Progress, silent
from hexbeat.common.compiling import SIMULATION, load_kernels
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Study, disk
from hexbeat.studies.inputs import Inputs, fingerprint

if TYPE_CHECKING:
    from simulation import FleetSize, SimulationSettings

_ANSWERS = "fleet.json"
_KEPT_ANSWERS = 8


def fleet(
    study: Study,
    name: str,
    settings: SimulationSettings | None = None,
    *,
    target_minutes: float,
    share: float,
    priority: str | None = None,
    progress: Progress = silent,
) -> FleetSize:
    """The fewest vehicles with which a scenario reaches `share` of the incidents, or of those of
    one priority, within `target_minutes` of the call. The scenario stays as it is."""
    from simulation import Standard, size_fleet

    standard = Standard(target_minutes=target_minutes, share=share, priority=priority)
    inputs, plan = study.inputs, study.scenario(name).plan
    load_kernels(SIMULATION, lambda notice: progress(0, notice))
    return size_fleet(
        inputs.region,
        plan,
        standard,
        settings,
        traffic=inputs.traffic,
        staffing=inputs.staffing,
        today=inputs.current,
        progress=progress,
    )


def answer_later(
    study: Study,
    scenario: str,
    settings: dict[str, Any],
    standard: dict[str, Any],
    progress: Progress,
) -> None:
    """`fleet` for a job, which leaves the answer where `last_answer` finds it."""
    from simulation import SimulationSettings

    key = _key(study.inputs, study.scenario(scenario))
    size = fleet(study, scenario, SimulationSettings(**settings), **standard, progress=progress)
    answer = size.summary() | {
        "answer": size.answer,
        "explanation": size.explanation,
        "settings": settings,
    }
    with study.locked():
        others = [(other, each) for other, each in _answers(study).items() if other != key]
        disk.write_json(study.folder / _ANSWERS, dict([*others, (key, answer)][-_KEPT_ANSWERS:]))


def last_answer(study: Study, scenario: Scenario) -> Any:
    """What a job last found for this plan on this data, if anything. It may be damaged."""
    return _answers(study).get(_key(study.inputs, scenario))


def _answers(study: Study) -> dict[str, Any]:
    with suppress(InputError, TypeError, ValueError):  # nothing depends on them
        return dict(disk.read_json(study.folder / _ANSWERS))
    return {}


def _key(inputs: Inputs, scenario: Scenario) -> str:
    return fingerprint(inputs.for_outcomes, scenario.plan.assignment)
