"""A scenario as a bundle, and back onto the study's present cells."""

from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, get_args

import numpy as np

from districting import Plan, PlanSettings, Result
from districting.plan_settings import Objective
from districting.result import Status
from hexbeat.model.scenario import Origin, Scenario
from hexbeat.studies.bundles import Bundle, checked, open_bundle, texts, write_bundle
from hexbeat.studies.data_format import pack_names, unpack_plan
from hexbeat.studies.inputs import Inputs
from hexbeat.studies.memo import Memo
from hexbeat.studies.regridding import Regridding

SCENARIOS = "scenarios"
REMEDY = "Restore it from a copy, or delete it and make the scenario again."
_OUTCOME = "outcome/"
_REGRIDDED = (
    "The study's cells changed after this plan was made, so it is redrawn on the new ones. "
    "Optimise or simulate it again."
)

_scenarios: Memo[Scenario] = Memo(300)


def write_scenario(
    path: Path, scenario: Scenario, inputs: Inputs, plan_inputs: dict[str, str] | None = None
) -> None:
    """Save a scenario computed from `inputs`. `plan_inputs` are those of an older plan."""
    settings, simulation = scenario.settings, scenario.simulation
    outcome, facts = scenario.outcome.to_parts() if scenario.outcome else ({}, None)
    record = {
        "name": scenario.name,
        "origin": scenario.origin,
        "saved": datetime.now(UTC).isoformat(),
        "hexbeat": version("hexbeat"),
        "notes": [note for note in scenario.notes if note != _REGRIDDED],
        "names": pack_names(scenario.plan),
        "settings": settings.model_dump(mode="json") if settings else None,
        "result": pack_result(scenario.result) if scenario.result else None,
        "plan_inputs": plan_inputs or inputs.for_plan(settings),
        "simulation": simulation.model_dump(mode="json") if simulation else None,
        "outcome": facts,
        "outcome_inputs": inputs.for_outcomes if scenario.outcome else None,
    }
    arrays = {
        "assignment": scenario.plan.assignment,
        "cell_ids": np.array(inputs.region.cell_ids),
        "centres": inputs.region.centres,
        **{_OUTCOME + name: array for name, array in outcome.items()},
    }
    write_bundle(path, record, arrays)


def copy_scenario(source: Path, target: Path, name: str) -> None:
    """Save a stored scenario under another name, with all that it came from."""
    with open_bundle(source, REMEDY) as bundle:
        record, arrays = bundle.record | {"name": name}, bundle.arrays()
    write_bundle(target, record, arrays)


def read_record(path: Path) -> dict[str, Any]:
    """What a scenario says about itself, without its arrays."""
    with open_bundle(path, REMEDY) as bundle:
        texts([bundle.record["name"]])
        return bundle.record


def read_scenario(path: Path, inputs: Inputs) -> Scenario:
    """A stored scenario on the cells of `inputs`, marked as stale where they have changed."""
    with open_bundle(path, REMEDY) as bundle:
        today = inputs.current.assignment.tobytes() if inputs.current else None
        key = bundle.checksums, today, *inputs.for_outcomes.values()
        return _scenarios.get(key, lambda: _fit(bundle, inputs))


def _fit(bundle: Bundle, inputs: Inputs) -> Scenario:
    record = bundle.record
    cell_ids = texts(bundle.array("cell_ids").tolist())
    centres = checked(bundle.array("centres"), np.float64, (len(cell_ids), 2))
    scenario = _unpack(bundle, len(cell_ids))
    changed = record["plan_inputs"] != inputs.for_plan(scenario.settings)
    stale = changed and scenario.origin == "optimised"
    if cell_ids != inputs.region.cell_ids:
        return _regrid(scenario, Regridding(cell_ids, centres, inputs.region))
    simulated_on = record["outcome_inputs"]
    return replace(
        scenario,
        stale_plan=stale,
        stale_outcome=scenario.outcome is not None and simulated_on != inputs.for_outcomes,
    )


def pack_result(result: Result) -> dict[str, Any]:
    """A result without its plan."""
    figures = {name: getattr(result, name) for name in ("objective", "bound", "seconds")}
    numbers = {name: None if value is None else float(value) for name, value in figures.items()}
    return {"status": result.status, **numbers, "message": result.message, "aim": result.aim}


def unpack_result(record: dict[str, Any], plan: Plan | None) -> Result:
    """The reverse of `pack_result`."""
    aim = record.get("aim", "drive")  # format 1 knew no other
    if record["status"] not in get_args(Status) or aim not in get_args(Objective):
        raise ValueError("unknown status or aim")
    return Result(
        status=record["status"],
        plan=plan,
        objective=None if record["objective"] is None else float(record["objective"]),
        bound=None if record["bound"] is None else float(record["bound"]),
        seconds=float(record["seconds"]),
        message=str(record["message"]),
        aim=aim,
    )


def _unpack(bundle: Bundle, cells: int) -> Scenario:
    record = bundle.record
    if record["origin"] not in get_args(Origin):
        raise ValueError("unknown origin")
    plan = unpack_plan(bundle.array("assignment"), record["names"], cells)
    scenario = Scenario(
        name=texts([record["name"]])[0],
        plan=plan,
        origin=record["origin"],
        settings=PlanSettings(**record["settings"]) if record["settings"] else None,
        result=unpack_result(record["result"], plan) if record["result"] else None,
        notes=texts(record["notes"]),
        saved=datetime.fromisoformat(record["saved"]).astimezone(),
    )
    if not record["simulation"]:
        return scenario
    from simulation import Outcome, SimulationSettings

    facts = record["outcome"]
    outcome = Outcome.from_parts(bundle.arrays(_OUTCOME), facts) if facts else None
    if outcome and not (
        len(outcome.cells) == cells and np.array_equal(outcome.staffing.stations, plan.stations)
    ):
        raise ValueError("the simulation of another plan")
    return replace(scenario, simulation=SimulationSettings(**record["simulation"]), outcome=outcome)


def _regrid(scenario: Scenario, regridding: Regridding) -> Scenario:
    return replace(
        scenario,
        plan=regridding.plan(scenario.plan),
        settings=regridding.settings(scenario.settings) if scenario.settings else None,
        result=None,
        outcome=None,
        stale_plan=True,
        stale_outcome=scenario.outcome is not None,
        notes=(*scenario.notes, _REGRIDDED),
    )
