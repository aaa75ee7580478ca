"""Tiny synthetic towns whose driving times and incidents a test spells out."""

from dataclasses import replace

import numpy as np

from districting import Plan, Region, Station
from simulation import SimulationSettings, Staffing, choose_traffic, simulate
from simulation.engine.replays import Replay
from simulation.service import Fleet, Service
from tests.builders import make_incidents


def town(drive, minutes, cells=0, *, stations=(), **columns):
    """A region with these driving times, and incidents at these minutes and cells."""
    drive = np.array(drive, dtype=float, ndmin=2)
    count = len(drive)
    return Region(
        cell_ids=tuple(f"c{cell}" for cell in range(count)),
        centres=np.zeros((count, 2)),
        shapes=np.empty(count, dtype=object),
        drive=drive,
        distance=drive,
        neighbours=np.full((count, 6), -1),
        sites=np.ones(count, dtype=bool),
        incidents=make_incidents(minutes, **columns),
        incident_cells=np.broadcast_to(cells, len(minutes)).astype(np.int64),
        stations=tuple(Station(f"Station {chr(65 + n)}", cell) for n, cell in enumerate(stations)),
    )


def with_incidents(region, **columns):
    return replace(region, incidents=replace(region.incidents, **columns))


def _plan_and_staffing(region, on_duty, assignment):
    plan = Plan(np.arange(len(region)) if assignment is None else np.array(assignment))
    roster = np.broadcast_to(on_duty, (168, len(plan.stations))).astype(np.int64)
    return plan, Staffing(stations=plan.stations, on_duty=roster)


def outcome_of(region, on_duty, assignment=None, *, table=None, threads=1, **settings):
    """Simulate with a fixed roster. Without an assignment, every cell has a station."""
    plan, staffing = _plan_and_staffing(region, on_duty, assignment)
    settings = SimulationSettings(**{"runs": 1, **settings})
    return simulate(region, plan, settings, staffing=staffing, traffic=table, threads=threads)


def one_pool(incidents, staffing, traffic, other_duties_share=0.0):
    """A fleet of which any vehicle can go to any incident."""
    return Fleet(
        name="All vehicles",
        staffing=staffing,
        traffic=traffic,
        vehicles=incidents.vehicles,
        scene_minutes=incidents.scene_minutes,
        paperwork_minutes=incidents.paperwork_minutes,
        other_duties_share=other_duties_share,
    )


def engine_of(region, on_duty, assignment=None, *, table=None, **settings):
    plan, staffing = _plan_and_staffing(region, on_duty, assignment)
    settings = SimulationSettings(**settings)
    fleet = one_pool(
        region.incidents,
        staffing,
        choose_traffic(region, settings, table),
        settings.other_duties_share or 0,
    )
    service = Service(traffic=fleet.traffic, fleets=(fleet,))
    return Replay(region, plan, settings, service).engines[0]


def responses(*args, **settings):
    """What became of each incident in one run."""
    return engine_of(*args, **settings).run(0).responses


def first_arrivals(*args, **settings):
    """The minute at which each incident was reached; None where it never was."""
    return [round(r["arrival"], 6) if r["sent"] else None for r in responses(*args, **settings)]
