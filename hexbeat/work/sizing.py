"""What it takes to meet a standard with a scenario's stations."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from districting import InputError, Plan
from districting.progress import Progress, silent
from hexbeat.common.compiling import SIMULATION, load_kernels
from hexbeat.studies import Study, disk
from hexbeat.studies.inputs import Inputs, fingerprint

if TYPE_CHECKING:
    from simulation import FleetSize, SimulationSettings, Standard

CHOSEN_BY_THE_SEARCH = ("vehicles", "target_minutes", "staff_start", "staff_end")
"""The simulation's settings that have no say in the fleet that is found."""

_ANSWERS = "fleet.json"
_KEPT_ANSWERS = 8


def fleet(
    study: Study,
    name: str,
    settings: SimulationSettings | None = None,
    *,
    target_minutes: float,
    share: float | None,
    priority: str | None = None,
    clock: str = "call",
    until: str = "first",
    progress: Progress = silent,
) -> FleetSize:
    """The fewest vehicles with which a scenario reaches `share` of the incidents within
    `target_minutes`. The keywords are those of a `Standard`. The scenario stays as it is."""
    from simulation import Standard

    standard = Standard(
        minutes=target_minutes, share=share, priority=priority, clock=clock, until=until
    )
    return size_for(study.inputs, study.scenario(name).plan, standard, settings, progress=progress)


def size_for(
    inputs: Inputs,
    plan: Plan,
    standard: Standard,
    settings: SimulationSettings | None,
    *,
    progress: Progress = silent,
    threads: int | None = None,
) -> FleetSize:
    """`fleet` without a study."""
    from simulation import size_fleet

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
        threads=threads,
    )


def without_the_chosen(settings: SimulationSettings) -> SimulationSettings:
    fields = type(settings).model_fields
    return settings.replace(**{name: fields[name].default for name in CHOSEN_BY_THE_SEARCH})


def as_answer(size: FleetSize, settings: SimulationSettings) -> dict[str, Any]:
    """All that is kept of a search."""
    words = {"answer": size.answer, "explanation": size.explanation}
    return size.summary() | words | {"settings": settings.model_dump(mode="json")}


def answer_later(
    study: Study,
    scenario: str,
    settings: dict[str, Any],
    standard: dict[str, Any],
    progress: Progress,
) -> None:
    """`fleet` for a job, which leaves the answer where `last_answer` finds it."""
    from simulation import SimulationSettings, Standard

    inputs, plan, given = (
        study.inputs,
        study.scenario(scenario).plan,
        SimulationSettings(**settings),
    )
    size = size_for(inputs, plan, Standard(**standard), given, progress=progress)
    keep_answer(study, inputs, plan, as_answer(size, given))


def keep_answer(study: Study, inputs: Inputs, plan: Plan, answer: dict[str, Any]) -> None:
    key = _key(inputs, plan)
    with study.locked():
        others = [(other, each) for other, each in _answers(study).items() if other != key]
        disk.write_json(study.folder / _ANSWERS, dict([*others, (key, answer)][-_KEPT_ANSWERS:]))


def last_answer(study: Study, plan: Plan) -> Any:
    """What was last kept for this plan on this data, if anything. It may be damaged."""
    return _answers(study).get(_key(study.inputs, plan))


def _answers(study: Study) -> dict[str, Any]:
    with suppress(InputError, TypeError, ValueError):  # nothing depends on them
        return dict(disk.read_json(study.folder / _ANSWERS))
    return {}


def _key(inputs: Inputs, plan: Plan) -> str:
    return fingerprint(inputs.for_outcomes, plan.assignment)
