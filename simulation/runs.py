"""Simulating a plan: many runs, spread over threads, gathered into an outcome."""

import hashlib
import os
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import numpy as np

from districting import InputError, Plan, Region
from districting.arrays import Floats
from districting.progress import Progress, silent
from simulation.engine.replays import Replay
from simulation.incident_records import Singles, gather_records
from simulation.intervals import Moments
from simulation.notes import period_notes, rule_notes
from simulation.outcome import Outcome
from simulation.records import choose_service
from simulation.service import OwnStaffing, Service
from simulation.settings import SimulationSettings
from simulation.tally import RunMeasures, Tally
from simulation.traffic import Traffic

_MOST_THREADS = 8
_INCIDENTS_AT_ONCE = 6_000_000
"""Each thread holds one run's records, so this bounds memory on a large machine."""
_SHARE_FOR_STAFFING = 0.1


def simulate(
    region: Region,
    plan: Plan,
    settings: SimulationSettings | None = None,
    *,
    traffic: Traffic | Floats | None = None,
    staffing: OwnStaffing | None = None,
    today: Plan | None = None,
    progress: Progress = silent,
    threads: int | None = None,
) -> Outcome:
    """Replay the region's incidents against a plan.

    `traffic` and `staffing` are the study's own tables, if it has any; the settings decide
    whether they are used. `today` is the plan under which the records were made; without it, each
    cell is taken to belong to the nearest of today's stations. The result does not depend on
    `threads`.
    """
    started = time.perf_counter()
    settings = (settings or SimulationSettings()).for_region(region)
    check_region(region, plan)
    progress(0, "Working out traffic and staffing")
    service = choose_service(region, plan, settings, traffic, staffing, today=today)
    outcome = run_service(region, plan, settings, service, progress=progress, threads=threads)
    return replace(outcome, seconds=time.perf_counter() - started)


def run_service(
    region: Region,
    plan: Plan,
    settings: SimulationSettings,
    service: Service,
    *,
    progress: Progress = silent,
    threads: int | None = None,
) -> Outcome:
    """Replay the incidents with traffic and fleets that have been chosen already."""
    started, settings = time.perf_counter(), settings.for_region(region)
    replay = Replay(region, plan, settings, service)
    period, timeline = replay.period, replay.timeline
    tally = Tally(replay, plan, settings.target_minutes)

    totals = _Totals(len(region))
    threads = _default_threads(len(period.incidents)) if threads is None else max(threads, 1)
    progress(_SHARE_FOR_STAFFING, "Simulating")
    with closing(_in_order(tally.measure, settings.runs, threads)) as runs:
        for done, run in enumerate(runs, start=1):
            totals.add(run)
            share = 1 - (1 - _SHARE_FOR_STAFFING) * (1 - done / settings.runs)
            progress(share, f"Simulated run {done} of {settings.runs}")

    in_cell = np.bincount(period.incident_cells[replay.timed], minlength=len(region))
    unanswered = in_cell - totals.cell_answered / settings.runs
    means, types = totals.by_incident / settings.runs, service.fleets[: len(totals.by_type[0])]
    return Outcome(
        seed=settings.seed,
        target_minutes=settings.target_minutes,
        priority_names=tuple(region.incidents.priority_names),
        staffing=service.staffing,
        traffic=service.traffic,
        notes=(
            *period_notes(region, timeline, settings, service.staffing),
            *service.notes,
            *rule_notes(period, settings, service, totals.state_minutes),
        ),
        incidents_digest=hashlib.sha256(timeline.minutes.tobytes()).hexdigest()[:16],
        samples=np.array(totals.tables),
        group_incidents=tally.incidents,
        cells=np.column_stack([in_cell, unanswered, totals.cell_response.interval().clip(0)]),
        state_hours=totals.state_minutes / (60 * settings.runs),
        times_seen=timeline.times_seen,
        record_counts=tally.check.counts,
        recorded_percentiles=tally.check.recorded,
        simulated_percentiles=Moments.of(np.array(totals.percentiles)).interval()[..., 0],
        records=gather_records(
            period, replay.timed, replay.calls["vehicles"], means, totals.clocks
        ),
        assumed=service.assumed,
        type_names=tuple(fleet.name for fleet in types),
        type_rosters=np.array([fleet.staffing.on_duty for fleet in types]) if types else None,
        type_samples=np.array(totals.by_type) if types else None,
        seconds=time.perf_counter() - started,
    )


def check_region(region: Region, plan: Plan) -> None:
    if len(plan.assignment) != len(region):
        raise InputError(
            f"The plan has {len(plan.assignment)} cells and the region {len(region)}. Use a plan "
            "that was made for this region."
        )
    if not (region.drive.min() >= 0 and region.drive.max() < 1e6):
        raise InputError(
            "Some driving times of this region are missing, negative or absurdly long. Give "
            "the minutes between every two cells."
        )


class _Totals:
    """What is gathered over runs. Of most runs, only small tables are kept."""

    def __init__(self, cells: int) -> None:
        self.tables: list[Floats] = []
        self.percentiles: list[Floats] = []
        self.cell_response = Moments.empty(cells)
        self.cell_answered: Floats = np.zeros(cells)
        self.state_minutes: Floats = np.zeros(1)
        self.by_type: list[Floats] = []
        self.by_incident: Floats = np.zeros(0)
        self.clocks: list[Singles] = []

    def add(self, run: RunMeasures) -> None:
        self.tables.append(run.table)
        self.percentiles.append(run.simulated_percentiles)
        self.cell_response = self.cell_response.add(run.cell_response)
        self.cell_answered += run.cell_answered
        self.state_minutes = self.state_minutes + run.state_minutes
        self.by_type.append(run.by_type)
        if len(self.by_incident):
            self.by_incident += run.by_incident
        else:
            self.by_incident = run.by_incident.astype(np.float64)
        if run.clock is not None:
            self.clocks.append(run.clock)


def _default_threads(incidents: int) -> int:
    return min(os.cpu_count() or 1, _MOST_THREADS, max(_INCIDENTS_AT_ONCE // incidents, 2))


def _in_order(
    run: Callable[[int], RunMeasures], runs: int, threads: int
) -> Generator[RunMeasures, None, None]:
    """The runs' results by number, so that sums come out the same on any number of threads."""
    pool = ThreadPoolExecutor(threads, thread_name_prefix="simulation")
    under_way: deque[Future[RunMeasures]] = deque()
    try:
        for number in range(runs):
            under_way.append(pool.submit(run, number))
            if len(under_way) > 2 * threads:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
