"""What commands say of a whole study, and the commands that turn one into a file and back."""

from pathlib import Path

import click

from hexbeat.cli.output import FILE, STUDY, Report, command
from hexbeat.common.text import counted
from hexbeat.common.words import words_for
from hexbeat.studies import Study, disk
from hexbeat.studies.archive import pack_study
from hexbeat.studies.library import receive_study


def described(study: Study) -> Report:
    if not study.has_data:
        return Report({"study": str(study.folder)}, f"{study.folder}: no data yet.")
    region = study.data.region
    counts = {
        "cell": len(region),
        "incident": len(region.incidents),
        "station": len(region.stations),
    }
    values = {
        "study": str(study.folder),
        **{f"{noun}s": count for noun, count in counts.items()},
        "service": region.service,
        "cell_kind": region.cell_kind,
        "resolution": region.resolution,
        "drive_source": region.drive_source,
        "scenarios": study.names(),
        "notes": list(study.data.notes),
    }
    words = words_for(region)
    nouns = (
        "cell" if region.cell_kind == "hexagons" else words.cell,
        "incident",
        "station" if words.has_stations else words.district,
    )
    text = ", ".join(map(counted, counts.values(), nouns))
    return Report(values, f"{study.folder}: {text}.")


@command("pack")
@STUDY
@click.argument("out", type=FILE)
def pack_command(folder: Path, out: Path) -> Report:
    """The dashboard opens such a file too, if its name ends in .hexbeat."""
    study = Study(folder)
    with disk.replacing(out) as file:
        pack_study(study, file)
    return Report({"file": str(out)}, f"Wrote {out}.")


@command("unpack")
@click.argument("file", type=FILE)
@STUDY
def unpack_command(file: Path, folder: Path) -> Report:
    Study.check_vacant(folder)
    return described(receive_study(file, folder.absolute().parent, lambda name: folder))
