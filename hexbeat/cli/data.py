"""The commands that read files and make studies."""

import json
from pathlib import Path
from typing import Any

import click

from districting import InputError
from hexbeat import work
from hexbeat.cli.flags import Decorator, flags_for
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, aligned, command, tell_all
from hexbeat.cli.studies import described
from hexbeat.cli.tables import table_flags
from hexbeat.reading import ColumnMapping, Reading, read_incidents
from hexbeat.studies import SOURCES, disk

_PLACES = [kind for kind in SOURCES if kind != "incidents"]


def _stacked(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


_reading_flags = _stacked(
    flags_for(ColumnMapping, "columns", verbatim=ColumnMapping.COLUMN_FIELDS),
    click.option("--mapping", type=FILE, help="Read the columns as a saved mapping says."),
    click.option("--save-mapping", type=FILE, help="Save the mapping for the next file, as JSON."),
    click.option("--set-aside", type=FILE, help="Write the rows that are set aside, as CSV."),
)


def _mapping(saved: Path | None, columns: dict[str, Any]) -> ColumnMapping | None:
    if not saved:
        return ColumnMapping(**columns) if columns else None
    try:
        values = dict(json.loads(saved.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{saved} is no mapping. Give a file that --save-mapping wrote.") from None
    return ColumnMapping(**(values | columns))


def _write_extras(reading: Reading, save_mapping: Path | None, set_aside: Path | None) -> None:
    if save_mapping:
        disk.write_json(save_mapping, reading.mapping.model_dump(mode="json"))
    if set_aside:
        with disk.replacing(set_aside) as file:
            file.write(reading.set_aside_csv())


@command("inspect")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@_reading_flags
def inspect_command(
    files: tuple[Path, ...],
    columns: dict[str, Any],
    mapping: Path | None,
    save_mapping: Path | None,
    set_aside: Path | None,
) -> Report:
    """What the flags leave open is guessed. A column given as "" is not used."""
    reading = read_incidents(files, _mapping(mapping, columns), progress=Ticker())
    _write_extras(reading, save_mapping, set_aside)
    tell_all(reading.notes)
    summary = reading.summary()
    priorities = (f"{name} ({count:,})" for name, count in summary["priorities"].items())
    rows = [
        *((key.capitalize(), f"{summary[key]:,}") for key in ("rows", "usable", "incidents")),
        ("Period", f"{summary['first']} to {summary['last']}"),
        ("Bounds (W, S, E, N)", ", ".join(map(str, summary["bounds"]))),
        ("Local time", summary["time_zone"]),
        ("Most urgent first", ", ".join(priorities)),
        *(
            (f"--{field.replace('_', '-')}", " + ".join(names))
            for field in ColumnMapping.COLUMN_FIELDS
            if (names := reading.mapping.columns(field))
        ),
    ]
    return Report(summary, aligned(rows))


@command("new")
@STUDY
@click.argument("more", metavar="", nargs=-1, type=FILE)
@click.option(
    "--incidents", type=FILE, multiple=True, help=f"{SOURCES['incidents'].help} Give one or more."
)
@_stacked(*(click.option(f"--{kind}", type=FILE, help=SOURCES[kind].help) for kind in _PLACES))
@click.option(
    "--resolution",
    type=int,
    metavar="R",
    help="The H3 resolution: at 8 a hexagon is about 900 m across, at 9 about 350 m.  "
    "[default: suggested from the incidents]",
)
@click.option("--instance", type=FILE, metavar="DIR", help="Read an instance folder instead.")
@click.option("--demo", is_flag=True, help="Make the synthetic demo city instead.")
@click.option(
    "--update",
    is_flag=True,
    help="Build an existing study again. It keeps its scenarios, its columns, and the files that "
    "are not given anew.",
)
@table_flags
@_reading_flags
def new_command(
    folder: Path,
    more: tuple[Path, ...],
    incidents: tuple[Path, ...],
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
    }
    if instance:
        study = work.new_from_instance(folder, instance, **shared)
    elif demo:
        study = work.new_demo(folder, **shared, progress=Ticker())
    else:
        files, given = (*incidents, *more), _mapping(mapping, columns)
        study = work.new_study(folder, files, **places, **shared, mapping=given, progress=Ticker())
    if reading := study.reading:
        _write_extras(reading, save_mapping, set_aside)
    tell_all(study.data.notes)
    return described(study)
