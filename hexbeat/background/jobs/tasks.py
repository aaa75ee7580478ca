"""What a worker does for each kind of job."""

from collections.abc import Callable, Sequence

from districting import InputError, PlanSettings, Result
from districting.progress import Progress, part_of
from hexbeat import work
from hexbeat.background.jobs.job import Job
from hexbeat.background.jobs.reporter import Reporter
from hexbeat.common.compiling import SOLVER, load_kernels
from hexbeat.common.text import quoted
from hexbeat.model import presets
from hexbeat.model.effort import INTERACTIVE, Effort
from hexbeat.model.scenario import CURRENT
from hexbeat.studies import Study
from hexbeat.work.optimising import as_scenario
from simulation import SimulationSettings


def _read(job: Job, reporter: Reporter) -> None:
    from hexbeat.reading import ColumnMapping

    given = job.arguments["mapping"]
    work.read_draft(job.study, given and ColumnMapping(**given), progress=reporter.progress)


def _roads(job: Job, reporter: Reporter) -> None:
    from hexbeat.reading.geodata.roads.request import RoadRequest
    from hexbeat.work.fetching import fetch_into_draft

    fetch_into_draft(job.study, RoadRequest(**job.arguments), job.folder, reporter.progress)


def _build(job: Job, reporter: Reporter) -> None:
    work.build_draft(job.study, job.arguments["resolution"], progress=reporter.progress)


def _demo(job: Job, reporter: Reporter) -> None:
    from hexbeat.building.demo import demo_study_data

    study, compare = job.study, job.arguments["compare"]
    data = demo_study_data(progress=part_of(reporter.progress, 0, 0.4 if compare else 1))
    work.store(study, data)
    if compare:
        settings = presets.preset_settings(presets.DEMO_PRESET, data.region)
        _optimise(study, presets.DEMO_SCENARIO, settings, INTERACTIVE, None, reporter)
        _simulate_all(study, job.names, SimulationSettings(), part_of(reporter.progress, 0.6, 1))


def _solve(job: Job, reporter: Reporter) -> None:
    study, (name,), given = job.study, job.names, job.arguments
    settings, effort = PlanSettings(**given["settings"]), Effort(**given["effort"])
    _optimise(study, name, settings, effort, given["start"], reporter)
    if given["simulation"]:
        simulation = SimulationSettings(**given["simulation"])
        names = [name, CURRENT] if study.data.current else [name]
        _simulate_all(
            study, work.unsimulated(study, names, simulation), simulation, reporter.progress
        )


def _optimise(
    study: Study,
    name: str,
    settings: PlanSettings,
    effort: Effort,
    start: str | None,
    reporter: Reporter,
) -> None:
    load_kernels(SOLVER, lambda notice: reporter.progress(None, notice))
    reporter.progress(None, "Looking for a first plan")
    inputs, first = study.inputs, study.scenario(start).plan if start else None

    def report(result: Result) -> None:
        reporter.result(result, as_scenario(name, settings, result, first), inputs)

    result = work.solve(
        study,
        name,
        settings,
        effort,
        start=start,
        on_progress=report,
        should_stop=reporter.should_stop,
    )
    report(result)
    reporter.forget_best()
    reporter.check_stop()
    if result.plan is None:
        raise InputError(result.message)


def _simulate(job: Job, reporter: Reporter) -> None:
    settings = SimulationSettings(**job.arguments["settings"])
    _simulate_all(job.study, job.names, settings, reporter.progress)


def _simulate_all(
    study: Study, names: Sequence[str], settings: SimulationSettings, progress: Progress
) -> None:
    def simulate(number: int, name: str) -> None:
        def report(share: float, step: str) -> None:
            progress((number + share) / len(names), f"{quoted(name)}: {step}")

        work.simulate(study, name, settings, progress=report)

    for number, name in enumerate(names):
        simulate(number, name)


def _fleet(job: Job, reporter: Reporter) -> None:
    from hexbeat.work.sizing import answer_later

    answer_later(job.study, **job.arguments, progress=reporter.progress)


def _check(job: Job, reporter: Reporter) -> None:
    names, sites = job.arguments["compared"], job.arguments["sites"]
    work.compare(job.study, names, names[0], sites=sites, progress=reporter.progress)


def _sweep(job: Job, reporter: Reporter) -> None:
    from hexbeat.background.sweeps import open_sweep, run_sweep

    sweep = open_sweep(job.study, job.arguments["sweep"])
    run_sweep(job.study, sweep, scheduler=job.arguments["scheduler"], progress=reporter.progress)


TASKS: dict[str, Callable[[Job, Reporter], None]] = {
    "read": _read,
    "roads": _roads,
    "build": _build,
    "demo": _demo,
    "solve": _solve,
    "simulate": _simulate,
    "fleet": _fleet,
    "check": _check,
    "sweep": _sweep,
}
