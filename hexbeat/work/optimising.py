"""Optimising a study's districts, and checking those that were made by hand."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import districting
from districting import Plan, PlanSettings, Region, Result
from hexbeat.common.compiling import SOLVER, load_kernels
from hexbeat.common.words import words_for
from hexbeat.model.effort import EXACT, Effort
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Study, disk
from hexbeat.studies.inputs import Inputs

if TYPE_CHECKING:
    from districting import Violation


def solve(
    study: Study,
    name: str,
    settings: PlanSettings,
    effort: Effort = EXACT,
    *,
    start: str | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Optimise, and save the plan as scenario `name` in place of any of that name.

    `start` names a scenario to start from. Without a plan nothing is saved, and the result's
    message says why.
    """
    study.check_name(name)
    disk.check_writable(study.folder)
    inputs, first = study.inputs, study.scenario(start).plan if start else None
    result = optimise(
        inputs, settings, effort, first, on_progress=on_progress, should_stop=should_stop
    )
    if scenario := as_scenario(name, settings, result, first):
        study.save(scenario, inputs)
    return result


def optimise(
    inputs: Inputs,
    settings: PlanSettings,
    effort: Effort,
    start: Plan | None = None,
    *,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int = 2,
) -> Result:
    """Solve without a study. Its `seconds` begin once the kernels are loaded."""
    problem = inputs.problem(settings)
    load_kernels(SOLVER)
    started = time.perf_counter()
    result = districting.solve(
        problem,
        time_limit=effort.time_limit,
        gap=effort.gap,
        start=start,
        on_progress=on_progress,
        should_stop=should_stop,
        threads=threads,
    )
    message = words_for(inputs.region).say(result.message)
    return replace(result, seconds=time.perf_counter() - started, message=message)


def as_scenario(
    name: str, settings: PlanSettings, result: Result, start: Plan | None = None
) -> Scenario | None:
    """The result's plan, if it has one. Stations that stay keep the names given in `start`."""
    if result.plan is None:
        return None
    names = {**result.plan.names, **(start.names if start else {})}
    stations = result.plan.stations.tolist()
    plan = Plan(result.plan.assignment, {cell: names[cell] for cell in stations if cell in names})
    return Scenario(name=name, plan=plan, settings=settings, result=replace(result, plan=plan))


def rules_of(region: Region, scenario: Scenario) -> PlanSettings:
    """A scenario's settings. A plan made elsewhere only has to have districts in one piece,
    and if all its stations stand today, they stay."""
    if scenario.settings:
        return scenario.settings if region.stations else scenario.settings.replace(moves=None)
    stations = scenario.plan.stations.tolist()
    all_stand = set(stations) <= set(region.station_cells.tolist())
    return PlanSettings(stations=len(stations), constraints="C1", moves=0 if all_stand else None)


def violations(study: Study, scenario: Scenario) -> list[Violation]:
    """The rules that a scenario's plan breaks."""
    inputs = study.inputs
    # What does not bear on the rules is left out, as it may no longer fit a rebuilt study.
    rules = rules_of(inputs.region, scenario).replace(priority_weights=())
    if inputs.current is None:
        rules = rules.replace(max_change=None)
    if rules.balance is None and rules.max_change is None:
        rules = rules.replace(start=None, end=None)
    broken, words = (
        districting.check(inputs.problem(rules), scenario.plan),
        words_for(inputs.region),
    )
    return [replace(each, message=words.say(each.message)) for each in broken]
