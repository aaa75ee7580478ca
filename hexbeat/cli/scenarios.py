"""The commands that bring in, list, copy, rename and delete scenarios."""

from pathlib import Path
from typing import Any

import click

from hexbeat import work
from hexbeat.cli.output import FILE, STUDY, Report, aligned, command, tell, tell_all
from hexbeat.common.text import counted, one_line, quoted
from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Study


@command("import")
@STUDY
@click.argument("name")
@click.argument("file", type=FILE)
@click.option("--crs", help="The coordinate system of a file that does not name its own.")
def import_command(folder: Path, name: str, file: Path, crs: str | None) -> Report:
    """FILE holds polygons, or a table of cell and station. Under the name `current`, the plan
    becomes today's layout."""
    study = Study(folder)
    scenario = work.import_plan(study, name, file, crs=crs)
    broken = [violation.message for violation in work.violations(study, scenario)]
    tell_all([*scenario.notes, *broken])
    values = {**_facts(scenario), "notes": list(scenario.notes), "broken_rules": broken}
    districts = counted(values["stations"], words_for(study.data.region).district)
    return Report(values, f"Imported {quoted(name)}: {districts}.")


def _facts(scenario: Scenario) -> dict[str, Any]:
    return {
        "scenario": scenario.name,
        "origin": scenario.origin,
        "stations": len(scenario.plan.stations),
        "status": scenario.result.status if scenario.result else None,
        "objective": scenario.result.objective if scenario.result else None,
        "simulated": scenario.outcome is not None,
        "stale": scenario.stale,
    }


@command("list")
@STUDY
@click.option("--remove-damaged", is_flag=True, help="Delete scenarios that cannot be read.")
def list_command(folder: Path, remove_damaged: bool) -> Report:
    """A scenario is stale if the study's data has changed since it was made or simulated."""
    study = Study(folder)
    if remove_damaged:
        study.remove_damaged()
    for message in (damage := study.damage()):
        tell(message)
    facts = [_facts(scenario) for scenario in study.scenarios()]
    rows = [(one_line(each["scenario"]), _in_words(each, study)) for each in facts]
    values = {"study": study.name, "scenarios": facts, "damage": damage}
    return Report(values, aligned(rows) if rows else "This study has no scenario yet.")


def _in_words(facts: dict[str, Any], study: Study) -> str:
    marks = [mark for mark in ("simulated", "stale") if facts[mark]]
    number = words_for(study.data.region).say(counted(facts["stations"], "station"))
    return ", ".join([number, facts["status"] or facts["origin"], *marks])


@command("copy")
@STUDY
@click.argument("name")
@click.argument("new_name")
def copy_command(folder: Path, name: str, new_name: str) -> Report:
    Study(folder).copy(name, new_name)
    return Report({"scenario": new_name}, f"Copied {quoted(name)} to {quoted(new_name)}.")


@command("rename")
@STUDY
@click.argument("name")
@click.argument("new_name")
def rename_command(folder: Path, name: str, new_name: str) -> Report:
    Study(folder).rename_scenario(name, new_name)
    return Report({"scenario": new_name}, f"Renamed {quoted(name)} to {quoted(new_name)}.")


@command("delete")
@STUDY
@click.argument("name")
def delete_command(folder: Path, name: str) -> Report:
    Study(folder).delete(name)
    return Report({"scenario": name}, f"Deleted {quoted(name)}.")
