"""The flags that say how incident files are read, and the command that shows the reading."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from districting import InputError
from hexbeat.cli.flags import flags_for, stacked
from hexbeat.cli.output import FILE, Report, Ticker, aligned, command, tell, tell_all
from hexbeat.common.text import shorten
from hexbeat.reading import ColumnMapping, Reading, read_incidents
from hexbeat.reading.incidents.mapping import CHOICE_FIELDS
from hexbeat.reading.incidents.terms import find_column
from hexbeat.studies import disk

_NAMING_COLUMNS = (*ColumnMapping.COLUMN_FIELDS, "from_dispatch")
_TOO_PLAIN = {*ColumnMapping.COLUMN_FIELDS, "without"} - {"call_id"}

reading_flags = stacked(
    flags_for(ColumnMapping, "columns", verbatim=(*_NAMING_COLUMNS, *CHOICE_FIELDS)),
    click.option("--mapping", type=FILE, help="Read the columns as a saved mapping says."),
    click.option("--save-mapping", type=FILE, help="Save the mapping for the next file, as JSON."),
    click.option("--set-aside", type=FILE, help="Write the rows that are set aside, as CSV."),
)


def given_mapping(saved: Path | None, columns: dict[str, Any]) -> ColumnMapping | None:
    if not saved:
        return ColumnMapping(**columns) if columns else None
    try:
        values = dict(json.loads(saved.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{saved} is no mapping. Give a file that --save-mapping wrote.") from None
    return ColumnMapping(**(values | columns))


def write_extras(reading: Reading, save_mapping: Path | None, set_aside: Path | None) -> None:
    if save_mapping:
        disk.write_json(save_mapping, reading.mapping.model_dump(mode="json"))
    if set_aside:
        with disk.replacing(set_aside) as file:
            file.write(reading.set_aside_csv())


@command("inspect")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@reading_flags
def inspect_command(
    files: tuple[Path, ...],
    columns: dict[str, Any],
    mapping: Path | None,
    save_mapping: Path | None,
    set_aside: Path | None,
) -> Report:
    """What the flags leave open is guessed. A column given as "" is not used."""
    reading = read_incidents(files, given_mapping(mapping, columns), progress=Ticker())
    write_extras(reading, save_mapping, set_aside)
    tell_all(note for note in (*reading.notes, *reading.hints) if note not in reading.warnings)
    for warning in reading.warnings:
        tell(f"Warning: {warning}{_flags_in(warning)}")
    summary = reading.summary()
    priorities = (f"{name} ({count:,})" for name, count in summary["priorities"].items())
    rows = [
        *((key.capitalize(), f"{summary[key]:,}") for key in ("rows", "usable", "incidents")),
        ("Period", f"{summary['first_local']} to {summary['last_local']}"),
        ("Bounds (W, S, E, N)", ", ".join(map(str, summary["bounds"] or ["no positions"]))),
        ("Local time", summary["time_zone"] or "as written"),
        ("Most urgent first", ", ".join(priorities)),
        ("Median minutes", reading.typical),
        ("Vehicles an incident", f"{summary['mean_vehicles']:g}"),
        *(
            (_flag(field), " + ".join(names))
            for field in _NAMING_COLUMNS
            if (names := reading.mapping.columns(field))
        ),
    ]
    return Report(summary, "\n\n".join([aligned(rows), *_counts(reading)]))


def _flag(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def _flags_in(sentence: str) -> str:
    """Those of the settings that a sentence speaks of by their labels."""
    settings = (name for name in ColumnMapping.model_fields if name not in _TOO_PLAIN)
    flags = [_flag(n) for n in settings if ColumnMapping.label(n).lower() in sentence.lower()]
    return f" See {', '.join(flags)}." if flags else ""


def _counts(reading: Reading) -> Iterator[str]:
    """A table for each column that she asked to have counted."""
    if tally := reading.tally:
        for column in filter(None, (find_column(n, tally.columns) for n in reading.mapping.count)):
            kept = tally.counts(column, tally.kept(reading.mapping))
            counts = tally.counts(column)
            rows = [
                (shorten(value, 60) or "(empty)", f"{count:,} ({kept[value]:,} kept)")
                for value, count in counts.items()
            ]
            if rare := tally.rows.sum() - sum(counts.values()):
                rows.append(("(rarer values)", f"{rare:,}"))
            yield aligned([(shorten(column, 60), "Rows"), *rows])
