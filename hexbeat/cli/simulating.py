"""The command that simulates."""

from pathlib import Path
from typing import Any

import click

from hexbeat import work
from hexbeat.cli.flags import flags_for
from hexbeat.cli.output import STUDY, Report, Ticker, command, tell, tell_all
from hexbeat.cli.tables import table_flags
from hexbeat.cli.trust import check_text
from hexbeat.common.compiling import SIMULATION, load_kernels
from hexbeat.common.figures import measure_table
from hexbeat.common.text import counted, quoted
from hexbeat.common.words import words_for
from hexbeat.results.plans.rosters import type_table
from hexbeat.studies import Study
from hexbeat.work.records import self_check
from hexbeat.work.simulating import format_advice
from simulation import SimulationSettings


@command("simulate")
@STUDY
@click.argument("name")
@flags_for(SimulationSettings, "given")
@table_flags
def simulate_command(
    folder: Path,
    name: str,
    given: dict[str, Any],
    traffic_table: Path | None,
    staffing_table: Path | None,
) -> Report:
    """The outcome is saved with scenario NAME. Simulate alike what you will compare."""
    study, settings = Study(folder), SimulationSettings(**given)
    scenario = study.scenario(name)
    work.set_tables(study, traffic_table, staffing_table)
    load_kernels(SIMULATION, tell)
    outcome = work.simulate(study, name, settings, progress=Ticker())
    if scenario.stale_plan:
        tell(f"Note: the study's data has changed since the plan of {quoted(name)} was made.")
    words = words_for(study.data.region)
    tell_all([*scenario.notes, *map(words.say, outcome.notes), *format_advice(study)])

    recorded = outcome.beside_recorded()
    blocks = [
        f"{counted(outcome.runs, 'run')} of {counted(outcome.incidents, 'incident')} with "
        f"{outcome.vehicles:.4g} vehicles on duty, in {outcome.seconds:.2f} seconds.",
        measure_table(outcome).rename(words.say).rename_axis(None).to_string(),
    ]
    if outcome.type_names:
        blocks.append(type_table(outcome).rename(columns=words.say).to_string())
    check = self_check(study.inputs, settings)
    blocks.append(check_text(check, words.district, figures=scenario.origin == "current"))
    values = {"scenario": name, **outcome.summary(), "recorded": recorded.to_dict("records")}
    values["types"] = outcome.by_type().reset_index().to_dict("records")
    values["check"] = check.summary()
    return Report(values, "\n\n".join(blocks))
