"""The commands that compare and export."""

from pathlib import Path

import click

from hexbeat import work
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, command, tell
from hexbeat.exports import FORMATS, VIEWS
from hexbeat.studies import Study
from hexbeat.text import quoted

_baseline_flag = click.option(
    "--baseline",
    metavar="NAME",
    help="What the others are measured against.  [default: current, or else the first]",
)


@command("compare")
@STUDY
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@_baseline_flag
@click.option(
    "--simulate",
    is_flag=True,
    help="First simulate them alike, on the settings of the study's last simulation.",
)
def compare_command(
    folder: Path, names: tuple[str, ...], baseline: str | None, simulate: bool
) -> Report:
    """A single scenario is compared with `current`."""
    study = Study(folder)
    if simulate:
        settings = study.simulation_settings()
        for name in work.unsimulated(study, work.compared_names(study, names, baseline), settings):
            tell(f"Simulating {quoted(name)}")
            work.simulate(study, name, settings, progress=Ticker())
    comparison = work.compare(study, names, baseline)
    return Report(comparison.to_json(), comparison.to_text())


@command("export")
@STUDY
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.argument("out", type=FILE)
@click.option(
    "--view",
    type=click.Choice(list(VIEWS)),
    default="districts",
    show_default=True,
    help="What a map image shows.",
)
@_baseline_flag
@click.option("--title", help="The heading of an image or a report.")
def export_command(
    folder: Path,
    names: tuple[str, ...],
    out: Path,
    view: str,
    baseline: str | None,
    title: str | None,
) -> Report:
    study = Study(folder)
    for name in names:
        if study.scenario(name).stale:
            tell(f"Note: the study's data has changed since {quoted(name)} was made or simulated.")
    work.export(study, names, out, view=view, baseline=baseline, title=title)
    return Report({"file": str(out), "bytes": out.stat().st_size}, f"Wrote {out}.")


export_command.help = (
    f"Several names give their comparison. The format follows OUT's extension: {' '.join(FORMATS)}."
)
