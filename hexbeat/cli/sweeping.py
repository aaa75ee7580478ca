"""The command that runs a sweep."""

import logging
import re
from pathlib import Path
from typing import Any

import click

from districting import PlanSettings
from hexbeat.background.sweeps import AXES, Costs, Sweep, keep_case, run_sweep, sweep_table
from hexbeat.background.sweeps.sweep import MAX_CASES, SHARE_AXES, describe
from hexbeat.cli.curves import sweep_report
from hexbeat.cli.flags import flags_for, help_for
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, command
from hexbeat.cli.solving import candidates_flag, candidates_in, tell_if_unbounded, usual_for
from hexbeat.common.text import escape_formula
from hexbeat.model.effort import Effort
from hexbeat.studies import Study, disk
from simulation import SimulationSettings, Standard

_RANGE = re.compile(r"(\d{1,9})(?:\.\.|-|:)(\d{1,9})(?::([1-9]\d{0,8}))?")
_PERIOD = {"start": ("--simulate-start",), "end": ("--simulate-end",)}


def _values(ctx: Any, param: Any, given: tuple[str, ...]) -> list[Any]:
    """`4,6,8`, `4..8` and `4..8:2`; `all` for δ; `C1,C2`."""
    values: list[Any] = []
    for word in ",".join(given).replace(",", " ").split():
        if found := _RANGE.fullmatch(word):
            span = range(int(found[1]), int(found[2]) + 1, int(found[3] or 1))
            if not 0 < len(span) <= MAX_CASES:
                raise click.BadParameter(
                    f"{word} must run upwards, over at most {MAX_CASES} values."
                )
            values += span
        else:
            values.append(
                int(word) if word.isdecimal() else None if word == "all" else word.upper()
            )
    return values


def _shares(ctx: Any, param: Any, given: tuple[str, ...]) -> list[float | None]:
    """`0.05,10%,any`."""
    try:
        return [
            None
            if word in ("any", "all")
            else float(word.rstrip("%")) / (100 if "%" in word else 1)
            for word in ",".join(given).replace(" %", "%").replace(",", " ").split()
        ]
    except ValueError:
        raise click.BadParameter("Give shares such as 0.1 or 10%, or any.") from None


def _axis_flag(axis: str, *flags: str, example: str) -> Any:
    text = help_for(PlanSettings.model_fields[axis])
    read = _shares if axis in SHARE_AXES else _values
    return click.option(*flags, axis, multiple=True, callback=read, metavar=example, help=text)


@command("sweep")
@STUDY
@_axis_flag("stations", "-p", "--stations", example="4..8")
@_axis_flag("moves", "--moves", example="0,1,all")
@_axis_flag("support", "--support", example="0..2")
@_axis_flag("constraints", "--constraints", example="C1,C2")
@_axis_flag("balance", "--balance", example="5%,10%,any")
@_axis_flag("max_change", "--max-change", example="0,10%,any")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option(
    "--processes",
    type=click.IntRange(1, 61),
    metavar="N",
    help="Local processes.  [default: one a core, up to 8]",
)
@click.option(
    "--simulate", is_flag=True, help="Simulate each plan. Any simulation flag does so too."
)
@click.option("--keep", is_flag=True, help="Also save each plan as a scenario.")
@click.option("--out", type=FILE, help="Write the table of all figures, as CSV.")
@flags_for(PlanSettings, "given", without=[*AXES, "candidates"])
@candidates_flag
@flags_for(Effort, "effort")
@flags_for(Standard, "asked", without=["minutes"])
@flags_for(Costs, "costs")
@flags_for(SimulationSettings, "simulation", names=_PERIOD)
def sweep_command(
    folder: Path,
    scheduler: str | None,
    processes: int | None,
    simulate: bool,
    keep: bool,
    out: Path | None,
    given: dict[str, Any],
    candidates: Path | None,
    effort: dict[str, Any],
    asked: dict[str, Any],
    costs: dict[str, Any],
    simulation: dict[str, Any],
    **axes: list[Any],
) -> Report:
    """Give each as a list (4,6,8) or a range (4..8, or 4..8:2 in steps). Without -p, it is the
    number of today's stations. Each case is saved as it ends: the same command resumes.

    With --target-minutes and --share, each plan gets the fewest vehicles that meet that standard.
    Add --station-cost and --vehicle-hour-cost for the cheapest mix."""
    study = Study(folder)
    if not any(axes.values()):
        raise click.UsageError(
            "Give values for -p, --moves, --support, --constraints, --balance or --max-change."
        )
    usual = usual_for(study.data.region, [*given, *(axis for axis in axes if axes[axis])])
    sweep = Sweep(
        usual.replace(**given, **candidates_in(study, candidates)),
        stations=axes["stations"],
        moves=axes["moves"],
        support=axes["support"],
        constraints=axes["constraints"],
        balance=axes["balance"],
        max_change=axes["max_change"],
        simulation=SimulationSettings(**simulation) if simulate or simulation else None,
        effort=Effort(**effort),
        standard=_standard(asked, simulation, bool(costs)),
        costs=Costs(**costs) if costs else None,
    ).with_equal_fleets(study.inputs)
    if scheduler:
        logging.disable(logging.ERROR)  # Dask logs a traceback for each fault that we explain
    tell_if_unbounded(sweep.effort, "keeps the finished cases")
    run_sweep(study, sweep, scheduler=scheduler, processes=processes, progress=Ticker())
    table = sweep_table(study, sweep).drop(columns="series")
    if keep:
        for row, case in enumerate(sweep.cases()):
            if table["status"][row] in ("optimal", "feasible"):
                words = (
                    describe(axis, [getattr(case, axis)]) for axis in sweep.axes or ["stations"]
                )
                keep_case(study, sweep, row, study.free_name(", ".join(words)))
    if out:
        with disk.replacing(out) as file:
            defused = table.assign(message=table["message"].map(escape_formula))
            file.write(defused.to_csv(index=False).encode("utf-8-sig"))
    return sweep_report(study, sweep)


def _standard(asked: dict[str, Any], simulation: dict[str, Any], priced: bool) -> Standard | None:
    """Its minutes are those of `--target-minutes`, which a plain simulation has too."""
    if not (asked or priced):
        return None
    if "target_minutes" not in simulation:
        raise click.UsageError("Give the standard, as in --target-minutes 8 --share 90%.")
    if "vehicles" in simulation:
        raise click.UsageError("With a standard, the vehicles are found. Leave --vehicles out.")
    return Standard(minutes=simulation["target_minutes"], **asked)
