"""The command that optimises."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from districting import PlanSettings, Result
from hexbeat import work
from hexbeat.cli.flags import flags_for
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, aligned, command, tell
from hexbeat.compiling import SOLVER, load_kernels
from hexbeat.effort import Effort
from hexbeat.presets import PRESETS, preset_settings
from hexbeat.studies import Study

candidates_flag = click.option(
    "--candidates",
    type=FILE,
    help="The cells in which a station may be built: cell ids, one a line, or a GIS file.",
)


def candidates_in(study: Study, file: Path | None) -> dict[str, tuple[str, ...]]:
    """The setting that `--candidates` stands for, if it is given."""
    if not file:
        return {}
    region, ids = study.data.region, work.read_candidates(study, file, tell=tell)
    if others := sorted({region.cell_ids[cell] for cell in region.station_cells} - set(ids)):
        tell(
            f"Note: today's stations may stay, though {file.name} does not list them. "
            f"To close them, add --barred {','.join(others)}"
        )
    return {"candidates": ids}


def tell_if_unbounded(effort: Effort, on_ctrl_c: str) -> None:
    """A proof can take hours, and so can finding that tight limits allow no plan."""
    if effort.time_limit is None:
        aim = f"within {effort.gap * 100:g}% of the best" if effort.gap else "the best"
        tell(
            f"Searching until a plan is proven {aim}, with no --time-limit. "
            f"Ctrl-C stops and {on_ctrl_c}."
        )


@command("solve")
@STUDY
@click.argument("name")
@flags_for(PlanSettings, "given", without=["candidates"], names={"stations": ("-p", "--stations")})
@candidates_flag
@click.option(
    "--preset",
    type=click.Choice(list(PRESETS)),
    help="Set p and δ from today's stations. "
    + " ".join(f"{key}: {preset.label.lower()}." for key, preset in PRESETS.items()),
)
@click.option(
    "--from",
    "origin",
    metavar="NAME",
    help="Start from this scenario's plan and settings, its edits included.",
)
@flags_for(Effort, "effort")
def solve_command(
    folder: Path,
    name: str,
    given: dict[str, Any],
    candidates: Path | None,
    preset: str | None,
    origin: str | None,
    effort: dict[str, Any],
) -> Report:
    """The plan is saved as scenario NAME. Ctrl-C stops the search and keeps the best plan."""
    if not ("stations" in given or preset or origin):
        raise click.UsageError("Give the number of stations with -p N, or a --preset.")
    study, limits = Study(folder), Effort(**effort)
    study.check_name(name)
    region = study.data.region
    base = work.rules_of(region, study.scenario(origin)) if origin else None
    base = preset_settings(preset, region, base) if preset else base
    settings = PlanSettings(**(dict(base or {}) | given | candidates_in(study, candidates)))
    study.problem(settings)

    load_kernels(SOLVER, tell)
    tell_if_unbounded(limits, "keeps the best plan so far")
    ticker = Ticker()
    with _interruptible() as is_interrupted:
        result = work.solve(
            study,
            name,
            settings,
            limits,
            start=origin,
            on_progress=lambda result: ticker.say(_progress(result)),
            should_stop=is_interrupted,
        )
    return _report(name, result, region.cell_ids)


@contextmanager
def _interruptible() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks the solver to stop; a second one interrupts as usual."""
    pressed = threading.Event()

    def on_press(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, on_press)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def _progress(result: Result) -> str:
    if result.objective is None:
        return "Looking for a first plan"
    gap = "" if result.gap is None else f", within {result.gap:.2%} of the best possible"
    return f"Best plan so far: {result.objective:,.2f}{gap}"


def _report(name: str, result: Result, ids: tuple[str, ...]) -> Report:
    plan = result.plan
    values = {
        "scenario": name,
        **{key: getattr(result, key) for key in ("status", "objective", "bound", "gap", "seconds")},
        "message": result.message,
        "stations": [ids[cell] for cell in plan.stations] if plan else [],
        "assignment": {ids[cell]: ids[to] for cell, to in enumerate(plan.assignment)}
        if plan
        else {},
    }
    if plan is None:
        return Report(values, "", result.message or f"There is no plan: {result.status}.")
    rows = [
        ("Scenario", name),
        ("Status", result.status),
        ("Objective", f"{result.objective:,.2f}"),
        *([] if result.gap is None else [("Bound", f"{result.bound:,.2f} (gap {result.gap:.3%})")]),
        ("Seconds", f"{result.seconds:.2f}"),
        ("Stations", ", ".join(values["stations"])),
    ]
    return Report(values, aligned(rows))
