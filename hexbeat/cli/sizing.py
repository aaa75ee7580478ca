"""The command that finds the fewest vehicles for a standard."""

from pathlib import Path
from typing import Any

import click

from hexbeat.cli.flags import flags_for
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, command, tell, tell_all
from hexbeat.common.words import words_for
from hexbeat.results.plans import districts_of
from hexbeat.results.plans.rosters import roster_csv, roster_overview, type_table
from hexbeat.studies import Study, disk
from hexbeat.work.sizing import CHOSEN_BY_THE_SEARCH, size_for
from simulation import SimulationSettings, Standard


@command("fleet")
@STUDY
@click.argument("name")
@flags_for(Standard, "asked", names={"minutes": ("--target-minutes",)})
@click.option("--roster", type=FILE, help="Write the vehicles of each station and hour as CSV.")
@flags_for(SimulationSettings, "given", without=CHOSEN_BY_THE_SEARCH)
def fleet_command(
    folder: Path, name: str, asked: dict[str, Any], roster: Path | None, given: dict[str, Any]
) -> Report:
    """They are found on the earlier days and checked on the later ones, with the stations of
    scenario NAME, which stays as it is. The other options are those of `simulate`."""
    if "minutes" not in asked:
        raise click.UsageError("Give the standard, as in --target-minutes 8 --share 90%.")
    study, settings, standard = Study(folder), SimulationSettings(**given), Standard(**asked)
    plan = study.scenario(name).plan
    size = size_for(study.inputs, plan, standard, settings, progress=Ticker())
    say = words_for(study.data.region).say
    tell_all(map(say, size.outcome.notes))
    named = districts_of(study.data, plan, among=study.plans())
    blocks, on_duty = [f"{size.answer}\n{size.explanation}"], size.outcome.staffing.on_duty
    if size.vehicles is not None:
        blocks.append(f"Vehicles on duty:\n{roster_overview(on_duty, named).to_string()}")
        if size.outcome.type_names:
            blocks.append(type_table(size.outcome).to_string())
        if roster:
            with disk.replacing(roster) as file:
                file.write(roster_csv(size.outcome.rosters(), named))
    elif roster:
        tell(f"Note: there is no roster, so {roster} was not written.")
    values = {"scenario": name, **size.summary(), "stations": list(named.names)}
    return Report(values, "\n\n".join(blocks))
