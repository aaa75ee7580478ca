"""The commands that compare and export."""

from pathlib import Path
from typing import Any

import click

from hexbeat import work
from hexbeat.cli.flags import flags_for, stacked
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, command, tell
from hexbeat.common.text import quoted
from hexbeat.results.comparison import ComparisonSettings
from hexbeat.results.comparison.settings import PUBLISHED, read_standards
from hexbeat.results.exports import FORMATS, VIEWS
from hexbeat.results.exports.formats import COMPARING_VIEWS
from hexbeat.studies import Study
from hexbeat.work.presenting import comparison_settings, keep_comparison_settings

_baseline_flag = click.option(
    "--baseline",
    metavar="NAME",
    help="What the others are measured against.  [default: current, or else the first]",
)
_judging_flags = stacked(
    flags_for(
        ComparisonSettings,
        "given",
        without=["standards"],
        names={"growth_areas": ("--growth-area",)},
        verbatim=["growth_areas"],
    ),
    click.option(
        "--standard",
        "standards",
        multiple=True,
        metavar="TEXT",
        help=f"A standard to show as met or missed: {', '.join(PUBLISHED)}, or your own, as in "
        "priority=1,minutes=4,share=90%,clock=call|dispatch|en-route,until=first|all. Without a "
        "share, the mean counts. Repeat the flag for each.",
    ),
)


def _settings(
    study: Study, given: dict[str, Any], standards: tuple[str, ...]
) -> ComparisonSettings:
    """The study's, with the flags on top."""
    if standards:
        incidents = study.data.region.incidents
        most_urgent = incidents.priority_names[incidents.priority.min() - 1]
        read = (each for text in standards for each in read_standards(text, most_urgent))
        given = given | {"standards": tuple(read)}
    return comparison_settings(study).replace(**given)


@command("compare")
@STUDY
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@_baseline_flag
@click.option(
    "--simulate",
    is_flag=True,
    help="First simulate them alike, on the settings of the study's last simulation.",
)
@click.option(
    "--sites",
    is_flag=True,
    help="Also optimise each plan again on samples of the days, to see how firm its sites are.",
)
@_judging_flags
@click.option(
    "--keep",
    is_flag=True,
    help="Keep what matters, the standards and the growth with the study, for the dashboard and "
    "later commands.",
)
def compare_command(
    folder: Path,
    names: tuple[str, ...],
    baseline: str | None,
    simulate: bool,
    sites: bool,
    given: dict[str, Any],
    standards: tuple[str, ...],
    keep: bool,
) -> Report:
    """A single scenario is compared with `current`."""
    study = Study(folder)
    judging = _settings(study, given, standards)
    if simulate:
        settings = study.simulation_settings()
        for name in work.unsimulated(study, work.compared_names(study, names, baseline), settings):
            tell(f"Simulating {quoted(name)}")
            work.simulate(study, name, settings, progress=Ticker())
    comparison = work.compare(study, names, baseline, settings=judging, checks=False)
    if comparison.pending or sites:
        tell(comparison.verdict.lead if comparison.verdict else comparison.headline)
        comparison = work.compare(
            study, names, baseline, settings=judging, sites=sites, progress=Ticker()
        )
    if keep:
        keep_comparison_settings(study, comparison.settings)
    return Report(comparison.to_json(), comparison.to_text())


@command("export")
@STUDY
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.argument("out", type=FILE)
@click.option(
    "--view",
    type=click.Choice([*VIEWS, *COMPARING_VIEWS]),
    default="districts",
    show_default=True,
    help="What a map image shows.",
)
@_baseline_flag
@click.option("--title", help="The heading of an image or a report.")
@click.option(
    "--brief", is_flag=True, help="The verdict on one page, for a chief: as PDF, HTML or an image."
)
@click.option(
    "--run-order", is_flag=True, help="Add the first-, second- and third-due station of each cell."
)
@click.option(
    "--changes",
    is_flag=True,
    help="List only the cells that change hands, against today's layout or --baseline.",
)
@_judging_flags
def export_command(
    folder: Path,
    names: tuple[str, ...],
    out: Path,
    view: str,
    baseline: str | None,
    title: str | None,
    brief: bool,
    run_order: bool,
    changes: bool,
    given: dict[str, Any],
    standards: tuple[str, ...],
) -> Report:
    study = Study(folder)
    for name in names:
        if study.scenario(name).stale:
            tell(f"Note: the study's data has changed since {quoted(name)} was made or simulated.")
    work.export(
        study,
        names,
        out,
        view=view,
        baseline=baseline,
        title=title,
        brief=brief,
        run_order=run_order,
        changes=changes,
        settings=_settings(study, given, standards),
        progress=Ticker(),
    )
    return Report({"file": str(out), "bytes": out.stat().st_size}, f"Wrote {out}.")


export_command.help = (
    f"Several names give their comparison. The format follows OUT's extension: {' '.join(FORMATS)}."
)
