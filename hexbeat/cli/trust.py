"""The self-check as text, and the command that shows what the records say of the service."""

from pathlib import Path
from typing import Any

import click

from hexbeat import work
from hexbeat.cli.flags import flags_for
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, command, tell
from hexbeat.cli.tables import table_flags
from hexbeat.common.text import one_line
from hexbeat.common.words import words_for
from hexbeat.results.plans.fit_tables import (
    FLEET_SOURCES,
    check_table,
    districts_sentence,
    fleet_figures,
    fleet_table,
)
from hexbeat.studies import Study
from hexbeat.work import records
from simulation import SimulationSettings
from simulation.records import SelfCheck


def check_text(check: SelfCheck, district: str = "district", *, figures: bool = True) -> str:
    """The grade, its figures, and what would improve it."""
    lines = [f"Fit to the records: {check.grade}. {one_line(check.sentence)}"]
    if figures and len(check.times):
        lines += [
            f"Today's layout, fitted on the days before {check.tested_from}, tested on the rest:",
            check_table(check).to_string(index=False),
        ]
        lines += [districts_sentence(check, district)] * (len(check.districts) > 1)
    return "\n".join([*lines, *(f"- {one_line(advice)}" for advice in check.advice)])


@command("records")
@STUDY
@click.option("--output", "-o", type=FILE, help="Write the fleet as a staffing table (CSV).")
@table_flags
@click.option("--no-staffing-table", is_flag=True, help="Remove the study's staffing table.")
@flags_for(SimulationSettings, "given")
def records_command(
    folder: Path,
    output: Path | None,
    traffic_table: Path | None,
    staffing_table: Path | None,
    no_staffing_table: bool,
    given: dict[str, Any],
) -> Report:
    """Correct the fleet in the file of --output, and give it back with --staffing-table.

    Settings count for the self-check. No scenario is changed.
    """
    if staffing_table and no_staffing_table:
        raise click.UsageError("Give either --staffing-table or --no-staffing-table.")
    if output and output.suffix.lower() != ".csv":
        raise click.BadParameter("The file's name must end in .csv.", param_hint="--output")
    study, settings = Study(folder), SimulationSettings(**given)
    work.set_tables(study, traffic_table, staffing_table)
    if no_staffing_table:
        work.set_staffing(study, None)
    inputs = study.inputs
    check = records.self_check(inputs, settings, Ticker())
    values, blocks = check.summary(), [check_text(check, words_for(inputs.region).district)]
    if output or (inputs.region.stations and inputs.region.incidents.has_time_of_day):
        today, rosters = records.todays_fleet(inputs)
        values["fleet_source"] = today.source or "assumed"
        values["types"] = fleet_figures(today, rosters).reset_index().to_dict("records")
        table = fleet_table(today, rosters).rename_axis(None).to_string()
        blocks.insert(0, f"Today's fleet. {FLEET_SOURCES[today.source]}\n{table}")
    if output:
        output.write_bytes(records.fleet_csv(inputs))
        tell(f"Wrote {output}")
    return Report(values, "\n\n".join(blocks))
