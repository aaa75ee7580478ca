"""Ordering each kind of job."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from districting import InputError, PlanSettings
from districting.settings import Settings
from hexbeat.background.jobs import processes
from hexbeat.background.jobs.job import Job, jobs_of
from hexbeat.background.jobs.status import JOBS, ORDER
from hexbeat.common.text import listed, quoted
from hexbeat.model.effort import INTERACTIVE, Effort
from hexbeat.model.presets import DEMO_SCENARIO
from hexbeat.model.scenario import CURRENT
from hexbeat.studies import Study, disk

if TYPE_CHECKING:
    from hexbeat.background.sweeps import Sweep
    from hexbeat.reading import ColumnMapping
    from hexbeat.reading.geodata.roads.request import RoadRequest
    from simulation import SimulationSettings, Standard

_DATA = "data"


def start_read(study: Study, mapping: ColumnMapping | None = None) -> Job:
    """Read the draft's incident files, to `draft.reading` or `draft.question`."""
    return _start(study, "read", "Reading the incidents", (), _DATA, mapping=mapping)


def start_roads(study: Study, request: RoadRequest) -> Job:
    """Get roads from OpenStreetMap into the draft."""
    return _start(study, "roads", "Getting roads from OpenStreetMap", (), _DATA, **asdict(request))


def start_build(study: Study, resolution: int | None = None) -> Job:
    """Build the study from its draft. Without a resolution, the suggested one is taken."""
    return _start(study, "build", "Building the region", (), _DATA, resolution=resolution)


def start_demo(study: Study, compare: bool = True) -> Job:
    """Build the demo. With `compare`, also optimise it, and simulate that and today's layout."""
    names = (CURRENT, DEMO_SCENARIO) if compare else ()
    return _start(study, "demo", "Preparing the demo", names, _DATA, compare=compare)


def start_solve(
    study: Study,
    name: str,
    settings: PlanSettings,
    effort: Effort = INTERACTIVE,
    *,
    start: str | None = None,
    simulation: SimulationSettings | None = None,
) -> Job:
    """Optimise scenario `name`, from the plan of scenario `start` if one is named.
    With `simulation`, then simulate it and today's layout alike."""
    study.check_name(name)
    study.problem(settings)
    arguments = {"settings": settings, "effort": effort, "start": start, "simulation": simulation}
    return _start(study, "solve", f"Optimising {quoted(name)}", (name,), None, **arguments)


def start_simulate(study: Study, names: Sequence[str], settings: SimulationSettings) -> Job:
    """Simulate scenarios on the same settings, and so with the same vehicles and traffic."""
    if not names:
        raise InputError("There is nothing to simulate. Choose a scenario.")
    title = f"Simulating {listed([quoted(study.scenario(name).name) for name in names])}"
    return _start(study, "simulate", title, names, None, settings=settings)


def start_fleet(study: Study, name: str, standard: Standard, settings: SimulationSettings) -> Job:
    """Find the fewest vehicles with which a scenario meets a standard."""
    standard.among(study.data.region.incidents.priority_names)
    title = f"Finding the fleet for {quoted(study.scenario(name).name)}"
    arguments = {"scenario": name, "standard": standard, "settings": settings}
    return _start(study, "fleet", title, (), f"fleet {name}", **arguments)


def start_checks(study: Study, names: Sequence[str], *, sites: bool = False) -> Job:
    """Try the scenarios, of which the first is the baseline, under other assumptions."""
    title = "Checking the comparison"
    return _start(study, "check", title, (), "checks", compared=list(names), sites=sites)


def start_sweep(study: Study, sweep: Sweep, scheduler: str | None = None) -> Job:
    """Run the cases of a sweep that are not done, here or on a Dask cluster."""
    from hexbeat.background.sweeps import save_sweep

    save_sweep(study, sweep)
    title = f"Sweep: {sweep.title}"
    return _start(study, "sweep", title, (), sweep.id, sweep=sweep.id, scheduler=scheduler)


def _start(
    study: Study, kind: str, title: str, names: Sequence[str], claim: str | None, **arguments: Any
) -> Job:
    claims = {*filter(None, [claim]), *(f"scenario {name}" for name in names)}
    with study.locked():
        for job in jobs_of(study):
            status = job.status()
            if status.running and job.claims & claims:
                raise InputError(f"This is still going on: {job.title}. Wait for it, or stop it.")
            if not status.running and (job.claims & claims or status.state == "done"):
                job.dismiss()
        folder, worker = study.folder / JOBS / disk.new_id(), processes.take_worker()
        order = {
            "kind": kind,
            "title": title,
            "names": list(names),
            "claims": sorted(claims),
            "started": time.time(),
            "worker": processes.identity_of(worker),
            "arguments": {
                key: value.model_dump(mode="json") if isinstance(value, Settings) else value
                for key, value in arguments.items()
            },
        }
        try:
            disk.make_folder(folder.parent)
            disk.make_folder(folder)
            disk.write_json(folder / ORDER, order)
        finally:
            processes.hand_over(worker, folder if (folder / ORDER).exists() else None)
    disk.remove_abandoned(study.folder)
    return Job(study, folder)
