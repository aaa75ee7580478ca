"""The command that makes studies."""

from pathlib import Path
from typing import Any

import click

from hexbeat import work
from hexbeat.cli.flags import flags_for, stacked
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, command, tell_all
from hexbeat.cli.reading import given_mapping, reading_flags, write_extras
from hexbeat.cli.roads import road_flags, with_roads
from hexbeat.cli.studies import described
from hexbeat.cli.tables import table_flags
from hexbeat.studies import SOURCES
from hexbeat.studies.choices import Choices

_PLACES = [kind for kind in SOURCES if kind != "incidents"]
_FOR_THE_DEMO = {"service", "cells", "blocks", "block_metres"}


@command("new")
@STUDY
@click.argument("more", metavar="", nargs=-1, type=FILE)
@click.option(
    "--incidents", type=FILE, multiple=True, help=f"{SOURCES['incidents'].help} Give one or more."
)
@stacked(*(click.option(f"--{kind}", type=FILE, help=SOURCES[kind].help) for kind in _PLACES))
@click.option(
    "--resolution",
    type=int,
    metavar="R",
    help="The H3 resolution: at 8 a hexagon is about 900 m across, at 9 about 350 m.  "
    "[default: suggested from the incidents]",
)
@click.option("--blocks", is_flag=True, help="Build on the blocks between the streets of --roads.")
@flags_for(Choices, "chosen", without=["area_district"])
@click.option("--instance", type=FILE, metavar="DIR", help="Read an instance folder instead.")
@click.option("--demo", is_flag=True, help="Make the synthetic demo city instead.")
@click.option(
    "--update",
    is_flag=True,
    help="Build an existing study again. It keeps its scenarios, its columns, and the files and "
    "choices that are not given anew.",
)
@road_flags
@table_flags
@reading_flags
def new_command(
    folder: Path,
    more: tuple[Path, ...],
    incidents: tuple[Path, ...],
    blocks: bool,
    chosen: dict[str, Any],
    instance: Path | None,
    demo: bool,
    update: bool,
    traffic_table: Path | None,
    staffing_table: Path | None,
    columns: dict[str, Any],
    mapping: Path | None,
    save_mapping: Path | None,
    set_aside: Path | None,
    **places: Any,
) -> Report:
    """Where stations or districts are given, the study has a scenario `current`."""
    for_files = [*more, *incidents, *places.values(), columns or None, mapping]
    has_files = any(each is not None for each in (*for_files, save_mapping, set_aside))
    chosen |= {"blocks": True} if blocks else {}
    has_files |= bool(chosen.keys() - ({"service"} if instance else _FOR_THE_DEMO))
    if demo + bool(instance) + has_files > 1:
        raise click.UsageError(
            "--demo and --instance bring all their data. Give one, and no files."
        )
    if (more and not incidents) or not (incidents or instance or demo or update):
        raise click.UsageError("Give --incidents FILE, --instance DIR or --demo.")
    shared: dict[str, Any] = {
        "traffic": traffic_table,
        "staffing": staffing_table,
        "update": update,
        **chosen,
    }
    if instance:
        study = work.new_from_instance(folder, instance, **shared)
    elif demo:
        study = work.new_demo(folder, **shared, progress=Ticker())
    else:
        files, given = (*incidents, *more), given_mapping(mapping, columns)
        places = with_roads(places, files, given, folder)
        study = work.new_study(folder, files, **places, **shared, mapping=given, progress=Ticker())
    if reading := study.reading:
        write_extras(reading, save_mapping, set_aside)
    tell_all(study.data.notes)
    return described(study)
