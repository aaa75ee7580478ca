"""One case of a sweep. It needs no disk, so it runs the same on any machine."""

from dataclasses import dataclass, replace
from typing import Any

from districting import InputError, Plan, PlanSettings, Result
from hexbeat.model.effort import Effort
from hexbeat.model.scenario import Scenario
from hexbeat.studies.inputs import Inputs
from hexbeat.work.optimising import as_scenario, optimise
from hexbeat.work.simulating import replay
from hexbeat.work.sizing import as_answer, size_for
from simulation import SimulationSettings, Standard


@dataclass(frozen=True)
class Case:
    """What is asked."""

    settings: PlanSettings
    effort: Effort
    simulation: SimulationSettings | None
    start: Plan | None = None
    standard: Standard | None = None


@dataclass(frozen=True)
class Answer:
    """What came of a case. There is a scenario wherever there is a plan."""

    result: Result
    scenario: Scenario | None
    stale: bool = False
    fleet: dict[str, Any] | None = None
    """What it takes to meet the case's standard, as `as_answer` has it."""


def run_case(inputs: Inputs, case: Case) -> Answer:
    """Optimise and simulate on one core, since the cases themselves run side by side."""
    result = optimise(inputs, case.settings, case.effort, case.start, threads=1)
    scenario = as_scenario("Case", case.settings, result)
    if scenario and case.simulation:
        try:
            if case.standard:
                size = size_for(inputs, scenario.plan, case.standard, case.simulation, threads=1)
                return Answer(result, scenario, fleet=as_answer(size, case.simulation))
            outcome = replay(inputs, scenario.plan, case.simulation, threads=1)
            scenario = replace(scenario, simulation=case.simulation, outcome=outcome)
        except InputError as error:  # such as too few vehicles for this case's stations
            scenario = replace(scenario, notes=(f"Not simulated: {error}",))
    return Answer(result, scenario)
