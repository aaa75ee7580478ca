"""Simulating a study's scenarios."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from districting import InputError, Plan, PlanSettings, Region
from districting.progress import Progress, silent
from hexbeat.common.compiling import SIMULATION, load_kernels
from hexbeat.common.words import words_for
from hexbeat.studies import Study, disk
from hexbeat.studies.inputs import Inputs
from hexbeat.work.records import self_check

if TYPE_CHECKING:
    from simulation import Outcome, SimulationSettings


def simulate(
    study: Study,
    name: str,
    settings: SimulationSettings | None = None,
    *,
    progress: Progress = silent,
) -> Outcome:
    """Simulate a scenario as it stands, and save the outcome with it."""
    from simulation import SimulationSettings

    settings = settings or SimulationSettings()
    disk.check_writable(study.folder)
    inputs, scenario = study.inputs, study.scenario(name)
    outcome = replay(inputs, scenario.plan, settings, progress=progress)
    study.save_outcome(scenario, settings, outcome, inputs)
    return outcome


def replay(
    inputs: Inputs,
    plan: Plan,
    settings: SimulationSettings,
    *,
    progress: Progress = silent,
    threads: int | None = None,
) -> Outcome:
    """Simulate without a study. Its `seconds` leave out loading the kernels and the self-check."""
    import simulation

    load_kernels(SIMULATION, lambda notice: progress(0, notice))
    progress(0, "Checking against the records")
    check = self_check(inputs, settings)
    started = time.perf_counter()
    outcome = simulation.simulate(
        inputs.region,
        plan,
        settings,
        traffic=inputs.traffic,
        staffing=inputs.staffing,
        today=inputs.current,
        progress=progress,
        threads=threads,
    )
    return replace(
        outcome,
        seconds=time.perf_counter() - started,
        notes=tuple(map(words_for(inputs.region).say, outcome.notes)),
        fit=check.grade,
        fit_sentence=check.sentence,
    )


def unsimulated(study: Study, names: Sequence[str], settings: SimulationSettings) -> list[str]:
    """Those of the scenarios that have no fresh outcome on exactly these settings."""
    return [
        scenario.name
        for scenario in map(study.scenario, names)
        if not (scenario.outcome and scenario.outcome.records is not None)
        or scenario.stale_outcome
        or not same_settings(scenario.simulation, settings, study.data.region)
    ]


def same_settings(
    one: SimulationSettings | None, other: SimulationSettings, region: Region
) -> bool:
    """Giving what the kind of service has anyway makes no difference."""
    return one is not None and one.for_region(region) == other.for_region(region)


def format_advice(study: Study) -> list[str]:
    """What a study that was built in format 1 is missing."""
    data = study.data
    if data.built_in_format > 1 or np.isnan(data.region.incidents.arrival_minutes).all():
        return []
    return [
        "This study was built by an earlier version, which did not read vehicles, their types or "
        "en-route times. Its saved results stand. A new build from your files would give a "
        "better fit."
    ]


def hold_out(
    region: Region,
    settings: PlanSettings,
    simulation: SimulationSettings,
    split: datetime | None = None,
) -> tuple[PlanSettings, SimulationSettings]:
    """Settings that optimise and staff on the incidents before `split`, and simulate the rest.

    By default `split` is the midnight nearest to the middle of the records.
    """
    first, last = region.incidents.time[[0, -1]]
    if split is None:
        middle = first + (last - first) // 2 + 12 * 3600
        split = middle.astype("datetime64[D]").astype("datetime64[s]").item()
    if not first.item() < split <= last.item():
        raise InputError(
            f"The incidents run from {first.item()} to {last.item()}, so {split} leaves none on "
            "one side. Choose a moment between them."
        )
    later = simulation.replace(start=split, end=None, staff_start=None, staff_end=split)
    return settings.replace(start=None, end=split), later
