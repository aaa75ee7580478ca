"""The command that optimises."""

import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from districting import PlanSettings, Problem, Region, Result
from hexbeat import work
from hexbeat.cli.flags import flags_for
from hexbeat.cli.output import FILE, STUDY, Report, Ticker, aligned, command, tell
from hexbeat.common.compiling import SOLVER, load_kernels
from hexbeat.common.words import words_for
from hexbeat.model.effort import Effort
from hexbeat.model.presets import PRESETS, default_settings, preset_settings
from hexbeat.results.plans.judging import gap_in_words, objective_in_words, shares_of
from hexbeat.studies import Study

_SHARES = {
    "covered_share": ("Reached in time", "{:.1%} of incidents"),
    "imbalance": ("Workloads", "within {:.1%} of the mean"),
    "changed_share": ("Changes hands", "{:.1%} of incidents"),
}
_WITHIN_A_BAND = Effort(time_limit=60, gap=0.01)
"""A proof can take hours there, and she has not asked for the band."""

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


def usual_for(region: Region, given: Collection[str]) -> PlanSettings:
    """The usual settings. The band of beats goes with the plain question only."""
    usual = default_settings(region)
    return usual.replace(balance=None) if {"objective", "max_change"} & {*given} else usual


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
@click.option(
    "--curve",
    is_flag=True,
    help="Also show what each step of evenness costs (with --objective balance), or what each "
    "step of change brings (with --max-change).",
)
@flags_for(Effort, "effort")
def solve_command(
    folder: Path,
    name: str,
    given: dict[str, Any],
    candidates: Path | None,
    preset: str | None,
    origin: str | None,
    curve: bool,
    effort: dict[str, Any],
) -> Report:
    """The plan is saved as scenario NAME. Ctrl-C stops the search and keeps the best plan."""
    if not ("stations" in given or preset or origin):
        raise click.UsageError("Give the number of stations or beats with -p N, or a --preset.")
    study, limits = Study(folder), Effort(**effort)
    study.check_name(name)
    region = study.data.region
    base = work.rules_of(region, study.scenario(origin)) if origin else usual_for(region, given)
    base = preset_settings(preset, region, base) if preset else base
    settings = base.replace(**given | candidates_in(study, candidates))
    study.problem(settings)
    if curve and settings.objective != "balance" and settings.max_change is None:
        raise click.UsageError("--curve goes with --objective balance, or with --max-change.")
    if band_is_assumed := settings.balance is not None and not (origin or "balance" in given):
        tell(f"Each beat's workload is kept within {settings.balance:.0%} of the mean (--balance).")
        limits = limits if effort else _WITHIN_A_BAND

    load_kernels(SOLVER, tell)
    tell_if_unbounded(limits, "keeps the best plan so far")
    ticker = Ticker()
    with _interruptible() as is_interrupted:
        solve = partial(
            work.solve,
            study,
            name,
            effort=limits,
            start=origin,
            on_progress=lambda result: ticker.say(_progress(result)),
            should_stop=is_interrupted,
        )
        result = solve(settings)
        if band_is_assumed and result.plan is None and not is_interrupted():
            tell("No plan was found within that band, so the most even one is sought.")
            settings = settings.replace(balance=None, objective="balance")
            result = solve(settings)
    report = _report(name, result, study.problem(settings))
    if curve and result.plan:
        return _with_curve(report, study, settings, result)
    if result.plan and result.aim == "balance":
        tell("Add --curve to see what each step of evenness costs in driving.")
    return report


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
    gap = "" if result.gap is None else f", {gap_in_words(result.gap, result.aim)}"
    return f"Best plan so far: {objective_in_words(result)}{gap}"


def _report(name: str, result: Result, problem: Problem) -> Report:
    plan, ids = result.plan, problem.region.cell_ids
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
        band, why = (
            result.narrowest_band,
            result.message or f"There is no plan: {result.status}.",
        )
        offer = f" To take that band, give --balance {100 * band:g}%." if band else ""
        return Report(values | {"narrowest_band": band}, "", why + offer)
    shares, words = shares_of(problem, plan), words_for(problem.region)
    rows = [
        ("Scenario", name),
        ("Status", result.status),
        ("Objective", objective_in_words(result)),
    ]
    if result.gap is not None:
        cost = f"{result.bound:,.2f} (gap {result.gap:.3%})"
        rows += [("Bound", cost if result.aim == "drive" else gap_in_words(result.gap, result.aim))]
    # Without a limit, `compare` has the better figure of change: it pairs districts by overlap.
    said = shares.keys() - ({"changed_share"} if problem.settings.max_change is None else set())
    rows += [
        (label, text.format(shares[key])) for key, (label, text) in _SHARES.items() if key in said
    ]
    rows += [
        ("Seconds", f"{result.seconds:.2f}"),
        (f"{words.station.capitalize()}s", ", ".join(values["stations"])),
    ]
    return Report(values | shares, "\n".join(filter(None, [aligned(rows), result.message])))


def _with_curve(report: Report, study: Study, settings: PlanSettings, result: Result) -> Report:
    from hexbeat.background.sweeps import run_sweep
    from hexbeat.background.sweeps.steps import steps_after
    from hexbeat.cli.curves import sweep_report

    sweep = steps_after(settings, result)
    assert sweep is not None
    run_sweep(study, sweep, progress=Ticker())
    steps = sweep_report(study, sweep)
    more = {"curve": steps.values["cases"], "finding": steps.values["finding"]}
    return Report(report.values | more, f"{report.text}\n\n{steps.text}")
